"""Splitting a claim's test into pytest items that do not depend on the number of workers."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from unittest.mock import patch

import pytest
from hypothesis import is_hypothesis_test, settings
from hypothesis.errors import InvalidArgument

from .claims import ID, KINDS, Cases, Claim
from .options import Options

# One Hypothesis run remembers all its examples, so a campaign is many short runs.
BATCH_SIZE = 250
MOST_BATCHES = 4000  # Past this they grow instead, or pytest's items would fill the memory.
SHARD_ID = re.compile(rf"\[({ID}):({'|'.join(KINDS)}):\d+[-\]]")


class Shard(NamedTuple):
    """`number` is n, for a proof or a measurement. `of` counts the shards of the same evidence.

    `examples` is None where the test's own settings say how many.
    """

    claim: Claim
    kind: str
    number: int = 0
    of: int = 1
    noun: str = ""
    examples: int | None = None
    cases: Cases | None = None

    def __str__(self) -> str:
        return f"{self.claim.id}:{self.kind}:{self.number}"


def shard_of(item: pytest.Item) -> Shard | None:
    shard = item.callspec.params.get("caoli_shard") if hasattr(item, "callspec") else None
    return shard if isinstance(shard, Shard) else None


def operation_of(item: pytest.Item) -> str | None:
    """What a claim's test asks of the implementation, if anything."""
    shard, fixtures = shard_of(item), getattr(item, "fixturenames", ())
    return shard.claim.operation if shard and "implementation" in fixtures else None


def batch_sizes(examples: int) -> list[int]:
    count = min(-(-examples // BATCH_SIZE), MOST_BATCHES)
    return [len(range(batch, examples, count)) for batch in range(count)]


def plan(metafunc: pytest.Metafunc, marker: pytest.Mark, options: Options) -> Iterator[Shard]:
    claim, noun, scale = marker.args[0], marker.kwargs.get("noun", ""), options.scale
    drawn = is_hypothesis_test(metafunc.function)
    kind = marker.kwargs.get("kind", "sampled" if drawn else "listed")
    if kind not in KINDS:
        raise ValueError(f"kind={kind!r} is not one of {', '.join(KINDS)}")
    # Listed cases come first, smallest first. If code hangs on one, it need not be shrunk.
    for also in metafunc.definition.iter_markers("also"):
        if not drawn:
            raise ValueError(f"{metafunc.definition.name} has `also`, which needs @given")
        for cases in also.args:
            for i in range(len(cases.parts)):
                yield Shard(claim, cases.kind, i, len(cases.parts), cases.noun, cases=cases)
    if drawn and not _has_own_settings(metafunc.function):
        sizes = batch_sizes(scale.examples)
        yield from (Shard(claim, kind, i, len(sizes), noun, size) for i, size in enumerate(sizes))
    elif kind in ("symbolic", "measured"):
        ns = range(1, scale.proof_n + 1) if kind == "symbolic" else range(2, scale.simulated_n + 1)
        yield from (Shard(claim, kind, n, len(ns), noun) for n in ns)
    else:
        yield Shard(claim, kind, noun=noun)


def _has_own_settings(test: Callable[..., object]) -> bool:
    """Hypothesis refuses a second @settings."""
    try:
        with patch.dict(vars(test)):
            settings()(test)
    except InvalidArgument:
        return True
    return False
