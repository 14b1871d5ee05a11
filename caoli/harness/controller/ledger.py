"""Keeping one finding for each shard, and making the report from them."""

import platform
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from importlib import metadata

from ... import __version__
from ...reports.records import ClaimRecord, Report
from ..claims import Claim
from ..findings import Failure, Finding, Skip
from ..options import Options
from . import verdicts
from .census import Census
from .verdicts import Diagnosis

LIBRARIES = ("hypothesis", "sympy", "gmpy2", "pytest", "pytest-xdist")


class Ledger:
    """All that is known of a run. The controller fills it in, and asks for the report at the end.

    Shards go by their pytest node ids.
    """

    def __init__(self, options: Options, keyword: str = "", own_tests: Sequence[str] = ()) -> None:
        self.options = options
        self.problems: list[str] = []  # Each leaves the run incomplete.
        self.finished: set[str] = set()  # The shards that have been torn down.
        self.diagnoses: dict[str | None, Diagnosis] = {}  # By operation.
        self._keyword = keyword  # The run's -k.
        self._own_tests = own_tests  # What pytest was asked for, if not the installed claims.
        self._planned: dict[str, str] = {}  # The claim id of each shard, in pytest's order.
        self._claims: dict[str, Claim] = {}  # By id, once a worker has told us of them.
        self._sources: dict[str, str] = {}  # The code of their tests, for --claims.
        self._findings: dict[str, Finding] = {}
        self._census = Census()

    @property
    def total(self) -> int:
        return len(self._planned)

    def plan(self, claim_id: str, node_id: str) -> None:
        self._planned[node_id] = claim_id

    def add(self, node_id: str, finding: Finding) -> None:
        """A shard has many reports: for each phase, subtest, worker and rerun. The worst stands."""
        self.plan(finding.claim.id, node_id)
        for claim in (finding.claim, *finding.collected):
            self._claims.setdefault(claim.id, claim)
        self._sources |= finding.sources
        self._census.take(node_id, finding)
        finding = self._without_our_failure(finding)
        known = self._findings.get(node_id, finding)
        self._findings[node_id] = max(known, finding, key=_gravity)

    def add_lost(self, claim_id: str, node_id: str, failure: Failure) -> None:
        """Add the failure of a shard whose worker sent no finding of its end."""
        known = self._findings.get(node_id) or Finding(claim=self._claim(claim_id))
        self.add(node_id, replace(known, failure=failure))

    def revise(self, old: Failure, new: Failure) -> None:
        """A call has been tried again. That goes for every shard in which it failed alike."""
        for node_id, finding in self._findings.items():
            known = finding.failure
            if (
                known
                and known.untried_calls
                and (known.input, known.actual) == (old.input, old.actual)
            ):
                new = replace(
                    new, untried_calls=(), is_hang=known.is_hang, least_bits=known.least_bits
                )
                self._findings[node_id] = self._without_our_failure(replace(finding, failure=new))

    def _without_our_failure(self, finding: Finding) -> Finding:
        """Rule 4 of a verdict: our failure is not the code's.

        A shard also fails if its worker is lost, if we lack memory or room for a file, or if our
        copies of the code get in each other's way. That is a problem of the run. The shard is then
        no evidence, for the code or against it.
        """
        if finding.failure and (problem := finding.failure.problem):
            finding = replace(finding, failure=None, problem=problem, skipped=problem)
            finding.why_skipped = Skip.NOTHING_TO_ASK
        if finding.problem:
            self.problems.append(finding.problem)
        return finding

    def failures(self) -> list[Failure]:
        """The failures of all the shards that count."""
        counted, _ = self._counted()
        return [finding.failure for finding in counted.values() if finding.failure]

    def next_to_try(self) -> Failure | None:
        """A failed call that the report would show, and that has not been tried again."""
        counted, _ = self._counted()
        by_claim: dict[str, list[Failure]] = {}
        for finding in counted.values():
            if finding.failure:
                by_claim.setdefault(finding.claim.id, []).append(finding.failure)
        shown = filter(None, map(verdicts.best_of, by_claim.values()))
        return next((failure for failure in shown if failure.untried_calls), None)

    def close(self) -> None:
        self._census.close()

    def report(self) -> Report:
        if any(finding.has_replayed for finding in self._findings.values()):
            self.options = replace(self.options, seed=None)  # Only the database brings those back.
        options = self.options
        counted, after_a_hang = self._counted()
        findings = [*counted.values(), *after_a_hang]
        claim_ids = dict.fromkeys(self._planned.values())
        claims = [self._claim_record(claim_id, findings) for claim_id in claim_ids]
        operations = {
            name: verdicts.operation_record(
                [claim for claim in claims if claim["operation"] == name], self._diagnosis(name)
            )
            for name in options.operations
        }
        different_inputs = self._census.counts(counted)
        if self._census.problem:
            self.problems.append(self._census.problem)
        worlds = {finding.world for finding in findings if finding.world and finding.checked}
        return Report(
            format="caoli-report",
            version=1,
            command=options.command(self._keyword, self._own_tests),
            seed=options.seed,
            profile=options.profile,
            claim_files=list(options.claims),
            against=options.target,
            keygen=options.keygen,
            general_diagonals=options.general_diagonals,
            max_n=options.max_n,
            max_bits=options.max_bits,
            require=options.required,
            only=options.selected if options.only else [],
            no_declining=options.no_declining,
            near_misses={},
            not_functions={},
            borrowed=[],
            imports_caoli=any(finding.imports_caoli for finding in findings),
            complete=not self.problems and all(claim["complete"] for claim in claims),
            problems=list(dict.fromkeys(map(verdicts.plain, self.problems))),
            versions={
                "caoli": __version__,
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in LIBRARIES},
            },
            world="; or ".join(sorted(worlds, reverse=True)) or None,
            claims=claims,
            operations=operations,
            different_inputs=different_inputs,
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

    def _claim(self, claim_id: str) -> Claim:
        return self._claims.get(claim_id) or Claim(claim_id, "", "")

    def _diagnosis(self, operation: str | None) -> Diagnosis:
        return self.diagnoses.get(operation) or Diagnosis()

    def _claim_record(self, claim_id: str, everything: list[Finding]) -> ClaimRecord:
        claim = self._claim(claim_id)
        findings = [each for each in everything if each.claim.id == claim_id]
        shards = {node_id for node_id, owner in self._planned.items() if owner == claim_id}
        # One claim cannot meet --require, so with it the command would fail on mended code too.
        for_one_claim = replace(self.options, require="", no_declining=False)
        repeat = for_one_claim.command(claim_id, self._own_tests)
        diagnosis = self._diagnosis(claim.operation)
        source = self._sources.get(claim_id, "")
        context = verdicts.Context(shards <= self.finished, diagnosis, repeat, source)
        return verdicts.claim_record(claim, findings, context)


def _gravity(finding: Finding) -> tuple[bool, bool, bool, int]:
    cases = finding.checked + finding.declined
    return bool(finding.failure), bool(finding.problem), bool(finding.skipped), cases


def _failed_at_once(finding: Finding, hang: Failure) -> Finding:
    nothing = replace(finding, checked=0, declined=0, left_out=0, edges=Counter(), skipped="")
    return replace(nothing, failure=hang)
