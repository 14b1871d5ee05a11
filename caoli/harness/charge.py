"""A call that has failed, and what it takes to judge that call when it is made again."""

import json
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..cases.key_requests import KeyRequest
from ..implementations.base import Implementation
from ..implementations.protocol import Call, Exchange
from ..integers import strings, tuples


class Charge(NamedTuple):
    """A worker makes one for its own retrial, and sends it to the controller for the last one."""

    call: Call
    right: Sequence[Any]  # Its right results. None is known for keygen, or for a user's own call.
    result: Any  # What it gave, or None.
    timed_out: bool
    earlier: Sequence[Call] = ()  # The calls that it fails only after.

    def failures(
        self, implementation: Implementation, tries: int, seconds: float
    ) -> Iterator[Exchange]:
        """Each try on which it fails again, in a new process that first gets the earlier calls."""
        implementation.close()
        for call in self.earlier:
            implementation.exchange(call)
        refused = {self.result}
        deadline = None
        for _ in range(tries):
            again = implementation.exchange(self.call)
            if self._is_upheld_by(again, refused):
                yield again
            if self._is_a_valid_key():  # Then the charge is that keys repeat.
                refused.add(again.result)
            deadline = deadline or time.monotonic() + seconds  # Starting the process is free.
            if time.monotonic() > deadline:
                break

    def broken_condition(self, key: Any) -> str:
        if self.call.operation != "keygen" or key is None:
            return ""
        return KeyRequest(*self.call.arguments).broken_condition(key)

    def _is_a_valid_key(self) -> bool:
        is_key = self.call.operation == "keygen" and self.result is not None
        return is_key and not self.broken_condition(self.result)

    def _is_upheld_by(self, again: Exchange, refused: set[Any]) -> bool:
        if again.is_declined:
            return False
        if again.timed_out:
            return self.timed_out
        if again.fault or self.broken_condition(again.result):
            return True
        if self.right:
            return again.result not in self.right
        return again.result in refused  # We know only what the claim has refused.

    def to_json(self) -> str:
        """JSON refuses long integers, so they go as strings."""
        calls = [[call.operation, strings(call.arguments)] for call in (self.call, *self.earlier)]
        result = None if self.result is None else strings(self.result)
        return json.dumps([calls, strings(self.right), result, self.timed_out])

    @classmethod
    def from_json(cls, text: str) -> "Charge":
        calls, right, result, timed_out = json.loads(text)
        call, *earlier = (Call(operation, tuples(arguments)) for operation, arguments in calls)
        result = None if result is None else tuples(result)
        return cls(call, tuples(right), result, timed_out, earlier)
