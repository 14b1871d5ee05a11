"""Merging the records of all shards into one verdict a claim. It says only what ran."""

import platform
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from importlib import metadata
from itertools import groupby
from typing import Any

from .. import __version__
from ..reports.summary import Record, preference
from .claims import KINDS, Claim
from .options import Options

LIBRARIES = ("hypothesis", "sympy", "gmpy2", "pytest", "pytest-xdist")
NOTHING: Record = {
    **dict.fromkeys(("count", "declined", "rejected"), 0),
    **dict.fromkeys(("skipped", "witness", "smallest_declined"), ""),
    **dict.fromkeys(("failure", "measurement")),
    **{name: {} for name in ("edges", "lines")},
}


class Ledger:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.problems: list[str] = []
        self._planned: dict[str, set[str]] = defaultdict(set)
        self._records: dict[str, dict[str, Record]] = defaultdict(dict)

    @property
    def total(self) -> int:
        return sum(map(len, self._planned.values()))

    @property
    def finished(self) -> int:
        return sum(map(len, self._records.values()))

    def plan(self, claim_id: str, node_id: str) -> None:
        self._planned[claim_id].add(node_id)

    def add(self, node_id: str, record: Record) -> None:
        self.plan(record["claim"]["id"], node_id)
        self._records[record["claim"]["id"]][node_id] = NOTHING | record

    def report(self, keyword: str | None = None) -> Record:
        """The JSON report. The text and the page are drawn from it."""
        options, claims = self.options, [self._merge(claim_id) for claim_id in self._planned]
        records = (record for group in self._records.values() for record in group.values())
        worlds = {record["world"] for record in records if record["world"] and record["count"]}
        return {
            "format": "caoli-report",
            "version": 1,
            "command": options.command(keyword),
            "seed": options.seed,
            "profile": options.profile,
            "against": options.target,
            "keygen": options.keygen,
            "general_diagonals": options.general_diagonals,
            "max_n": options.max_n,
            "complete": not self.problems and all(claim["complete"] for claim in claims),
            "problems": list(dict.fromkeys(self.problems)),
            "versions": {
                "caoli": __version__,
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in LIBRARIES},
            },
            "world": "; or ".join(sorted(worlds, reverse=True)) or None,
            "claims": claims,
        }

    def _merge(self, claim_id: str) -> Record:
        by_node = self._records[claim_id]
        records = [by_node[node_id] for node_id in sorted(by_node, key=_natural)]
        text = records[0]["claim"] if records else asdict(Claim(claim_id, "", "", ""))
        groups = list(_groups(records))
        counted = [record for group in groups for record in group]
        failure = min(filter(None, _all("failure", counted)), key=preference, default=None)
        evidence = list(_evidence(groups))
        verdict = "failed" if failure else text["expected"] if evidence else "not-run"
        reason = next(filter(None, _all("skipped", records)), "the run ended first")
        counts = {item["kind"]: item["count"] for item in evidence}
        cases = sum(count for kind, count in counts.items() if kind not in ("formula", "symbolic"))
        edges: Counter[str] = Counter()
        lines: dict[str, set[int]] = defaultdict(set)
        for record in counted:
            edges.update(record["edges"])
            for name, numbers in record["lines"].items():
                lines[name].update(numbers)
        declined = filter(None, _all("smallest_declined", counted))
        return {
            **text,
            "verdict": verdict,
            "examples": counts.get("sampled", cases),
            "checked": cases,
            "declined": sum(_all("declined", counted)),
            "smallest_declined": min(declined, key=len, default=None),
            "complete": len(records) == len(self._planned[claim_id]),
            "reason": reason if verdict == "not-run" else "",
            "evidence": evidence,
            "witness": " ".join(filter(None, _all("witness", counted))),
            "failure": failure and {**failure, "repeat": self.options.command(claim_id)},
            "measurements": list(filter(None, _all("measurement", counted))),
            "edges": {edge: edges[edge] for edge in sorted(edges, key=_natural)},
            "lines": {name: sorted(lines[name]) for name in sorted(lines) if lines[name]},
        }


def _groups(records: list[Record]) -> Iterator[list[Record]]:
    """The shards of each piece of evidence, up to its first failure.

    A worker skips the shards after a failure of its own, and none before the first failure.
    So stopping there gives the same ledger for any number of workers.
    """

    def piece(record: Record) -> tuple[int, str]:
        return KINDS.index(record["kind"]), record["test"]

    for _, found in groupby(sorted(records, key=piece), piece):
        group = list(found)
        last = next((i for i, record in enumerate(group) if record["failure"]), len(group))
        yield group[: last + 1]


def _evidence(groups: list[list[Record]]) -> Iterator[Record]:
    """One entry for each kind. A skipped shard is no evidence."""
    for kind in KINDS:
        by_noun: dict[str, list[Record]] = defaultdict(list)
        for group in groups:
            if group[0]["kind"] == kind and not all(_all("skipped", group)):
                # Listed cases add up across tests. Each other test has a scope of its own.
                by_noun[group[0]["noun" if kind == "listed" else "test"]] += group
        if ran := list(by_noun.values()):
            count = sum(r["count"] for group in ran for r in group if not r["skipped"])
            yield {"kind": kind, "count": count, "summary": ", ".join(map(_summary, ran))}


def _summary(group: list[Record]) -> str:
    ran = [record for record in group if not record["skipped"]]
    kind, noun, of = (group[0][name] for name in ("kind", "noun", "of"))
    count, indices = sum(_all("count", ran)), sorted(set(_all("number", ran)))
    sizes = ", ".join(map(str, indices))
    unbroken = len(indices) > 1 and indices[-1] - indices[0] + 1 == len(indices)
    if any(_all("failure", ran)):
        return f"failed at {kind} case {count:,}" if count else f"failed ({kind})"
    if kind == "formula":
        return f"{noun or 'formula'} proved for every n"
    if kind == "symbolic":
        scope = f"≤ {indices[-1]}" if unbroken and indices[0] == 1 else f"= {sizes}"
        return f"{noun or 'code'} proved for n {scope}"
    if kind == "measured":
        return (
            f"{count:,} random keys, n = {f'{indices[0]} … {indices[-1]}' if unbroken else sizes}"
        )
    if kind == "witness":
        return "a witness"
    words = f"{count:,} {noun or kind}"
    if kind == "exhaustive" and len(indices) < of:
        return f"{words} ({len(indices)} of {of} parts)"
    whole = kind == "exhaustive" and not any(_all("declined", group) + _all("rejected", group))
    return f"all {words}" if whole else words


def _all(name: str, records: list[Record]) -> list[Any]:
    return [record[name] for record in records]


def _natural(text: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(6), text)
