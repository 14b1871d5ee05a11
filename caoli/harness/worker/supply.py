"""Readying a claim's test for pytest to call, so that it gets its shard's cases and is watched.

There are three ways: Hypothesis draws the cases, a `CaseSource` lists them, or the test is a plain
one, and its row of parameters is its one case.
"""

import inspect
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial

import pytest
from hypothesis import is_hypothesis_test, settings

from .. import claim_settings, undocumented
from ..claims import CaseSource
from ..options import Options
from ..shards import Shard, row_values
from .given_test import GivenTest
from .listed import ListedCases
from .sampled import SampledCases
from .watch import Watch


def with_cases(
    item: pytest.Function, shard: Shard, watch: Watch, options: Options, ours: settings
) -> AbstractContextManager[object]:
    """pytest is to call the item inside this. `ours` has Hypothesis's settings for claims."""
    if not is_hypothesis_test(item.function):
        return _as_one_case(item, watch)
    test = GivenTest(item, claim_settings.combined(ours, shard.own_settings))
    run_seed = 0 if shard.own_settings.get("derandomize") else options.seed
    seed = f"{run_seed}/{shard.claim.id}/{shard.number}"

    def call(**fixtures: object) -> None:
        __tracebackhide__ = True
        test.fixtures = fixtures
        if shard.source:
            _check_listed(ListedCases(test, watch, seed, {}), shard.source, shard.number, watch)
        else:
            SampledCases(test, shard, watch, options).check(seed, ours.database is not None)

    return undocumented.called_instead(item, call)


def _as_one_case(item: pytest.Function, watch: Watch) -> AbstractContextManager[object]:
    test = item.obj
    if inspect.iscoroutinefunction(test) or inspect.isasyncgenfunction(test):
        return _awaited_by_a_plugin(watch)

    def call(**fixtures: object) -> object:
        __tracebackhide__ = True
        with suppress(undocumented.Rejected):
            return watch.one_case(row_values(item), partial(test, **fixtures))
        return None

    return undocumented.called_instead(item, call)


@contextmanager
def _awaited_by_a_plugin(watch: Watch) -> Iterator[None]:
    """It must see the test itself. Without such a plugin, pytest fails the test."""
    yield
    watch.count_pass(None)


def _check_listed(listed: ListedCases, source: CaseSource, part: int, watch: Watch) -> None:
    __tracebackhide__ = True
    # Cases in bulk are always asked, since their few repeats catch code that keeps state.
    watch.implementation.may_recall = source.kind != "bulk"
    try:
        listed.check(source.parts[part]())
    finally:
        watch.implementation.may_recall = False
    if watch.failures:
        listed.make_small(source.reduce, source.domain)
