"""What plain pytest prints of a run: the ledger, and each fault once. With -v, it prints all."""

from typing import Any

import pytest

from ...reports import text
from ...reports.records import Report
from ...reports.terminal import Terminal
from ..findings import Finding
from ..options import Options

# pytest explains only the reports that it counts as "failed". These it counts apart.
AGAIN = ("failed again", "F", "FAILED AGAIN")


class Printer:
    """A pytest plugin. The controller registers it unless --no-ledger is given, and informs it."""

    def __init__(self, config: pytest.Config, options: Options) -> None:
        self.report: Report | None = None
        self._options = options
        self._is_brief = config.get_verbosity() < 1
        self._faults: set[str] = set()  # Each by its operation, or else by its claim.
        self._repeats: set[str] = set()  # The shards that failed with one after its first.
        self._unmarked: set[str] = set()  # The Hypothesis tests that are no claim's.

    def note_shard(self, report: pytest.TestReport, finding: Finding) -> None:
        failure = finding.failure
        if not (self._is_brief and report.failed and failure):
            return
        fault = failure.operation or finding.claim.id
        if fault in self._faults:
            self._repeats.add(report.nodeid)
        self._faults.add(fault)
        if failure.operation and self._options.target is not None:
            # The traceback is of our property, and says nothing about the code.
            report.longrepr = f"The ledger below shows the call of {failure.operation}."

    def note_other_test(self, report: pytest.TestReport) -> None:
        if "hypothesis" in report.keywords:
            self._unmarked.add(report.nodeid.partition("[")[0])

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: Any) -> tuple[str, str, str] | None:
        return AGAIN if report.failed and report.nodeid in self._repeats else None

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        lines = []
        report = self.report
        if report and (report["claims"] or report["against"] or report["require"]):
            terminalreporter.write_sep("=", "ledger")
            lines = text.render(report, Terminal.of_standard_output(), self._is_brief).split("\n")
        if self._unmarked and terminalreporter.config.option.caoli_examples:
            lines.append(
                f"--examples does not reach {min(self._unmarked)}, or any other test without the "
                "claim marker. Set its max_examples in @settings or in a Hypothesis profile."
            )
        if self._unmarked and lines:
            lines.append(
                "The seed does not reach tests without the claim marker: see --hypothesis-seed."
            )
        for line in lines:  # pytest escapes all of a string that it cannot encode, newlines too.
            terminalreporter.write_line(line)
