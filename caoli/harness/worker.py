"""Standing by while pytest runs the shards, and putting what each showed on its reports."""

import gc
import importlib
import os
import pkgutil
import sys
import warnings
from collections.abc import Generator

import pytest
from hypothesis import settings

import caoli

from ..implementations.base import Implementation
from ..implementations.protocol import NEED_TWO_PRIMES
from . import reach
from .findings import PROPERTY, Failure, Finding
from .options import Options
from .shards import Shard, operation_of, shard_of

FINDING = pytest.StashKey[Finding]()
# What a property may add to its finding, with pytest's `record_property`.
SAID = ("witness", "measurement", "count")
ASSERTIONS_OFF = "assertions are switched off by -O or PYTHONOPTIMIZE, so nothing can be checked"


class Worker:
    def __init__(self, options: Options, implementation: Implementation, parent: settings) -> None:
        self.implementation, self._options, self._settings = implementation, options, parent
        self._failed: dict[tuple[str, str], int] = {}
        self._hangs: dict[str, Failure] = {}
        self._tracers: dict[str, reach.Tracer] = {}
        self._in_claim = False

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        if not any(map(shard_of, session.items)):
            return
        # Hypothesis mixes in constants from the loaded modules of a checkout. A seed means the
        # same in every process only if all of them have loaded the same modules.
        for module in pkgutil.walk_packages(caoli.__path__, "caoli."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        gc.freeze()  # Or every full collection walks all of SymPy again.

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        self.implementation.close()
        self.implementation.answers.close()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        """Hypothesis and pytest print the integers of a claim's failing case, however long."""
        if not shard_of(item):
            return (yield)
        limit, self._in_claim = sys.get_int_max_str_digits(), True
        sys.set_int_max_str_digits(0)
        try:
            return (yield)
        finally:
            sys.set_int_max_str_digits(limit)
            self._in_claim = False

    @pytest.hookimpl(wrapper=True)
    def pytest_assertrepr_compare(self) -> Generator[None, object, object]:
        """In CI, pytest would diff whole matrices at each step of shrinking, for minutes."""
        with pytest.MonkeyPatch.context() as environment:
            for name in {"CI", "BUILD_NUMBER"} & set(os.environ if self._in_claim else ()):
                environment.delenv(name)
            return (yield)

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if not (shard := shard_of(item)):
            if item.get_closest_marker("claim"):  # pytest does not parametrise these.
                pytest.fail("a claim cannot be in a unittest.TestCase: use a plain class", False)
            return
        if sys.flags.optimize:
            pytest.skip(ASSERTIONS_OFF)
        if self._options.target is not None and not operation_of(item):
            pytest.skip("does not call the implementation")
        if operation_of(item) in NEED_TWO_PRIMES and self._options.max_n < 2:
            pytest.skip("it needs n ≥ 2, and --max-n is 1")
        if self._failed.get(_evidence(item, shard), shard.number) < shard.number:
            pytest.skip("an earlier part failed")

    @pytest.hookimpl(wrapper=True)
    def pytest_pyfunc_call(self, pyfuncitem: pytest.Function) -> Generator[None, object, object]:
        __tracebackhide__ = True
        item, shard, operation = pyfuncitem, shard_of(pyfuncitem), operation_of(pyfuncitem)
        if not shard:
            return (yield)
        from .diagnosis import Attempt, explain  # These load SymPy, which a controller never needs.
        from .feeding import fed
        from .trial import FAILED, Enough, Trial

        finding = _finding(item, shard)
        is_traced = item.config.option.caoli_trace_lines and self._options.target is None
        tracer = self._tracers.setdefault(shard.claim.id, reach.Tracer(shard.claim.id, is_traced))
        trial = Trial(finding, self.implementation, tracer.tracing(shard))
        nothing = f"the implementation has no {operation}" if operation else "no case was checked"
        try:
            if operation in self._hangs:  # One wait for each operation is enough.
                finding.failure = hang = self._hangs[operation]
                pytest.fail(f"{hang.input} {hang.actual}", pytrace=False)
            if operation and not self.implementation.may_have(operation):
                pytest.skip(nothing)
            try:
                with tracer.labelled(), warnings.catch_warnings():
                    warnings.simplefilter("error", pytest.PytestReturnNotNoneWarning)
                    with fed(item, shard, trial, self._options, self._settings):
                        yield
            except (Enough, pytest.skip.Exception):
                trial.raise_smallest()  # A skip while shrinking does not undo the failure.
                raise
        except FAILED as error:
            self._failed[_evidence(item, shard)] = shard.number
            attempts = trial.failures or [Attempt(error, {})]
            failure = finding.failure = finding.failure or explain(attempts, self.implementation)
            if failure.timed_out and failure.operation:
                self._hangs[failure.operation] = failure
            raise
        finally:
            finding.lines = tracer.lines()
            vars(finding).update(pair for pair in item.user_properties if pair[0] in SAID)
            item.stash[FINDING] = finding
        if not finding.count:
            pytest.skip(nothing)
        return True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Every report names its shard. The one that ends the call has the counts too."""
        report = yield
        if shard := shard_of(item):
            finding = item.stash.setdefault(FINDING, _finding(item, shard))
            del item.stash[FINDING]
            report.user_properties.append((PROPERTY, finding.to_json()))
        return report


def _finding(item: pytest.Item, shard: Shard) -> Finding:
    test, _ = _evidence(item, shard)
    world = shard.cases.world if shard.cases else ""
    return Finding(shard.claim, test, shard.kind, shard.number, shard.of, shard.noun, world)


def _evidence(item: pytest.Item, shard: Shard) -> tuple[str, str]:
    return item.nodeid.partition("[")[0], f"{shard.kind} {shard.noun}"
