"""Merging the findings of all shards into one verdict a claim."""

import platform
import re
from collections import Counter, defaultdict
from dataclasses import asdict
from importlib import metadata
from typing import Any

from .. import __version__
from .findings import ClaimText
from .options import Options

JOB_ID = re.compile(r"\[([a-z-]+):([a-z]+):(\d+)\]$")
KINDS = ("symbolic", "exhaustive", "sampled", "listed", "witness", "measured")  # Strongest first
LIBRARIES = ("hypothesis", "sympy", "gmpy2", "pytest", "pytest-xdist")
Record = dict[str, Any]


class Ledger:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.problems: list[str] = []
        self._world: str | None = None
        self._planned: dict[str, set[str]] = {}
        self._records: dict[str, dict[str, Record]] = defaultdict(dict)

    @property
    def total(self) -> int:
        return sum(map(len, self._planned.values()))

    @property
    def finished(self) -> int:
        return sum(map(len, self._records.values()))

    def plan(self, node_id: str) -> None:
        if match := JOB_ID.search(node_id):
            self._planned.setdefault(match[1], set()).add(node_id)

    def add(self, node_id: str, record: Record) -> None:
        """A record is a Finding, with its claim, kind, shard and scope."""
        self._records[record["claim"]["id"]][node_id] = record
        if record["kind"] == "exhaustive" and record["count"]:
            self._world = record["world"]

    def report(self, keyword: str | None = None) -> Record:
        """The JSON report. The text and the page are drawn from it."""
        claims = [self._merge(claim_id) for claim_id in self._planned]
        return {
            "format": "caoli-report",
            "version": 1,
            "command": self.options.command(keyword),
            "seed": self.options.seed,
            "profile": self.options.profile,
            "against": self.options.target,
            "complete": not self.problems and all(claim["complete"] for claim in claims),
            "problems": list(dict.fromkeys(self.problems)),
            "versions": {
                "caoli": __version__,
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in LIBRARIES},
            },
            "world": self._world,
            "claims": claims,
        }

    def _merge(self, claim_id: str) -> Record:
        records = sorted(self._records[claim_id].values(), key=lambda record: record["shard"])
        text = records[0]["claim"] if records else asdict(ClaimText(claim_id, "", "", ""))
        # Workers skip a shard after a failure of their own. Up to the first failure, none is
        # skipped, so stopping there gives the same ledger for any number of workers.
        counted: list[Record] = []
        evidence = []
        for kind in KINDS:
            shards = [r for r in records if r["kind"] == kind and not r["not_run"]]
            last = next((i for i, r in enumerate(shards) if r["failure"]), len(shards))
            if shards := shards[: last + 1]:
                counted += shards
                evidence.append(self._evidence(claim_id, kind, shards))
        failures = [record["failure"] for record in counted if record["failure"]]
        failure = min(failures, key=preference, default=None)
        reason = next((r["not_run"] for r in records if r["not_run"]), "")
        if failure:
            verdict = "failed"
            failure = {**failure, "repeat": self.options.command(claim_id)}
        else:
            verdict = text["expected"] if counted and not reason else "not-run"
        counts = {item["kind"]: item["count"] for item in evidence}
        edges: Counter[str] = Counter()
        lines: dict[str, set[int]] = defaultdict(set)
        for record in counted:
            edges.update(record["edges"])
            for name, numbers in record["lines"].items():
                lines[name].update(numbers)
        return {
            **text,
            "verdict": verdict,
            "examples": counts.get("sampled", sum(counts.values()) - counts.get("symbolic", 0)),
            "complete": len(records) == len(self._planned[claim_id]),
            "reason": (reason or "the run ended first") if verdict == "not-run" else "",
            "evidence": evidence,
            "witness": " ".join(record["witness"] for record in counted if record["witness"]),
            "failure": failure,
            "measurements": [record["measurement"] for record in counted if record["measurement"]],
            "edges": dict(sorted(edges.items(), key=lambda edge: _natural(edge[0]))),
            "lines": {name: sorted(numbers) for name, numbers in sorted(lines.items())},
        }

    def _evidence(self, claim_id: str, kind: str, shards: list[Record]) -> Record:
        count = sum(record["count"] for record in shards)
        planned = sum(f":{kind}:" in node_id for node_id in self._planned[claim_id])
        if shards[-1]["failure"]:
            summary = f"failed at {kind} case {count:,}" if count else f"failed ({kind})"
        elif len(shards) < planned:
            summary = f"{count:,} {kind}, unfinished ({len(shards)} of {planned} parts)"
        else:
            summary = shards[0]["scope"].format(count=f"{count:,}")
        return {"kind": kind, "count": count, "summary": summary}


def succeeded(report: Record) -> bool:
    verdicts = {claim["verdict"] for claim in report["claims"]}
    return report["complete"] and "failed" not in verdicts and bool(verdicts - {"not-run"})


def preference(failure: Record) -> tuple[bool, int]:
    """A failure with something to paste beats one without. Then the smallest wins."""
    return not failure["snippet"], len(failure["snippet"] + failure["note"] or failure["input"])


def _natural(text: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), text)
