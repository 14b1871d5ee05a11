"""What a worker tells the ledger of one shard. It travels on pytest's reports, as JSON."""

import json
import re
from collections import Counter
from dataclasses import asdict, dataclass, field

from ..reports.records import Measurement
from .claims import Claim

PROPERTY = "caoli"
TIME_OUT = re.compile(r"Failed: (Timeout \(?>[\d.]+s\)?)")  # As pytest-timeout words it.


@dataclass
class Failure:
    """`input` is the call that went wrong, or else the case on which the statement broke."""

    actual: str
    input: str = ""
    operation: str | None = None
    expected: str = ""
    snippet: str = ""
    note: str = ""
    difference: str = ""
    timed_out: bool = False


def time_out(printed: str) -> Failure | None:
    """If a printed error is pytest-timeout's, the failure that names it."""
    if found := TIME_OUT.search(printed):
        said = f"the test timed out: pytest-timeout stopped it ({found[1]})"
        return Failure(said, note="No wrong answer was seen.", timed_out=True)
    return None


@dataclass
class Finding:
    """`number` and `of` are the shard's. `skipped` and `failure` follow pytest's outcome."""

    claim: Claim
    test: str
    kind: str
    number: int
    of: int
    noun: str
    world: str
    count: int = 0
    declined: int = 0
    rejected: int = 0
    smallest_declined: str = ""
    edges: Counter[str] = field(default_factory=Counter)
    lines: dict[str, list[int]] = field(default_factory=dict)
    # For each operation of someone else's code, a digest of each input.
    checked_inputs: dict[str, list[str]] = field(default_factory=dict)
    declined_inputs: dict[str, list[str]] = field(default_factory=dict)
    witness: str = ""
    measurement: Measurement | None = None
    skipped: str = ""
    failure: Failure | None = None

    def to_json(self) -> str:
        return json.dumps(vars(self), default=asdict)

    @classmethod
    def from_json(cls, text: str) -> "Finding":
        fields = json.loads(text)
        fields["claim"], fields["edges"] = Claim(**fields["claim"]), Counter(fields["edges"])
        fields["failure"] = fields["failure"] and Failure(**fields["failure"])
        return cls(**fields)
