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
        self.fastest_answer = math.inf  # To this call, in seconds.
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
        again = self._ask()
        # It failed in another way before. So running out of time says nothing of that, either way.
        if again.timed_out and not self._first.timed_out:
            again = self._ask()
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

    def _ask(self) -> Exchange:
        self.implementation.has_short_limit = self._may_be_hurried()
        again = self.implementation.exchange(self.call)
        self.implementation.has_short_limit = False
        return again

    def _may_be_hurried(self) -> bool:
        """Only a call that has hung again for the whole limit, in code that is not seen to be slow.

        Any other try that we cut short would be evidence of nothing.
        """
        has_hung_again = self._first.timed_out and self.failures > 0 and self.shown.timed_out
        seen = [it for it in (self.fastest_answer, self.failed.fastest_answer) if it < math.inf]
        is_slow = any(2 * seconds + MOMENT > self._short_limit for seconds in seen)
        return has_hung_again and not is_slow

    def _is_a_failure(self, again: Exchange) -> bool:
        if again.is_declined:
            return False
        if again.timed_out:
            return self._first.timed_out or self.failures > 0
        if again.fault or self.failed.broken_condition(again.result):
            return True
        if right := self.failed.right_results():
            return again.result not in right
        # We know only what the claim has refused. If that is a valid key, it has come too often.
        is_key = self.call.operation == "keygen" and self._first.result is not None
        is_repeat = is_key and not self.failed.broken_condition(self._first.result)
        return again.result == self._first.result or (is_repeat and again.result in self._answers)
