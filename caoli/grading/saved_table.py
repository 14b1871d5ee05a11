"""A table of marks as a file has it, which a teacher may have added to in a spreadsheet."""

import csv
import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..errors import FileError
from . import headings, marks
from .marks import Mark
from .table_text import TableText

DELIMITERS = ",;\t"
SAVE_AGAIN = "Save it as CSV again, or name another file"


class Row(NamedTuple):
    cells: list[str]
    text: str  # As the file has it, with its line end.

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class SavedTable:
    """A `MarksFile` reads one before it writes. Raises FileError if the data is no table of marks.

    The rows that are not changed are written again as they were, letter for letter.
    """

    def __init__(self, data: bytes, identity: Callable[[str], str] = str) -> None:
        """`identity` gives what all the spellings of one submission's path share."""
        self._identity = identity
        self._text = TableText(data)
        self._delimiter, self._rows, self._header_at = _split(self._text.text)
        header, *below = self._rows[self._header_at :]
        self._line_end = header.text[len(header.text.rstrip("\r\n")) :] or "\r\n"
        self._columns = headings.our_columns(header.cells, [row.cells for row in below])
        self._places: dict[str, list[int]] = {}  # Of each submission's rows, among all the rows.
        for at, row in enumerate(below, self._header_at + 1):
            if name := marks.without_guards(row.at(self._columns["submission"])):
                self._places.setdefault(identity(name), []).append(at)

    @property
    def is_converted(self) -> bool:
        return self._text.is_converted

    def count_others(self, ours: Sequence[Mark]) -> int:
        """Its rows of other submissions than these."""
        keys = set(map(self._key, ours))
        return sum(len(places) for key, places in self._places.items() if key not in keys)

    def has(self, mark: Mark) -> bool:
        """Whether the submission has a row, in which each of our cells says what this mark does."""
        rows = self._rows_of(mark)
        return bool(rows) and not any(self._differing(row, mark) for row in rows)

    def would_lose_a_cell(self, mark: Mark) -> bool:
        """Whether the submission's row has a cell of ours that is more than its waiting row's."""
        waiting = marks.not_graded(mark.submission)
        return any(any(self._differing(row, waiting).values()) for row in self._rows_of(mark))

    def update(self, new_marks: Sequence[Mark], needed: Sequence[str]) -> None:
        """Each mark takes the place of our cells in its submission's row, or is appended.

        The `needed` columns are added if the table lacks them.
        """
        self._add_columns([name for name in needed if name not in self._columns])
        for mark in new_marks:
            cells = self._cells_of(mark)
            if self._key(mark) not in self._places:  # Or else a teacher's lookups may rest on it.
                self._places[self._key(mark)] = [len(self._rows)]
                self._rows.append(Row([], ""))
                cells[self._columns["submission"]] = self._text.for_a_name(marks.name_of(mark))
            for at in self._places[self._key(mark)]:
                self._rows[at] = self._with_cells(self._rows[at], cells)

    def as_bytes(self, may_convert: bool) -> bytes:
        ends = ("\r", "\n")
        lines = (
            row.text + ("" if row.text.endswith(ends) else self._line_end) for row in self._rows
        )
        return self._text.encoded("".join(lines), may_convert)

    def _key(self, mark: Mark) -> str:
        return self._identity(marks.without_guards(marks.name_of(mark)))

    def _rows_of(self, mark: Mark) -> list[Row]:
        return [self._rows[at] for at in self._places.get(self._key(mark), [])]

    def _cells_of(self, mark: Mark) -> dict[int, str]:
        """By column, and without its name."""
        cells = marks.cells_of(mark)
        del cells["submission"]
        cells["problem"] = self._text.for_a_sentence(cells["problem"])
        return {self._columns[name]: cell for name, cell in cells.items() if name in self._columns}

    def _differing(self, row: Row, mark: Mark) -> dict[int, str]:
        """What the row has, by column, where the mark has something else."""
        found = {column: marks.without_guards(row.at(column)) for column in self._columns.values()}
        wanted = {at: marks.without_guards(cell) for at, cell in self._cells_of(mark).items()}
        return {column: found[column] for column in wanted if found[column] != wanted[column]}

    def _with_cells(self, row: Row, new: dict[int, str]) -> Row:
        width = len(self._rows[self._header_at].cells)
        cells = row.cells + [""] * (width - len(row.cells))
        for column, cell in new.items():
            cells[column] = marks.as_text(cell, self._delimiter)
        return self._row(cells)

    def _add_columns(self, names: list[str]) -> None:
        """After the widest row, so that no cell of the teacher's gets a heading of ours."""
        if not names:
            return
        width = max(len(row.cells) for row in self._rows[self._header_at :])
        self._columns |= {name: width + offset for offset, name in enumerate(names)}
        for at, row in list(enumerate(self._rows))[self._header_at :]:
            added = names if at == self._header_at else [""] * len(names)
            if row.cells:
                self._rows[at] = self._row([*row.cells, *[""] * (width - len(row.cells)), *added])

    def _row(self, cells: list[str]) -> Row:
        file = io.StringIO()
        csv.writer(file, delimiter=self._delimiter).writerow(cells)
        return Row(cells, file.getvalue().removesuffix("\r\n") + self._line_end)


def is_table(data: bytes) -> bool:
    with suppress(FileError):
        return bool(SavedTable(data))
    return False


def _split(text: str) -> tuple[str, list[Row], int]:
    """The delimiter, the rows, and the place of the header, which a title may stand above."""
    lines = io.StringIO(text, newline="").readlines()
    cause = f"it has no header with the column submission, and one such as passed. {SAVE_AGAIN}"
    damage = ""
    for delimiter in DELIMITERS:
        reader = csv.reader(lines, delimiter=delimiter, strict=True)
        rows: list[Row] = []
        header_at = None
        read = 0
        try:
            for cells in reader:
                if header_at is None and headings.hides_a_column(cells):
                    cause = headings.RUN_TOGETHER
                elif header_at is None and headings.is_header(cells):
                    header_at = len(rows)
                rows.append(Row(cells, "".join(lines[read : reader.line_num])))
                read = reader.line_num
        except csv.Error as error:
            if header_at is not None:
                damage = f"line {read + 1} cannot be read: {error}. {SAVE_AGAIN}"
        else:
            if header_at is not None:
                return delimiter, rows, header_at
    raise FileError(damage or cause)
