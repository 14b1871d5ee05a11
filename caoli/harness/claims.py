"""What the markers `claim` and `also` take."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

ID = r"[A-Za-z0-9_.-]+"
# The kinds of evidence, strongest first.
KINDS = ("formula", "symbolic", "exhaustive", "sampled", "bulk", "listed", "witness", "measured")


@dataclass(frozen=True)
class Claim:
    """A claim as the reader sees it.

    `place` is in the paper, or is "ours" or "guard". `operation` is the one that its properties
    call on the `implementation` fixture.
    """

    id: str
    place: str
    statement: str
    formula: str
    operation: str | None = None
    expected: str = "holds"
    remark: str = ""

    def __post_init__(self) -> None:
        if not re.fullmatch(ID, self.id):
            raise ValueError(f"the claim id {self.id!r} may have only letters, digits and _ . -")


class Cases(NamedTuple):
    """Values of `case` that a property is given beside its drawn ones. Each part is a shard.

    `reduce` is given the first that fails, and a test of whether another does, to make it small.
    """

    kind: str
    noun: str
    parts: Sequence[Callable[[], Iterable[Any]]]
    world: str = ""
    reduce: Callable[[Any, Callable[[Any], bool]], object] | None = None
