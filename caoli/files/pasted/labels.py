"""The rows of a ciphertext as a table: its empty cells, its header and its column of labels."""

from collections.abc import Callable
from dataclasses import replace

from .page import Row, counts

INDEX_HEADINGS = (b"", b"i", b"index", b"id")


def refuse_gaps(data: list[Row]) -> None:
    """An empty cell may pad a row, but not where the other rows of a table have numbers."""
    is_table = len({len(row.cells) for row in data}) == 1
    columns = {i for row in data[1:] for i, cell in enumerate(row.cells) if cell != b""}
    for row in data:
        if (i := row.flaw(labelled=False)) is not None:
            raise row.refusal(i)
        empty = [i for i, cell in enumerate(row.cells) if cell == b""]
        if row is data[0] and counts(row.numbers):
            continue  # A header's corner.
        if row is data[-1]:
            last = max(i for i, cell in enumerate(row.cells) if cell != b"")
            empty = [i for i in empty if i < last]
        if gaps := [i for i in empty if row.brackets or (is_table and i in columns)]:
            raise row.refusal(gaps[0])


def without_labels(data: list[Row], above: Row | None, accepts: Callable[[int], bool]) -> list[Row]:
    """Labels count from 0 or 1, and the key shows that they are no blocks. So does a size."""

    def are_labels(numbers: list[int]) -> bool:
        return counts(numbers) and not all(map(accepts, filter(None, numbers)))

    first = data[0]
    if len(data) == 1 and first.brackets not in (b"", b"])"):  # That is Python's enumerate.
        return data
    if len(data) > 1 and counts(first.numbers):
        has_corner = first.cells[0] == b"" and len(data[1].numbers) == len(first.numbers) + 1
        if has_corner or (len(first.numbers) > 1 and are_labels(first.numbers)):
            above, data = first, data[1:]
    rows = [row.numbers for row in data]
    column = [row[0] for row in rows]
    headed = above and len(above.cells) == len(rows[0]) and above.cells[0] in INDEX_HEADINGS
    is_lone_label = column == [0] and (headed or (first.brackets and len(rows[0]) == 2))
    if max(map(len, rows)) > 1 and (are_labels(column) or is_lone_label):
        if bare := next((row for row in data if len(row.numbers) == 1), None):
            raise bare.refusal(1)
        return [replace(row, numbers=row.numbers[1:]) for row in data]
    is_size = rows[0] == [sum(map(len, rows)) - 1] != [0] and not accepts(column[0])
    return data[is_size:]
