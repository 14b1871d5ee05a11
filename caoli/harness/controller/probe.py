"""Putting further cases to each operation that has failed, to learn which inputs it fails on.

This happens after the verdicts. It adds `pattern`, and perhaps a note, to their failures, and
changes nothing else in the report.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from ...cases.bulk import bulk
from ...cases.case import Case
from ...cases.chosen import chosen
from ...cases.long_operands import long_operands
from ...implementations.base import Implementation
from ...implementations.operations import EIGHT
from ...implementations.protocol import Call, CannotStart, Ended, Exchange, Raised
from ...reports.records import Report
from ..findings import Failure
from ..options import Options
from . import pattern

# The limits are counts, so that a seed repeats the result. Only slow code meets the clock.
MOST_INPUTS = 1500  # For one operation.
MOST_INPUTS_IN_ALL = 4500
MOST_CRASHES = 40  # Each costs a new process.
SECONDS_IN_ALL = 5
LONG_SHARE = 30  # One case in so many has long operands.
FEWEST_INPUTS = 30  # Fewer would say nothing.
ASKED_AGAIN = 20


class Probed(NamedTuple):
    case: Case
    exchange: Exchange

    @property
    def is_wrong(self) -> bool:
        return self.exchange.result not in self.case.answers(self.exchange.call.operation)


def add_patterns(
    report: Report, failures: Sequence[Failure], implementation: Implementation, options: Options
) -> None:
    """`failures` has those of every shard, with the cases that the report leaves out."""
    by_operation = {name: [f for f in failures if f.operation == name] for name in EIGHT}
    steady = {name: found for name, found in by_operation.items() if _are_steady(found)}
    for operation, found in steady.items():
        count = min(MOST_INPUTS, MOST_INPUTS_IN_ALL // len(steady))
        cases = further_cases(operation, count, options)
        with suppress(CannotStart):
            probed = ask(implementation, operation, cases, SECONDS_IN_ALL / len(steady))
            if len(probed) >= FEWEST_INPUTS and _fail_again(implementation, probed):
                shown = [Case.from_strings(each.case) for each in found if each.case]
                _add_to_report(report, operation, probed, shown)
        implementation.close()
        implementation.has_short_limit = False


def _are_steady(failures: list[Failure]) -> bool:
    """Whether there are any, and each depends on its input alone and comes without a long wait."""
    return bool(failures) and all(each.fails_alone and not each.timed_out for each in failures)


def further_cases(operation: str, count: int, options: Options) -> list[Case]:
    """Mostly new cases in bulk, and some chosen keys for their rare edges. No two ask the same."""
    seed = f"{options.seed or 0}/pattern"
    general = options.general_diagonals and EIGHT[operation].takes_any_diagonals
    cases = [
        *bulk(seed, count, options.max_n, general, ()),
        *long_operands(seed, count // LONG_SHARE, options.max_n),
        *chosen(options.max_n, general).values(),
    ]
    Random(seed).shuffle(cases)
    least_n = EIGHT[operation].least_n
    by_arguments: dict[object, Case] = {}
    for case in cases:
        if case.n >= least_n and len(by_arguments) < count:
            by_arguments.setdefault(case.arguments(operation), case)
    return list(by_arguments.values())


def ask(
    implementation: Implementation, operation: str, cases: list[Case], seconds: float
) -> list[Probed]:
    """The cases that were answered, rightly or not. There are none if the code hangs on one."""
    probed = []
    crashes = 0
    for case in cases:
        call = Call(operation, case.arguments(operation))
        began = time.monotonic()
        exchange = implementation.exchange(call)
        seconds -= time.monotonic() - began
        implementation.has_short_limit = True  # The first call had to start the process.
        if exchange.timed_out:
            return []
        if not exchange.is_declined:
            probed.append(Probed(case, exchange))
        crashes += isinstance(exchange.fault, Ended)
        if crashes == MOST_CRASHES or seconds < 0:
            break
    return probed


def _fail_again(implementation: Implementation, probed: list[Probed]) -> bool:
    """Whether some of the wrong ones are wrong in a new process too, and in another order."""
    implementation.close()
    wrong = [
        each for each in probed if each.is_wrong and not isinstance(each.exchange.fault, Ended)
    ]
    latest_first = wrong[::-1][: min(ASKED_AGAIN, len(probed) // 10)]
    again = (Probed(case, implementation.exchange(old.call)) for case, old in latest_first)
    return all(each.is_wrong and not each.exchange.timed_out for each in again)


def _add_to_report(report: Report, operation: str, probed: list[Probed], shown: list[Case]) -> None:
    wrong = [each for each in probed if each.is_wrong]
    right = [each.case for each in probed if not each.is_wrong]
    sentence = pattern.describe(operation, [each.case for each in wrong], right, shown)
    ways = _two_ways(wrong, len(probed))
    for claim in report["claims"]:
        failure = claim["failure"]
        if failure and failure["operation"] == operation:
            failure["pattern"] = sentence
            failure["note"] = f"{failure['note']} {ways}".strip()


def _two_ways(wrong: list[Probed], total: int) -> str:
    errors = sum(isinstance(each.exchange.fault, Raised | Ended) for each in wrong)
    if errors in (0, len(wrong)):
        return ""
    return (
        f"It fails in two ways: of {total:,} further inputs, {len(wrong) - errors:,} got a wrong "
        f"answer, and {errors:,} an exception or a crash."
    )
