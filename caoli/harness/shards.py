"""Splitting a claim's test into pytest items that do not depend on the number of workers."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pytest
from hypothesis import is_hypothesis_test

from . import domains, undocumented
from .claims import ID, KINDS, CaseSource, Claim, SourceForRun
from .run import Run

# One Hypothesis run remembers all its examples, so a campaign is many short runs.
BATCH_SIZE = 250
MOST_BATCHES = 4000  # Past this they grow instead, or pytest's items would fill the memory.
# The end of a node id: test_round_trip[round-trip:sampled:0]
SHARD_ID = re.compile(rf"\[({ID}):({'|'.join(KINDS)}):\d+[-\]]")
KINDS_WITH_N = ("symbolic", "measured")  # Their tests take n, and have one shard for each.


class Shard(NamedTuple):
    """The parameter that makes one pytest item of a claim's test."""

    claim: Claim
    kind: str
    noun: str
    number: int = 0  # It counts from 0. For a proof or a measurement, it is n.
    total: int = 1  # How many shards the test has of this kind and noun.
    examples: int | None = None  # For Hypothesis to draw, unless the test's own settings say.
    source: CaseSource | None = None  # If its cases are listed, they are this source's part.

    def __str__(self) -> str:
        return f"{self.claim.id}:{self.kind}:{self.number}"


def shard_of(item: pytest.Item) -> Shard | None:
    shard = undocumented.parameters(item).get("caoli_shard")
    return shard if isinstance(shard, Shard) else None


def operation_of(item: pytest.Item) -> str | None:
    """What a claim's test asks of the implementation, if anything."""
    shard = shard_of(item)
    if shard and "implementation" in getattr(item, "fixturenames", ()):
        return shard.claim.operation
    return None


def claim_id_in(node_id: str) -> str | None:
    """Under xdist, the controller sees node ids and no items."""
    found = SHARD_ID.search(node_id)
    return found[1] if found else None


def drawn_names(test: Any) -> list[str]:
    """The arguments that @given fills in. The rest are fixtures."""
    names = inspect.signature(test.hypothesis.inner_test).parameters
    return [name for name in names if name not in inspect.signature(test).parameters]


def batch_sizes(examples: int) -> list[int]:
    count = min((examples + BATCH_SIZE - 1) // BATCH_SIZE, MOST_BATCHES)
    return [len(range(batch, examples, count)) for batch in range(count)]


def plan(metafunc: pytest.Metafunc, marker: pytest.Mark, run: Run) -> Iterator[Shard]:
    """The shards of a test with this `claim` marker."""
    scale = run.options.scale
    claim = marker.args[0] if marker.args else None
    if not isinstance(claim, Claim):
        raise ValueError("the marker `claim` takes a Claim(id, place, statement)")
    if claim.operation == "keygen" and not run.options.keygen:
        claim = replace(claim, operation=None)  # Then it is about the reference alone.
    noun = marker.kwargs.get("noun", "")
    is_drawn = is_hypothesis_test(metafunc.function)
    kind = marker.kwargs.get("kind", "sampled" if is_drawn else "listed")
    if kind not in KINDS:
        raise ValueError(f"kind={kind!r} is not one of {', '.join(KINDS)}")
    if is_drawn and kind == "witness":
        kind = "sampled"  # Drawn cases that pass are no witness.

    # Listed cases come first, smallest first. If code hangs on one, it need not be shrunk.
    for also in metafunc.definition.iter_markers("also"):
        if not is_drawn or drawn_names(metafunc.function) != ["case"]:
            name = metafunc.definition.name
            raise ValueError(f"{name} has `also`, which needs @given to draw just `case`")
        drawn = domains.drawn_by(undocumented.strategies_of(metafunc.function)["case"])
        run = run._replace(domain=drawn.domain)
        for given in also.args:
            if not isinstance(given, SourceForRun | CaseSource):
                raise ValueError("`also` takes sources of cases, as in also(*every_source())")
            source = given.make(run) if isinstance(given, SourceForRun) else given
            total = len(source.parts)
            for number in range(total):
                yield Shard(claim, source.kind, source.noun, number, total, source=source)

    if is_drawn and not undocumented.has_own_settings(metafunc.function):
        sizes = batch_sizes(scale.examples)
        for number, size in enumerate(sizes):
            yield Shard(claim, kind, noun, number, len(sizes), examples=size)
    elif kind in KINDS_WITH_N:
        ns = range(1, scale.proof_n + 1) if kind == "symbolic" else range(2, scale.simulated_n + 1)
        for n in ns:
            yield Shard(claim, kind, noun, n, len(ns))
    else:
        yield Shard(claim, kind, noun)
