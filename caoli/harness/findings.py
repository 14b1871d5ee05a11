"""What a worker tells the controller of one shard. It travels on pytest's reports."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from ..cases.case import Case
from ..implementations.protocol import Call, Ended, Exchange, NoAnswer, Raised, TimedOut
from ..reports.records import Measurement
from . import plain_data
from .claims import Claim, Unstated
from .failed_case import FailedCase
from .problems import Fatal

PROPERTY = "caoli"  # The finding's name among a report's `user_properties`.
# Failed: Timeout (>1.5s) from pytest-timeout.
TIME_OUT = re.compile(r"Failed: (Timeout \(?>[\d.]+s\)?)")


class Recurrence(StrEnum):
    """What a failed call does when it is tried again. controller/confirm.py decides."""

    UNTRIED = "untried"
    NO_START = "no-start"
    NOT_AGAIN = "not-again"
    JUST_IN_TIME = "just-in-time"
    BESIDE_COPIES = "beside-copies"
    STEADY = "steady"
    BY_CHANCE = "by-chance"
    AFTER_EARLIER_CALLS = "after-earlier-calls"
    SPARE_ANSWERS = "spare-answers"
    STEADY_OR_BY_CHANCE = "steady-or-by-chance"
    AFTER_EARLIER_CALLS_OR_BY_CHANCE = "after-earlier-calls-or-by-chance"

    @property
    def is_confirmed(self) -> bool:
        """Whether it has failed again."""
        return self in (
            Recurrence.STEADY,
            Recurrence.BY_CHANCE,
            Recurrence.AFTER_EARLIER_CALLS,
            Recurrence.SPARE_ANSWERS,
            Recurrence.STEADY_OR_BY_CHANCE,
            Recurrence.AFTER_EARLIER_CALLS_OR_BY_CHANCE,
        )


class Skip(StrEnum):
    """Why a shard checked no case."""

    NOT_RUN = "not-run"  # A marker, a fixture or anything else that is not ours has skipped it.
    EVERY_CASE = "every-case"  # Its body called pytest.skip, and passed on no case.
    CONDITION = "condition"  # No case met its `assume`, or its strategy's filter.
    NOTHING_TO_ASK = "nothing-to-ask"  # The run's options or the code leave it nothing to check.


@dataclass(kw_only=True)
class Failure:
    """One failed call or, if it has no `operation`, a case on which the statement broke.

    docs/commands.md says what each field holds, as far as `recurrence`. No report has the rest.
    """

    actual: str
    kind: str = "test"
    input: str = ""
    operation: str | None = None
    expected: str = ""
    snippet: str = ""
    note: str = ""
    difference: str = ""
    timed_out: bool = False
    recurrence: Recurrence = Recurrence.UNTRIED
    # The failed calls that the controller has yet to try again, smallest first. The first that
    # fails again is the one that it shows. This is empty once it has tried them.
    untried_calls: Sequence[FailedCase] = ()
    is_doubtful: bool = False  # Its note says why the statement may be true all the same.
    is_hang: bool = False  # It ran out of time more than once, so nobody waits for it again.
    case: Case | None = None  # The one that failed. For a call, only if that was the case's own.
    least_bits: int = 0  # The least `Case.bits` among the shard's failures, or 0 if one has none.
    problem: str = ""  # If it was our side that failed, and not the code, the sentence for that.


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
    row: str = ""  # The id of the test's own parameters.
    has_draws: bool = False  # Each listed case had further values, which were only sampled.
    kind: str = "listed"
    noun: str = ""
    number: int = 0
    total: int = 1  # How many shards the test has of this kind and noun.
    world: str = ""
    # A worker's first finding has every claim of the run, since the run may end before some start.
    collected: list[Claim] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)  # The code of their tests, by claim id.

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
    imports_caoli: bool = False
    has_replayed: bool = False  # Some came from Hypothesis's database, and not from the seed.
    measurement: Measurement | None = None

    # How it ended, unless it passed.
    skipped: str = ""  # The reason.
    why_skipped: Skip = Skip.NOT_RUN
    problem: str = ""  # A reason for a skip that leaves the whole run incomplete.
    failure: Failure | None = None

    @property
    def series(self) -> tuple[str, str, str]:
        """What it shares with the shards that differ from it only in their share of the cases."""
        return self.test, self.kind, self.noun

    @property
    def test_name(self) -> str:
        """As in test_gcds, or test_gcds[3] for a row of `parametrize`."""
        name = self.test.partition("::")[2]
        return f"{name}[{self.row}]" if self.row else name

    def to_text(self) -> str:
        return plain_data.to_text(self, TRAVELLING)

    @staticmethod
    def from_text(text: str) -> "Finding":
        finding: Finding = plain_data.from_text(text, TRAVELLING)
        return finding


# All the classes that a finding may hold. A subclass stands before its parent.
TRAVELLING = (
    *(Finding, Claim, Unstated, Counter, Skip, Fatal, Failure, Recurrence),
    *(FailedCase, Case, Exchange, Call, Raised, TimedOut, Ended, NoAnswer, Exception),
)
