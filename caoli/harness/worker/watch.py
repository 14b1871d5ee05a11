"""Watching the cases of one shard: counting them, and keeping those that fail."""

import traceback
import unittest
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

import pytest

from ...cases.case import Case
from ...cases.edges import edges_of
from ...implementations.base import Implementation
from ...implementations.protocol import CannotStart, Declined, Exchange
from .. import problems, undocumented
from ..explain import to_show
from ..failed_case import Arguments, FailedCase
from ..findings import Finding, stopped_by_pytest_timeout
from ..shrinking import Shrinking, Stop

T = TypeVar("T")
TEST_FAILURES = (Exception, SystemExit, pytest.fail.Exception)
SKIPS = (pytest.skip.Exception, unittest.SkipTest)


class Watch:
    """The worker makes one for each shard, and each case runs inside `one_case`, from any source.

    The cases up to the first failure are counted in the finding.
    """

    def __init__(
        self,
        finding: Finding,
        implementation: Implementation,
        must_answer: str | None,
        tracing: Callable[[], AbstractContextManager[object]] = nullcontext,
    ) -> None:
        self.implementation = implementation
        self.shrinking = Shrinking(implementation)
        self.failures = self.shrinking.failures
        self.unanswered = 0  # Cases that passed without an answer from the code that was named.
        self.cannot_start: CannotStart | None = None
        self.skip_reason: str | None = None  # The first that the body has given pytest.skip.
        self.finding = finding
        self._must_answer = must_answer  # The claim's operation, if code was named.
        self._tracing = tracing
        self._last_case: object = None  # The latest that passed.

    def one_case(self, arguments: Arguments, run: Callable[[], T], counts: bool = True) -> T | None:
        """One run of the test's body. To Hypothesis, an error that ends here is a pass."""
        __tracebackhide__ = True
        counts = counts and not self.failures
        self.implementation.exchanges.clear()
        try:
            result = self._run(run)
        except Declined as declined:
            if counts:
                self._count_declined(str(declined.args[0]))
            return None
        except undocumented.Rejected:
            self.finding.left_out += counts
            raise
        except SKIPS as skip:  # It leaves out this case alone, as `assume` does.
            self.finding.left_out += counts
            self.skip_reason = self.skip_reason or str(skip)
            raise undocumented.Rejected from None
        except CannotStart as error:
            self.cannot_start = error
            raise Stop from None
        except TEST_FAILURES as error:
            self._stop_if_no_fault_of_the_case(error)
            if counts:
                self._count_checked()
            if self.shrinking.keep(error, arguments):
                raise
            return None
        if counts:
            self.count_pass(arguments.get("case"))
        return result

    def _run(self, run: Callable[[], T]) -> T:
        __tracebackhide__ = True
        if not self.failures and self._tracing is nullcontext:
            return run()  # Most cases come this way, and a `with` costs as much as a small test.
        with self._tracing(), self.shrinking.one_try() if self.failures else nullcontext():
            return run()

    def fails(self, arguments: Arguments, run: Callable[[], object]) -> bool:
        """Run one case that Hypothesis did not draw."""
        __tracebackhide__ = True
        failures_before = len(self.failures)
        if failures_before and self.shrinking.is_spent:
            raise Stop
        try:
            self.one_case(arguments, run)
        except TEST_FAILURES:
            return len(self.failures) > failures_before
        return False

    def keep_unseen(self, error: BaseException, arguments: Arguments) -> None:
        """For a failure from outside `one_case`. We cannot tell how many cases came before it."""
        self.finding.checked = 0
        self.failures.append(FailedCase(error, arguments))

    def raise_smallest(self) -> None:
        """Fail the shard, if any case has failed."""
        __tracebackhide__ = True
        if self.failures:
            shown = to_show(self.failures)
            if shown.arguments and not hasattr(shown.error, "__notes__"):
                shown.error.add_note(f"Failing case:\n{shown}")
            raise shown.error from None

    def _stop_if_no_fault_of_the_case(self, error: BaseException) -> None:
        problem = problems.of_a_test(error)
        if problem or stopped_by_pytest_timeout(traceback.format_exception_only(error)[0]):
            if self.failures:  # The fault that was found before it stands.
                self.finding.problem = problem
            else:
                self.failures.append(FailedCase(error, {}))
            raise Stop from None

    def count_pass(self, case: object) -> None:
        """Rule 1 of a verdict: a pass has answers behind it.

        A test can pass without the code that was named: a fixture of the user's may stand in for
        ours, or the test may swallow a refusal. Such a case is no evidence, and is not counted.
        """
        if self._must_answer and not self._has_answered():
            self.unanswered += 1
            self.finding.left_out += 1
            return
        is_repeat = self.finding.kind == "listed" and case is not None and case is self._last_case
        self._last_case = case
        if is_repeat:  # A source may give one request many times, to code that is random.
            return
        self._count_checked()
        if self.finding.kind in ("sampled", "listed") and isinstance(case, Case):
            self.finding.edges.update(edges_of(case))

    def _has_answered(self) -> bool:
        answered = self._exchanges(declined=False)
        return any(exchange.call.operation == self._must_answer for exchange in answered)

    def _count_checked(self) -> None:
        self.finding.checked += 1
        if self._must_answer:  # The reference's inputs are not counted.
            _note_inputs(self.finding.checked_inputs, self._exchanges(declined=False))

    def _count_declined(self, call: str) -> None:
        finding = self.finding
        finding.declined += 1
        finding.smallest_declined = min(finding.smallest_declined or call, call, key=len)
        _note_inputs(finding.declined_inputs, self._exchanges(declined=True))

    def _exchanges(self, declined: bool) -> list[Exchange]:
        return [each for each in self.implementation.exchanges if each.is_declined == declined]


def _note_inputs(inputs: dict[str, list[str]], exchanges: list[Exchange]) -> None:
    for exchange in exchanges:
        if exchange.digest:
            inputs.setdefault(exchange.call.operation, []).append(exchange.digest.hex())
