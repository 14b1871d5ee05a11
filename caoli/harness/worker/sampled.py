"""Running a @given test on the cases that Hypothesis draws."""

from contextlib import suppress
from functools import partial

from hypothesis import Phase, settings
from hypothesis.database import ExampleDatabase, MultiplexedDatabase
from hypothesis.errors import DeadlineExceeded, Unsatisfiable

from ...cases.case import Case
from ...cases.reduction import reduce
from ...implementations.protocol import Declined
from .. import domains, undocumented
from ..failed_case import Arguments
from ..findings import Finding
from ..options import Options
from ..shards import Shard
from ..shrinking import Stop, ask_and_check, domain_of
from .given_test import Body, GivenTest
from .listed import ListedCases
from .watch import SKIPS, TEST_FAILURES, Watch

EXPECTED_TO_FAIL = "This @example is marked with xfail, but that does not excuse it from the claim."


class SampledCases:
    """supply.py makes one for a shard, and calls `check` once."""

    def __init__(self, test: GivenTest, shard: Shard, watch: Watch, options: Options) -> None:
        self._test = test
        self._shard = shard
        self._watch = watch
        self._options = options
        self._latest: Arguments = {}
        # For each @example that has yet to run, whether it has `xfail`. They run before any draw.
        self._examples = []
        if Phase.explicit in test.settings.phases:
            self._examples = undocumented.examples_expected_to_fail(test.function)

    def check(self, seed: str, may_replay: bool) -> None:
        """With `may_replay`, earlier failures come from Hypothesis's database."""
        __tracebackhide__ = True
        chosen = self._test.settings
        database = None
        if may_replay and chosen.database and not chosen.derandomize:
            database = _WatchedDatabase(chosen.database, self._watch.finding)
        examples = self._shard.examples or chosen.max_examples
        chosen = settings(chosen, max_examples=examples, database=database)
        # Only the first shard keeps a test's own @seed, or all would draw the same cases.
        own_seed = undocumented.own_seed(self._test.function) if self._shard.number == 0 else None
        try:
            self._test.run(self._one_example, chosen, seed if own_seed is None else own_seed)
        except Unsatisfiable:
            pass  # No case met the test's condition, as the counts show.
        except TEST_FAILURES as error:
            if not self._watch.failures:
                self._watch.keep_unseen(error, self._latest if _is_late(error) else {})
            elif self._make_plain(seed):
                return
            raise

    def _one_example(self, body: Body, drawn: Arguments) -> object:
        __tracebackhide__ = True
        self._latest = drawn
        if self._watch.shrinking.is_spent and self._options.target is not None:
            raise Stop
        self._take_over_a_hang()
        is_explicit = bool(self._examples)
        is_expected_to_fail = is_explicit and self._examples.pop(0)
        if is_expected_to_fail:
            return self._expected_to_fail(body, drawn)
        return self._watch.one_case(drawn, partial(body, drawn), counts=not is_explicit)

    def _expected_to_fail(self, body: Body, drawn: Arguments) -> object:
        """Hypothesis would pass over a counterexample that is marked so."""
        __tracebackhide__ = True
        try:
            return body(drawn)
        except (undocumented.Rejected, Declined, *SKIPS):
            raise  # The case is left out, so it shows nothing against the claim.
        except TEST_FAILURES as error:
            if self._is_a_counterexample(error, drawn.get("case")):
                error.add_note(EXPECTED_TO_FAIL)
                self._watch.keep_unseen(error, drawn)
                raise Stop from None
            raise

    def _is_a_counterexample(self, error: BaseException, case: object) -> bool:
        """An example may also be there to show that the statement needs its conditions."""
        if self._shard.claim.expected == "refuted":
            return False  # Its witness gives the verdict.
        if isinstance(case, Case):
            domain = domains.in_run(self._shard.drawn.domain, self._options)
            return case.is_of_the_scheme() and domain.has(case)
        return isinstance(error, AssertionError)

    def _take_over_a_hang(self) -> None:
        """Few hangs are affordable, and Hypothesis would spend them on the smallest details."""
        watch = self._watch
        first = watch.failures[0] if watch.failures else None
        if not (first and first.timed_out and first.case and first.exchange):
            return
        if not first.right_results():
            return
        operation = first.exchange.call.operation

        def fails(case: Case) -> bool:
            ask = partial(ask_and_check, watch.implementation, operation, case)
            return watch.fails({"case": case}, ask)

        with suppress(Stop):
            reduce(first.case, fails, domain_of(operation, self._options.max_bits))
        raise Stop

    def _make_plain(self, seed: str) -> bool:
        """Go on where Hypothesis has stopped, and say whether that has found a simpler case.

        It cannot make a move that changes several draws at once, such as merging two primes.
        """
        failures = self._watch.failures
        last = failures[-1]
        may_shrink = Phase.shrink in self._test.settings.phases and self._shard.drawn.is_whole
        if not (may_shrink and last.case and last.case.is_of_the_scheme()) or last.blames_a_call:
            return False
        not_others = ("case", *self._test.data_names)
        others = {name: value for name, value in last.arguments.items() if name not in not_others}
        domain = domains.in_run(self._shard.drawn.domain, self._options)
        self._watch.shrinking.begin_again()
        ListedCases(self._test, self._watch, seed, others).make_small(None, domain)
        return failures[-1] is not last


def _is_late(error: BaseException) -> bool:
    """Hypothesis raises this after the body has returned, and last of all for the least case."""
    return isinstance(error, DeadlineExceeded)


class _WatchedDatabase(MultiplexedDatabase):
    """Hypothesis fetches failures from it. No seed repeats a run that got one of an earlier run."""

    def __init__(self, database: ExampleDatabase, finding: Finding) -> None:
        super().__init__(database)
        self._finding = finding
        self._saved: set[bytes] = set()

    def save(self, key: bytes, value: bytes) -> None:
        self._saved.add(value)
        super().save(key, value)

    def fetch(self, key: bytes) -> list[bytes]:
        found = list(super().fetch(key))
        self._finding.has_replayed |= not self._saved.issuperset(found)
        return found
