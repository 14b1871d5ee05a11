"""A claim's evidence in words, such as "all 2,456 small keys". It says only what ran."""

from collections import defaultdict
from collections.abc import Iterator

from ...reports.records import Evidence
from ..claims import KINDS
from ..findings import Finding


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


def _ran(findings: list[Finding]) -> list[Finding]:
    """A skipped shard is no evidence, nor is one that was only set up."""
    return [each for each in findings if each.failure or (each.checked and not each.skipped)]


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

    phrase = f"{count:,} {noun or kind}"
    if kind != "exhaustive":
        return phrase
    if len(numbers) < total:
        return f"{phrase} ({len(numbers)} of {total} parts)"
    if any(finding.declined or finding.left_out for finding in scope):
        return phrase
    return f"all {phrase}"
