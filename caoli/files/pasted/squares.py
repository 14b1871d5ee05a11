"""Finding symmetric squares among a page's rows, whatever stands around their entries."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import isqrt
from typing import NamedTuple

from ..source import MAX_N
from .page import Page, Row, counts

MOST_SPARE = 6  # Sizes and lone numbers beside a matrix, apart from a header row.

Run = list[Row]


class Square(NamedTuple):
    B: list[list[int]]
    rows: Run
    spare: Sequence[Row] = ()  # Those of its rows that are neither entries, labels nor a size.


def numbers_of(run: Run) -> list[int]:
    return [number for row in run for number in row.numbers]


def sort_out(page: Page) -> tuple[list[Square], list[Run]]:
    """The squares with n ≥ 2, and the runs of rows that are none."""
    squares, others = [], []
    for run in _runs(page):
        if square := _square(run) or _square([row for row in run if not row.words]):
            squares.append(square)
            continue
        starts = [i for i, row in enumerate(run) if row.after_gap or not i]
        paragraphs = [run[start:end] for start, end in pairwise([*starts, len(run)])]
        found = [_square(rows) if 1 < len(rows) < len(run) else None for rows in paragraphs]
        squares += filter(None, found)
        others += [rows for rows, it in zip(paragraphs, found) if not it] if any(found) else [run]
    return squares, others


def column_blocks(runs: list[Run]) -> Square | None:
    """A wide matrix that was printed a few columns at a time."""
    rows = [row for run in runs for row in run]
    n = isqrt(len(numbers_of(rows)))
    if n < 2 or len(rows) % n or any(row.words for row in rows):
        return None
    B = [numbers_of(rows[i::n]) for i in range(n)]
    return Square(B, rows) if _is_symmetric(B) else None


def _runs(page: Page) -> Iterator[Run]:
    """Rows that belong together: those in one bracket, or single ones that follow each other."""
    run: Run = []
    may_grow = False
    for _, found in groupby(page.rows, lambda row: row.value if row.bracketed else id(row)):
        rows = [row for row in found if row.numbers or row.words]
        if not rows:
            continue
        is_data = not rows[0].is_text and any(row.numbers for row in rows)
        if run and not (is_data and may_grow and len(rows) == 1 and _follows(run[-1], rows[0])):
            yield run
            run = []
        run += rows if is_data else []
        may_grow = len(rows) == 1
    if run:
        yield run


def _follows(last: Row, row: Row) -> bool:
    if last.bracketed != row.bracketed:
        return False
    if row.bracketed and row.line == last.line and len(row.numbers) != len(last.numbers):
        return False
    return row.family == last.family or (not row.name and len(last.numbers) > 1)


def _square(run: Run) -> Square | None:
    """Every number must be an entry, a label, a size, or alone on a line of its own."""
    if any(row.flaw(labelled=True) is not None for row in run):
        return None
    numbers, owners = numbers_of(run), [row for row in run for _ in row.numbers]
    for n, width, start in _placements(len(numbers)):
        end, first = start + n * width, start + width - n
        if numbers[first + 1] != numbers[first + width]:
            continue
        if width > n and not counts(numbers[start:end:width]):
            continue
        header = n if start >= n and counts(numbers[start - n : start]) else 0
        outside = [*range(start - header), *range(end, len(numbers))]
        spare = [i for i in outside if numbers[i] not in (n, n * n)]
        is_table = len(owners[first].numbers) > 1
        # Straight after the last line, a number could be the end of its last entry.
        if all(
            is_table and _is_lone(owners[i]) and (i < start or owners[i].after_gap) for i in spare
        ):
            B = [numbers[at : at + n] for at in range(first, end, width)]
            if _is_symmetric(B):
                return Square(B, run, [owners[i] for i in spare])
    return None


def _placements(count: int) -> Iterator[tuple[int, int, int]]:
    """Each n, row width and start that leaves few numbers over. A wider row has a label."""
    for n in range(min(isqrt(count), MAX_N), max(isqrt(count) - 3, 1), -1):
        for width in (n, n + 1):
            if (left := count - n * width) <= n + MOST_SPARE:
                yield from ((n, width, start) for start in range(left + 1))


def _is_lone(row: Row) -> bool:
    return len(row.numbers) == 1 and not row.bracketed


def _is_symmetric(B: list[list[int]]) -> bool:
    return list(map(list, zip(*B))) == B and all(row[i] for i, row in enumerate(B))
