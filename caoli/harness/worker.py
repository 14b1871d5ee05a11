"""Running shards, in an xdist worker or a plain pytest process, and recording what each showed."""

import gc
import importlib
import json
import pkgutil
import sys
from collections.abc import Generator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import pytest

import caoli

from ..implementations.base import Implementation, InProcess
from ..implementations.external import Command, PythonModule, split_command
from ..implementations.protocol import NEED_TWO_PRIMES
from . import reach
from .options import Options
from .shards import Shard

if TYPE_CHECKING:
    from .diagnosis import Failure

RECORD = "caoli"
FOUND = pytest.StashKey[dict[str, Any]]()
# What a property may add to its record, with pytest's `record_property`.
SAID = ("witness", "measurement", "count")
ASSERTIONS_OFF = "assertions are switched off by -O or PYTHONOPTIMIZE, so nothing can be checked"
# Tracing is slow, and the other shards walk the same lines.
TRACED_SHARDS = {"sampled": 0, "listed": 0, "witness": 0, "symbolic": 3, "measured": 3}


def shard_of(item: pytest.Item) -> Shard | None:
    shard = item.callspec.params.get("caoli_shard") if hasattr(item, "callspec") else None
    return shard if isinstance(shard, Shard) else None


def calls_implementation(item: pytest.Item) -> bool:
    shard = shard_of(item)
    return bool(shard and shard.claim.operation) and "implementation" in getattr(
        item, "fixturenames", ()
    )


class Worker:
    def __init__(self, options: Options, coverage_settings: str, trace_lines: bool) -> None:
        self.implementation: Implementation = InProcess()
        if options.against is not None:
            self.implementation = PythonModule(
                options.against, options.time_limit, coverage_settings
            )
        elif options.against_command is not None:
            self.implementation = Command(
                split_command(options.against_command), options.time_limit
            )
        self._options, self._trace_lines = options, trace_lines and options.target is None
        self._failed: dict[tuple[str, str], int] = {}
        self._hangs: dict[str | None, Failure] = {}

    def pytest_collection_finish(self) -> None:
        # Hypothesis mixes in constants from the loaded modules of a checkout. A seed means the
        # same in every process only if all of them have loaded the same modules.
        for module in pkgutil.walk_packages(caoli.__path__, "caoli."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        gc.freeze()  # Or every full collection walks all of SymPy again.

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        self.implementation.close()

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if not (shard := shard_of(item)):
            return
        operation, calls = shard.claim.operation, calls_implementation(item)
        if sys.flags.optimize:
            pytest.fail(ASSERTIONS_OFF, pytrace=False)
        if self._options.target is not None and not calls:
            pytest.skip("does not call the implementation")
        if calls and operation in NEED_TWO_PRIMES and self._options.max_n < 2:
            pytest.skip("it needs n ≥ 2, and --max-n is 1")
        if self._failed.get(_evidence(item, shard), shard.number) < shard.number:
            pytest.skip("an earlier part failed")

    @pytest.hookimpl(tryfirst=True)
    def pytest_pyfunc_call(self, pyfuncitem: pytest.Function) -> bool | None:
        __tracebackhide__ = True
        if not (shard := shard_of(pyfuncitem)):
            return None
        from .diagnosis import Attempt, explain  # These load SymPy, which a controller never needs.
        from .trial import Trial

        found = pyfuncitem.stash[FOUND] = {}
        operation = shard.claim.operation if calls_implementation(pyfuncitem) else None
        if hang := self._hangs.get(operation):
            found["failure"] = asdict(hang)
            pytest.fail(f"{hang.input} {hang.actual}", pytrace=False)
        trial = Trial(shard, self._options, self.implementation)
        traced = self._trace_lines and shard.number == TRACED_SHARDS.get(shard.kind)
        try:
            if not operation or self.implementation.may_have(operation):
                with reach.watching(shard.claim.id, found if traced else None):
                    trial.run(pyfuncitem)
        except pytest.xfail.Exception:
            raise
        except (Exception, pytest.fail.Exception) as error:
            self.implementation.hurried = False
            failure = explain(trial.failures or [Attempt(error, {})], self.implementation)
            found["failure"] = asdict(failure)
            self._failed[_evidence(pyfuncitem, shard)] = shard.number
            if failure.timed_out:  # One wait for each operation is enough.
                self._hangs[failure.operation] = failure
            raise
        finally:
            for name in ("count", "declined", "rejected", "smallest_declined", "edges"):
                found[name] = getattr(trial, name)
        if not trial.count:
            pytest.skip(
                f"the implementation has no {operation}" if operation else "no case was checked"
            )
        return True

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        shard, found = shard_of(item), item.stash.get(FOUND, {})
        ended = report.skipped or (call.when == "call" and (report.passed or "failure" in found))
        if shard and ended and call.when != "teardown":
            record = {
                "claim": asdict(shard.claim),
                "test": item.nodeid.partition("[")[0].rpartition("::")[2],
                **{name: getattr(shard, name) for name in ("kind", "number", "of", "noun")},
                "world": shard.cases.world if shard.cases else "",
                **found,
                **{name: value for name, value in item.user_properties if name in SAID},
            }
            if report.skipped:
                record |= {"skipped": _reason(report), "failure": None}
            # As text, since xdist cannot send every value.
            report.user_properties.append((RECORD, json.dumps(record)))
        return report


def _evidence(item: pytest.Item, shard: Shard) -> tuple[str, str]:
    return item.nodeid.partition("[")[0], shard.kind


def _reason(report: pytest.TestReport) -> str:
    if isinstance(report.longrepr, tuple):
        return report.longrepr[2].removeprefix("Skipped: ")
    return "it is marked as expected to fail"
