"""A case that has failed, with the call of the implementation that it ended on."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pytest
from hypothesis import strategies as st

from ..cases.as_python import as_python
from ..cases.case import Case
from ..cases.key_requests import KeyRequest
from ..implementations.operations import EIGHT
from ..implementations.protocol import Call, Exchange
from .undocumented import DRAW, FAILING

REPEATS_THE_ARGUMENTS = (*FAILING, "Failing case:")
Arguments = Mapping[str, object]


class FailedCase(NamedTuple):
    """The worker keeps one for each run of a test's body that fails."""

    error: BaseException
    arguments: Arguments  # Without the fixtures.
    exchange: Exchange | None = None  # Its last call of the implementation.
    earlier: Sequence[Call] = ()  # What the same process had been asked before that call.
    fastest_answer: float = math.inf  # In seconds, of all that its operation had given.

    def __str__(self) -> str:
        """As Python, with what Hypothesis has noted of the later draws."""
        values = {k: v for k, v in self.arguments.items() if not isinstance(v, st.DataObject)}
        lines = [f"{name} = {as_python(value)}" for name, value in values.items()]
        for note in getattr(self.error, "__notes__", ()) if self.arguments else ():
            if draw := DRAW.fullmatch(note):
                lines.append(f"draw_{draw[1]} = {draw[3]}" + (f"  # {draw[2]}" if draw[2] else ""))
            elif note.strip() and not note.startswith(REPEATS_THE_ARGUMENTS):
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
    def blames_a_call(self) -> bool:
        """If the call was right, or there was none, it is the claim's statement that broke."""
        if self.exchange is None or self.exchange.is_declined:
            return False
        return self.exchange.result not in self.right_results()

    @property
    def is_accident(self) -> bool:
        """Whether the test itself broke, as by dividing by zero, and no assertion failed."""
        is_asserted = isinstance(self.error, AssertionError | pytest.fail.Exception)
        return not is_asserted and not self.blames_a_call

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
        return self.timed_out, len(shown), not has_reason, len(repr(self.arguments)), shown

    def right_results(self) -> list[Any]:
        """The right results of its call. They are known only if that had the case's own values."""
        if not (self.case and self.exchange and self.exchange.call.operation in EIGHT):
            return []
        operation, arguments = self.exchange.call
        if tuple(arguments) != self.case.arguments(operation):
            return []
        return self.case.answers(operation)

    def broken_condition(self, key: Any) -> str:
        """If its call was of keygen, what is wrong with this key."""
        if not self.exchange or self.exchange.call.operation != "keygen" or key is None:
            return ""
        return KeyRequest(*self.exchange.call.arguments).broken_condition(key)

    def for_the_controller(self) -> "FailedCase":
        """A copy without the test's own objects, which may mean nothing in another process."""
        return self._replace(error=Exception(str(self.error)), arguments={"case": self.case})
