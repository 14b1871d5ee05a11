"""A claim's evidence in words, such as "all 2,456 small keys". It says only what ran."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...reports.records import Evidence
from ..claims import KINDS
from ..findings import Finding, Skip


class NotRun(NamedTuple):
    """A test of a claim that has checked nothing."""

    sentence: str
    is_skipped: bool  # Or else it ran, and its own condition left out every case.


def tests_not_run(findings: list[Finding]) -> Iterator[NotRun]:
    """Those for which the run's options or the code are the cause are left out."""
    with_evidence = {each.test for each in findings if has_run(each) or each.declined}
    named = set()
    for finding in findings:
        if not finding.skipped or finding.why_skipped == Skip.NOTHING_TO_ASK:
            continue
        if finding.why_skipped == Skip.NOT_RUN:
            name = finding.test_name
        elif finding.test in with_evidence:
            continue
        else:
            name = finding.test.partition("::")[2]
        if name not in named:
            named.add(name)
            sentence = f"{finding.skipped} (in {name})" if name else finding.skipped
            yield NotRun(sentence, finding.why_skipped != Skip.CONDITION)


def evidence_of(findings: list[Finding]) -> Iterator[Evidence]:
    """One entry for each kind that ran, strongest first."""
    for kind in KINDS:
        # Each scope gets a phrase. Listed cases add up across tests, and other kinds do not.
        scopes: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for finding in findings:
            if finding.kind == kind:
                test = "" if kind == "listed" else finding.test
                scopes[test, finding.noun].append(finding)
        shown = [scope for scope in scopes.values() if _ran(scope)]
        if shown:
            count = sum(finding.checked for scope in shown for finding in _ran(scope))
            yield Evidence(kind=kind, count=count, summary=", ".join(map(_phrase, shown)))


def has_run(finding: Finding) -> bool:
    """A skipped shard is no evidence, nor is one that was only set up."""
    return bool(finding.failure or (finding.checked and not finding.skipped))


def _ran(findings: list[Finding]) -> list[Finding]:
    return list(filter(has_run, findings))


def _phrase(scope: list[Finding]) -> str:
    ran = _ran(scope)
    kind = scope[0].kind
    noun = scope[0].noun
    total = scope[0].total
    count = sum(finding.checked for finding in ran)
    numbers = sorted({finding.number for finding in ran})
    first = numbers[0]
    last = numbers[-1]
    is_range = len(numbers) > 1 and numbers == list(range(first, last + 1))
    each = ", ".join(map(str, numbers))

    if any(finding.failure for finding in ran):
        return f"failed at {kind} case {count:,}" if count else f"failed ({kind})"
    if kind == "formula":
        return f"{noun or 'formula'} proved for every n"
    if kind == "symbolic":
        sizes = f"≤ {last}" if is_range and first == 1 else f"= {each}"
        return f"{noun or 'code'} proved for n {sizes}"
    if kind == "measured":
        sizes = f"{first} … {last}" if is_range else each
        return f"{count:,} random keys, n = {sizes}"
    if kind == "witness":
        return "a witness"

    left_out = sum(finding.left_out for finding in scope)
    phrase = f"{count:,} {noun or kind}"
    if left_out > count:
        phrase += f" (only these of {count + left_out:,} met its condition)"
    if kind != "exhaustive":
        return phrase
    ended = {finding.number for finding in scope if has_run(finding) or finding.left_out}
    if len(ended) < total:
        return f"{phrase} ({len(ended)} of {total} parts)"
    is_partial = left_out or any(each.declined or each.skipped or each.has_draws for each in scope)
    return phrase if is_partial else f"all {phrase}"
