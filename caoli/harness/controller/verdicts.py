"""The records of the report: a claim's from its findings, and an operation's from its claims."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...cases import reduction
from ...display import without_colours
from ...reports.records import ClaimRecord, FailureRecord, OperationRecord
from ..claims import KINDS, Claim, Unstated
from ..findings import Failure, Finding
from .evidence import evidence_of, has_run, tests_not_run

# In <mine.Key object at 0x7f3a9c0>, the part that would differ from run to run.
ADDRESS = re.compile(r" at 0x[0-9a-f]+(?=>)")
UNTRIED = "The run ended before this call could be tried again."
ENDED_FIRST = "the run ended first"
FURTHER_DRAWS = ". What it draws from `data` was only sampled, once for each listed case"
ONE_EXAMPLE = (
    ". That is all the evidence, and one example shows nothing about every key. If it is a "
    'counterexample, add expected="refuted" to the Claim, or expected="holds" if the statement is '
    "that such a key exists"
)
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


class Context(NamedTuple):
    """What the ledger knows of a claim, beside its findings."""

    has_finished: bool  # All its shards have ended.
    diagnosis: Diagnosis
    repeat: str  # The command that runs it again.
    source: str = ""


def claim_record(claim: Claim, findings: Sequence[Finding], context: Context) -> ClaimRecord:
    """Rule 1 of a verdict: the expected one is earned, and is never just the lack of a failure.

    Each shard must have ended, some must have evidence, and a test with none is named.
    """
    findings = sorted(findings, key=_order)
    failures = [_with_its_row(each.failure, each) for each in findings if each.failure]
    if failures and context.diagnosis.wrong_answer:
        failures.append(context.diagnosis.wrong_answer)
    failure = best_of(failures)
    problem = next((finding.problem for finding in findings if finding.problem), "")
    is_cut_short = bool(problem) or not context.has_finished
    not_run = list(tests_not_run(findings))
    is_complete = not is_cut_short and not any(each.is_skipped for each in not_run)
    evidence = list(evidence_of(findings))
    if claim.expected == "refuted" and not failure and not any(map(_is_a_witness, findings)):
        if evidence and is_complete:
            failure = NO_WITNESS
        else:  # It may only have lost its witness.
            evidence = []
    if evidence and not failure:
        evidence[-1]["summary"] += _caution(claim, list(filter(has_run, findings)))

    counts = {entry["kind"]: entry["count"] for entry in evidence}
    cases = sum(count for kind, count in counts.items() if kind not in ("formula", "symbolic"))
    reason = "; ".join(each.sentence for each in not_run)
    if failure:
        verdict = "failed"
    elif evidence and not is_cut_short:
        verdict = str(claim.expected)
    else:
        verdict = "not-run"
        reason = problem.partition("\n")[0] or reason or _why_nothing_ran(findings, context)

    declined = [finding.smallest_declined for finding in findings if finding.declined]
    edges = sum((finding.edges for finding in findings), Counter[str]())
    return ClaimRecord(
        id=claim.id,
        place=claim.place,
        statement=claim.statement,
        formula=claim.formula,
        operation=claim.operation,
        expected=str(claim.expected),
        remark=claim.remark,
        verdict=verdict,
        examples=counts.get("sampled", cases),
        checked=cases,
        declined=sum(finding.declined for finding in findings),
        smallest_declined=min(declined, key=len, default=None),
        complete=is_complete,
        reason=plain(reason),
        evidence=evidence,
        witness=" ".join(finding.witness for finding in findings if finding.witness),
        failure=_failure_record(failure, context.diagnosis, context.repeat) if failure else None,
        measurements=[finding.measurement for finding in findings if finding.measurement],
        edges={edge: edges[edge] for edge in sorted(edges, key=_with_numbers_in_order)},
        lines=_lines(findings),
        source=context.source,
    )


def _caution(claim: Claim, ran: list[Finding]) -> str:
    """Where the evidence shows less than it may seem to."""
    if isinstance(claim.expected, Unstated) and all(map(_is_a_witness, ran)):
        return ONE_EXAMPLE
    return FURTHER_DRAWS if any(finding.has_draws for finding in ran) else ""


def _why_nothing_ran(findings: Sequence[Finding], context: Context) -> str:
    has_evidence = any(map(has_run, findings))
    skipped = (each.skipped for each in findings if each.skipped)
    return ENDED_FIRST if has_evidence and not context.has_finished else next(skipped, ENDED_FIRST)


def _with_its_row(failure: Failure, finding: Finding) -> Failure:
    if failure.operation or not finding.row:
        return failure
    return replace(failure, note=f"It failed in {finding.test_name}. {failure.note}".strip())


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
            not failure.untried_calls,
            failure.is_doubtful,
            not (failure.operation or failure.case),
            reduction.size(failure.case) if _is_a_counterexample(failure) and failure.case else (),
            len(failure.snippet + failure.note or failure.input),
            failure.input,
        )

    return min(failures, key=rank, default=None)


def _is_a_counterexample(failure: Failure) -> bool:
    return not failure.operation and bool(failure.case and failure.case.has_its_shape())


def _failure_record(failure: Failure, diagnosis: Diagnosis, repeat: str) -> FailureRecord:
    notes = [UNTRIED if failure.untried_calls else "", failure.note, diagnosis.note]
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
