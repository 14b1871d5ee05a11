"""Keeping the cases that fail while one is made small, and limiting the effort of that."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..cases.case import Case
from ..cases.domain import Domain
from ..cases.key_requests import KeyRequest
from ..implementations.base import Implementation
from ..implementations.operations import EIGHT
from ..implementations.protocol import Call, Ended, TimedOut
from .failed_case import Arguments, FailedCase

# The effort is counted in cases, so that a seed repeats the result. One that asks the code nothing
# is cheap. One that hangs or crashes is slow, and costs a new process.
MOST_EFFORT = 10_000
EFFORT_OF_A_CALL = 10
EFFORT_OF: dict[type, int] = {TimedOut: 1250, Ended: 100}
MOST_SECONDS = 20  # Only slow code gets this far.


class Stop(BaseException):
    """Ends the cases at once. Hypothesis lets it pass, where it would shrink an `Exception`."""


class Shrinking:
    """A worker's `Watch` has one for each shard, and the controller's probe for a wrong answer.

    Each case after the first failure is tried only to make that small, whoever has chosen it.
    """

    def __init__(self, implementation: Implementation) -> None:
        self.failures: list[FailedCase] = []
        self._implementation = implementation
        self._effort = 0
        self._seconds = 0.0

    @property
    def is_spent(self) -> bool:
        return self._effort >= MOST_EFFORT or self._seconds > MOST_SECONDS

    def begin_again(self) -> None:
        self._effort = 0
        self._seconds = 0.0

    @contextmanager
    def one_try(self) -> Iterator[None]:
        __tracebackhide__ = True
        began = time.monotonic()
        self._implementation.has_short_limit = True
        try:
            yield
        finally:
            self._implementation.has_short_limit = False
            faults = (type(exchange.fault) for exchange in self._implementation.exchanges)
            efforts = (EFFORT_OF.get(fault, EFFORT_OF_A_CALL) for fault in faults)
            self._effort += max(efforts, default=1)
            self._seconds += time.monotonic() - began

    def keep(self, error: BaseException, arguments: Arguments) -> bool:
        """Keep the case that has just run, unless its error would displace a more telling one."""
        exchanges = self._implementation.exchanges
        last = exchanges[-1] if exchanges else None
        failed = FailedCase(error, arguments, last, self._implementation.earlier_calls())
        if last and (seconds := self._implementation.fastest_answers.get(last.call.operation)):
            failed = failed._replace(fastest_answer=seconds)
        if isinstance(error, TimedOut) and not all(each.timed_out for each in self.failures):
            return False  # It had only the short limit, and it is not a hang that we are shrinking.
        if failed.is_accident and not all(each.is_accident for each in self.failures):
            return False
        self._implementation.may_recall = False
        self.failures.append(failed)
        return True


def ask_and_check(implementation: Implementation, operation: str, case: Case | KeyRequest) -> None:
    """Put a case straight to the operation, with no claim around it."""
    result = implementation.ask(Call(operation, case.arguments(operation)))
    assert case.is_right(operation, result)


def domain_of(operation: str, max_bits: int | None) -> Domain:
    return Domain(EIGHT[operation].least_n, max_bits=max_bits, general_diagonals=True)
