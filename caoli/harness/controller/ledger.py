"""Merging the findings of all shards into one verdict for each claim."""

import platform
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from importlib import metadata

from ... import __version__
from ...display import without_colours
from ...reports.records import ClaimRecord, FailureRecord, Report
from ...reports.summary import preference
from ..claims import KINDS, Claim
from ..findings import Failure, Finding
from ..options import Options
from .census import Census
from .evidence import evidence_of

LIBRARIES = ("hypothesis", "sympy", "gmpy2", "pytest", "pytest-xdist")
# In <mine.Key object at 0x7f3a9c0>, the part that would differ from run to run.
ADDRESS = re.compile(r" at 0x[0-9a-f]+(?=>)")


class Ledger:
    """All that is known of a run. The controller fills it in, and asks for the report at the end.

    Shards go by their pytest node ids.
    """

    def __init__(self, options: Options, keyword: str = "", own_tests: Sequence[str] = ()) -> None:
        self.options = options
        self.problems: list[str] = []  # Each leaves the run incomplete.
        self.finished: set[str] = set()  # The shards that have been torn down.
        self._keyword = keyword  # The run's -k.
        self._own_tests = own_tests  # What pytest was asked for, if not the installed claims.
        self._planned: dict[str, str] = {}  # The claim id of each shard, in pytest's order.
        self._findings: dict[str, Finding] = {}
        self._crashes: dict[str, Failure] = {}  # By claim id, where a shard's worker was lost.
        self._census = Census()

    @property
    def total(self) -> int:
        return len(self._planned)

    def plan(self, claim_id: str, node_id: str) -> None:
        self._planned[node_id] = claim_id

    def add(self, node_id: str, finding: Finding) -> None:
        """A shard has many reports: for each phase, subtest, worker and rerun. The worst stands."""
        self.plan(finding.claim.id, node_id)
        self._census.take(node_id, finding)
        known = self._findings.get(node_id, finding)
        self._findings[node_id] = max(known, finding, key=_gravity)
        if finding.problem:
            self.problems.append(finding.problem)

    def add_crash(self, claim_id: str, failure: Failure) -> None:
        self._crashes.setdefault(claim_id, failure)

    def failures(self) -> list[Failure]:
        """Those of every shard that counts."""
        counted, _ = self._counted()
        return [finding.failure for finding in counted.values() if finding.failure]

    def close(self) -> None:
        self._census.close()

    def report(self) -> Report:
        options = self.options
        counted, after_a_hang = self._counted()
        findings = [*counted.values(), *after_a_hang]
        claim_ids = dict.fromkeys(self._planned.values())
        claims = [self._claim_record(claim_id, findings) for claim_id in claim_ids]
        worlds = {finding.world for finding in findings if finding.world and finding.checked}
        return Report(
            format="caoli-report",
            version=1,
            command=options.command(self._keyword, self._own_tests),
            seed=options.seed,
            profile=options.profile,
            against=options.target,
            keygen=options.keygen,
            general_diagonals=options.general_diagonals,
            max_n=options.max_n,
            require=options.required,
            no_declining=options.no_declining,
            near_misses={},
            not_functions={},
            borrowed=[],
            complete=not self.problems and all(claim["complete"] for claim in claims),
            problems=list(dict.fromkeys(map(_plain, self.problems))),
            versions={
                "caoli": __version__,
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in LIBRARIES},
            },
            world="; or ".join(sorted(worlds, reverse=True)) or None,
            claims=claims,
            different_inputs=self._census.counts(counted),
        )

    def _counted(self) -> tuple[dict[str, Finding], list[Finding]]:
        """The findings that one worker alone would have made, and then those that a hang failed.

        After a failure, a worker skips the rest of that series of shards. After a hang, it fails
        the operation's other shards at once. Another worker does not know, and runs them. What it
        finds is left out here, so that the report is the same for any number of workers.
        """
        counted = {}
        after_a_hang = []
        failed_series = set()
        hangs: dict[str | None, Failure] = {}
        for node_id in self._planned:
            finding = self._findings.get(node_id)
            if finding is None or finding.series in failed_series:
                continue
            if hang := hangs.get(finding.claim.operation):
                finding = _failed_at_once(finding, hang)
                after_a_hang.append(finding)
            else:
                counted[node_id] = finding
            if finding.failure:
                failed_series.add(finding.series)
                if finding.failure.is_hang:
                    hangs[finding.failure.operation] = finding.failure
        return counted, after_a_hang

    def _claim_record(self, claim_id: str, everything: list[Finding]) -> ClaimRecord:
        findings = sorted((each for each in everything if each.claim.id == claim_id), key=_order)
        claim = findings[0].claim if findings else Claim(claim_id, "", "", "")
        shards = {node_id for node_id, owner in self._planned.items() if owner == claim_id}

        failures = [finding.failure for finding in findings if finding.failure]
        if claim_id in self._crashes:
            failures.append(self._crashes[claim_id])
        repeat = self.options.command(claim_id, self._own_tests)
        failure = min((_failure_record(f, repeat) for f in failures), key=preference, default=None)

        evidence = list(evidence_of(findings))
        counts = {entry["kind"]: entry["count"] for entry in evidence}
        cases = sum(count for kind, count in counts.items() if kind not in ("formula", "symbolic"))
        reason = ""
        if failure:
            verdict = "failed"
        elif evidence:
            verdict = claim.expected
        else:
            verdict = "not-run"
            reason = next((f.skipped for f in findings if f.skipped), "the run ended first")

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
            complete=shards <= self.finished,
            reason=_plain(reason),
            evidence=evidence,
            witness=" ".join(finding.witness for finding in findings if finding.witness),
            failure=failure,
            measurements=[finding.measurement for finding in findings if finding.measurement],
            edges={edge: edges[edge] for edge in sorted(edges, key=_with_numbers_in_order)},
            lines=_lines(findings),
        )


def _gravity(finding: Finding) -> tuple[bool, bool, int]:
    return bool(finding.failure), bool(finding.skipped), finding.checked + finding.declined


def _order(finding: Finding) -> tuple[int, str, str, int]:
    test_name = finding.test.rpartition("::")[2]
    return KINDS.index(finding.kind), test_name, finding.noun, finding.number


def _failed_at_once(finding: Finding, hang: Failure) -> Finding:
    nothing = replace(finding, checked=0, declined=0, left_out=0, edges=Counter(), skipped="")
    return replace(nothing, failure=hang)


def _failure_record(failure: Failure, repeat: str) -> FailureRecord:
    return FailureRecord(
        actual=_plain(failure.actual),
        input=_plain(failure.input),
        operation=failure.operation,
        expected=_plain(failure.expected),
        snippet=failure.snippet,
        note=failure.note,
        difference=failure.difference,
        timed_out=failure.timed_out,
        confirmed=failure.confirmed,
        pattern="",  # probe.py fills it in.
        repeat=repeat,
    )


def _plain(message: str) -> str:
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
