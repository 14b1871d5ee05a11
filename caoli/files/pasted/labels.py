"""The rows of a ciphertext as a table: its empty cells, its header and its column of labels."""

from collections.abc import Callable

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
        if gaps := [i for i in empty if row.bracketed or (is_table and i in columns)]:
            raise row.refusal(gaps[0])


def without_labels(
    data: list[Row], above: Row | None, accepts: Callable[[int], bool], note: Callable[[str], None]
) -> list[int]:
    """Labels count from 0 or 1, and the key shows that they are no blocks. So does a size."""

    def are_labels(numbers: list[int]) -> bool:
        return counts(numbers) and not all(map(accepts, filter(None, numbers)))

    first = data[0]
    if len(data) == 1 and first.bracketed:
        return first.numbers
    if len(data) > 1 and counts(first.numbers):
        has_corner = first.cells[0] == b"" and len(data[1].numbers) == len(first.numbers) + 1
        if has_corner or (len(first.numbers) > 1 and are_labels(first.numbers)):
            note(f"line {first.line}: took it for a header, not for blocks")
            above, data = first, data[1:]
    rows = [row.numbers for row in data]
    column = [row[0] for row in rows]
    headed = above and len(above.cells) == len(rows[0]) and above.cells[0] in INDEX_HEADINGS
    if max(map(len, rows)) > 1 and (are_labels(column) or (column == [0] and headed)):
        if bare := next((row for row in data if len(row.numbers) == 1), None):
            raise bare.refusal(1)
        if column[0] == 0:
            note("took the first column, with its 0, for labels and not for blocks")
        return [y for row in rows for y in row[1:]]
    blocks = [y for row in rows for y in row]
    if len(rows[0]) == 1 and blocks[0] == len(blocks) - 1 > 0 and not accepts(blocks[0]):
        return blocks[1:]
    if not data[0].name and not data[0].bracketed:
        if blocks[0] == 0 and len(blocks) > 1:
            note(f"line {data[0].line}: took the 0 for a block, not for a label")
        elif all(row[1:] == [0] for row in rows):
            note("took the last 0 of each line for a block, not for a decimal")
    return blocks
