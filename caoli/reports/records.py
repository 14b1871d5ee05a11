"""The JSON report. docs/commands.md says what each field means."""

from typing import NotRequired, TypedDict

from ..implementations.unreached import Unreached


class Measurement(TypedDict):
    n: int
    measured: float
    predicted: float
    interval: list[float]


class Evidence(TypedDict):
    kind: str
    count: int
    summary: str


class InputCounts(TypedDict):
    checked: int
    declined: int


class FailureRecord(TypedDict):
    actual: str
    input: str
    operation: str | None
    expected: str
    snippet: str
    note: str
    difference: str
    timed_out: bool
    kind: str
    recurrence: str
    confirmed: bool
    pattern: str
    no_pattern: str
    right_inputs: int
    repeat: str


class ClaimRecord(TypedDict):
    id: str
    place: str
    statement: str
    formula: str
    operation: str | None
    expected: str
    remark: str
    verdict: str
    examples: int
    checked: int
    declined: int
    smallest_declined: str | None
    complete: bool
    reason: str
    evidence: list[Evidence]
    witness: str
    failure: FailureRecord | None
    measurements: list[Measurement]
    edges: dict[str, int]
    lines: dict[str, list[int]]
    source: str


class OperationRecord(TypedDict):
    verdict: str
    right_up_to_bits: int | None


class Report(TypedDict):
    format: str
    version: int
    command: str
    seed: int | None
    profile: str
    claim_files: list[str]
    against: str | None
    keygen: bool
    general_diagonals: bool
    max_n: int
    max_bits: int | None
    require: list[str]
    only: list[str]
    no_declining: bool
    near_misses: dict[str, str]
    not_functions: dict[str, str]
    borrowed: list[str]
    imports_caoli: bool
    complete: bool
    problems: list[str]
    versions: dict[str, str]
    world: str | None
    claims: list[ClaimRecord]
    operations: dict[str, OperationRecord]
    different_inputs: dict[str, InputCounts]
    unreached: NotRequired[list[Unreached]]
