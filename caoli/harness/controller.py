"""Keeping the ledger, in the one process that hears from every worker."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import pytest

from ..errors import CaoLiError
from ..implementations import unreached
from ..implementations.external import PythonModule, split_command
from ..implementations.protocol import EIGHT, no_operations
from ..reports import text
from ..reports.summary import Record, succeeded
from .ledger import Ledger
from .options import Options
from .shards import SHARD_ID
from .worker import ASSERTIONS_OFF, RECORD

CONTROLLER = "caoli-controller"


class Controller:
    def __init__(self, config: pytest.Config, options: Options) -> None:
        """Raises CaoLiError for a run that could check nothing."""
        self.config, self.ledger = config, Ledger(options)
        self.report: Record | None = None
        self.coverage_settings = ""
        loaded = _check_target(options)
        if options.against_coverage:
            if not loaded.get("file"):
                raise CaoLiError("--against-coverage needs Python source, given with --against")
            folder = tempfile.TemporaryDirectory(prefix="caoli-", ignore_cleanup_errors=True)
            config.add_cleanup(folder.cleanup)
            self.coverage_settings = unreached.prepare(
                Path(folder.name), loaded["file"], loaded["package"]
            )

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        """Let a malformed -k fail here, as a usage error, and not in every worker."""
        if self.config.option.keyword:
            hook = self.config.hook.pytest_collection_modifyitems
            hook(session=session, config=self.config, items=[])

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[CONTROLLER] = self.coverage_settings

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
        self.ledger.problems.append("the run was interrupted")

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.ledger.problems.append(f"pytest stopped: {excinfo.exconly().splitlines()[-1]}")

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.ledger.problems.append(f"{report.nodeid} did not load: {_cause(report)}")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if record := dict(report.user_properties).get(RECORD):
            self.ledger.add(report.nodeid, json.loads(str(record)))
        elif report.failed and ASSERTIONS_OFF in report.longreprtext:
            self.ledger.problems.append(ASSERTIONS_OFF)
        elif report.failed:
            self.ledger.problems.append(f"{report.nodeid} failed: {_cause(report)}")

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        ledger, keyword = self.ledger, self.config.option.keyword
        if not (ledger.total or ledger.problems) or self.config.option.collectonly:
            return
        report = self.report = ledger.report(keyword)
        if report["complete"] and all(c["verdict"] == "not-run" for c in report["claims"]):
            report["problems"].append(_nothing_ran(report, keyword))
            if report["against"] is not None:
                session.exitstatus = pytest.ExitCode.USAGE_ERROR
        elif not succeeded(report) and not session.exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if ASSERTIONS_OFF in report["problems"]:
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        if self.coverage_settings:
            report["unreached"] = unreached.measure(self.coverage_settings)

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.report and self.report["claims"] and not self.config.option.caoli_no_ledger:
            terminalreporter.write_sep("=", "ledger")
            terminalreporter.write_line(text.render(self.report))


def _check_target(options: Options) -> dict[str, Any]:
    """What the host says of a Python implementation, once it is known that the run can go ahead."""
    if sys.flags.optimize:
        raise CaoLiError(ASSERTIONS_OFF)
    if options.against is not None and options.against_command is not None:
        raise CaoLiError("give --against or --against-command, not both")
    if options.target is not None and not (os.name == "posix" and hasattr(os, "killpg")):
        raise CaoLiError("checking an implementation needs a POSIX system; on Windows, use WSL")
    if options.against_command is not None:
        split_command(options.against_command)
    if options.against is None:
        return {}
    module = PythonModule(options.against, options.time_limit)
    module.try_loading()
    offered = module.loaded["operations"]
    if not (EIGHT.keys() & offered or (offered and options.keygen)):
        raise CaoLiError(
            no_operations(options.against) + ". --keygen checks its keygen" * bool(offered)
        )
    return module.loaded


def _nothing_ran(report: Record, keyword: str) -> str:
    if report["against"] is None:
        return "every selected claim was skipped"
    if keyword:
        return f"no selected claim calls an operation that {report['against']} has"
    return no_operations(report["against"])


def _cause(report: pytest.CollectReport | pytest.TestReport) -> str:
    if crash := getattr(report.longrepr, "reprcrash", None):
        return str(crash.message).partition("\n")[0]
    lines = report.longreprtext.strip().splitlines()
    return next((line[1:].strip() for line in lines if line.startswith("E ")), lines[-1])
