"""The fifth stage: the places of the key. They must be struck out, since B's diagonal is blocks.

B = [[438, 115], [115, 115]]    has the first line's four places struck,
y = [438, 115, 115, 115]        and none of the second's
"""

from collections.abc import Iterator

from .judge import Judge
from .names import is_b, is_ciphertext
from .sheet import SMALL, Row, Sheet, Span, numbers_of, spans_of
from .squares import Square, Table, is_size_or_header, tables


def struck(sheet: Sheet, judge: Judge, known: list[Span]) -> set[Span]:
    """`known` has the places that the key was read from, if that was in this same text."""
    places = set(known)
    if judge.diagonal[0] in numbers_of(sheet.rows):  # Every copy of B starts with it.
        for table in tables(sheet):
            for copy in _copies(table, judge):
                places.update(spans_of(copy.rows))
    if places:
        places.update(spans_of(_beside_the_key(sheet, judge, places)))
    return places


def _copies(table: Table, judge: Judge) -> Iterator[Square]:
    """Each square of the table that is B, and cannot as well be blocks that spell it."""
    n = len(judge.diagonal)
    if n == 1:  # The key [[1]] has no shape to know it by.
        return
    for start in table.row_at:
        for labels in (0, 1):
            if table.numbers[start + labels : start + labels + 1] != judge.diagonal[:1]:
                continue
            square = table.square_at(start, n, 0, labels)
            if not square or not judge.owns(square.B):
                continue
            if _is_the_key(square, judge, table.has_rows_like(square, start)):
                yield square


def _is_the_key(square: Square, judge: Judge, is_part_of_more: bool) -> bool:
    if is_b(square.family):
        return True
    if not all(map(judge.accepts, filter(None, numbers_of(square.rows)))):
        return True
    if is_ciphertext(square.family) or is_part_of_more:
        return False
    return square.is_laid_out_as_matrix


def _beside_the_key(sheet: Sheet, judge: Judge, places: set[Span]) -> Iterator[Row]:
    """The rows next to it that belong to it, going down from it and then up."""
    rows = [row for row in sheet.rows if row.numbers or row.words]
    for is_above, in_order in ((False, rows), (True, rows[::-1])):
        edge = None  # The key's row that we have just passed.
        for row in in_order:
            if not places.isdisjoint(row.spans):
                edge = row
            elif edge and _goes_with_key(row, edge, is_above, sheet, judge):
                yield row
                if row.largest > SMALL:  # That is d. Any more may be pieces of a wrapped block.
                    edge = None
            else:
                edge = None


def _goes_with_key(row: Row, edge: Row, is_above: bool, sheet: Sheet, judge: Judge) -> bool:
    """Its size or its header above it, or a number such as d."""
    if row.words or not row.largest or any(map(judge.accepts, row.numbers)):
        return False
    if is_ciphertext(row.family):
        return False
    if is_above and is_size_or_header(row, len(judge.diagonal)):
        return True
    if row.nest == edge.nest and len(row.brackets) == 1 < len(edge.brackets):  # As in (B, 255).
        return True
    is_short = max(map(sheet.digits_at, row.spans)) < judge.least_digits - 1
    return is_short and not row.name and not sheet.ends_with(row)
