"""Merging the findings of all shards into one verdict a claim. It says only what ran."""

import platform
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from importlib import metadata
from itertools import groupby
from typing import cast

from .. import __version__
from ..reports.records import ClaimRecord, Evidence, FailureRecord, Report
from ..reports.summary import preference
from .claims import KINDS, Claim
from .findings import Failure, Finding
from .options import Options

LIBRARIES = ("hypothesis", "sympy", "gmpy2", "pytest", "pytest-xdist")
Group = list[Finding]


class Ledger:
    def __init__(self, options: Options, own_tests: Sequence[str] = ()) -> None:
        self.options = options
        self._command = partial(options.command, own_tests=own_tests)
        self.problems: list[str] = []
        self.near_misses: dict[str, str] = {}
        self.finished: set[str] = set()
        self._planned: dict[str, set[str]] = defaultdict(set)
        self._findings: dict[str, dict[str, Finding]] = defaultdict(dict)
        self._crashes: dict[str, Failure] = {}

    @property
    def total(self) -> int:
        return sum(map(len, self._planned.values()))

    def plan(self, claim_id: str, node_id: str) -> None:
        self._planned[claim_id].add(node_id)

    def add(self, node_id: str, finding: Finding) -> None:
        """A shard has many reports: for each phase, subtest, worker and rerun. The worst stands."""
        self.plan(finding.claim.id, node_id)
        known = self._findings[finding.claim.id]
        known[node_id] = max(known.get(node_id, finding), finding, key=_gravity)

    def add_crash(self, claim_id: str, failure: Failure) -> None:
        self._crashes.setdefault(claim_id, failure)

    def report(self, keyword: str | None = None) -> Report:
        """The JSON report. The text and the page are drawn from it."""
        options, claims = self.options, [self._merge(claim_id) for claim_id in self._planned]
        findings = (finding for group in self._findings.values() for finding in group.values())
        worlds = {finding.world for finding in findings if finding.world and finding.count}
        return Report(
            format="caoli-report",
            version=1,
            command=self._command(keyword),
            seed=options.seed,
            profile=options.profile,
            against=options.target,
            keygen=options.keygen,
            general_diagonals=options.general_diagonals,
            max_n=options.max_n,
            require=options.required,
            near_misses=self.near_misses,
            complete=not self.problems and all(claim["complete"] for claim in claims),
            problems=list(dict.fromkeys(self.problems)),
            versions={
                "caoli": __version__,
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in LIBRARIES},
            },
            world="; or ".join(sorted(worlds, reverse=True)) or None,
            claims=claims,
            different_inputs={},
        )

    def _merge(self, claim_id: str) -> ClaimRecord:
        by_node = self._findings[claim_id]
        findings = [by_node[node_id] for node_id in sorted(by_node, key=_natural)]
        claim = findings[0].claim if findings else Claim(claim_id, "", "", "")
        groups = list(_groups(findings))
        counted = [finding for group in groups for finding in group]
        failures = [
            cast(FailureRecord, {**asdict(failure), "repeat": self._command(claim_id)})
            for failure in (*(finding.failure for finding in counted), self._crashes.get(claim_id))
            if failure
        ]
        evidence = list(_evidence(groups))
        verdict = "failed" if failures else claim.expected if evidence else "not-run"
        reason = next((f.skipped for f in findings if f.skipped), "the run ended first")
        counts = {item["kind"]: item["count"] for item in evidence}
        cases = sum(count for kind, count in counts.items() if kind not in ("formula", "symbolic"))
        edges = sum((finding.edges for finding in counted), Counter[str]())
        lines: dict[str, set[int]] = defaultdict(set)
        for finding in counted:
            for name, numbers in finding.lines.items():
                lines[name].update(numbers)
        declined = (finding.smallest_declined for finding in counted if finding.declined)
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
            declined=sum(finding.declined for finding in counted),
            smallest_declined=min(declined, key=len, default=None),
            complete=self._planned[claim_id] <= self.finished,
            reason=reason if verdict == "not-run" else "",
            evidence=evidence,
            witness=" ".join(finding.witness for finding in counted if finding.witness),
            failure=min(failures, key=preference, default=None),
            measurements=[finding.measurement for finding in counted if finding.measurement],
            edges={edge: edges[edge] for edge in sorted(edges, key=_natural)},
            lines={name: sorted(lines[name]) for name in sorted(lines) if lines[name]},
        )


def _gravity(finding: Finding) -> tuple[bool, bool, int]:
    return bool(finding.failure), bool(finding.skipped), finding.count + finding.declined


def _ran(group: Group) -> Group:
    """A skipped shard is no evidence, nor is one that was only set up."""
    return [
        finding for finding in group if finding.failure or (finding.count and not finding.skipped)
    ]


def _groups(findings: Group) -> Iterator[Group]:
    """The shards of each piece of evidence, up to its first failure.

    A worker skips the shards after a failure of its own, and none before the first failure.
    So stopping there gives the same ledger for any number of workers.
    """

    def piece(finding: Finding) -> tuple[int, str, str]:
        return KINDS.index(finding.kind), finding.test.rpartition("::")[2], finding.noun

    for _, found in groupby(sorted(findings, key=piece), piece):
        group = list(found)
        last = next((i for i, finding in enumerate(group) if finding.failure), len(group))
        yield group[: last + 1]


def _evidence(groups: list[Group]) -> Iterator[Evidence]:
    """One entry for each kind."""
    for kind in KINDS:
        by_scope: dict[tuple[str, str], Group] = defaultdict(list)
        for group in groups:
            if group[0].kind == kind and _ran(group):
                # Listed cases add up across tests. Each other test has a scope of its own.
                by_scope[group[0].noun, "" if kind == "listed" else group[0].test] += group
        if scopes := list(by_scope.values()):
            count = sum(finding.count for group in scopes for finding in _ran(group))
            yield Evidence(kind=kind, count=count, summary=", ".join(map(_summary, scopes)))


def _summary(group: Group) -> str:
    ran, kind, noun, of = _ran(group), group[0].kind, group[0].noun, group[0].of
    count, indices = sum(finding.count for finding in ran), sorted({f.number for f in ran})
    sizes = ", ".join(map(str, indices))
    unbroken = len(indices) > 1 and indices[-1] - indices[0] + 1 == len(indices)
    if any(finding.failure for finding in ran):
        return f"failed at {kind} case {count:,}" if count else f"failed ({kind})"
    if kind == "formula":
        return f"{noun or 'formula'} proved for every n"
    if kind == "symbolic":
        scope = f"≤ {indices[-1]}" if unbroken and indices[0] == 1 else f"= {sizes}"
        return f"{noun or 'code'} proved for n {scope}"
    if kind == "measured":
        scope = f"{indices[0]} … {indices[-1]}" if unbroken else sizes
        return f"{count:,} random keys, n = {scope}"
    if kind == "witness":
        return "a witness"
    words = f"{count:,} {noun or kind}"
    if kind == "exhaustive" and len(indices) < of:
        return f"{words} ({len(indices)} of {of} parts)"
    whole = kind == "exhaustive" and not any(f.declined or f.rejected for f in group)
    return f"all {words}" if whole else words


def _natural(text: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(6), text)
