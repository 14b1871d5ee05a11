"""What workers tell the controller. Plain data, so that it crosses any xdist gateway."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ClaimText:
    """A claim as the reader sees it. `operation` is the one it calls on the implementation."""

    id: str
    place: str
    statement: str
    formula: str
    operation: str | None = None
    expected: str = "holds"
    remark: str = ""


@dataclass
class Failure:
    """`input` is the call that went wrong, or else the case on which the statement broke."""

    actual: str
    input: str = ""
    operation: str | None = None
    expected: str = ""
    snippet: str = ""
    note: str = ""


@dataclass
class Finding:
    """The result of one shard of one kind of evidence."""

    count: int = 0
    failure: Failure | None = None
    not_run: str = ""
    witness: str = ""
    edges: dict[str, int] = field(default_factory=dict)
    measurement: dict[str, Any] | None = None
    lines: dict[str, list[int]] = field(default_factory=dict)
