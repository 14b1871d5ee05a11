"""Rule 2 of a verdict: an accusation has been confirmed.

A call can fail for reasons outside itself: what the process was asked before, a busy machine, or
the short time limit of shrinking. So the call that the report shows is first made again, in a new
process and at the full time limit. If it does not fail there, the report says so.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...implementations.base import Implementation
from ...implementations.protocol import Call, CannotStart, Declined, Exchange
from .. import undocumented
from .watch import TEST_FAILURES, FailedCase

KEYGEN_TRIES = 30  # keygen is random, so its fault may show only now and then.
SECONDS = 20  # For those tries, and for narrowing the earlier calls. Only slow code gets this far.


class Accusation(NamedTuple):
    """A wrong call. If it is confirmed, `exchange` and `error` are from the new process."""

    failed: FailedCase
    exchange: Exchange
    error: BaseException
    is_confirmed: bool
    earlier: Sequence[Call] = ()  # The calls that it fails only after.
    has_spare_answer: bool = False


def confirm(candidates: Sequence[FailedCase], implementation: Implementation) -> Accusation:
    """The first candidate that fails again or, if none does, the last. Each has an exchange."""
    with suppress(CannotStart):
        for failed in candidates:
            accusation = _Retrial(failed, implementation).with_fewest_earlier_calls()
            if accusation:
                return accusation
    failed = candidates[-1]
    assert failed.exchange
    return Accusation(failed, failed.exchange, failed.error, is_confirmed=False)


class _Retrial:
    """Making the call of one failed case again."""

    def __init__(self, failed: FailedCase, implementation: Implementation) -> None:
        assert failed.exchange
        self._failed = failed
        self._before = failed.exchange
        self._implementation = implementation
        self._deadline = time.monotonic() + SECONDS

    def with_fewest_earlier_calls(self) -> Accusation | None:
        """Alone, or else after its earlier calls, which are halved for as long as it fails."""
        found = self._after([])
        if not found and self._failed.earlier:
            found = self._after(self._failed.earlier)
        while found and len(found.earlier) > 1 and time.monotonic() < self._deadline:
            half = len(found.earlier) // 2
            shorter = self._after(found.earlier[half:]) or self._after(found.earlier[:half])
            if not shorter:
                break
            found = shorter
        return found

    def _after(self, earlier: Sequence[Call]) -> Accusation | None:
        """The failure, if it happens in a new process that is first given these calls."""
        implementation = self._implementation
        implementation.close()
        for call in earlier:
            implementation.exchange(call)
        if self._before.call.operation == "keygen":
            wrong = self._wrong_key()
        else:
            wrong = self._wrong_result()
        if not wrong:
            return None
        exchange, error = wrong
        return Accusation(
            self._failed,
            exchange,
            error,
            is_confirmed=True,
            earlier=earlier,
            has_spare_answer=implementation.has_spare_answer(),
        )

    def _wrong_result(self) -> tuple[Exchange, BaseException] | None:
        again = self._implementation.exchange(self._before.call)
        if again.is_declined:
            return None
        if right := self._failed.right_results():
            is_wrong = again.result not in right
        else:  # A claim of the user's. We know only that it refused what came before.
            is_wrong = again.result == self._before.result
        return (again, self._failed.error) if again.fault or is_wrong else None

    def _wrong_key(self) -> tuple[Exchange, BaseException] | None:
        """Each key is new, so only the property can judge it."""
        assert self._failed.run_again
        exchanges = self._implementation.exchanges
        for _ in range(KEYGEN_TRIES):
            exchanges.clear()
            try:
                self._failed.run_again()
            except (Declined, CannotStart, undocumented.Rejected):
                break
            except TEST_FAILURES as error:
                return (exchanges[-1], error) if exchanges else None
            if time.monotonic() > self._deadline:
                break
        return None
