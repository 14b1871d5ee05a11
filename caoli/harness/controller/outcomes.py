"""Reading pytest's reports. No verdict is better than the outcome that pytest gave."""

import pytest

from ...display import without_colours
from .. import undocumented
from ..findings import PROPERTY, Failure, Finding, stopped_by_pytest_timeout


def finding_in(report: pytest.TestReport) -> Finding | None:
    """The worker's finding, with pytest's outcome added. Only a shard's reports have one."""
    sent = dict(report.user_properties).get(PROPERTY)
    if not sent:
        return None
    finding = Finding.from_text(str(sent))
    finding.failure = finding.failure or failure_in(report)
    if report.skipped and not finding.failure:
        finding.skipped = cause(report)
    return finding


def failure_in(report: pytest.TestReport) -> Failure | None:
    """Only a pass or a plain skip allows a claim: not a failure that is expected, or run again."""
    if report.skipped and (reason := undocumented.reason_of_xfail(report)) is not None:
        return Failure(actual=f"it is marked as expected to fail. {reason}".strip())
    if report.passed or report.skipped:
        return None
    where = f"in {report.when}: " if report.when in ("setup", "teardown") else ""
    return stopped_by_pytest_timeout(report.longreprtext) or Failure(actual=where + cause(report))


def cause(report: pytest.CollectReport | pytest.TestReport) -> str:
    """One line that says why it was skipped, or failed."""
    if (reason := undocumented.reason_of_skip(report)) is not None:
        return reason or "it was skipped"
    if message := undocumented.crash_message(report):
        return message.partition("\n")[0]
    lines = without_colours(report.longreprtext).strip().splitlines() or [report.outcome]
    errors = [line[1:].strip() for line in lines if line.startswith("E ")]
    return errors[0] if errors else lines[-1]
