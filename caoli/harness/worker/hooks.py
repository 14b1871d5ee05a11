"""Standing by while pytest runs the shards, and putting what each showed on its reports."""

import gc
import importlib
import pkgutil
import sys
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import pytest
from hypothesis import settings

import caoli

from ...implementations.base import Implementation
from ...implementations.operations import OPERATIONS
from ...implementations.protocol import CannotStart
from ...reports.summary import ABSENT
from .. import domains, listing, problems, undocumented
from ..claims import Claim
from ..explain import explain
from ..failed_case import FailedCase
from ..findings import PROPERTY, Failure, Finding, Skip
from ..options import Options
from ..run import IMPLEMENTATION, RUN
from ..shards import Shard, operation_of, row_id, row_values, shard_of
from ..shrinking import Stop
from . import recorded, supply
from .tracing import Tracer
from .watch import SKIPS, TEST_FAILURES, Watch

# An item's finding, from when it has something to tell until the next report takes it.
FINDING = pytest.StashKey[Finding]()
FROM_A_SOURCE = (
    "This case is one of the {}, which know only the arguments of `cases`, and not the rest of "
    "your strategy. If your statement is not about it, say so with `assume`."
)


class Worker:
    """A pytest plugin, one in each process that runs tests. It leaves all but claims alone.

    For each shard, pytest calls `pytest_runtest_setup`, which may skip it, and then
    `pytest_pyfunc_call`, which runs it. `pytest_runtest_makereport` follows each of those.
    """

    def __init__(self, config: pytest.Config, options: Options, parent: settings) -> None:
        self._config = config
        self._options = options
        self._settings = parent  # Hypothesis's, for the claims alone.
        # For each series of shards, the number of the one that failed. Later ones are skipped.
        self._failed: dict[tuple[str, str, str], int] = {}
        # For each operation, its hang. Its later shards fail with that, and do not wait again.
        self._hangs: dict[str | None, Failure] = {}
        self._tracers: dict[str, Tracer] = {}  # By claim id.
        self._untold_claims: list[Claim] = []  # They go to the controller with the first finding.
        self._untold_sources: dict[str, str] = {}  # So does the code of their tests.
        self._has_claims = False
        self._is_in_claim = False

    @property
    def implementation(self) -> Implementation:
        return self._config.stash[IMPLEMENTATION]

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        shards = filter(None, map(shard_of, session.items))
        self._untold_claims = list(dict.fromkeys(shard.claim for shard in shards))
        self._has_claims = bool(self._untold_claims)
        if not self._has_claims:
            return
        if self._options.claims:
            self._untold_sources = listing.sources(session.items)
        # Hypothesis mixes in constants from the loaded modules of a checkout. A seed means the
        # same in every process only if all of them have loaded the same modules.
        for module in pkgutil.walk_packages(caoli.__path__, "caoli."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        gc.freeze()  # Or every full collection walks all of SymPy again.

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        self.implementation.close()
        if self._has_claims:
            gc.freeze()  # Or pytest's last collections would walk all our cached cases five times.

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        """Let Hypothesis and pytest print the integers of a claim's failing case, however long."""
        if not shard_of(item):
            return (yield)
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        self._is_in_claim = True
        try:
            return (yield)
        finally:
            sys.set_int_max_str_digits(limit)
            self._is_in_claim = False

    @pytest.hookimpl(wrapper=True)
    def pytest_assertrepr_compare(self) -> Generator[None, object, object]:
        """In CI, pytest would diff whole matrices at each step of shrinking, for minutes."""
        with pytest.MonkeyPatch.context() as environment:
            if self._is_in_claim:
                environment.delenv("CI", raising=False)
                environment.delenv("BUILD_NUMBER", raising=False)
            return (yield)

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        shard = shard_of(item)
        if not shard:
            if item.get_closest_marker("claim"):  # pytest does not parametrise these.
                pytest.fail("a claim cannot be in a unittest.TestCase: use a plain class", False)
            return
        finding = item.stash[FINDING] = _new_finding(item, shard)
        if sys.flags.optimize:
            _give_up(finding, problems.ASSERTIONS_OFF)
        if reason := self._why_nothing_to_ask(item, shard):
            _skip(finding, reason)
        if self._failed.get(finding.series, shard.number) < shard.number:
            _skip(finding, "an earlier part failed")

    def _why_nothing_to_ask(self, item: pytest.Item, shard: Shard) -> str:
        if self._options.target is not None and not operation_of(item):
            return "does not call the implementation"
        operation = OPERATIONS.get(operation_of(item) or "")
        options = item.config.stash[RUN].options
        if operation and options.largest_n < operation.least_n:
            flag = "--max-n" if options.max_n < operation.least_n else "--max-bits"
            return f"it needs n ≥ {operation.least_n}, and {flag} allows no such key"
        return domains.why_out_of_reach(shard.drawn.domain, options)

    @pytest.hookimpl(wrapper=True)
    def pytest_pyfunc_call(self, pyfuncitem: pytest.Function) -> Generator[None, object, object]:
        __tracebackhide__ = True
        shard = shard_of(pyfuncitem)
        if not shard:
            return (yield)
        finding = _new_finding(pyfuncitem, shard)
        try:
            self._require_operation(operation_of(pyfuncitem), finding)
            with self._running(pyfuncitem, shard, finding):
                yield
        finally:
            pyfuncitem.stash[FINDING] = finding  # Only now, or a subtest's report would take it.
        return True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Every report names its shard. The one that ends the call has the counts too."""
        report = yield
        if undocumented.sent_to_the_worker(item.config) is not None:
            report.user_properties = recorded.made_plain(report.user_properties)
        if shard := shard_of(item):
            finding = item.stash.setdefault(FINDING, _new_finding(item, shard))
            del item.stash[FINDING]
            if call.excinfo and (problem := problems.of_a_test(call.excinfo.value)):
                finding.failure = Failure(actual=problem, problem=problem)
            finding.collected, self._untold_claims = self._untold_claims, []
            finding.sources, self._untold_sources = self._untold_sources, {}
            report.user_properties.append((PROPERTY, finding.to_text()))
        return report

    def _require_operation(self, operation: str | None, finding: Finding) -> None:
        """End the shard now, if its operation is absent or is known to hang."""
        __tracebackhide__ = True
        if operation is None:
            return
        if hang := self._hangs.get(operation):
            finding.failure = hang
            pytest.fail(f"{hang.input} {hang.actual}", pytrace=False)
        try:
            is_there = self.implementation.may_have(operation)
        except CannotStart as error:
            _give_up(finding, f"{self._options.target} {error}")
        if not is_there:
            _skip(finding, ABSENT.format(operation))

    @contextmanager
    def _running(self, item: pytest.Function, shard: Shard, finding: Finding) -> Iterator[None]:
        """Around pytest's call of the test. Afterwards the finding is complete."""
        __tracebackhide__ = True
        target = self._options.target
        is_traced = item.config.option.caoli_trace_lines and target is None
        tracer = self._tracers.setdefault(shard.claim.id, Tracer(shard.claim.id, is_traced))
        must_answer = None if target is None else operation_of(item)
        watch = Watch(finding, self.implementation, must_answer, tracer.tracing(shard))
        try:
            with (
                tracer.labelled(),
                _ending_in_the_smallest_failure(watch),
                supply.with_cases(item, shard, watch, self._options, self._settings),
            ):
                yield
        except SKIPS:
            raise
        except TEST_FAILURES as error:
            self._note_failure(finding, watch.failures or [FailedCase(error, {})])
            _add_its_origin(finding, item, shard)
            raise
        finally:
            finding.lines = tracer.lines()
            finding.imports_caoli = self.implementation.imports_caoli
            recorded.take(finding, dict(item.user_properties))
        if watch.cannot_start:
            _give_up(finding, f"{target} {watch.cannot_start}")
        if finding.checked:
            return
        if watch.unanswered:
            _give_up(
                finding,
                f"{target} gave no answer to the tests of {must_answer}, though they passed. "
                "Is there another fixture named implementation, as in a conftest.py?",
            )
        if finding.declined:
            _skip(finding, self.implementation.all_declined)
        if watch.skip_reason is not None:
            _skip(finding, watch.skip_reason, Skip.EVERY_CASE)
        reason = "no case met its condition" if finding.left_out else "no case was drawn"
        _skip(finding, reason, Skip.CONDITION)

    def _note_failure(self, finding: Finding, failures: list[FailedCase]) -> None:
        self._failed[finding.series] = finding.number
        finding.failure = explain(failures, self.implementation)
        if (
            finding.failure.untried_calls
            and finding.failure.timed_out
            and self._hangs_again(failures)
        ):
            finding.failure.is_hang = True
            self._hangs[finding.failure.operation] = finding.failure
        self.implementation.close()  # What it remembers must not reach the next shard.

    def _hangs_again(self, failures: list[FailedCase]) -> bool:
        """One time-out on a busy machine must not cost the operation all its other shards."""
        first, *others = (each.exchange for each in failures if each.exchange and each.timed_out)
        with suppress(CannotStart):
            return bool(others) or self.implementation.exchange(first.call).timed_out
        return False


@contextmanager
def _ending_in_the_smallest_failure(watch: Watch) -> Iterator[None]:
    """A shard with a failed case has failed, though it was stopped, skipped or excused since."""
    __tracebackhide__ = True
    with warnings.catch_warnings():
        warnings.simplefilter("error", pytest.PytestReturnNotNoneWarning)
        try:
            with suppress(Stop):
                yield
        except SKIPS:
            watch.raise_smallest()
            raise
        watch.raise_smallest()


def _new_finding(item: pytest.Item, shard: Shard) -> Finding:
    return Finding(
        claim=shard.claim,
        test=item.nodeid.partition("[")[0],
        row=row_id(item),
        has_draws=bool(shard.source and undocumented.data_names(getattr(item, "function", None))),
        kind=shard.kind,
        noun=shard.noun,
        number=shard.number,
        total=shard.total,
        world=shard.source.world if shard.source else "",
    )


def _add_its_origin(finding: Finding, item: pytest.Item, shard: Shard) -> None:
    """Where a statement broke, add the row of a @given test, and a source that may overreach."""
    failure = finding.failure
    if not failure or failure.operation or not (shard.source or shard.kind == "sampled"):
        return
    row = [f"{name} = {value!r}" for name, value in row_values(item).items()]
    failure.input = "\n".join(filter(None, [failure.input, *row]))
    if shard.source and failure.case and not shard.drawn.is_whole:
        name = shard.noun.partition(" (")[0]
        name = f"cases {name}" if shard.kind == "bulk" else name
        failure.note = f"{failure.note} {FROM_A_SOURCE.format(name)}".strip()
        failure.is_doubtful = True


def _skip(finding: Finding, reason: str, why: Skip = Skip.NOTHING_TO_ASK) -> NoReturn:
    finding.why_skipped = why
    pytest.skip(reason)


def _give_up(finding: Finding, problem: str) -> NoReturn:
    """Skip the shard, and leave the run incomplete."""
    finding.problem = problem
    _skip(finding, problem.partition("\n")[0])
