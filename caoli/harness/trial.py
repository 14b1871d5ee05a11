"""Watching one shard run: counting its cases, and keeping its failures for the report."""

import inspect
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from typing import Any

import hypothesis
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import UnsatisfiedAssumption

from ..implementations.base import Implementation
from ..implementations.protocol import Declined
from .diagnosis import Attempt
from .options import Options
from .shards import Shard, batch_size

# Someone else's code is shrunk for a bounded effort. Counting calls keeps that repeatable,
# and the clock is for code that hangs or crashes.
SHRINK_CALLS = 1000
SHRINK_SECONDS = 4

Arguments = dict[str, Any]


class _Enough(BaseException):
    """Leaves Hypothesis at once."""


class Trial:
    def __init__(self, shard: Shard, options: Options, implementation: Implementation) -> None:
        self._shard, self._options, self._implementation = shard, options, implementation
        self.count = self.declined = self.rejected = 0
        self.smallest_declined = ""
        self.edges: Counter[str] = Counter()
        self.failures: list[Attempt] = []
        self._shrink_calls, self._shrink_seconds = 0, 0.0

    def run(self, item: pytest.Function) -> None:
        __tracebackhide__ = True
        names = inspect.signature(item.obj).parameters
        arguments = {name: item.funcargs[name] for name in names if name in item.funcargs}
        shard = self._shard
        if shard.cases:
            cases = shard.cases.parts[shard.number]()
            self._run_listed(item.function.hypothesis.inner_test, arguments, cases)
        elif shard.batches:
            for batch in shard.batches:
                self._run_drawn(item, arguments, batch)
        else:
            given_by_row = {name: arguments[name] for name in item.callspec.params if name in names}
            self._attempt(item.obj, arguments, given_by_row)

    def _run_drawn(self, item: pytest.Function, arguments: Arguments, batch: int) -> None:
        __tracebackhide__ = True
        test, examples = item.function, self._options.scale.examples
        body = test.hypothesis.inner_test
        if self._options.seed is not None:
            hypothesis.seed(f"{self._options.seed}/{self._shard.claim.id}/{batch}")(test)
        explicit = len(getattr(test, "hypothesis_explicit_examples", ()))
        explicit *= Phase.explicit in settings().phases
        # Every batch has one max_examples, so a shorter batch passes over its last example.
        size, before = batch_size(examples, batch), self.count + self.declined
        spare = before + size if size < batch_size(examples, 0) else None

        @wraps(body)
        def observed(*values: Any, **named: Any) -> None:
            __tracebackhide__ = True
            nonlocal explicit
            named.update(zip(parameters, values))
            if explicit:  # An @example is not a sample, and Hypothesis reports it by itself.
                explicit -= 1
                with suppress(Declined):
                    body(**named)
            elif self.failures or self.count + self.declined != spare:
                self._attempt(body, named, {k: v for k, v in named.items() if k not in arguments})

        parameters = list(inspect.signature(body).parameters)
        test.hypothesis.inner_test = observed
        try:
            item.obj(**arguments)
        except _Enough:
            raise min(self.failures, key=Attempt.size).error from None
        finally:
            test.hypothesis.inner_test = body
            self._implementation.hurried = False

    def _run_listed(
        self, body: Callable[..., None], fixed: Arguments, cases: Iterable[Any]
    ) -> None:
        """All the cases make one Hypothesis example, so that `assume` and `event` work in them."""
        __tracebackhide__ = True

        @settings(max_examples=1, phases=[Phase.generate], database=None, deadline=None)
        @given(st.none())
        def each(_: None) -> None:
            __tracebackhide__ = True
            for case in cases:
                with suppress(Exception, pytest.fail.Exception):  # `failures` keeps what matters.
                    self._attempt(body, {**fixed, "case": case}, {"case": case})
                if self.failures:
                    return  # It is raised below, as a replay would start from the first case.

        each()
        for failure in self.failures:
            failure.error.add_note(f"Failing case: {failure.input}")
            raise failure.error

    def _attempt(self, body: Callable[..., None], arguments: Arguments, inputs: Arguments) -> None:
        __tracebackhide__ = True
        implementation, shrinking = self._implementation, bool(self.failures)
        if shrinking and self._options.target is not None:
            self._shrink_calls += 1
            if self._shrink_calls > SHRINK_CALLS or self._shrink_seconds > SHRINK_SECONDS:
                raise _Enough
        implementation.latest, implementation.hurried, began = None, shrinking, time.monotonic()
        try:
            body(**arguments)
        except Declined as declined:
            # To Hypothesis this is a pass, so shrinking never ends on a declined input.
            if not shrinking:
                self.declined += 1
                calls = filter(None, (self.smallest_declined, str(declined.args[0])))
                self.smallest_declined = min(calls, key=len)
        except UnsatisfiedAssumption:
            self.rejected += 1
            raise
        except (Exception, pytest.fail.Exception) as error:
            self.count += not shrinking
            earlier = implementation.earlier_calls()
            self.failures.append(Attempt(error, inputs, implementation.latest, earlier))
            raise
        else:
            self.count += not shrinking
            if self._shard.kind != "exhaustive" and not shrinking:
                self.edges.update(getattr(inputs.get("case"), "edges", ()))
        finally:
            self._shrink_seconds += shrinking * (time.monotonic() - began)
