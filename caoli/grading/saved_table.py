"""A table of marks as a file has it, which a teacher may have added to in a spreadsheet."""

import codecs
import csv
import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..errors import FileError
from ..implementations.operations import OPERATIONS
from . import marks

DELIMITERS = ",;\t"
# UTF-32's marks come first, since one of them begins with UTF-16's.
MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
OUR_COLUMNS = {*OPERATIONS, "passed", "problem"}


class Row(NamedTuple):
    cells: list[str]
    text: str  # As the file has it, with its line end.


class SavedTable:
    """`caoli grade` reads one before it writes. Raises FileError if the data is no table of marks.

    The rows that are not changed are written again as they were, letter for letter.
    """

    def __init__(self, data: bytes) -> None:
        self._encoding = _encoding_of(data)
        text = data.decode(self._encoding, errors="surrogateescape")
        self._delimiter, self._rows, self._header_at = _split(text)
        header = self._rows[self._header_at]
        self._line_end = header.text[len(header.text.rstrip("\r\n")) :] or "\r\n"

    @property
    def _columns(self) -> list[str]:
        return _column_names(self._rows[self._header_at].cells)

    def submissions(self) -> dict[int, str]:
        """The submission that each row names, by that row's place among all the rows."""
        column = self._columns.index("submission")
        rows = list(enumerate(self._rows))[self._header_at + 1 :]
        cells = {at: "".join(row.cells[column : column + 1]) for at, row in rows}
        return {at: marks.without_guards(cell) for at, cell in cells.items() if cell.strip()}

    def update(
        self,
        new_rows: Sequence[Mapping[str, str]],
        needed: Sequence[str],
        identity: Callable[[str], str],
    ) -> None:
        """Each new row takes the place of our cells in its submission's row, or is appended.

        The `needed` columns are added if the table lacks them.
        """
        self._add_columns([name for name in needed if name not in self._columns])
        places: dict[str, list[int]] = {}
        for at, name in self.submissions().items():
            places.setdefault(identity(name), []).append(at)
        for new in new_rows:
            key = identity(marks.without_guards(new["submission"]))
            if key not in places:
                places[key] = [len(self._rows)]
                self._rows.append(Row([], ""))
            for at in places[key]:
                self._rows[at] = self._with_cells(self._rows[at], new)

    def _with_cells(self, row: Row, new: Mapping[str, str]) -> Row:
        columns = self._columns
        cells = row.cells + [""] * (len(columns) - len(row.cells))
        for name, cell in new.items():
            is_kept = name == "submission" and row.cells  # A teacher's lookups may rest on it.
            if name in columns and not is_kept:
                cells[columns.index(name)] = marks.as_text(cell, self._delimiter)
        return self._row(cells)

    def _add_columns(self, names: list[str]) -> None:
        """After the widest row, so that no cell of the teacher's gets a heading of ours."""
        if not names:
            return
        width = max(len(row.cells) for row in self._rows[self._header_at :])
        for at, row in list(enumerate(self._rows))[self._header_at :]:
            added = names if at == self._header_at else [""] * len(names)
            if row.cells:
                self._rows[at] = self._row([*row.cells, *[""] * (width - len(row.cells)), *added])

    def _row(self, cells: list[str]) -> Row:
        file = io.StringIO()
        csv.writer(file, delimiter=self._delimiter).writerow(cells)
        return Row(cells, file.getvalue().removesuffix("\r\n") + self._line_end)

    def as_bytes(self) -> bytes:
        """In the encoding that it had, unless that lacks a letter of the new rows."""
        ends = ("\r", "\n")
        lines = (
            row.text + ("" if row.text.endswith(ends) else self._line_end) for row in self._rows
        )
        text = "".join(lines)
        with suppress(UnicodeEncodeError):
            return text.encode(self._encoding, errors="surrogateescape")
        return text.encode("utf-8-sig", errors="surrogateescape")


def is_table(data: bytes) -> bool:
    with suppress(FileError, UnicodeError):
        return bool(SavedTable(data))
    return False


def _encoding_of(data: bytes) -> str:
    """Any legacy code page is read as Windows' Western one, which gives its bytes back."""
    for mark, encoding in MARKED_ENCODINGS.items():
        if data.startswith(mark):
            return encoding
    with suppress(UnicodeDecodeError):
        return "ascii" if data.decode().isascii() else "utf-8"
    return "cp1252"


def _column_names(cells: list[str]) -> list[str]:
    return [cell.strip().casefold() for cell in cells]


def _split(text: str) -> tuple[str, list[Row], int]:
    """The delimiter, the rows, and the place of the header, which a title may stand above."""
    lines = io.StringIO(text, newline="").readlines()
    cause = "it has no header with the column submission, and one such as passed"
    for delimiter in DELIMITERS:
        reader = csv.reader(lines, delimiter=delimiter, strict=True)
        rows: list[Row] = []
        header_at = None
        read = 0
        try:
            for cells in reader:
                names = _column_names(cells)
                if header_at is None and "submission" in names and OUR_COLUMNS & set(names):
                    header_at = len(rows)
                rows.append(Row(cells, "".join(lines[read : reader.line_num])))
                read = reader.line_num
        except csv.Error as error:
            if header_at is not None:
                cause = f"line {read + 1} cannot be read: {error}"
        else:
            if header_at is not None:
                return delimiter, rows, header_at
    raise FileError(cause)
