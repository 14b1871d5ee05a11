"""Sampled evidence: Hypothesis draws the cases, and shrinks the one that fails."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any, NamedTuple

from hypothesis import Phase, Verbosity, given, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from ..strategies._drafts import MAX_N, constructed, drafts, ordinary
from . import failures, world
from .case import Case
from .evidence import Context, Evidence, Property
from .findings import ClaimText, Failure, Finding
from .implementations import Mismatch, Unsupported
from .options import Options

# One Hypothesis run remembers all its examples, so a campaign is many short runs.
BATCH_SIZE = 250
# Shards double in length after this many, which keeps pytest's items few in any campaign.
SHARDS_A_LENGTH = 32
# A shrinker is easily stuck at a large n, so a failure is first sought afresh at each small one.
SMALL_N = 4
SMALL_N_EXAMPLES = 100
# Counting attempts keeps shrinking repeatable. The clock is for code that hangs or crashes.
SHRINK_ATTEMPTS = 1400
SHRINK_SECONDS = 8


class Cases(NamedTuple):
    """Which keys a claim is about. With `constructed`, a third of them have d_i ≠ p_i."""

    min_n: int = 1
    general_diagonals: bool = False
    constructed: bool = False
    d: int | None = None

    def strategy(self, n: int | None = None) -> st.SearchStrategy[Case]:
        shapes = ordinary(n or self.min_n, n or MAX_N, self.d, self.general_diagonals)
        if self.constructed and n is None:
            shapes += constructed()
        return drafts(shapes).map(lambda draft: Case(*draft))


class _Stop(BaseException):
    """Leaves Hypothesis at once."""


class Sampled(Evidence):
    kind = "sampled"

    def __init__(
        self, claim: ClaimText, check: Property, inputs: Cases | st.SearchStrategy[Any]
    ) -> None:
        super().__init__(claim, check)
        self.inputs = inputs
        self.strategy = inputs.strategy() if isinstance(inputs, Cases) else inputs

    def shards(self, options: Options) -> Sequence[int]:
        return range(len(_shards(options.scale.examples)))

    def scope(self, options: Options) -> str:
        return "{count} sampled"

    def run(self, context: Context, shard: int) -> Finding:
        options, finding, edges = context.options, Finding(), Counter[str]()
        shards = _shards(options.scale.examples)
        found: list[tuple[Exception, Any]] = []

        def until_failure(case: Any) -> None:
            finding.count += 1
            if isinstance(case, Case):
                edges.update(case.edges())
            try:
                self.apply(context, case)
            except Exception as error:
                found.append((error, case))
                raise _Stop from None

        for batch in shards[shard]:
            examples = len(range(batch, options.scale.examples, shards[-1].stop))
            label = f"{options.seed}/{self.claim.id}/{batch}"
            _explore(self.strategy, until_failure, examples, label)
            if found:
                finding.failure = self._smallest_failure(context, found, examples, label)
                break
        finding.edges = dict(edges)
        return finding

    def _smallest_failure(
        self, context: Context, found: list[tuple[Exception, Any]], examples: int, label: str
    ) -> Failure:
        first = found[0]
        if context.shrink:
            context.implementation.hurried = True
            try:
                self._shrink(context, found, examples, label)
            finally:
                context.implementation.hurried = False
        error, case = min(found, key=lambda failure: failures.size(*failure))
        if error is not first[0] and isinstance(error, Mismatch):
            if context.implementation.confirm(error):
                return context.failure(error, case, repeats=True)
            error, case = first
        return context.failure(error, case)

    def _shrink(
        self, context: Context, found: list[tuple[Exception, Any]], examples: int, label: str
    ) -> None:
        """Add smaller failures to `found`, for a bounded time."""
        deadline, attempts = time.monotonic() + SHRINK_SECONDS, count(1)

        def record(case: Any) -> None:
            if next(attempts) > SHRINK_ATTEMPTS or time.monotonic() > deadline:
                raise _Stop
            try:
                self.apply(context, case)
            except Exception as error:
                found.append((error, case))
                raise AssertionError from None  # One origin, so that any failure counts as it.

        # An Exception here is the failure itself, or Hypothesis noticing that it is flaky.
        with suppress(Exception, Unsupported, _Stop):
            if isinstance(self.inputs, Cases):
                for draft in world.tiniest(self.inputs.min_n):
                    record(Case(*draft))
                for n in range(self.inputs.min_n, min(found[0][1].n, SMALL_N + 1)):
                    _explore(self.inputs.strategy(n), record, SMALL_N_EXAMPLES, label)
            _explore(self.strategy, record, examples, label)


def _shards(examples: int) -> list[range]:
    """The numbers of the batches in each shard."""
    batches, start = -(-examples // BATCH_SIZE), 0
    shards: list[range] = []
    while start < batches:
        stop = min(start + 2 ** (len(shards) // SHARDS_A_LENGTH), batches)
        shards.append(range(start, stop))
        start = stop
    return shards


def _explore(
    strategy: st.SearchStrategy[Any], visit: Callable[[Any], None], examples: int, label: str
) -> None:
    # Everything is explicit, because Hypothesis changes its defaults when CI is set.
    @seed(label)
    @settings(
        max_examples=examples,
        phases=(Phase.generate, Phase.shrink),
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=(),
        verbosity=Verbosity.quiet,
    )
    @given(strategy)
    def explore(case: Any) -> None:
        visit(case)

    with _no_harvested_constants(), suppress(_Stop):
        explore()


@contextmanager
def _no_harvested_constants() -> Iterator[None]:
    """Hypothesis mixes in constants from whichever local modules are loaded, and has no switch.

    A seed would then mean different cases in a checkout and in an installed package.
    """
    harvest = providers._get_local_constants
    providers._get_local_constants = providers.Constants  # type: ignore[attr-defined]
    try:
        yield
    finally:
        providers._get_local_constants = harvest
