"""Learning more of each operation that has failed: which inputs fail, and how far it is right.

This happens after the shards. It changes no count and no claim's verdict. But where an operation
has only run out of time, a wrong answer that is found here outranks that.
"""

from collections.abc import Sequence
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from functools import partial

from ...cases.case import Case
from ...cases.limits import within_limit
from ...cases.reduction import reduce
from ...implementations.base import Implementation
from ...implementations.operations import EIGHT
from ...implementations.protocol import CannotStart, Declined, Ended, NoAnswer, Raised
from .. import target
from ..explain import explain
from ..findings import Failure, Recurrence
from ..options import Options
from ..shrinking import Shrinking, Stop, ask_and_check, domain_of
from . import confirm, further, pattern
from .further import Input, Probed
from .ledger import Ledger
from .verdicts import Diagnosis

# The limits are counts, so that a seed repeats the result. Only slow code meets the clock.
MOST_INPUTS = 1500  # For one operation's pattern.
MOST_INPUTS_IN_ALL = 4500
SECONDS_IN_ALL = 5
FEWEST_INPUTS = 30  # Fewer would say nothing.
# For the size up to which it is right. A failure with primes this short is not one of size.
SHORT_BITS = 8
INPUTS_FOR_A_SIZE = 200
MOST_SIZES = 8
SECONDS_FOR_A_SIZE = 1
# For a wrong answer from code that has only run out of time: classroom keys, and a few more waits.
CLASSROOM_BITS = 12
MOST_TIME_OUTS = 3

RAN_OUT_OF_TIME = "the code runs out of time, and each such input would cost a wait"
UNSTEADY = "it does not fail steadily on one input, so chance or earlier calls may have a part"
STEADY = (Recurrence.STEADY, Recurrence.STEADY_OR_BY_CHANCE)


def diagnose(ledger: Ledger, options: Options) -> None:
    """Give the ledger a diagnosis of each operation that has a failure."""
    by_operation: dict[str, list[Failure]] = {}
    for failure in ledger.failures():
        if failure.operation:
            by_operation.setdefault(failure.operation, []).append(failure)
    for operation, failures in by_operation.items():
        with closing(target.implementation(options)) as implementation:
            probe = _Probe(failures, implementation, options)
            diagnosis = ledger.diagnoses[operation] = probe.diagnosis
            try:
                probe.run(share=len(by_operation))
            except CannotStart:
                if not (diagnosis.pattern or diagnosis.no_pattern):
                    diagnosis.no_pattern = "the code could not be started again"


class _Probe:
    """The further inputs of one operation. Its methods fill in the diagnosis."""

    def __init__(
        self, failures: Sequence[Failure], implementation: Implementation, options: Options
    ) -> None:
        self.diagnosis = Diagnosis()
        self._operation = str(failures[0].operation)
        self._implementation = implementation
        self._options = options
        self._failures = failures
        self._tried = [
            each for each in failures if not each.untried_calls
        ]  # They have been tried again.
        self._probed: list[Probed] = []  # All that it has been asked here.

    def run(self, share: int) -> None:
        """`share` operations have failed, and they share the inputs and the time."""
        has_only_time_outs = all(failure.timed_out for failure in self._failures)
        self._find_pattern(share)
        if has_only_time_outs:
            self._try_classroom_keys()
        self._find_size()
        if has_only_time_outs:
            self._keep_any_wrong_answer()

    def _find_pattern(self, share: int) -> None:
        diagnosis = self.diagnosis
        diagnosis.no_pattern = self._why_not_sought()
        if diagnosis.no_pattern:
            return
        count = min(MOST_INPUTS, MOST_INPUTS_IN_ALL // share)
        cases = further.further_cases(self._operation, count, self._options)
        probed = self._ask_until_a_time_out(cases, SECONDS_IN_ALL / share)
        diagnosis.no_pattern = self._why_unusable(probed, len(cases))
        if diagnosis.no_pattern:
            return
        wrong = [each.case for each in probed if each.is_wrong and isinstance(each.case, Case)]
        right = [each.case for each in probed if each.is_right and isinstance(each.case, Case)]
        shown = [each.case for each in self._failures if each.case]
        diagnosis.pattern = pattern.describe(self._operation, wrong, right, shown)
        if not diagnosis.pattern:
            diagnosis.no_pattern = pattern.why_none(len(wrong), len(probed))
        diagnosis.note = _two_ways(probed)

    def _why_not_sought(self) -> str:
        if self._operation not in EIGHT:
            return "keygen is random"
        if any(each.timed_out for each in self._failures):
            return RAN_OUT_OF_TIME
        return "" if all(each.recurrence in STEADY for each in self._tried) else UNSTEADY

    def _ask_until_a_time_out(self, cases: Sequence[Input], seconds: float) -> list[Probed]:
        probed = []
        for each in further.ask(self._implementation, self._operation, cases, seconds):
            probed.append(each)
            if each.exchange.timed_out:
                break
        self._probed += probed
        return probed

    def _why_unusable(self, probed: list[Probed], asked: int) -> str:
        if probed and probed[-1].exchange.timed_out:
            return "it ran out of time on a further input; a smaller --max-bits may give one"
        if asked < FEWEST_INPUTS:
            return f"the limits leave only {asked} further inputs, which are too few"
        if len(probed) < FEWEST_INPUTS:
            return f"it answered only {len(probed)} further inputs in the time for them"
        return ""

    def _find_size(self) -> None:
        """Try inputs below the shortest that has failed, until none of a round fails.

        A word can overflow with many short primes as with a few long ones, so the failures that
        were found first need not be the shortest.
        """
        failures = self._failures
        # keygen is random, so its faults seldom come every time.
        usable = (*STEADY, Recurrence.BY_CHANCE) if self._operation == "keygen" else STEADY
        if not all(each.recurrence in usable for each in self._tried):
            return
        lengths = [each.least_bits for each in failures]
        failing = min(lengths + [each.case.bits for each in self._probed if not each.is_right])
        self._implementation.has_short_limit = any(each.timed_out for each in failures)
        for _ in range(MOST_SIZES):
            if failing <= SHORT_BITS:
                return
            cases = further.shorter_cases(
                self._operation, INPUTS_FOR_A_SIZE, failing - 1, self._options
            )
            cases.sort(key=lambda case: case.bits)
            probed = self._ask_until_a_time_out(cases, SECONDS_FOR_A_SIZE)
            failed = [each.case.bits for each in probed if not each.is_right]
            if not failed:
                self.diagnosis.right_up_to_bits = max((p.case.bits for p in probed), default=None)
                self.diagnosis.right_inputs = len({each.exchange.digest for each in probed})
                return
            failing = min(failed)

    def _try_classroom_keys(self) -> None:
        """The operation's shards stopped at its first hang, so most small inputs are untried."""
        self._implementation.has_short_limit = True
        bits = within_limit(CLASSROOM_BITS, self._options.max_bits)
        cases = further.shorter_cases(self._operation, MOST_INPUTS, bits, self._options)
        time_outs = 0
        for each in further.ask(self._implementation, self._operation, cases, SECONDS_FOR_A_SIZE):
            self._probed.append(each)
            time_outs += each.exchange.timed_out
            if each.is_wrong or time_outs == MOST_TIME_OUTS:
                break

    def _keep_any_wrong_answer(self) -> None:
        self._implementation.has_short_limit = False
        wrong = [each.case for each in self._probed if each.is_wrong]
        failure = self._made_small(min(wrong, key=lambda case: case.bits)) if wrong else None
        if failure:
            self.diagnosis.wrong_answer = failure
            if failure.least_bits <= (self.diagnosis.right_up_to_bits or 0):
                self.diagnosis.right_up_to_bits = None  # Making it small found a shorter one.
                self.diagnosis.right_inputs = 0

    def _made_small(self, wrong: Input) -> Failure | None:
        """As a worker would treat a listed case. There is none if it does not fail again."""
        shrinking = Shrinking(self._implementation)
        fails = partial(self._fails, shrinking)
        with suppress(Stop):
            if fails(wrong) and isinstance(wrong, Case):
                reduce(wrong, fails, domain_of(self._operation, self._options.max_bits))
        if not shrinking.failures:
            return None
        failure = explain(shrinking.failures, self._implementation)
        tried = confirm.tried_again(failure, self._implementation, self._options)
        return replace(tried, untried_calls=(), least_bits=failure.least_bits)

    def _fails(self, shrinking: Shrinking, case: Input) -> bool:
        if shrinking.is_spent:
            raise Stop
        self._implementation.exchanges.clear()
        try:
            with suppress(Declined), shrinking.one_try() if shrinking.failures else nullcontext():
                ask_and_check(self._implementation, self._operation, case)
        except (AssertionError, NoAnswer) as error:
            return shrinking.keep(error, {"case": case})
        return False


def _two_ways(probed: list[Probed]) -> str:
    wrong = [each for each in probed if each.is_wrong]
    errors = sum(isinstance(each.exchange.fault, Raised | Ended) for each in wrong)
    if errors in (0, len(wrong)):
        return ""
    return (
        f"It fails in two ways: of {len(probed):,} further inputs, {len(wrong) - errors:,} got a "
        f"wrong answer, and {errors:,} an exception or a crash."
    )
