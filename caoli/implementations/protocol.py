"""A call of an operation as a line of JSON. docs/checking.md has the contract."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpz

from ..integers import literal
from .operations import OPERATIONS

# Up to this length Python converts digits faster than GMP, and no limit of its own applies.
SHORT_DIGITS = 200
SHORT = 10**SHORT_DIGITS
SEQUENCES = (list, tuple)
INTEGER = re.compile("-?[0-9]+")


class Call(NamedTuple):
    operation: str
    arguments: Sequence[Any]

    def __str__(self) -> str:
        return f"{self.operation}({', '.join(map(literal, self.arguments))})"

    def request(self) -> str:
        named = (
            f'"{name}": {_json(value)}'
            for name, value in zip(OPERATIONS[self.operation].takes, self.arguments)
        )
        return f'{{"op": "{self.operation}", "args": {{{", ".join(named)}}}}}'

    def line(self) -> bytes:
        return self.request().encode() + b"\n"


def _json(value: Any) -> str:
    """As json.dumps would write decimal strings, in a third of the time."""
    if not isinstance(value, SEQUENCES):
        return f'"{mpz(value)}"'
    if not value or isinstance(value[0], SEQUENCES):
        return f"[{', '.join(map(_json, value))}]"
    numbers = value if max(value) < SHORT else map(mpz, value)
    return '["' + '", "'.join(map(str, numbers)) + '"]'


class Declined(Exception):
    """The implementation does not handle this input. That is neither right nor wrong."""


class NoAnswer(Exception):
    """The call gave no result. The message is the cause."""


class Raised(NoAnswer):
    """The code raised an exception, or answered with an error."""


class TimedOut(NoAnswer):
    """The time limit passed first."""


class Ended(NoAnswer):
    """The process exited or crashed first."""


class CannotStart(Exception):
    """The code could not be run or imported. That is no fault of any call."""


class CannotWrite(Exception):
    """A file of ours could not be written. The message names it, and gives the cause."""


@dataclass
class Exchange:
    """A call and what came of it. With neither a result nor a fault, it was declined."""

    call: Call
    result: Any = None
    fault: NoAnswer | None = None
    unusual: bool = False  # The result was not made of lists and ints alone.
    digest: bytes = b""  # Of the request. Only other people's code is sent one.
    seconds: float = 0  # How long that code took. A program's first answer includes its start.

    @property
    def is_declined(self) -> bool:
        return self.result is None and self.fault is None

    @property
    def timed_out(self) -> bool:
        return isinstance(self.fault, TimedOut)

    def __str__(self) -> str:
        return str(self.fault or f"returned {literal(self.result)}")


def decode(value: Any, depth: int = 0) -> Any:
    """An answer's result, as tuples of ints."""
    if isinstance(value, str) and INTEGER.fullmatch(value):
        return int(value) if len(value) < SHORT_DIGITS else int(mpz(value))
    if isinstance(value, list) and depth < 4:
        return tuple([decode(item, depth + 1) for item in value])
    shown = json.dumps(value) if isinstance(value, str | float | bool | None) else str(value)
    raise NoAnswer(f"answered {shown:.200} where an integer in a decimal string belongs")
