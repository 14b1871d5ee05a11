"""What a worker tells the controller of one shard. It travels on pytest's reports, as JSON."""

import json
import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from ..reports.records import Measurement
from .claims import Claim

PROPERTY = "caoli"  # The finding's name among a report's `user_properties`.
ASSERTIONS_OFF = "assertions are switched off by -O or PYTHONOPTIMIZE, so nothing can be checked"
# Failed: Timeout (>1.5s) from pytest-timeout.
TIME_OUT = re.compile(r"Failed: (Timeout \(?>[\d.]+s\)?)")


@dataclass(kw_only=True)
class Failure:
    """One wrong call or, if it has no `operation`, a case on which the statement broke.

    docs/commands.md says what each field holds, as far as `confirmed`. No report has the rest.
    """

    actual: str
    input: str = ""
    operation: str | None = None
    expected: str = ""
    snippet: str = ""
    note: str = ""
    difference: str = ""
    timed_out: bool = False
    confirmed: bool = False
    is_steady: bool = False  # It failed again as the first call of a process.
    was_alone: bool = False  # It was made again while no other copy of the code ran.
    retrial: str = ""  # What it takes to make the call again: a `Charge`, as JSON.
    case: list[Any] | None = None  # From `Case.to_strings`, if the call was that case's own.
    least_bits: int = 0  # The least `Case.bits` among the shard's failures, or 0 if one has none.
    problem: str = ""  # If it was our side that failed, and not the code, the sentence for that.

    @property
    def is_hang(self) -> bool:
        return self.timed_out and self.confirmed


def stopped_by_pytest_timeout(printed: str) -> Failure | None:
    """If a printed error is pytest-timeout's, the failure that names it."""
    found = TIME_OUT.search(printed)
    if not found:
        return None
    actual = f"the test timed out: pytest-timeout stopped it ({found[1]})"
    return Failure(actual=actual, timed_out=True)


@dataclass(kw_only=True)
class Finding:
    """The worker fills it in. The controller adds pytest's outcome, and gives it to the ledger."""

    # Which shard it is.
    claim: Claim
    test: str = ""  # The test's node id, without its parameters.
    kind: str = "listed"
    noun: str = ""
    number: int = 0
    total: int = 1  # How many shards the test has of this kind and noun.
    world: str = ""
    # A worker's first finding has every claim of the run, since the run may end before some start.
    collected: list[Claim] = field(default_factory=list)

    # What came of its cases, up to the first that failed.
    checked: int = 0
    declined: int = 0
    left_out: int = 0  # They did not meet the claim's condition, or asked the code nothing.
    smallest_declined: str = ""
    edges: Counter[str] = field(default_factory=Counter)
    # For each operation of someone else's code, a digest of each input.
    checked_inputs: dict[str, list[str]] = field(default_factory=dict)
    declined_inputs: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, list[int]] = field(default_factory=dict)
    witness: str = ""
    has_replayed: bool = False  # Some came from Hypothesis's database, and not from the seed.
    measurement: Measurement | None = None

    # How it ended, unless it passed.
    skipped: str = ""  # The reason.
    problem: str = ""  # A reason for a skip that leaves the whole run incomplete.
    failure: Failure | None = None

    @property
    def series(self) -> tuple[str, str, str]:
        """What it shares with the shards that differ from it only in their share of the cases."""
        return self.test, self.kind, self.noun

    def to_json(self) -> str:
        return json.dumps(vars(self), default=asdict)

    @classmethod
    def from_json(cls, text: str) -> "Finding":
        fields = json.loads(text)
        fields["claim"] = Claim(**fields["claim"])
        fields["collected"] = [Claim(**claim) for claim in fields["collected"]]
        fields["edges"] = Counter(fields["edges"])
        if fields["failure"]:
            fields["failure"] = Failure(**fields["failure"])
        return cls(**fields)
