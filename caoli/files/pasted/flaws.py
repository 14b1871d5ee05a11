"""Saying what is wrong with a text in which key.py found no symmetric square.

438, 115    gives    line 2: the matrix is cut off: row 2 has 1 entries, not 2
115
"""

from math import isqrt
from statistics import mode

from ...errors import FileError
from ..numbers import fault
from ..source import MAX_N
from .names import is_b, is_ciphertext, is_parameter
from .sheet import SMALL, Row, Sheet
from .squares import Square, Table, tables


def likeliest_rows(sheet: Sheet) -> Square:
    """What was meant for the key, if it is square at least. It may not be symmetric."""
    table = max(tables(sheet), key=_likeness, default=None)
    if table is None:
        raise _no_numbers(sheet)
    have_labels = all(isinstance(row.cells[0], bytes) for row in table.rows)
    for row in table.rows:
        is_header = row is table.rows[0] and not row.numbers
        flaw = row.flaw(may_have_label=have_labels)
        if flaw is not None and not is_header:
            raise row.refusal(flaw)
    rows = [row for row in table.rows if row.numbers]
    numbers = table.numbers
    if len(numbers) == 1:
        _refuse_other_numbers(sheet, rows[0])
    n = isqrt(len(numbers))
    if len(rows) == 1 and n * n == len(numbers) and n <= MAX_N:  # A flat list.
        return Square([numbers[at : at + n] for at in range(0, n * n, n)], rows)
    _refuse_unless_square(rows)
    return Square([row.numbers for row in rows], rows)


def _likeness(table: Table) -> tuple[bool, int, bool, bool]:
    """Orders tables by how likely each is to be meant for the key."""
    first = table.rows[0]
    count = len(table.numbers)
    is_prose = len(table.rows) == 1 and bool(first.words)
    is_setting = is_parameter(first.family) and count < 4 and not is_b(first.family)
    is_something_else = is_ciphertext(first.family) or is_setting or is_prose
    return not is_something_else, count, is_b(first.family), not first.name


def _no_numbers(sheet: Sheet) -> FileError:
    for row in sheet.rows:
        for word in row.words:
            if row.brackets or fault(word):
                return row.refusal(row.cells.index(word))
    if sheet.plain.data.strip(b"[](){} \t\n"):
        return FileError("it has no row of numbers")
    return FileError("the matrix is empty" if sheet.plain.data.strip() else "it is empty")


def _refuse_other_numbers(sheet: Sheet, only: Row) -> None:
    """Any number is a square with n = 1, so it must be the only one that could be."""
    for row in sheet.rows:
        if row is not only and row.largest > SMALL and not is_ciphertext(row.family):
            raise FileError(f"line {row.line}: its numbers make no symmetric square")


def _refuse_unless_square(rows: list[Row]) -> None:
    n = mode(len(row.numbers) for row in rows)
    if max(n, len(rows)) > MAX_N:
        raise FileError(f"it is no symmetric square within the limit of n = {MAX_N}")
    for i, row in enumerate(rows, 1):
        length = len(row.numbers)
        if length != n:
            flaw = "cut off" if i == len(rows) and length < n else "ragged"
            place = f"line {row.line}: the matrix is {flaw}"
            raise FileError(f"{place}: row {i} has {length} entries, not {n}")
    if len(rows) != n:
        flaw = "cut off, or a row is damaged" if len(rows) < n else "not square"
        first, last = rows[0].line, rows[-1].line
        lines_hold = f"lines {first} to {last} hold" if first < last else f"line {first} holds"
        count = f"{len(rows)} rows" if len(rows) > 1 else "one row"
        raise FileError(f"the matrix is {flaw}: {lines_hold} {count} of {n} entries")
