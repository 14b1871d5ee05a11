"""Splitting a claim's test into pytest items that do not depend on the number of workers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pytest
from hypothesis import is_hypothesis_test

from . import claim_settings, domains, undocumented
from .claims import ID, KINDS, CaseSource, Claim, SourceForRun
from .domains import Drawn
from .run import Run

# One Hypothesis run remembers all its examples, so a campaign is many short runs.
BATCH_SIZE = 250
MOST_BATCHES = 4000  # Past this they grow instead, or pytest's items would fill the memory.
# The end of a node id: [round-trip:sampled:0], or [round-trip:bulk:0_1-7] for the second shard of
# that name, in the test's own row 7.
SHARD_ID = re.compile(rf"\[({ID}):(?:{'|'.join(KINDS)}):\d+(?:_\d+)?(?:\]|-(.*)\])", re.DOTALL)
KINDS_WITH_N = ("symbolic", "measured")  # Their tests take n, and have one shard for each.
# pytest shows this error's message alone, with no traceback.
Mistake = pytest.Collector.CollectError


class Shard(NamedTuple):
    """The parameter that makes one pytest item of a claim's test."""

    claim: Claim
    kind: str
    noun: str
    number: int = 0  # It counts from 0. For a proof or a measurement, it is n.
    total: int = 1  # How many shards the test has of this kind and noun.
    examples: int | None = None  # For Hypothesis to draw, unless the test's own settings say.
    source: CaseSource | None = None  # If its cases are listed, they are this source's part.
    n: int | None = None  # For a test that takes it.
    drawn: Drawn = Drawn()  # What its `case` may be.
    own_settings: Mapping[str, Any] = {}  # Those that its @settings names.

    def __str__(self) -> str:
        return f"{self.claim.id}:{self.kind}:{self.number}"


SHARD = pytest.StashKey[Shard]()  # For an item that stands for a test which is missing.


def shard_of(item: pytest.Item) -> Shard | None:
    shard = undocumented.parameters(item).get("caoli_shard") or item.stash.get(SHARD, None)
    return shard if isinstance(shard, Shard) else None


def row_values(item: pytest.Item) -> dict[str, object]:
    """What the test's own `parametrize` gave this item."""
    values = undocumented.parameters(item)
    return {name: value for name, value in values.items() if name != "caoli_shard"}


def row_id(item: pytest.Item) -> str:
    found = SHARD_ID.search(item.name)
    return (found and found[2]) or ""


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


def batch_sizes(examples: int) -> list[int]:
    count = min((examples + BATCH_SIZE - 1) // BATCH_SIZE, MOST_BATCHES)
    return [len(range(batch, examples, count)) for batch in range(count)]


def claim_markers(test: pytest.Item) -> list[pytest.Mark]:
    """All that stand on the test itself, or else on the nearest class or module that has any."""
    found = list(test.iter_markers_with_node("claim"))
    return [marker for node, marker in found if node is found[0][0]]


def plan(metafunc: pytest.Metafunc, marker: pytest.Mark, run: Run) -> Iterator[Shard]:
    """The shards of a test with this `claim` marker. Raises Mistake if it cannot run."""
    claim = marker.args[0] if marker.args else None
    if not isinstance(claim, Claim):
        raise Mistake("the marker `claim` takes a Claim(id, place, statement)")
    if claim.operation == "keygen" and not run.options.keygen:
        claim = replace(claim, operation=None)  # Then it is about the reference alone.
    is_drawn = is_hypothesis_test(metafunc.function)
    kind = marker.kwargs.get("kind", "sampled" if is_drawn else "listed")
    if kind not in KINDS:
        raise Mistake(f"kind={kind!r} is not one of {', '.join(KINDS)}")
    first = Shard(claim, kind, marker.kwargs.get("noun", ""))
    scale = run.options.scale
    ns = range(1, scale.proof_n + 1) if kind == "symbolic" else range(2, scale.simulated_n + 1)
    if is_drawn:
        takes_n = kind in KINDS_WITH_N and "n" in metafunc.fixturenames
        for shard in _shards_of_a_given_test(metafunc, first, run):
            yield from (shard._replace(n=n) for n in ns) if takes_n else [shard]
    elif metafunc.definition.get_closest_marker("also"):
        raise _not_just_case(metafunc)
    elif kind in KINDS_WITH_N:
        yield from (first._replace(number=n, total=len(ns), n=n) for n in ns)
    else:
        yield first


def _shards_of_a_given_test(metafunc: pytest.Metafunc, first: Shard, run: Run) -> Iterator[Shard]:
    test = metafunc.function
    strategies = undocumented.strategies_of(test)
    drawn = domains.drawn_by(strategies["case"]) if "case" in strategies else Drawn()
    # Drawn cases are a sample, whatever the marker calls them.
    noun = first.noun if first.kind == "sampled" else ""
    own = claim_settings.named_by(test)
    first = first._replace(kind="sampled", noun=noun, drawn=drawn, own_settings=own)

    # Listed cases come first, smallest first. If code hangs on one, it need not be shrunk.
    for also in metafunc.definition.iter_markers("also"):
        if strategies.keys() - undocumented.data_names(test) != {"case"}:
            raise _not_just_case(metafunc)
        for given in also.args:
            source = _source(given, run._replace(domain=drawn.domain))
            listed = first._replace(kind=source.kind, noun=source.noun, source=source)
            total = len(source.parts)
            yield from (listed._replace(number=number, total=total) for number in range(total))

    if "max_examples" in own:
        yield first
        return
    sizes = batch_sizes(run.options.scale.examples)
    for number, size in enumerate(sizes):
        yield first._replace(number=number, total=len(sizes), examples=size)


def _source(given: object, run: Run) -> CaseSource:
    if isinstance(given, SourceForRun):
        return given.make(run)
    if isinstance(given, CaseSource):
        return given
    raise Mistake("`also` takes sources of cases, as in also(*every_source())")


def _not_just_case(metafunc: pytest.Metafunc) -> Exception:
    return Mistake(
        f"{metafunc.definition.name} has `also`, which needs @given to draw just `case`. "
        "For any further value, add data=st.data(), and call data.draw(strategy) in the test"
    )
