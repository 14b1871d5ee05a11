"""Watching the cases of one shard: counting them, and keeping those that fail."""

import re
import textwrap
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple

import pytest
from hypothesis import strategies as st

from ...cases.case import Case
from ...cases.edges import edges_of
from ...cases.key_requests import KeyRequest
from ...implementations.base import Implementation
from ...implementations.operations import EIGHT
from ...implementations.protocol import Call, CannotStart, Declined, Ended, Exchange, TimedOut
from .. import problems, undocumented
from ..findings import Finding, stopped_by_pytest_timeout

TEST_FAILURES = (Exception, pytest.fail.Exception)
# The effort of making a failure small is counted in cases, so that a seed repeats the result.
# A case that hangs or crashes counts as many, because it is slow and costs a new process.
SHRINK_EFFORT = 1000
EFFORT_OF: dict[type, int] = {TimedOut: 125, Ended: 10}
SHRINK_SECONDS = 20  # Only slow code gets this far.
# Draw 2 (a label): (9, 0)
DRAW = re.compile(r"Draw (\d+)(?: \((.*?)\))?: (.*)", re.DOTALL)

Arguments = Mapping[str, object]


class StopShard(BaseException):
    """Ends a shard at once. Hypothesis lets it pass, where it would shrink an `Exception`."""


class FailedCase(NamedTuple):
    """One run of a test's body that failed."""

    error: BaseException
    arguments: Arguments  # Without the fixtures.
    exchange: Exchange | None = None  # Its last call of the implementation.
    earlier: Sequence[Call] = ()  # What the same process had been asked before that call.

    def __str__(self) -> str:
        """As Python, with what Hypothesis has noted of the later draws."""
        values = {k: v for k, v in self.arguments.items() if not isinstance(v, st.DataObject)}
        lines = [f"{name} = {value!r}" for name, value in values.items()]
        for note in getattr(self.error, "__notes__", ()) if self.arguments else ():
            if draw := DRAW.fullmatch(note):
                lines.append(f"draw_{draw[1]} = {draw[3]}" + (f"  # {draw[2]}" if draw[2] else ""))
            elif not note.startswith("Failing "):  # Those repeat the arguments.
                lines.append(textwrap.indent(note.strip(), "# "))
        return "\n".join(lines)

    @property
    def case(self) -> Case | None:
        case = self.arguments.get("case")
        return case if isinstance(case, Case) else None

    @property
    def timed_out(self) -> bool:
        return self.exchange is not None and self.exchange.timed_out

    @property
    def bits(self) -> int:
        """Of its longest prime, or 0 if that is not known."""
        case = self.arguments.get("case")
        return case.bits if isinstance(case, Case | KeyRequest) else 0

    def size(self) -> tuple[bool, int, bool, int, str]:
        """A wrong answer comes before a time-out, and then the shortest call is the least.

        Of two alike, it is the one with a reason to show.
        """
        shown = str(self.exchange.call) if self.exchange else str(self)
        has_reason = bool(self.case and self.case.reason)
        return self.timed_out, len(shown), not has_reason, len(str(self)), shown

    def right_results(self) -> list[Any]:
        """Those of its call, if that was made with the case's own values. Or else none is known."""
        if not (self.case and self.exchange and self.exchange.call.operation in EIGHT):
            return []
        operation, arguments = self.exchange.call
        if tuple(arguments) != self.case.arguments(operation):
            return []
        return self.case.answers(operation)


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
