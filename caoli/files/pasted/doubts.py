"""Refusing a text that does not settle whether a number is a block.

Spring 2022    is refused under a key that accepts 2022, which may be a year or a block
517 6158
"""

import re

from ...errors import CaoLiError, FileError
from ...integers import brief
from ..numbers import not_an_integer
from .judge import Judge
from .names import family_of
from .sheet import SMALL, Sheet
from .stretches import Stretch, longest_number

ERROR_CODE = re.compile(rb"#[^\sa-z]{2,}")  # "#######" is no comment, but a cell too narrow.
FEWEST_IN_A_TABLE = 3


def refuse(
    every: list[Stretch], data: list[Stretch], proved: list[Stretch], sheet: Sheet, judge: Judge
) -> None:
    """`data` is what was taken for blocks, and `proved` those of them that the key accepts."""
    _refuse_chance(data, proved, judge)
    _refuse_zero_above(data, proved)
    _refuse_what_was_left(every, data, proved, sheet, judge)
    _refuse_interruptions(data, sheet)


def could_be_a_block(stretch: Stretch, sheet: Sheet, judge: Judge) -> bool:
    """Or what is left of one that was mistyped, rounded or cut."""
    is_cut = stretch.end == len(stretch.row.cells) and sheet.ends_with(stretch.row)
    if stretch.is_zero or stretch.is_spoilt or (is_cut and stretch.numbers):
        return True
    return any(sheet.digits_at(span) >= judge.least_digits - 1 for span in stretch.number_spans)


def unsettled(stretch: Stretch, number: int) -> FileError:
    i = stretch.first + stretch.cells.index(number)
    return FileError(
        f"{stretch.row.place(i)}: {brief(number)} may or may not be a block. If it is, write it "
        "as the others are written. If not, put # before it"
    )


def why_no_blocks(every: list[Stretch], sheet: Sheet, judge: Judge) -> CaoLiError:
    """The fault of what was likeliest meant for a block."""
    filled = [each for each in every if each.cells != [b""] and not each.is_parameter]
    if not filled:
        return FileError("it has no blocks outside comments" if sheet.plain.data else "it is empty")

    def likeness(stretch: Stretch) -> tuple[bool, bool, int]:
        could_be = could_be_a_block(stretch, sheet, judge)
        return could_be, not stretch.is_prose, _longest(stretch, sheet)

    return _fault(max(filled, key=likeness), sheet, judge)


def _longest(stretch: Stretch, sheet: Sheet) -> int:
    return max(_number_in(cell, sheet) for cell in stretch.cells)


def _number_in(cell: int | bytes, sheet: Sheet) -> int:
    return cell if isinstance(cell, int) else longest_number(cell, sheet)


def _fault(stretch: Stretch, sheet: Sheet, judge: Judge) -> CaoLiError:
    """For a stretch of which the key accepts nothing."""
    for i, cell in enumerate(stretch.cells, stretch.first):
        if isinstance(cell, bytes) and cell:
            return stretch.row.refusal(i)
    number = max(stretch.numbers)
    try:
        judge.message(number)
    except CaoLiError as error:
        place = stretch.row.place(stretch.first + stretch.cells.index(number))
        return type(error)(f"{place}: {error}")
    return unsettled(stretch, number)


def _refuse_chance(data: list[Stretch], proved: list[Stretch], judge: Judge) -> None:
    """A tiny key may accept a year in a title, or a seed. Those stand apart from the blocks."""
    if len({each.kind for each in data}) == 1:
        return
    is_table = len(data) >= FEWEST_IN_A_TABLE and len({each.shape for each in data}) == 1
    for stretch in proved:
        stands_apart = stretch.is_prose or stretch.is_parameter
        if is_table and (len(stretch.family) == 1 or not stretch.is_parameter):
            stands_apart = False
        accepted = list(filter(judge.accepts, stretch.numbers)) if stands_apart else []
        if len(accepted) == 1 and not judge.is_beyond_chance(accepted[0]):
            raise unsettled(stretch, accepted[0])
        if accepted and stretch.is_parameter and set(accepted) <= set(judge.diagonal):
            raise unsettled(stretch, accepted[0])


def _refuse_zero_above(data: list[Stretch], proved: list[Stretch]) -> None:
    """A bare 0 may go on from a block with a name. Above them all, it may be the end of a title."""
    first = data[0]
    if first.is_bare and first.is_zero and proved and not proved[0].is_bare:
        raise unsettled(first, 0)


def _refuse_what_was_left(
    every: list[Stretch], data: list[Stretch], proved: list[Stretch], sheet: Sheet, judge: Judge
) -> None:
    """A number that is not in line with the blocks may still be one, where it looks the part."""
    taken = set(data)
    are_plainly_blocks = bool(proved) and all(
        each.is_bare or (each.name and each.is_ciphertext) for each in data
    )
    is_source = bool(sheet.callers) or all(each.row.brackets for each in data)
    for stretch in every:
        if stretch in taken or stretch.is_parameter or stretch.cells == [b""]:
            continue
        stands_alone = not stretch.word_count and not stretch.wording
        is_named_as_block = stretch.is_ciphertext or (stretch.name and not proved)
        if stretch.cells == [0] and stretch.name and is_source:
            is_doubtful = bool(re.search(rb"\d", stretch.name))  # "c = 0" only starts a loop.
        elif stands_alone and (stretch.is_bare or is_named_as_block):
            is_doubtful = could_be_a_block(stretch, sheet, judge)
            # It may be a piece of a wrapped block, if it is not small or if no block is proved.
            is_doubtful |= stretch.is_bare and (not proved or _longest(stretch, sheet) > SMALL)
        else:
            longest = _longest(stretch, sheet)
            is_long = judge.is_long(longest) if proved else longest > SMALL
            is_doubtful = is_long and not are_plainly_blocks
            is_doubtful |= stretch.is_ciphertext and (is_long or stretch.is_spoilt)
        if is_doubtful:
            raise _fault(stretch, sheet, judge)


def _refuse_interruptions(data: list[Stretch], sheet: Sheet) -> None:
    """A line of words inside a column of blocks may stand where a block was lost."""
    first, last = data[0].row, data[-1].row
    for start, end in sheet.comments:
        comment = sheet.plain.data[start:end]
        line = sheet.plain.line_at(start)
        if first.line < line < last.line and ERROR_CODE.fullmatch(comment):
            raise not_an_integer(f"line {line}", comment)

    by_level = {each.row.level: each for each in reversed(data)}
    headings = set()  # One that stands above the first block may stand above each.
    for row in sheet.rows:
        below = by_level.get(row.level + 1)
        if not row.words or row.name or row.level in by_level or not below:
            continue
        heading = family_of(b" ".join(row.words))
        if row.level < first.level:
            headings.add(heading)
        elif below.is_bare and heading not in headings:
            raise row.refusal(row.cells.index(row.words[0]))
