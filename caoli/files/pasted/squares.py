"""Finding symmetric squares among a page's rows, whatever stands around their entries."""

from collections.abc import Callable, Iterator
from itertools import accumulate, groupby, islice, product
from math import isqrt
from typing import NamedTuple

from ...scheme import Matrix
from .page import SMALL, Page, Row, counts, numbers_of

MOST_TRIED = 16  # Places where a square may start, and squares that fail their proof.


class Square(NamedTuple):
    B: list[list[int]]
    rows: list[Row]


def runs(page: Page) -> Iterator[list[Row]]:
    """Rows that belong together: a nest of brackets, or lines and flat lists of one kind."""
    run: list[Row] = []
    for _, found in groupby(page.rows, lambda row: row.value if row.brackets else id(row)):
        if rows := [row for row in found if row.numbers or row.words]:
            is_data = not rows[0].is_text and any(row.numbers for row in rows)
            if run and not (is_data and _follows(run, rows[0])):
                yield run
                run = []
            run += rows if is_data else []
    yield from filter(None, [run])


def _follows(run: list[Row], row: Row) -> bool:
    last = run[-1]
    is_nested_or_beside = len(row.brackets) > 1 or (row.brackets and row.line == last.line)
    if last.brackets != row.brackets or is_nested_or_beside:
        return last.brackets == row.brackets and len(row.numbers) == len(last.numbers)
    is_setting = len(run) == len(last.numbers) == 1 and last.largest <= SMALL
    return row.family in (last.family, run[0].family) or not (row.name or is_setting)


def squares(run: list[Row], proves: Callable[[Matrix], bool], sides: bool = True) -> list[Square]:
    """The largest, and any on either side. Other numbers may touch one only if it proves a key."""
    for B, first, end in islice(_symmetric_parts(run), MOST_TRIED):
        before, rows, after = run[:first], run[first:end], run[end:]
        is_touched = any(_touches(row, rows[0], rows[0].after_gap, len(B)) for row in before[-1:])
        is_touched |= any(_touches(row, rows[-1], row.after_gap, len(B)) for row in after[:1])
        if all(row.flaw(labelled=True) is None for row in rows) and (not is_touched or proves(B)):
            beside = (squares(side, proves, sides=False) for side in (before, after) if sides)
            return [Square(B, rows), *(square for found in beside for square in found)]
    return []


def _touches(row: Row, edge: Row, is_apart: bool, n: int) -> bool:
    """Unless it is a size or a header, it could be another row, or the other end of an entry."""
    is_label = set(row.numbers) <= {n, n * n} or (len(row.numbers) == n and counts(row.numbers))
    return not is_label and (not is_apart or len(row.numbers) == len(edge.numbers) > 1)


def _symmetric_parts(run: list[Row]) -> Iterator[tuple[list[list[int]], int, int]]:
    """Largest first, each in whole rows. These may begin with its size, or with labels."""
    numbers, lengths = numbers_of(run), [len(row.numbers) for row in run]
    row_at = {offset: i for i, offset in enumerate(accumulate(lengths, initial=0))}
    changes = (at for at, i in row_at.items() if i < 3 or lengths[i - 1 : i] != lengths[i : i + 1])
    gaps = (at for at, i in row_at.items() if i < len(run) and run[i].after_gap)
    starts = [*islice(changes, MOST_TRIED), *islice(gaps, MOST_TRIED)]
    layouts = ((0, 0), (0, 1), (1, 0), (2, 0))
    for n, (sizes, label) in product(range(isqrt(len(numbers)), 1, -1), layouts):
        width, count = n + label, sizes + n * (n + label)
        for start in dict.fromkeys([*starts, len(numbers) - count]):
            first, end = start + sizes + label, start + count
            if start in row_at and end in row_at and numbers[first + 1] == numbers[first + width]:
                B = [numbers[at : at + n] for at in range(first, end, width)]
                is_sized = numbers[start : start + sizes] == [n] * sizes
                if is_sized and (not label or counts(numbers[start:end:width])) and is_symmetric(B):
                    yield B, row_at[start], row_at[end]


def is_symmetric(B: list[list[int]]) -> bool:
    return list(map(list, zip(*B))) == B and all(row[i] for i, row in enumerate(B))
