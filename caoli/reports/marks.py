"""The table of a class, for a terminal and as CSV. Each row is drawn from one report."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..display import printable
from ..implementations.operations import EIGHT, OPERATIONS
from . import summary
from .records import Report
from .terminal import Terminal, clipped

LONGEST_PROBLEM = 300
# A spreadsheet takes a cell that starts with one of these for a formula, unless a ' comes first.
FORMULA_STARTS = ("=", "+", "-", "@")


class Mark(NamedTuple):
    submission: str
    verdicts: dict[str, str]  # By operation.
    has_passed: bool
    problem: str


def mark_of(submission: str, report: Report, has_passed: bool) -> Mark:
    verdicts = {name: record["verdict"] for name, record in report["operations"].items()}
    problem = "; ".join(_causes(report))
    return Mark(
        submission, verdicts, has_passed, clipped(" ".join(problem.split()), LONGEST_PROBLEM)
    )


def _causes(report: Report) -> Iterator[str]:
    """What the verdicts do not tell. A plain wrong answer is left to the student's report."""
    yield from report["problems"][:1]
    for name, (_, failure) in summary.failures(report).items():
        if failure["kind"] != "wrong-answer":
            what_happened = failure["actual"].partition("\n")[0]
            yield f"{name} {what_happened}"
    yield from summary.shortfalls(report)


def as_csv(marks: Sequence[Mark], operations: Sequence[str]) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(_header(operations))
    for mark in marks:
        writer.writerow(map(_as_text, [*_cells(mark, operations), mark.problem]))
    text = file.getvalue()
    # Excel needs a byte order mark to read UTF-8. Some scripts trip on one, so ASCII gets none.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def is_csv(data: bytes) -> bool:
    """Whether it is a table of ours, to which nobody has added a column."""
    first_line = data.partition(b"\r\n")[0].decode("utf-8-sig", errors="replace")
    return first_line.split(",") in (_header(list(EIGHT)), _header(list(OPERATIONS)))


def _header(operations: Sequence[str]) -> list[str]:
    return ["submission", *operations, "passed", "problem"]


def _cells(mark: Mark, operations: Sequence[str]) -> list[str]:
    name = printable(mark.submission).replace("\n", "\\n").replace("\t", "\\t")
    return [name, *(mark.verdicts[each] for each in operations), "yes" if mark.has_passed else "no"]


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(FORMULA_STARTS) else cell


def as_lines(marks: Sequence[Mark], operations: Sequence[str], terminal: Terminal) -> Iterator[str]:
    """A problem stands below its row, since it would not fit beside it."""
    header = _header(operations)[:-1]
    rows = [_cells(mark, operations) for mark in marks]
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    yield terminal.styled("  ".join(map(str.ljust, header, widths)), "title")
    for mark, (name, *verdicts, passed) in zip(marks, rows):
        cells = [
            terminal.styled(each.ljust(width), each) for each, width in zip(verdicts, widths[1:])
        ]
        yield "  ".join([name.ljust(widths[0]), *cells, passed])
        yield from terminal.wrap(mark.problem, 4, head="  ↳ ", style="quiet")
