"""Readying a claim's test for pytest to call: each way gives it its cases, under a `Trial`."""

import inspect
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial, wraps
from typing import Any
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, Phase, given, is_hypothesis_test, seed, settings
from hypothesis import strategies as st

from ..implementations.protocol import Declined
from .claims import Cases
from .options import Options
from .shards import Shard
from .trial import FAILED, Enough, Trial


def fed(
    item: pytest.Function, shard: Shard, trial: Trial, options: Options, parent: settings
) -> AbstractContextManager[object]:
    if shard.cases:
        return _listed(item, shard.cases, shard.number, trial)
    if is_hypothesis_test(item.function):
        return _drawn(item.function, shard, trial, options, parent)
    row = {name: value for name, value in item.callspec.params.items() if value is not shard}
    return trial.attempt(row)


@contextmanager
def _drawn(
    test: Any, shard: Shard, trial: Trial, options: Options, parent: settings
) -> Iterator[None]:
    body = test.hypothesis.inner_test
    signature, fixtures = inspect.signature(body), inspect.signature(test).parameters
    explicit = len(getattr(test, "hypothesis_explicit_examples", ()))
    explicit *= Phase.explicit in parent.phases

    @wraps(body)
    def observed(*values: object, **named: object) -> object:
        __tracebackhide__ = True
        nonlocal explicit
        if trial.is_spent and options.target is not None:
            raise Enough
        arguments = signature.bind(*values, **named).arguments
        drawn = {name: value for name, value in arguments.items() if name not in fixtures}
        # An @example is not a sample, and Hypothesis reports it by itself.
        watched = suppress(Declined) if explicit > 0 else trial.attempt(drawn)
        explicit -= 1
        with watched:
            return body(*values, **named)
        return None

    # The decorators change the function, which other shards share.
    with patch.dict(vars(test)), patch.object(test.hypothesis, "inner_test", observed):
        if options.seed is not None:
            seed(f"{options.seed}/{shard.claim.id}/{shard.number}")(test)
            parent = settings(parent, database=None)
        elif shard.number:  # Or a test's own @seed would give every shard the same cases.
            seed(secrets.randbits(64))(test)
        if shard.examples:
            # A method's shards each have an instance of their own.
            excused = [*parent.suppress_health_check, HealthCheck.differing_executors]
            settings(parent, max_examples=shard.examples, suppress_health_check=excused)(test)
        yield


@contextmanager
def _listed(item: pytest.Function, cases: Cases, part: int, trial: Trial) -> Iterator[None]:
    body = item.function.hypothesis.inner_test
    body = body if item.instance is None else partial(body, item.instance)
    answers = trial.implementation.answers

    def fails(fixtures: dict[str, object], case: object) -> bool:
        __tracebackhide__ = True
        if trial.is_spent:
            raise Enough
        before = len(trial.failures)
        with suppress(*FAILED), trial.attempt({"case": case}):
            if (result := body(**fixtures, case=case)) is not None:
                pytest.fail(f"a claim's test must assert, but it returned {result!r:.100}")
        return len(trial.failures) > before

    def test(**fixtures: object) -> None:
        __tracebackhide__ = True

        # All the cases make one example, so that `assume` and `event` work in them.
        @settings(max_examples=1, phases=[Phase.generate], database=None, deadline=None)
        @given(st.none())
        def each(_: None) -> None:
            __tracebackhide__ = True
            # Cases in bulk are always asked, and their few repeats catch code that keeps state.
            with answers.in_use() if cases.kind != "bulk" else nullcontext():
                for case in filter(partial(fails, fixtures), cases.parts[part]()):
                    answers.discard()
                    if cases.reduce:
                        cases.reduce(case, partial(fails, fixtures))
                    return

        each()
        trial.raise_smallest()  # Out here, as Hypothesis would replay from the first case.

    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(item, "obj", test)
        yield
