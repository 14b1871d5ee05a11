"""The table of a class, for a terminal and as CSV. Each row is drawn from one report."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..display import printable
from ..implementations.operations import EIGHT, OPERATIONS
from ..reports import summary
from ..reports.records import Report
from ..reports.terminal import Terminal

NOT_GRADED = "not graded: the run was stopped first, or has not finished"
LONGEST_CAUSE = 300  # Besides the submission's path, which a cause may have twice.
# A spreadsheet takes text that starts so for a formula, as in =1+1, unless a ' comes first.
FORMULA = r"""(?=[\s"]*[=+\-@＝＋－＠])"""


class Mark(NamedTuple):
    submission: str
    verdicts: dict[str, str]  # By operation.
    has_passed: bool
    problem: str


def not_graded(submission: str) -> Mark:
    """Its row while it waits."""
    return Mark(submission, dict.fromkeys(OPERATIONS, "not-run"), False, NOT_GRADED)


def mark_of(submission: str, report: Report, has_passed: bool, cause: str = "") -> Mark:
    """`cause` stands for the report's first problem, where `grade` has its own way out of that."""
    verdicts = {name: record["verdict"] for name, record in report["operations"].items()}
    longest = LONGEST_CAUSE + 2 * len(submission)
    causes = [*([cause] if cause else report["problems"][:1]), *_causes(report)]
    causes = [_cut(" ".join(printable(each).split()), longest) for each in causes]
    remarks = " ".join([*summary.shortfalls(report), *summary.remarks(report)])
    problem = "; ".join(filter(None, [*causes, remarks]))
    return Mark(submission, verdicts, has_passed, problem)


def _causes(report: Report) -> Iterator[str]:
    """What the verdicts do not tell. A plain wrong answer is left to the student's report."""
    names_by_cause: dict[str, list[str]] = {}
    for name, (_, failure) in summary.failures(report).items():
        if failure["kind"] != "wrong-answer":
            names_by_cause.setdefault(failure["actual"].partition("\n")[0], []).append(name)
    yield from (f"{', '.join(names)} {cause}" for cause, names in names_by_cause.items())


def _cut(cause: str, longest: int) -> str:
    """A compiler's first error is the true one, so it is the start that is kept."""
    return cause if len(cause) <= longest else f"{cause[:longest]} …"


def as_csv(marks: Sequence[Mark], operations: Sequence[str]) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(_header(operations))
    for mark in marks:
        writer.writerow(as_text(cells_of(mark)[name]) for name in _header(operations))
    text = file.getvalue()
    # Excel needs a byte order mark to read UTF-8. Some scripts trip on one, so ASCII gets none.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def is_csv(data: bytes) -> bool:
    """Whether it is a table of ours, to which nobody has added a column."""
    first_line = data.partition(b"\r\n")[0].decode("utf-8-sig", errors="replace")
    return first_line.split(",") in (_header(list(EIGHT)), _header(list(OPERATIONS)))


def names_if_all_wait(data: bytes) -> list[str] | None:
    """Its submissions, if it is a table just as we write it, in which no row has a mark."""
    with suppress(UnicodeError, csv.Error):
        if is_csv(data):
            header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
            names = [without_guards(row[0]) for row in rows if row]
            if data == as_csv(list(map(not_graded, names)), header[1:-2]):
                return names
    return None


def _header(operations: Sequence[str]) -> list[str]:
    return ["submission", *operations, "passed", "problem"]


def name_of(mark: Mark) -> str:
    return printable(mark.submission).replace("\n", "\\n").replace("\t", "\\t")


def cells_of(mark: Mark) -> dict[str, str]:
    """By the name of each column that a table may have."""
    verdicts = dict.fromkeys(OPERATIONS, "not-run") | mark.verdicts
    passed = "yes" if mark.has_passed else "no"
    return {"submission": name_of(mark), **verdicts, "passed": passed, "problem": mark.problem}


def as_text(cell: str, delimiter: str = ",") -> str:
    """A spreadsheet may split at another mark than the file's own, and inside quotes too."""
    splits = ";" if delimiter == "," else ";,"
    return re.sub(rf"(?:^|(?<=[{splits}])){FORMULA}", "'", cell)


def without_guards(cell: str) -> str:
    """A spreadsheet may save the ' of `as_text` again, or drop it."""
    return re.sub(rf"(?:^|(?<=[;,]))'{FORMULA}", "", cell).strip()


def as_lines(marks: Sequence[Mark], operations: Sequence[str], terminal: Terminal) -> Iterator[str]:
    """A problem stands below its row, since it would not fit beside it."""
    from rich.cells import cell_len, set_cell_size  # Some letters fill two columns, and some none.

    header = _header(operations)[:-1]
    rows = [[cells_of(mark)[name] for name in header] for mark in marks]
    widths = [max(map(cell_len, column)) for column in zip(header, *rows)]
    yield terminal.styled("  ".join(map(str.ljust, header, widths)), "title")
    for mark, (name, *verdicts, passed) in zip(marks, rows):
        cells = [
            terminal.styled(each.ljust(width), each) for each, width in zip(verdicts, widths[1:])
        ]
        yield "  ".join([set_cell_size(name, widths[0]), *cells, passed])
        yield from terminal.wrap(mark.problem, 4, head="  ↳ ", style="quiet")
