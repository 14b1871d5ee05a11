"""Keeping the ledger, in the one process that hears from every worker."""

import os
import tempfile
from pathlib import Path
from typing import Any

import pytest

from ...implementations import unreached
from ...implementations.constants import constants_of
from ...implementations.process import Surroundings
from ...reports import summary
from ...reports.records import Report
from .. import claims_package, problems, target, undocumented
from ..findings import PROPERTY, Failure
from ..options import Options
from ..run import IMPLEMENTATION
from ..shards import claim_id_in
from . import confirm, outcomes, probe
from .ledger import Ledger
from .printing import Printer

CONTROLLER = "caoli-controller"  # Its name as a plugin, and in what xdist hands each worker.
INTERRUPTED = "the run was interrupted"


class Controller:
    """A pytest plugin, in the process that the user started.

    pytest and xdist tell it of the shards that were collected, of each report, and of anything
    that goes wrong. At the end of the session it makes `report`, and sets the exit status.
    """

    def __init__(self, config: pytest.Config, options: Options) -> None:
        """Raises CaoLiError for a run that could check nothing."""
        self._config = config
        self._options = options
        self._surroundings = Surroundings.current()
        self._loaded = target.check(options)
        self._workers = 0  # Of xdist's.
        self._is_hurried = False  # After Ctrl-C, the code is asked nothing more.
        self._has_checked_nothing = False
        self._unreached: list[unreached.Unreached] | None = None
        self._printer = Printer(config, options)
        if not config.option.caoli_no_ledger:
            config.pluginmanager.register(self._printer)
        self.ledger = Ledger(options, config.option.keyword, _own_tests(config))
        self.report: Report | None = None
        # These two are handed to each worker.
        self.constants = constants_of(self._loaded.sources) if self._loaded else ()
        self.folder = ""  # For the logs of --against-coverage.
        config.add_cleanup(self._tidy_up)
        self._temporary = None
        if options.against_coverage:
            self._temporary = tempfile.TemporaryDirectory(
                prefix="caoli-", ignore_cleanup_errors=True
            )
            self.folder = self._temporary.name

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        self._workers += 1
        undocumented.to_send(node)[CONTROLLER] = self.folder, self.constants, self._options.seed

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        for node_id in ids:
            if claim_id := claim_id_in(node_id):
                self.ledger.plan(claim_id, node_id)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.pytest_xdist_node_collection_finished([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error:
            cause = str(error).strip().rpartition("\n")[2]  # It may be a whole traceback.
            self.ledger.problems.append(
                problems.of_a_stop(f"worker {undocumented.worker_name(node)} was lost: {cause}")
            )

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self._is_hurried = excinfo.type is KeyboardInterrupt  # xdist's -x stops with a subclass.
        self.ledger.problems.append(INTERRUPTED)

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        stop = problems.of_a_stop(f"pytest stopped: {excinfo.exconly().splitlines()[-1]}")
        self.ledger.problems.append(problems.of_the_machine(excinfo.value) or stop)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            stop = f"{report.nodeid} did not load: {outcomes.cause(report)}"
            self.ledger.problems.append(problems.of_a_stop(stop))

    @pytest.hookimpl(tryfirst=True)  # The printer must hear of a report before pytest's own does.
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if finding := outcomes.finding_in(report):
            # pytest keeps every report, and a long run's findings would fill the memory.
            report.user_properties = [it for it in report.user_properties if it[0] != PROPERTY]
            self.ledger.add(report.nodeid, finding)
            self._printer.note_shard(report, finding)
            if report.when == "teardown":
                self.ledger.finished.add(report.nodeid)
            return
        self._printer.note_other_test(report)
        if not report.failed:
            return
        cause = outcomes.cause(report)
        if claim_id := claim_id_in(report.nodeid):  # A shard with no finding has lost its worker.
            failure = Failure(actual=cause, problem=f"a worker was lost while it ran {claim_id}")
            self.ledger.add_lost(claim_id, report.nodeid, failure)
        else:
            test = os.path.relpath(self._config.rootpath / report.nodeid, self._surroundings.folder)
            self.ledger.problems.append(f"{test} failed: {cause}")

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if not self._has_something_to_report(session):
            return
        if not self._is_hurried:
            try:
                self._ask_the_code_more()
            except Exception as error:
                if not (problem := problems.of_the_machine(error)):
                    raise
                self.ledger.problems.append(problem)
        self.report = self._printer.report = self._make_report()
        session.exitstatus = self._exit_status(self.report, session.exitstatus)

    def _tidy_up(self) -> None:
        if self.report is None and self.ledger.total and not self._config.option.collectonly:
            # A signal came while pytest was ending the session, and before our turn.
            self.ledger.problems.append(INTERRUPTED)
            self.report = self._make_report()
        self.ledger.close()
        if self._temporary:
            self._temporary.cleanup()

    def _has_something_to_report(self, session: pytest.Session) -> bool:
        if self._config.option.collectonly:
            return False
        if self.ledger.total or self.ledger.problems:
            return True
        # No claim was selected. If no other test was either, pytest's own status says so.
        is_asked = self._options.target is not None or self._options.require
        return bool(is_asked and session.testscollected)

    def _is_fatal(self) -> bool:
        return any(isinstance(problem, problems.Fatal) for problem in self.ledger.problems)

    def _exit_status(self, report: Report, pytests: int) -> int:
        if self._is_fatal():
            return pytest.ExitCode.USAGE_ERROR
        if self._has_checked_nothing:
            return pytests if report["against"] is None else pytest.ExitCode.USAGE_ERROR
        if pytests or summary.succeeded(report):
            return pytests
        return pytest.ExitCode.TESTS_FAILED

    def _make_report(self) -> Report:
        report = self.ledger.report()
        if self._loaded:
            report["near_misses"] = self._loaded.near_misses()
            report["not_functions"] = self._loaded.not_functions
            report["borrowed"] = self._loaded.borrowed
        if self._unreached is not None:
            report["unreached"] = self._unreached
        self._has_checked_nothing = _checked_nothing(report)
        if self._has_checked_nothing:
            report["problems"].append(_why_nothing_ran(report, self._config.option.keyword))
        return report

    def _ask_the_code_more(self) -> None:
        """The workers have ended, so only one copy of the code runs here."""
        options = self._options
        implementation = self._config.stash[IMPLEMENTATION]
        had_copies = self._workers > 1 and options.target is not None
        # Clearing one call may bring another into the report, so this goes on until none is left.
        while failure := self.ledger.next_to_try():
            tried = confirm.tried_again(failure, implementation, options, had_copies)
            self.ledger.revise(failure, tried)
        if options.target is not None:
            probe.diagnose(self.ledger, options)
        if options.against_coverage and options.against and self._loaded and not self._is_fatal():
            self._unreached = unreached.measure(
                Path(self.folder),
                options.against,
                self._loaded,
                options.time_limit,
                self._surroundings,
            )


def _checked_nothing(report: Report) -> bool:
    """Whether no claim ran, though nothing went wrong and nothing required is missing."""
    nothing_ran = all(claim["verdict"] == "not-run" for claim in report["claims"])
    return nothing_ran and not report["problems"] and not summary.unmet(report)


def _why_nothing_ran(report: Report, keyword: str) -> str:
    name = report["against"]
    if not report["claims"]:
        return "no claim was selected, so nothing was checked"
    if name is None:
        return "every selected claim was skipped"
    if keyword or report["only"]:
        return f"no selected claim calls an operation that {name} answers"
    if report["different_inputs"]:
        return f"{name} answers none of the eight operations: it declined every input"
    return target.no_operations(name)


def _own_tests(config: pytest.Config) -> list[str]:
    """What pytest was asked to collect and how, unless `caoli verify` can do the same."""
    if config.args == [claims_package()] or config.option.caoli_claims:
        return []
    profile = config.getoption("--hypothesis-profile", None)
    flags = ["--pyargs"] if config.option.pyargs else []
    return [*flags, *config.args, *([f"--hypothesis-profile={profile}"] if profile else [])]
