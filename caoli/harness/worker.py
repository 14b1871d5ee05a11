"""Running jobs, in an xdist worker or in a plain pytest process."""

import gc
import sys
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any, NamedTuple

from .. import experiment, reference
from . import reach, world
from .evidence import Context, Evidence
from .findings import Finding
from .implementations import Command, Implementation, PythonModule, Unsupported, split_command
from .options import Options

# Tracing is slow, and the other shards walk the same lines.
TRACED_SHARDS = {"sampled": 0, "listed": 0, "witness": 0, "symbolic": 3, "measured": 3}


class Job(NamedTuple):
    evidence: Evidence
    shard: int

    def __str__(self) -> str:
        return f"{self.evidence.claim.id}:{self.evidence.kind}:{self.shard}"


def jobs(evidence: Evidence, options: Options) -> list[Job]:
    shards = evidence.shards(options)
    if options.target is not None:
        if not evidence.claim.operation:
            shards = shards[:1]  # Enough to put the claim in the ledger, as not run.
        elif evidence.kind == "symbolic":
            shards = []  # The proofs are about the reference.
    return [Job(evidence, shard) for shard in shards]


class Worker:
    def __init__(self, options: Options, coverage: list[str], trace_lines: bool) -> None:
        implementation = Implementation(reference)
        if options.against is not None:
            implementation = PythonModule(options.against, options.time_limit, coverage)
        elif options.against_command is not None:
            implementation = Command(split_command(options.against_command), options.time_limit)
        gc.freeze()  # Or every full collection walks all of SymPy again.
        self.context = Context(options, implementation)
        self._trace_lines = trace_lines and options.target is None
        self._failed: dict[Evidence, int] = {}

    def run(self, job: Job) -> dict[str, Any]:
        """The ledger's record of the job."""
        evidence, options = job.evidence, self.context.options
        _label_coverage(evidence.claim.id)
        lines: dict[str, list[int]] = {}
        traced = self._trace_lines and job.shard == TRACED_SHARDS.get(evidence.kind)
        if traced:
            experiment.cached_tally.cache_clear()  # Or another claim has run the lines already.
        with reach.reference_lines(lines) if traced else nullcontext():
            finding = self._find(job)
        _label_coverage("")
        finding.lines = lines
        if finding.failure:
            self._failed[evidence] = job.shard
        return {
            "claim": asdict(evidence.claim),
            "kind": evidence.kind,
            "shard": job.shard,
            "scope": evidence.scope(options),
            "world": world.describe(options.scale.world),
            **asdict(finding),
        }

    def _find(self, job: Job) -> Finding:
        operation = job.evidence.claim.operation
        if self.context.options.target is not None and not operation:
            return Finding(not_run="does not call the implementation")
        if self._failed.get(job.evidence, job.shard) < job.shard:
            return Finding(not_run="an earlier part failed")
        if operation in self.context.hangs:
            return Finding(failure=self.context.hangs[operation])
        try:
            return job.evidence.run(self.context, job.shard)
        except Unsupported:
            return Finding(not_run=f"the implementation has no {operation}")


def _label_coverage(claim_id: str) -> None:
    """Under `coverage run`, record which claim reaches each line."""
    if (module := sys.modules.get("coverage")) and (current := module.Coverage.current()):
        current.switch_context(claim_id)
