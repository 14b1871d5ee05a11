"""Making one failed call again. confirm.py draws the conclusions."""

import math
from collections.abc import Sequence

from ...implementations.base import Implementation
from ...implementations.external import SHORT_LIMIT_DIVISOR
from ...implementations.first_call import MOMENT
from ...implementations.protocol import Call, Exchange
from ..failed_case import FailedCase


class Tries:
    """confirm.py makes one for each failed call, and has it make the call in different ways."""

    def __init__(self, failed: FailedCase, implementation: Implementation, limit: float) -> None:
        assert failed.exchange
        self.failed = failed
        self.call = failed.exchange.call
        self.shown = failed.exchange  # Once it has failed again, this is from that try.
        self.count = 0
        self.failures = 0
        self.fastest_answer = math.inf  # In seconds.
        self.has_spare_answer = False
        self.implementation = implementation
        self._short_limit = limit / SHORT_LIMIT_DIVISOR
        self._first = failed.exchange
        self._answers: list[object] = []  # To this call, from the current process.

    def fails_after(self, earlier: Sequence[Call]) -> bool:
        """Whether it fails in a new process that first gets these calls."""
        self.implementation.close()
        before = map(self.implementation.exchange, earlier)
        self._answers = [exchange.result for exchange in before if exchange.call == self.call]
        return self.fails()

    def fails(self) -> bool:
        """Whether it fails in the process as that is now."""
        # Once it has used up the whole limit, a short one will do, unless an answer might miss it.
        is_slow = self._short_limit < 2 * self.fastest_answer + MOMENT < math.inf
        self.implementation.has_short_limit = self.failures > 0 and not is_slow
        again = self.implementation.exchange(self.call)
        self.implementation.has_short_limit = False
        has_failed = self._is_a_failure(again)
        self._answers.append(again.result)
        if not again.fault:
            self.fastest_answer = min(self.fastest_answer, again.seconds)
        if has_failed and not self.failures:
            self.shown = again
            self.has_spare_answer = self.implementation.has_spare_answer()
        self.count += 1
        self.failures += has_failed
        return has_failed

    def _is_a_failure(self, again: Exchange) -> bool:
        if again.is_declined:
            return False
        if again.timed_out:
            return self._first.timed_out
        if again.fault or self.failed.broken_condition(again.result):
            return True
        if right := self.failed.right_results():
            return again.result not in right
        # We know only what the claim has refused. If that is a valid key, it has come too often.
        is_key = self.call.operation == "keygen" and self._first.result is not None
        is_repeat = is_key and not self.failed.broken_condition(self._first.result)
        return again.result == self._first.result or (is_repeat and again.result in self._answers)
