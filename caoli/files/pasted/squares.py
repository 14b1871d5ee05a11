"""Finding symmetric squares among a sheet's rows, whatever stands around their entries.

2
1  438  115    has the square [[438, 115], [115, 115]], after its size and with labels
2  115  115
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, islice
from math import isqrt
from typing import NamedTuple

from ...scheme import Matrix
from .sheet import SMALL, Row, Sheet, counts, numbers_of

MOST_TRIED = 16  # In one table: the places where a square may start, and the squares.
# How many numbers give a square's size before it, and how many label each of its rows.
LAYOUTS = [(0, 0), (0, 1), (1, 0), (2, 0)]


class Square(NamedTuple):
    B: list[list[int]]
    rows: list[Row]

    @property
    def family(self) -> bytes:
        return self.rows[0].family

    @property
    def is_laid_out_as_matrix(self) -> bool:
        n = len(self.B)
        return sum(len(row.numbers) >= n for row in self.rows) >= n

    def is_part_of(self, other: "Square") -> bool:
        start, end = other.rows[0].spans[0], other.rows[-1].spans[-1]
        return start <= self.rows[0].spans[0] and self.rows[-1].spans[-1] <= end


def tables(sheet: Sheet) -> Iterator["Table"]:
    """Rows that belong together: a nest of brackets, or lines and flat lists of one kind."""
    table: list[Row] = []
    for _, nest in groupby(sheet.rows, lambda row: row.nest if row.brackets else id(row)):
        rows = [row for row in nest if row.numbers or row.words]
        if not rows:
            continue
        is_data = not rows[0].is_text and any(row.numbers for row in rows)
        if table and not (is_data and _goes_on(table, rows[0])):
            yield Table(table)
            table = []
        if is_data:
            table += rows
    if table:
        yield Table(table)


def _goes_on(table: list[Row], row: Row) -> bool:
    last = table[-1]
    if last.brackets != row.brackets:
        return False
    is_nested_or_beside = len(row.brackets) > 1 or (row.brackets and row.level == last.level)
    if is_nested_or_beside:
        return len(row.numbers) == len(last.numbers)
    if row.family in (last.family, table[0].family):
        return True
    is_setting = len(table) == len(last.numbers) == 1 and last.largest <= SMALL  # As in "n = 3".
    return not row.name and not is_setting


class Table:
    """Rows whose numbers are read as one sequence. A square in it takes up whole rows."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self.numbers = numbers_of(rows)
        offsets = accumulate((len(row.numbers) for row in rows), initial=0)
        # For each offset in `numbers` at which a row starts, that row's index.
        self.row_at = {offset: i for i, offset in enumerate(offsets)}

    def squares(self, is_key: Callable[[Matrix], bool]) -> Iterator[Square]:
        """Largest first. Other numbers may touch a square only if it proves to be a key."""
        for square, start in islice(self._symmetric_parts(), MOST_TRIED):
            is_whole = all(row.flaw(may_have_label=True) is None for row in square.rows)
            if is_whole and (not self._is_touched(square, start) or is_key(square.B)):
                yield square

    def square_at(self, start: int, n: int, sizes: int, labels: int) -> Square | None:
        """The symmetric square of this layout at an offset in `numbers`, if there is one."""
        numbers = self.numbers
        width = labels + n
        first = start + sizes + labels
        end = start + sizes + n * width
        if start not in self.row_at or end not in self.row_at:
            return None
        # Most places fail on the first two rows. In a key, their corner is positive definite.
        b_11, b_12 = numbers[first : first + 2]
        b_21, b_22 = numbers[first + width : first + width + 2]
        if b_12 != b_21 or b_11 * b_22 <= b_12 * b_21:
            return None
        if numbers[start : start + sizes] != [n] * sizes:
            return None
        if labels and not counts(numbers[start:end:width]):
            return None
        if numbers[first : first + n] != numbers[first:end:width]:  # Its first row and column.
            return None
        B = [numbers[at : at + n] for at in range(first, end, width)]
        if not is_symmetric(B):
            return None
        return Square(B, self.rows[self.row_at[start] : self.row_at[end]])

    def has_rows_like(self, square: Square, start: int) -> bool:
        """Whether a row like its own stands right above or below it."""
        return any(
            not is_apart and len(row.numbers) == len(edge.numbers)
            for row, edge, is_apart in self._rows_beside(square, start)
        )

    def _is_touched(self, square: Square, start: int) -> bool:
        """Whether the row above or below could be one more of its own, or the rest of an entry."""
        return any(
            not is_apart or len(row.numbers) == len(edge.numbers) > 1
            for row, edge, is_apart in self._rows_beside(square, start)
        )

    def _rows_beside(self, square: Square, start: int) -> list[tuple[Row, Row, bool]]:
        """Each with the square's own row next to it, and whether a gap parts the two."""
        first = self.row_at[start]
        end = first + len(square.rows)
        top, bottom = square.rows[0], square.rows[-1]
        beside = []
        if first > 0:
            beside.append((self.rows[first - 1], top, top.after_gap))
        if end < len(self.rows):
            beside.append((self.rows[end], bottom, self.rows[end].after_gap))
        return [each for each in beside if not is_size_or_header(each[0], len(square.B))]

    def _symmetric_parts(self) -> Iterator[tuple[Square, int]]:
        starts = self._likely_starts()
        for n in range(isqrt(len(self.numbers)), 1, -1):
            for sizes, labels in LAYOUTS:
                at_the_end = len(self.numbers) - sizes - n * (labels + n)
                for start in dict.fromkeys([*starts, at_the_end]):
                    if square := self.square_at(start, n, sizes, labels):
                        yield square, start

    def _likely_starts(self) -> list[int]:
        """The first few rows, and some that follow a gap or differ in length from the one above."""
        changes = []
        gaps = []
        for start, i in self.row_at.items():
            if i == len(self.rows):
                break
            if i < 3 or len(self.rows[i].numbers) != len(self.rows[i - 1].numbers):
                changes.append(start)
            if self.rows[i].after_gap:
                gaps.append(start)
        return changes[:MOST_TRIED] + gaps[:MOST_TRIED]


def is_size_or_header(row: Row, n: int) -> bool:
    """Such as "3", "3 3" or "1 2 3", beside a square of size 3."""
    return set(row.numbers) <= {n, n * n} or (len(row.numbers) == n and counts(row.numbers))


def is_symmetric(B: Sequence[list[int]]) -> bool:
    return list(map(list, zip(*B))) == B and all(row[i] for i, row in enumerate(B))
