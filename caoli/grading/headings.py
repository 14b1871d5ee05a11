"""Telling our columns in a table from the teacher's, by their headings."""

import re
from collections.abc import Sequence

from ..errors import FileError
from ..implementations.operations import OPERATIONS

# For each of our columns but the first, what we write there. In `problem` it may be anything.
OUR_CELLS = {
    **dict.fromkeys(OPERATIONS, ("holds", "failed", "timed-out", "not-run")),
    "passed": ("yes", "no"),
    "problem": (),
}
OUR_NAMES = ("submission", *OUR_CELLS)
RUN_TOGETHER = (
    "several of our columns stand in one cell, as when a spreadsheet that separates with ; has "
    "opened a file with commas. Split that column at its commas (Text to Columns), and save again"
)


def is_header(cells: Sequence[str]) -> bool:
    names = set(map(_plain, cells))
    return "submission" in names and not names.isdisjoint(OUR_CELLS)


def hides_a_column(cells: Sequence[str]) -> bool:
    """Whether a header's cell has one of ours with more beside it, as in `problem;Grade`."""
    parts = [part for cell in cells for part in re.split("[,;\t]", cell)]
    hidden = set(OUR_NAMES).intersection(parts) - set(map(_plain, cells))
    return bool(hidden) and is_header(parts)


def our_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[str, int]:
    """The place of each that the table has. Raises FileError if one cannot be told."""
    # Then the teacher has not respelt our headings, and so may have one of their own like ours.
    is_our_spelling = not set(OUR_NAMES).isdisjoint(cell.strip() for cell in header)
    columns = {}
    for name in OUR_NAMES:
        alike = [at for at, cell in enumerate(header) if _plain(cell) == name]
        exact = [at for at in alike if header[at] == name]
        places = exact or [at for at in alike if header[at].strip() == name] or alike
        if not places:
            continue
        is_in_doubt = is_our_spelling and header[places[0]].strip() != name
        if len(places) > 1 or (is_in_doubt and not _may_be_ours(name, places[0], rows)):
            headings = " or ".join(f'"{header[at]}" (column {at + 1})' for at in places)
            raise FileError(
                f'we cannot tell whether our column "{name}" is {headings}. '
                "Spell ours exactly so, and give any of your own another name"
            )
        columns[name] = places[0]
    return columns


def _may_be_ours(name: str, column: int, rows: Sequence[Sequence[str]]) -> bool:
    cells = {_plain(row[column]) for row in rows if column < len(row)}
    return name == "submission" or cells <= {"", *OUR_CELLS[name]}


def _plain(cell: str) -> str:
    return cell.strip().casefold()
