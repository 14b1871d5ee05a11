"""Watching the cases of one shard: counting them, and keeping those that fail."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import pytest

from ...cases.case import Case
from ...cases.edges import edges_of
from ...implementations.base import Implementation
from ...implementations.protocol import CannotStart, Declined, Ended, Exchange, TimedOut
from .. import problems, undocumented
from ..failed_case import Arguments, FailedCase
from ..findings import Finding, stopped_by_pytest_timeout

TEST_FAILURES = (Exception, pytest.fail.Exception)
# The effort of making a failure small is counted in cases, so that a seed repeats the result.
# A case that hangs or crashes counts as many, because it is slow and costs a new process.
SHRINK_EFFORT = 1000
EFFORT_OF: dict[type, int] = {TimedOut: 125, Ended: 10}
SHRINK_SECONDS = 20  # Only slow code gets this far.


class StopShard(BaseException):
    """Ends a shard at once. Hypothesis lets it pass, where it would shrink an `Exception`."""


class Watch:
    """The worker makes one for each shard, and supply.py runs each case inside `one_case`.

    The cases up to the first failure are counted in the finding. Those after it are tried only to
    make that failure small, which is called shrinking here, whoever does it.
    """

    def __init__(
        self,
        finding: Finding,
        implementation: Implementation,
        must_answer: str | None,
        tracing: Callable[[], AbstractContextManager[object]] = nullcontext,
    ) -> None:
        self.implementation = implementation
        self.failures: list[FailedCase] = []
        self.unanswered = 0  # Cases that passed without an answer from the code that was named.
        self.cannot_start: CannotStart | None = None
        self.finding = finding
        self._must_answer = must_answer  # The claim's operation, if code was named.
        self._tracing = tracing
        self._last_case: object = None  # The latest that passed.
        self._shrink_effort = 0
        self._shrink_seconds = 0.0

    @property
    def has_shrunk_enough(self) -> bool:
        return self._shrink_effort >= SHRINK_EFFORT or self._shrink_seconds > SHRINK_SECONDS

    @contextmanager
    def one_case(self, arguments: Arguments) -> Iterator[None]:
        """Around one run of the test's body. To Hypothesis, an error that ends here is a pass."""
        __tracebackhide__ = True
        is_shrinking = bool(self.failures)
        self.implementation.exchanges.clear()
        try:
            with self._tracing(), self._shrinking() if is_shrinking else nullcontext():
                yield
        except Declined as declined:
            if not is_shrinking:
                self._count_declined(str(declined.args[0]))
        except undocumented.Rejected:
            self.finding.left_out += 1
            raise
        except CannotStart as error:
            self.cannot_start = error
            raise StopShard from None
        except TEST_FAILURES as error:
            if self._keep(error, arguments):
                raise
        else:
            if not is_shrinking:
                self._count_pass(arguments.get("case"))

    def raise_smallest(self) -> None:
        """Fail the shard, if any case has failed."""
        __tracebackhide__ = True
        if self.failures:
            smallest = min(self.failures, key=FailedCase.size)
            if smallest.arguments:
                smallest.error.add_note(f"Failing case:\n{smallest}")
            raise smallest.error from None

    @contextmanager
    def _shrinking(self) -> Iterator[None]:
        __tracebackhide__ = True
        began = time.monotonic()
        self.implementation.has_short_limit = True
        try:
            yield
        finally:
            self.implementation.has_short_limit = False
            faults = (type(exchange.fault) for exchange in self.implementation.exchanges)
            self._shrink_effort += max((EFFORT_OF.get(fault, 1) for fault in faults), default=1)
            self._shrink_seconds += time.monotonic() - began

    def _keep(self, error: BaseException, arguments: Arguments) -> bool:
        """Keep a failure, and say whether it is one."""
        problem = problems.of_the_machine(error)
        if problem or stopped_by_pytest_timeout(traceback.format_exception_only(error)[0]):
            if self.failures:  # The fault that was found before it stands.
                self.finding.problem = problem
            else:
                self.failures.append(FailedCase(error, {}))  # No fault of this case.
            raise StopShard from None
        if not self.failures:
            self._count_checked()
        elif isinstance(error, TimedOut) and not all(each.timed_out for each in self.failures):
            return False  # It had only the short limit, and it is not a hang that we are shrinking.
        self.implementation.may_recall = False
        exchanges = self.implementation.exchanges
        last = exchanges[-1] if exchanges else None
        self.failures.append(
            FailedCase(error, arguments, last, self.implementation.earlier_calls())
        )
        return True

    def _count_pass(self, case: object) -> None:
        """Rule 1 of a verdict: a pass has answers behind it.

        A test can pass without the code that was named: a fixture of the user's may stand in for
        ours, or the test may swallow a refusal. Such a case is no evidence, and is not counted.
        """
        answered = {exchange.call.operation for exchange in self._exchanges(declined=False)}
        if self._must_answer and self._must_answer not in answered:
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

    def _count_checked(self) -> None:
        self.finding.checked += 1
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
