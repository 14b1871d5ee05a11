"""What the markers `claim` and `also` take."""

import re
import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from ..cases.domain import Domain

if TYPE_CHECKING:
    from .run import Run

ID = r"[A-Za-z0-9_.-]+"
# The kinds of evidence, strongest first.
KINDS = ("formula", "symbolic", "exhaustive", "sampled", "bulk", "listed", "witness", "measured")

DECLARED = "__caoli_claims__"  # Among a module's globals, the claims that it has made, by id.


class Unstated(str):
    """The `expected` of a claim that was given none."""


@dataclass(frozen=True)
class Claim:
    """A claim as the reader sees it. It is declared once, beside its property."""

    id: str
    place: str  # In the paper, such as "eq. 4". Or else "ours" or "guard".
    statement: str
    formula: str = ""  # In TeX.
    operation: str | None = None  # What its properties call on the `implementation` fixture.
    expected: str = Unstated("holds")  # Its verdict if its tests pass.
    remark: str = ""

    def __post_init__(self) -> None:
        if not re.fullmatch(ID, self.id):
            raise ValueError(f"the claim id {self.id!r} may have only letters, digits and _ . -")
        if self.expected not in ("holds", "refuted", "measured"):
            raise ValueError(f"expected={self.expected!r} is none of holds, refuted and measured")
        frames = (frame for frame, _ in traceback.walk_stack(None))
        if module := next((each for each in frames if each.f_code.co_name == "<module>"), None):
            module.f_globals.setdefault(DECLARED, {})[self.id] = self


def declared_in(module: ModuleType) -> list[Claim]:
    """Those that were made while it was imported, whether or not a name is still bound to them."""
    return list(vars(module).get(DECLARED, {}).values())


class CaseSource(NamedTuple):
    """Values of `case` that `also` gives a property, beside those that Hypothesis draws."""

    kind: str  # One of KINDS.
    noun: str  # What the report calls them, such as "chosen cases".
    parts: Sequence[Callable[[], Iterable[Any]]]  # Each gives the cases of one shard.
    world: str = ""  # What "small" means, if these are all the small cases.
    # Makes a failing case small. It is given that case, and a test of whether another fails.
    reduce: Callable[[Any, Callable[[Any], bool]], object] | None = None
    # What its cases keep to, if known. A counterexample is then made the least of that domain.
    domain: Domain | None = None


class SourceForRun(NamedTuple):
    """A `CaseSource` that depends on the run's options. `also` takes either."""

    make: Callable[["Run"], CaseSource]


Cases = CaseSource  # Claims of users' own may know it by this name.
