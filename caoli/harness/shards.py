"""Splitting a claim's test into pytest items that do not depend on the number of workers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pytest
from hypothesis import is_hypothesis_test

from .claims import ID, KINDS, Cases, Claim
from .options import Options

# One Hypothesis run remembers all its examples, so a campaign is many short runs.
BATCH_SIZE = 250
# Shards double in length after this many, which keeps pytest's items few in any campaign.
SHARDS_A_LENGTH = 32
SHARD_ID = re.compile(rf"\[({ID}):({'|'.join(KINDS)}):\d+[-\]]")


class Shard(NamedTuple):
    """`number` is n, for a proof or a measurement. `of` counts the shards of the same evidence."""

    claim: Claim
    kind: str
    number: int = 0
    of: int = 1
    noun: str = ""
    batches: range = range(0)
    cases: Cases | None = None

    def __str__(self) -> str:
        return f"{self.claim.id}:{self.kind}:{self.number}"


def batch_count(examples: int) -> int:
    return -(-examples // BATCH_SIZE)


def batch_size(examples: int, batch: int) -> int:
    """The first is the largest, and no other is smaller by more than one."""
    return len(range(batch, examples, batch_count(examples)))


def batch_runs(examples: int) -> list[range]:
    """The numbers of the batches in each shard."""
    runs: list[range] = []
    while (start := runs[-1].stop if runs else 0) < batch_count(examples):
        length = 2 ** (len(runs) // SHARDS_A_LENGTH)
        runs.append(range(start, min(start + length, batch_count(examples))))
    return runs


def plan(metafunc: pytest.Metafunc, marker: pytest.Mark, options: Options) -> Iterator[Shard]:
    claim, noun, scale = marker.args[0], marker.kwargs.get("noun", ""), options.scale
    drawn = is_hypothesis_test(metafunc.function)
    kind = marker.kwargs.get("kind", "sampled" if drawn else "listed")
    if kind not in KINDS:
        raise ValueError(f"kind={kind!r} is not one of {', '.join(KINDS)}")
    # Listed cases come first, smallest first. If code hangs on one, it need not be shrunk.
    for also in metafunc.definition.iter_markers("also"):
        for cases in also.args:
            for i in range(len(cases.parts)):
                yield Shard(claim, cases.kind, i, len(cases.parts), cases.noun, cases=cases)
    if drawn:
        runs = batch_runs(scale.examples)
        yield from (Shard(claim, kind, i, len(runs), noun, run) for i, run in enumerate(runs))
    elif kind in ("symbolic", "measured"):
        sizes = (
            range(1, scale.proof_n + 1) if kind == "symbolic" else range(2, scale.simulated_n + 1)
        )
        yield from (Shard(claim, kind, n, len(sizes), noun) for n in sizes)
    else:
        yield Shard(claim, kind, noun=noun)
