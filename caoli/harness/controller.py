"""Keeping the ledger, in the one process that hears from every worker."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import pytest

from ..errors import CaoLiError
from ..implementations import answers, module, unreached
from ..implementations.constants import constants_of
from ..implementations.external import split_command
from ..implementations.protocol import EIGHT
from ..reports import summary, text
from ..reports.records import Report
from . import claims_package
from .census import Census
from .findings import PROPERTY, Failure, Finding, time_out
from .ledger import Ledger
from .options import Options
from .shards import SHARD_ID
from .worker import ASSERTIONS_OFF

CONTROLLER = "caoli-controller"


class Controller:
    def __init__(self, config: pytest.Config, options: Options) -> None:
        """Raises CaoLiError for a run that could check nothing."""
        self.config, self.ledger = config, Ledger(options, _own_tests(config))
        self.report: Report | None = None
        self.loaded = _check_target(options)
        self.ledger.near_misses = self.loaded.near_misses() if self.loaded else {}
        self.constants = constants_of(self.loaded.sources) if self.loaded else ()
        self._census = Census()
        config.add_cleanup(self._census.close)
        self.folder = ""  # For what the workers on this machine share.
        if options.target is not None:
            folder = tempfile.TemporaryDirectory(prefix="caoli-", ignore_cleanup_errors=True)
            config.add_cleanup(folder.cleanup)
            self.folder = folder.name
            answers.create(self.folder)
        self._interrupted = False

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        """Let a malformed -k fail here, as a usage error, and not in every worker."""
        if self.config.option.keyword:
            hook = self.config.hook.pytest_collection_modifyitems
            hook(session=session, config=self.config, items=[])

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[CONTROLLER] = self.folder, self.constants

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        for node_id in ids:
            if shard := SHARD_ID.search(node_id):
                self.ledger.plan(shard[1], node_id)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.pytest_xdist_node_collection_finished([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error:
            cause = str(error).strip().rpartition("\n")[2]  # It may be a whole traceback.
            self.ledger.problems.append(f"worker {node.gateway.id} was lost: {cause}")

    def pytest_keyboard_interrupt(self) -> None:
        self._interrupted = True
        self.ledger.problems.append("the run was interrupted")

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.ledger.problems.append(f"pytest stopped: {excinfo.exconly().splitlines()[-1]}")

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.ledger.problems.append(f"{report.nodeid} did not load: {_cause(report)}")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """The outcome is pytest's. A finding only adds the counts, and explains a failure."""
        failure, ledger = _failure(report), self.ledger
        if sent := dict(report.user_properties).get(PROPERTY):
            finding = Finding.from_json(str(sent))
            finding.failure = finding.failure or failure
            if report.skipped and not finding.failure:
                finding.skipped = _cause(report)
                ledger.problems += [ASSERTIONS_OFF] * (finding.skipped == ASSERTIONS_OFF)
            self._census.take(finding)
            ledger.add(report.nodeid, finding)
            if report.when == "teardown":
                ledger.finished.add(report.nodeid)
        elif report.failed:
            ledger.problems.append(f"{report.nodeid} failed: {_cause(report)}")
            if failure and (shard := SHARD_ID.search(report.nodeid)):  # Its worker is gone.
                ledger.add_crash(shard[1], failure)

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        ledger, keyword, options = self.ledger, self.config.option.keyword, self.ledger.options
        is_asked = options.target is not None or options.require
        if not (ledger.total or ledger.problems or is_asked) or self.config.option.collectonly:
            return
        if not (ledger.total or ledger.problems or session.testscollected):
            return  # pytest's own status says that nothing ran.
        report = self.report = ledger.report(keyword)
        report["different_inputs"] = self._census.counts()
        nothing_ran = all(claim["verdict"] == "not-run" for claim in report["claims"])
        if report["complete"] and nothing_ran and not summary.unmet(report):
            report["problems"].append(_why_nothing_ran(report, keyword))
            if report["against"] is not None:
                session.exitstatus = pytest.ExitCode.USAGE_ERROR
        elif not summary.succeeded(report) and not session.exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if ASSERTIONS_OFF in report["problems"]:
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        if options.against_coverage and options.against and self.loaded and not self._interrupted:
            folder, limit = Path(self.folder), options.time_limit
            report["unreached"] = unreached.measure(folder, options.against, self.loaded, limit)

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        report = self.report
        is_ours = report and (report["claims"] or report["against"] or report["require"])
        if report and is_ours and not self.config.option.caoli_no_ledger:
            terminalreporter.write_sep("=", "ledger")
            terminalreporter.write_line(text.render(report))


def _check_target(options: Options) -> module.Loaded | None:
    """What the host says of a Python implementation, once it is known that the run can go ahead."""
    if sys.flags.optimize:
        raise CaoLiError(ASSERTIONS_OFF)
    if options.against is not None and options.against_command is not None:
        raise CaoLiError("give --against or --against-command, not both")
    if "keygen" in options.required and not options.keygen:
        raise CaoLiError("--require keygen needs --keygen")
    if options.target is not None and not (os.name == "posix" and hasattr(os, "killpg")):
        raise CaoLiError("checking an implementation needs a POSIX system; on Windows, use WSL")
    if options.against_command is not None:
        split_command(options.against_command)
    loaded = None
    if options.against is not None:
        loaded = module.try_loading(options.against, options.time_limit)
        offered = loaded.operations
        if not (EIGHT.keys() & offered or (offered and options.keygen) or options.require):
            hints = [
                *summary.hints(loaded.near_misses()),
                *["--keygen checks its keygen"] * len(offered),
            ]
            raise CaoLiError(". ".join([_no_operations(options.against), *hints]))
    if options.against_coverage and not (loaded and loaded.file):
        raise CaoLiError("--against-coverage needs Python source, given with --against")
    return loaded


def _no_operations(name: str) -> str:
    return f"{name} has none of the eight operations: {', '.join(EIGHT)}"


def _why_nothing_ran(report: Report, keyword: str) -> str:
    if not report["claims"]:
        return "no claim was selected, so nothing was checked"
    if report["against"] is None:
        return "every selected claim was skipped"
    if keyword:
        return f"no selected claim calls an operation that {report['against']} has"
    return _no_operations(report["against"])


def _failure(report: pytest.TestReport) -> Failure | None:
    """Only a pass or a plain skip allows a claim: not a failure that is expected, or run again."""
    if report.skipped and hasattr(report, "wasxfail"):
        return Failure(f"it is marked as expected to fail. {report.wasxfail}".strip())
    if report.passed or report.skipped:
        return None
    where = f"in {report.when}: " if report.when in ("setup", "teardown") else ""
    return time_out(report.longreprtext) or Failure(where + _cause(report))


def _cause(report: pytest.CollectReport | pytest.TestReport) -> str:
    if isinstance(report.longrepr, tuple | list):
        return report.longrepr[2].removeprefix("Skipped: ")
    if crash := getattr(report.longrepr, "reprcrash", None):
        return str(crash.message).partition("\n")[0]
    lines = report.longreprtext.strip().splitlines() or [report.outcome]
    return next((line[1:].strip() for line in lines if line.startswith("E ")), lines[-1])


def _own_tests(config: pytest.Config) -> list[str]:
    """What pytest was asked to collect, unless that is just the installed claims."""
    if config.args == [claims_package()]:
        return []
    return ["--pyargs", *config.args] if config.option.pyargs else config.args
