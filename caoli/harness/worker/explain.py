"""From the failed cases of a shard to one failure that a person can act on."""

import traceback
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

from ...cases.case import Case
from ...implementations.base import Implementation
from ...implementations.operations import EIGHT
from ...implementations.protocol import Exchange
from ...integers import brief, literal
from ..failed_case import FailedCase
from ..findings import Failure, stopped_by_pytest_timeout

LONGEST_ERROR = 4000
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
RANDOM_KEY = "keygen is random, so the snippet may print another key."
DIGIT_LIMIT = (
    "Python refuses to convert integers past 4,300 digits to or from text. To lift that limit, "
    "call sys.set_int_max_str_digits(0) at the top of your code."
)
BEYOND_THE_PAPER = (
    "recover asks for more than the paper does: the primes themselves, and "
    "dᵢ/pᵢ is below n. The paper's own answer, the dᵢ, belongs in gcds."
)


def explain(failures: Sequence[FailedCase], implementation: Implementation) -> Failure:
    """The smallest failure. For a call, it has those that the controller is to try again."""
    smallest = min(failures, key=FailedCase.size)
    if not _blames_a_call(smallest):
        # Hypothesis ends on the least case that it has found, and notes the draws of that alone.
        last = failures[-1]
        has_notes = hasattr(last.error, "__notes__") and not _blames_a_call(last)
        return _broken_statement(last if has_notes else smallest)
    to_try = [failed.for_the_controller() for failed in _worth_trying(failures)]
    # Only the first time-out had the whole limit.
    failure = failed_call(
        to_try[-1 if smallest.timed_out else 0]._replace(earlier=()), implementation
    )
    return replace(failure, to_try=to_try, least_bits=min(failed.bits for failed in failures))


def _worth_trying(failures: Sequence[FailedCase]) -> list[FailedCase]:
    """The smallest, and the first in case only that fails again.

    While a time-out is made small, a call has only the short limit, and the smallest may be merely
    slow. So then each one between is tried too.
    """
    by_size = sorted(filter(_blames_a_call, failures), key=FailedCase.size)
    smallest = by_size[0]
    first = next(
        each for each in failures if _blames_a_call(each) and each.timed_out == smallest.timed_out
    )
    smaller = list(takewhile(lambda each: each is not first, by_size))
    return [*(smaller if smallest.timed_out else smaller[:1]), first]


def _blames_a_call(failed: FailedCase) -> bool:
    """If the call was right, or there was none, it is the claim's statement that broke."""
    exchange = failed.exchange
    if exchange is None or exchange.is_declined:
        return False
    return exchange.result not in failed.right_results()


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
    return Failure(actual=actual, input=str(failed), case=failed.case)


def failed_call(failed: FailedCase, implementation: Implementation) -> Failure:
    """Its snippet makes the earlier calls too."""
    exchange = failed.exchange
    assert exchange
    expected = ""
    difference = ""
    if right := failed.right_results():
        expected = literal(right[0])
        if not exchange.fault:
            difference = _difference(exchange, right[0])
    elif not exchange.fault:
        expected = failed.broken_condition(exchange.result) or str(failed.error).partition("\n")[0]
    return Failure(
        kind="wrong-answer" if exchange.unusual or not exchange.fault else "no-answer",
        input=str(exchange.call),
        operation=exchange.call.operation,
        expected=expected,
        actual=str(exchange),
        difference=difference,
        note=" ".join(_notes(exchange, failed.case)),
        snippet=implementation.snippet(failed.earlier, exchange),
        timed_out=exchange.timed_out,
        case=failed.case if right else None,
    )


def _notes(exchange: Exchange, case: Case | None) -> Iterator[str]:
    if exchange.timed_out:
        return  # Each note would point at a mistake, and none was seen.
    if exchange.call.operation == "keygen":
        yield RANDOM_KEY
    if "for integer string conversion" in str(exchange.fault):
        yield DIGIT_LIMIT
    if case and exchange.call.operation == "recover" and case.gcds != case.primes:
        yield _inexact_gcds(case)
        if _stops_at_the_gcds(exchange, case):
            yield BEYOND_THE_PAPER
    if case and case.reason:
        yield f"This key was chosen for an edge. {case.reason}"


def _inexact_gcds(case: Case) -> str:
    """As in: Here dᵢ ≠ pᵢ: d₅ = 341 = 11·31, where p₅ = 31."""
    positions = []
    for i, (d_i, p) in enumerate(zip(case.gcds, case.primes), 1):
        if d_i != p:
            index = str(i).translate(SUBSCRIPTS)
            product = f"{brief(d_i)} = {d_i // p}·{brief(p)}"
            positions.append(f"d{index} = {product}, where p{index} = {brief(p)}")
    return f"Here dᵢ ≠ pᵢ: {'; '.join(positions)}."


def _stops_at_the_gcds(exchange: Exchange, case: Case) -> bool:
    """Whether `recover` gave up, or gave the d_i and marks for those that are not prime."""
    match exchange.result:
        case None | ():
            return True
        case (tuple(primes), _):
            return set(primes) <= {*case.gcds, -1, 0, 1}
        case _:
            return False


def _difference(exchange: Exchange, right: Any) -> str:
    """The first entry that differs, as in `P, row 2, column 1 is 2, not 1`."""
    found = exchange.result
    parts = EIGHT[exchange.call.operation].returns
    place: list[str] = []
    while isinstance(found, tuple) and isinstance(right, tuple):
        if len(found) != len(right):
            return f"{', '.join(place) or 'the result'} has length {len(found)}, not {len(right)}"
        i = next(i for i in range(len(right)) if found[i] != right[i])
        found, right = found[i], right[i]
        if len(parts) > 1 and not place:
            place.append(parts[i])
        elif isinstance(right, tuple):
            place.append(f"row {i + 1}")  # From 1, as the paper counts.
        elif place and place[-1].startswith("row"):
            place.append(f"column {i + 1}")
        else:
            place.append(f"entry {i + 1}")
    if not place:
        return ""
    return f"{', '.join(place)} is {_shown(found)}, not {_shown(right)}"


def _shown(value: Any) -> str:
    return "a list" if isinstance(value, tuple) else brief(value)
