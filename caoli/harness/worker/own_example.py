"""Giving a listed case an example of Hypothesis's to itself, in which it can draw and aim."""

from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any

from hypothesis import Phase, given, reject, seed, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Unsatisfiable

from .. import undocumented
from .watch import TEST_FAILURES

BUFFER_BYTES = 8192  # Of randomness, for the draws of one case.
EXAMPLES_IN_A_SEARCH = 10
Draws = Callable[[st.DataObject], object]


class _KeepingDatabase(InMemoryExampleDatabase):
    """Draws that pass with one case may still fail with the next, so none is forgotten."""

    def delete(self, key: bytes, value: bytes) -> None:
        pass


class OwnExample:
    """listed.py has one for each shard. It must be made outside any example of Hypothesis's.

    Each method runs a function of `st.data()`. It raises that function's error, with Hypothesis's
    notes and the least draws, or rejects the example if the function has accepted no draws.
    """

    def __init__(self, parent: settings, seed_text: str) -> None:
        self._random = Random(seed_text)
        self._draws: Draws = lambda data: None
        self._was_rejected = False

        @given(data=st.data())
        @seed(seed_text)
        def further_draws(data: st.DataObject) -> None:
            __tracebackhide__ = True
            try:
                self._draws(data)
            except undocumented.Rejected:
                self._was_rejected = True
                raise

        self._test: Any = settings(
            parent,
            max_examples=EXAMPLES_IN_A_SEARCH,
            phases=[Phase.reuse, Phase.generate, Phase.shrink],
            derandomize=False,
            database=_KeepingDatabase(),
            report_multiple_bugs=False,
            deadline=None,
        )(further_draws)

    def try_once(self, draws: Draws) -> None:
        """With one random set of draws, which is several times cheaper than a search."""
        __tracebackhide__ = True
        self._draws = draws
        self._was_rejected = False
        try:
            used = self._test.hypothesis.fuzz_one_input(self._random.randbytes(BUFFER_BYTES))
        except TEST_FAILURES:
            with suppress(undocumented.Rejected):
                self.search(draws)  # It replays those draws, and shrinks them.
            raise
        if self._was_rejected:
            reject()
        if used is None:  # The bytes ran out, or a filter let nothing through.
            self.search(draws)

    def search(self, draws: Draws) -> None:
        """With the draws that have failed before, and then with a few new ones."""
        __tracebackhide__ = True
        self._draws = draws
        try:
            self._test()
        except Unsatisfiable:
            reject()
