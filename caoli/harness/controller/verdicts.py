"""The records of the report: a claim's from its findings, and an operation's from its claims."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...display import without_colours
from ...reports.records import ClaimRecord, FailureRecord, OperationRecord
from ..claims import KINDS, Claim
from ..findings import Failure, Finding
from .evidence import evidence_of

# In <mine.Key object at 0x7f3a9c0>, the part that would differ from run to run.
ADDRESS = re.compile(r" at 0x[0-9a-f]+(?=>)")
UNTRIED = "The run ended before this call could be tried again."
NO_WITNESS = Failure(
    actual="no witness ran, and only a witness can refute a claim",
    note="Cases that pass show nothing false. Add a test without @given, marked claim(…, kind="
    '"witness"), which asserts that the statement is false of one case, and calls '
    'record_property("witness", text).',
)


@dataclass
class Diagnosis:
    """What further inputs have shown of an operation that failed. probe.py fills it in."""

    pattern: str = ""
    no_pattern: str = ""  # Why there is none.
    note: str = ""
    right_up_to_bits: int | None = None
    right_inputs: int = 0  # How many further inputs that length rests on.
    wrong_answer: Failure | None = None  # From code that had only run out of time in the shards.


def claim_record(
    claim: Claim, findings: Sequence[Finding], has_finished: bool, diagnosis: Diagnosis, repeat: str
) -> ClaimRecord:
    """`has_finished` says that all its shards ended. `repeat` is the command that runs it again."""
    findings = sorted(findings, key=_order)
    failures = [finding.failure for finding in findings if finding.failure]
    if failures and diagnosis.wrong_answer:
        failures.append(diagnosis.wrong_answer)
    failure = best_of(failures)
    problem = next((finding.problem for finding in findings if finding.problem), "")
    evidence = list(evidence_of(findings))
    if claim.expected == "refuted" and not failure and not any(map(_is_a_witness, findings)):
        # Rule 1 of a verdict. A run that was cut short may only have lost the witness.
        if evidence and has_finished and not problem:
            failure = NO_WITNESS
        else:
            evidence = []

    counts = {entry["kind"]: entry["count"] for entry in evidence}
    cases = sum(count for kind, count in counts.items() if kind not in ("formula", "symbolic"))
    reason = ""
    if failure:
        verdict = "failed"
    elif evidence and not problem:
        verdict = claim.expected
    else:
        verdict = "not-run"
        skipped = next((each.skipped for each in findings if each.skipped), "the run ended first")
        reason = problem.partition("\n")[0] or skipped

    declined = [finding.smallest_declined for finding in findings if finding.declined]
    edges = sum((finding.edges for finding in findings), Counter[str]())
    return ClaimRecord(
        id=claim.id,
        place=claim.place,
        statement=claim.statement,
        formula=claim.formula,
        operation=claim.operation,
        expected=claim.expected,
        remark=claim.remark,
        verdict=verdict,
        examples=counts.get("sampled", cases),
        checked=cases,
        declined=sum(finding.declined for finding in findings),
        smallest_declined=min(declined, key=len, default=None),
        complete=has_finished and not problem,
        reason=plain(reason),
        evidence=evidence,
        witness=" ".join(finding.witness for finding in findings if finding.witness),
        failure=_failure_record(failure, diagnosis, repeat) if failure else None,
        measurements=[finding.measurement for finding in findings if finding.measurement],
        edges={edge: edges[edge] for edge in sorted(edges, key=_with_numbers_in_order)},
        lines=_lines(findings),
    )


def _is_a_witness(finding: Finding) -> bool:
    is_named_one = finding.kind == "witness" or (finding.kind == "listed" and finding.witness)
    return bool(is_named_one and finding.checked and not finding.skipped)


def operation_record(claims: Sequence[ClaimRecord], diagnosis: Diagnosis) -> OperationRecord:
    """Only what the code answered, or its silence, can fail it. Only whole claims can pass it."""
    failures = [claim["failure"] for claim in claims if claim["failure"]]
    of_calls = [failure for failure in failures if failure["operation"]]
    is_whole = not failures and all(claim["complete"] for claim in claims)
    if of_calls:
        verdict = "timed-out" if all(failure["timed_out"] for failure in of_calls) else "failed"
    elif is_whole and any(claim["verdict"] == "holds" for claim in claims):
        verdict = "holds"
    else:
        verdict = "not-run"
    return OperationRecord(verdict=verdict, right_up_to_bits=diagnosis.right_up_to_bits)


def best_of(failures: Sequence[Failure]) -> Failure | None:
    """The one to show. A confirmed call comes before an untried one, and that before the rest."""

    def rank(failure: Failure) -> tuple[object, ...]:
        return (
            failure.timed_out,
            not failure.recurrence.is_confirmed,
            not failure.to_try,
            not (failure.operation or failure.case),
            len(failure.snippet + failure.note or failure.input),
            failure.input,
        )

    return min(failures, key=rank, default=None)


def _failure_record(failure: Failure, diagnosis: Diagnosis, repeat: str) -> FailureRecord:
    notes = [UNTRIED if failure.to_try else "", failure.note, diagnosis.note]
    return FailureRecord(
        actual=plain(failure.actual),
        input=plain(failure.input),
        operation=failure.operation,
        expected=plain(failure.expected),
        snippet=failure.snippet,
        note=" ".join(filter(None, notes)),
        difference=failure.difference,
        timed_out=failure.timed_out,
        kind=failure.kind,
        recurrence=failure.recurrence.value,
        confirmed=failure.recurrence.is_confirmed,
        pattern=diagnosis.pattern if failure.operation else "",
        no_pattern=diagnosis.no_pattern if failure.operation else "",
        right_inputs=diagnosis.right_inputs,
        repeat=repeat,
    )


def _order(finding: Finding) -> tuple[int, str, str, int]:
    test_name = finding.test.rpartition("::")[2]
    return KINDS.index(finding.kind), test_name, finding.noun, finding.number


def plain(message: str) -> str:
    """What pytest or the code under test said, without colours or memory addresses."""
    return ADDRESS.sub("", without_colours(message))


def _lines(findings: list[Finding]) -> dict[str, list[int]]:
    lines: dict[str, set[int]] = defaultdict(set)
    for finding in findings:
        for file, numbers in finding.lines.items():
            lines[file].update(numbers)
    return {file: sorted(lines[file]) for file in sorted(lines) if lines[file]}


def _with_numbers_in_order(text: str) -> str:
    """A key that sorts "n ≥ 9" before "n ≥ 12"."""
    return re.sub(r"\d+", lambda number: number[0].zfill(6), text)
