"""From the failed cases of a shard to one failure that a person can act on."""

import traceback
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from ..implementations.base import Implementation
from ..integers import literal
from ..reports import failed_calls
from .failed_case import FailedCase
from .findings import Failure, stopped_by_pytest_timeout

LONGEST_ERROR = 4000
ACCIDENT = (
    "No assertion failed: the test raised {}. So the test may be at fault, and not the statement."
)


def to_show(failures: Sequence[FailedCase]) -> FailedCase:
    smallest = min(failures, key=FailedCase.size)
    last = failures[-1]
    # Hypothesis ends on the least case that has been found, and notes the draws of that alone.
    has_notes = hasattr(last.error, "__notes__") and not last.blames_a_call
    return last if has_notes and not smallest.blames_a_call else smallest


def explain(failures: Sequence[FailedCase], implementation: Implementation) -> Failure:
    """The smallest failure. For a call, it has those that the controller is to try again."""
    smallest = to_show(failures)
    if not smallest.blames_a_call:
        return _broken_statement(smallest)
    untried_calls = [failed.for_the_controller() for failed in _worth_trying(failures)]
    # Only the first time-out had the whole limit.
    failure = failed_call(
        untried_calls[-1 if smallest.timed_out else 0]._replace(earlier=()), implementation
    )
    return replace(
        failure, untried_calls=untried_calls, least_bits=min(failed.bits for failed in failures)
    )


def _worth_trying(failures: Sequence[FailedCase]) -> list[FailedCase]:
    """The smallest, and the first in case only that fails again.

    While a time-out is made small, a call has only the short limit, and the smallest may be merely
    slow. So then each one between is tried too.
    """
    by_size = sorted((each for each in failures if each.blames_a_call), key=FailedCase.size)
    smallest = by_size[0]
    first = next(
        each for each in failures if each.blames_a_call and each.timed_out == smallest.timed_out
    )
    smaller = list(takewhile(lambda each: each is not first, by_size))
    return [*(smaller if smallest.timed_out else smaller[:1]), first]


def _broken_statement(failed: FailedCase) -> Failure:
    error = failed.error
    lines = [f"{type(error).__name__}: {error}"]
    if not failed.arguments:
        if late := stopped_by_pytest_timeout("".join(traceback.format_exception(error))):
            return late
        lines += getattr(error, "__notes__", ())  # Hypothesis has put the example there.
    actual = "\n".join(lines)[:LONGEST_ERROR]
    if frames := traceback.extract_tb(error.__traceback__):
        actual += f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    note = ACCIDENT.format(type(error).__name__) if failed.is_accident else ""
    return Failure(
        actual=actual, input=str(failed), case=failed.case, note=note, is_doubtful=bool(note)
    )


def failed_call(failed: FailedCase, implementation: Implementation) -> Failure:
    """Its snippet makes the earlier calls too."""
    exchange = failed.exchange
    assert exchange
    expected = ""
    difference = ""
    if right := failed.right_results():
        expected = literal(right[0])
        if not exchange.fault:
            difference = failed_calls.difference(exchange, right[0])
    elif not exchange.fault:
        expected = failed.broken_condition(exchange.result) or str(failed.error).partition("\n")[0]
    return Failure(
        kind="wrong-answer" if exchange.unusual or not exchange.fault else "no-answer",
        input=str(exchange.call),
        operation=exchange.call.operation,
        expected=expected,
        actual=str(exchange),
        difference=difference,
        note=" ".join(failed_calls.notes(exchange, failed.case)),
        snippet=implementation.snippet(failed.earlier, exchange),
        timed_out=exchange.timed_out,
        case=failed.case if right else None,
    )
