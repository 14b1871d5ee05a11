"""The files that `caoli verify --json` and `--html` write, and `caoli grade --reports`."""

import json
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from ..files.output import Output, write_all
from ..reports import earlier
from .options import Options

if TYPE_CHECKING:
    from ..reports.records import Report

UNFINISHED = "the run has not finished, or was stopped before it could report"


class ReportFiles:
    """`caoli verify` makes one before the run, so a name that cannot be used is refused at once."""

    def __init__(
        self,
        json_name: str | None,
        html_name: str | None,
        force: bool,
        for_the_page: Callable[["Report"], "Report"] = lambda report: report,
        owner: str = "",
    ) -> None:
        """`caoli grade` gives the last two: a page is its student's, and is known by `owner`."""
        self._renderers: dict[Output, Callable[[Report], bytes]] = {}
        if json_name is not None:
            self._renderers[Output(json_name, force, is_earlier=earlier.is_json_report)] = _as_json
        if html_name is not None:
            page = Output(html_name, force, is_earlier=earlier.is_page)
            self._renderers[page] = lambda report: _as_page(for_the_page(report), owner)
        self.outputs = list(self._renderers)

    @property
    def uses_standard_output(self) -> bool:
        return any(output.descriptor == 1 for output in self.outputs)

    def withdraw_earlier_reports(self, unfinished: Callable[[], "Report"]) -> None:
        """Rule 3 of a verdict: a report on disk is of the latest run.

        A run can end with no chance to tidy up, as by SIGKILL. So before it does anything else,
        each file becomes a report that says that the run has not finished. Making that report
        takes some imports, and so the files are emptied first.
        """
        files = [output for output in self.outputs if not output.is_stream]
        write_all({output: [] for output in files})
        for output in files:
            output.write([self._renderers[output](unfinished())])

    def write(self, report: "Report") -> None:
        for output, render in self._renderers.items():
            output.write([render(report)])


def empty_report(asked: Options, problem: str, keyword: str = "") -> "Report":
    from .controller.ledger import Ledger

    with closing(Ledger(asked, keyword)) as ledger:
        ledger.problems.append(problem)
        return ledger.report()


def _as_json(report: "Report") -> bytes:
    return json.dumps(report, indent=2).encode() + b"\n"


def _as_page(report: "Report", owner: str) -> bytes:
    from ..reports import page

    return page.render(report, owner).encode(errors="replace")
