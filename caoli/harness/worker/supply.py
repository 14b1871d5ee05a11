"""Readying a claim's test for pytest to call, so that it gets its shard's cases and is watched.

There are three ways: Hypothesis draws the cases, a `CaseSource` lists them, or the test is a plain
one, and its row of parameters is its one case.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial, wraps
from typing import Any
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, Phase, given, is_hypothesis_test, settings
from hypothesis import strategies as st
from hypothesis.database import ExampleDatabase, MultiplexedDatabase

from ...cases.case import Case
from ...cases.domain import Domain
from ...cases.key_requests import KeyRequest
from ...cases.reduction import reduce
from ...implementations.operations import EIGHT
from ...implementations.protocol import Call, Declined
from .. import undocumented
from ..claims import CaseSource
from ..findings import Finding
from ..options import Options
from ..shards import Shard, drawn_names
from .watch import TEST_FAILURES, StopShard, Watch


def with_cases(
    item: pytest.Function, shard: Shard, watch: Watch, options: Options, parent: settings
) -> AbstractContextManager[object]:
    """pytest is to call the item inside this. `parent` has Hypothesis's settings for claims."""
    if shard.source:
        body = item.function.hypothesis.inner_test
        if item.instance is not None:
            body = partial(body, item.instance)
        listed = partial(_run_listed, body, shard.source, shard.number, watch)
        return undocumented.called_instead(item, listed)
    if is_hypothesis_test(item.function):
        return _drawn(item.function, shard, watch, options, parent)
    row = undocumented.parameters(item)
    del row["caoli_shard"]
    return watch.one_case(row)


@contextmanager
def _drawn(
    test: Any, shard: Shard, watch: Watch, options: Options, parent: settings
) -> Iterator[None]:
    """Hypothesis runs the test as usual, with the shard's seed and number of examples."""
    body = test.hypothesis.inner_test
    signature = inspect.signature(body)
    names = drawn_names(test)
    examples_left = 0
    if Phase.explicit in parent.phases:
        examples_left = undocumented.explicit_example_count(test)

    @wraps(body)
    def watched_body(*values: object, **named: object) -> object:
        __tracebackhide__ = True
        nonlocal examples_left
        if watch.has_shrunk_enough and options.target is not None:
            raise StopShard
        first = watch.failures[0] if watch.failures else None
        if first and first.timed_out and first.case and first.exchange and first.right_results():
            # Few hangs are affordable, and Hypothesis would spend them on the smallest details.
            run_operation(first.exchange.call.operation, first.case, watch, options.max_bits)
            raise StopShard
        run = partial(body, *values, **named)
        if examples_left:  # An @example is not a sample, and Hypothesis reports it by itself.
            examples_left -= 1
            with suppress(Declined):
                return run()
            return None
        arguments = signature.bind(*values, **named).arguments
        with watch.one_case({name: arguments[name] for name in names}):
            return run()
        return None

    # Other shards share the test, so each change to it is undone.
    with (
        undocumented.decorators_undone(test),
        patch.object(test.hypothesis, "inner_test", watched_body),
    ):
        if shard.examples:
            # The shards of a method each have an instance of their own.
            excused = [*parent.suppress_health_check, HealthCheck.differing_executors]
            settings(parent, max_examples=shard.examples, suppress_health_check=excused)(test)
        undocumented.set_seed(
            test,
            f"{options.seed}/{shard.claim.id}/{shard.number}",
            keeps_own=shard.number == 0,  # Or a test's @seed would give every shard the same cases.
            database=lambda own: _WatchedDatabase(own, watch.finding) if parent.database else None,
        )
        yield


class _WatchedDatabase(MultiplexedDatabase):
    """Hypothesis fetches earlier failures from it. No seed repeats a run in which it got any."""

    def __init__(self, database: ExampleDatabase, finding: Finding) -> None:
        super().__init__(database)
        self._finding = finding

    def fetch(self, key: bytes) -> list[bytes]:
        found = list(super().fetch(key))
        self._finding.has_replayed |= bool(found)
        return found


def _run_listed(
    body: Callable[..., object], source: CaseSource, part: int, watch: Watch, /, **fixtures: object
) -> None:
    """Run the body of a @given test on each listed case. Make the first that fails small."""
    __tracebackhide__ = True

    def check(case: object) -> None:
        __tracebackhide__ = True
        result = body(**fixtures, case=case)
        if result is not None:
            pytest.fail(f"a claim's test must assert, but it returned {result!r:.100}")

    def run_all() -> None:
        __tracebackhide__ = True
        fails = partial(_fails, check, watch)
        for case in source.parts[part]():
            if fails(case):
                if source.reduce:
                    source.reduce(case, fails)
                return

    # Cases in bulk are always asked, since their few repeats catch code that keeps state.
    watch.implementation.may_recall = source.kind != "bulk"
    try:
        _as_one_example(run_all)
    finally:
        watch.implementation.may_recall = False
    watch.raise_smallest()


def run_operation(
    operation: str, case: Case | KeyRequest, watch: Watch, max_bits: int | None
) -> None:
    """Put a case straight to the operation, with no claim around it. Make it small if it fails."""

    def check(case: Case | KeyRequest) -> None:
        result = watch.implementation.ask(Call(operation, case.arguments(operation)))
        assert case.is_right(operation, result)

    fails = partial(_fails, check, watch)
    with suppress(StopShard):
        if (watch.failures or fails(case)) and isinstance(case, Case):
            reduce(case, fails, Domain(EIGHT[operation].least_n, max_bits=max_bits))


def _fails(check: Callable[[Any], None], watch: Watch, case: object) -> bool:
    __tracebackhide__ = True
    if watch.has_shrunk_enough:
        raise StopShard
    failures_before = len(watch.failures)
    with suppress(*TEST_FAILURES), watch.one_case({"case": case}):
        check(case)
    return len(watch.failures) > failures_before


def _as_one_example(function: Callable[[], object]) -> None:
    """Call it once inside Hypothesis, so that `assume`, `event` and `note` work in it."""
    __tracebackhide__ = True
    errors = []

    @settings(max_examples=1, phases=[Phase.generate], database=None, deadline=None)
    @given(st.none())
    def example(_: None) -> None:
        __tracebackhide__ = True
        try:
            function()
        except TEST_FAILURES as error:
            errors.append(error)  # If Hypothesis saw it, it would call the function again.

    example()
    if errors:
        raise errors[0]
