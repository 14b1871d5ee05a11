"""Refusing a text that does not settle whether a number is a block.

Spring 2022    is refused under a key that accepts 2022, which may be a year or a block
517 6158
"""

import re

from ...errors import CaoLiError, FileError, InvalidCiphertext
from ...integers import brief
from ..numbers import not_an_integer, quoted
from .judge import Judge
from .names import family_of
from .sheet import SMALL, Sheet
from .stretches import Stretch, longest_number

ERROR_CODE = re.compile(rb"#[^\sa-z]{2,}")  # "#######" is no comment, but a cell too narrow.
FEWEST_IN_A_TABLE = 3
# The text before a mark that opens a comment, and the comment, where the mark may be running text.
MARKS_IN_PROSE = [
    (rb"[A-Za-z\x80-\xff] ?\Z", rb"# ?\d{1,6}\b"),  # Block #2 is 115
    (rb"(?<![\w.])\d{1,3}(?:\.\d+)? ?\Z", rb"% ?[^\d\s]"),  # We are 100% sure of 115
    (rb"\A[^=]*[A-Za-z]{2}[^=]*\Z", rb"-- "),  # The first is 438 -- the last is 115
    (rb"\S", rb"-- (?:and|then|followed)\b"),  # y = 438 -- and 115
]
ENDS_IN_ZERO = re.compile(rb" 0\.? *\Z")  # -- and the last is 0.
NO_BLOCK_DECRYPTS = (
    "no block decrypts under this key. They may be for another key, or were rounded, as by a "
    "spreadsheet or a float"
)


def refuse(
    every: list[Stretch], data: list[Stretch], proved: list[Stretch], sheet: Sheet, judge: Judge
) -> None:
    """`data` is what was taken for blocks, and `proved` those of them that the key accepts."""
    _refuse_chance(data, proved, judge)
    _refuse_zero_above(data, proved)
    _refuse_what_was_left(every, data, proved, sheet, judge)
    _refuse_interruptions(data, sheet)
    _refuse_marks_in_prose(data, sheet, judge)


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
    """The fault of what was likeliest meant for the blocks."""
    filled = [each for each in every if each.cells != [b""]]
    others = [each for each in filled if not each.is_parameter]
    filled = others or [each for each in filled if judge.is_long(_longest(each, sheet))]
    for comment in sheet.comments:
        if any(map(judge.accepts, sheet.plain.numbers(comment))):
            line = sheet.plain.line_at(comment[0])
            return FileError(f"it has no blocks outside comments, such as that on line {line}")
    if not filled:
        return FileError("it has no blocks" if sheet.plain.data else "it is empty")

    def likeness(stretch: Stretch) -> tuple[bool, bool, int]:
        could_be = could_be_a_block(stretch, sheet, judge)
        return could_be, not stretch.is_prose, _longest(stretch, sheet)

    likeliest = max(filled, key=likeness)
    alike = [each for each in filled if each.shape == likeliest.shape and any(each.numbers)]
    has_word = any(isinstance(cell, bytes) and cell for cell in likeliest.cells)
    if has_word or not alike:
        return _fault(likeliest, judge)
    return _none_decrypts(alike, judge)


def refuse_unless_zeros(blocks: list[Stretch], judge: Judge) -> None:
    """For blocks of which the key has accepted none. Every key accepts 0."""
    if any(any(stretch.numbers) for stretch in blocks):
        raise _none_decrypts(blocks, judge)


def _none_decrypts(stretches: list[Stretch], judge: Judge) -> CaoLiError:
    """Of several numbers, none is more to blame than another."""
    numbered = [each for each in stretches if any(each.numbers)]
    numbers = [number for each in numbered for number in each.numbers if number]
    error = _error_for(numbered[0], max(numbered[0].numbers), judge)
    if not isinstance(error, InvalidCiphertext):  # The attack has no way to decrypt.
        return error
    if len(numbers) > 1:
        return InvalidCiphertext(NO_BLOCK_DECRYPTS)
    return InvalidCiphertext(
        f"{error}, so no block decrypts. It may be for another key, or was rounded or mistyped"
    )


def _longest(stretch: Stretch, sheet: Sheet) -> int:
    return max(_number_in(cell, sheet) for cell in stretch.cells)


def _number_in(cell: int | bytes, sheet: Sheet) -> int:
    return cell if isinstance(cell, int) else longest_number(cell, sheet)


def _fault(stretch: Stretch, judge: Judge) -> CaoLiError:
    """For a stretch of which the key accepts nothing."""
    for i, cell in enumerate(stretch.cells, stretch.first):
        if isinstance(cell, bytes) and cell:
            return stretch.row.refusal(i)
    return _error_for(stretch, max(stretch.numbers), judge)


def _error_for(stretch: Stretch, number: int, judge: Judge) -> CaoLiError:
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
    is_source = bool(sheet.callers) or all(each.row.brackets for each in data)
    are_plainly_blocks = bool(proved) and all(
        each.is_bare or (each.name and each.is_ciphertext) for each in data
    )
    for stretch in every:
        if stretch in taken or stretch.is_parameter or stretch.cells == [b""]:
            continue
        if stretch.cells == [0] and stretch.name and is_source:
            is_doubtful = _is_an_indexed_zero(stretch)
        elif _stands_as_a_block_would(stretch, bool(proved)):
            is_doubtful = _may_be_a_block_or_a_piece(stretch, bool(proved), sheet, judge)
        else:
            is_doubtful = _may_be_a_block_among_words(
                stretch, bool(proved), are_plainly_blocks, sheet, judge
            )
        if is_doubtful:
            raise _fault(stretch, judge)


def _is_an_indexed_zero(stretch: Stretch) -> bool:
    """In source code, "y2 = 0" may be a block, while "c = 0" only starts a loop."""
    return bool(re.search(rb"\d", stretch.name))


def _stands_as_a_block_would(stretch: Stretch, has_proved: bool) -> bool:
    """A line such as "43" or "ct = 43". If the key has accepted nothing, any name will do."""
    if stretch.word_count or stretch.wording:
        return False
    return stretch.is_bare or stretch.is_ciphertext or not has_proved


def _may_be_a_block_or_a_piece(
    stretch: Stretch, has_proved: bool, sheet: Sheet, judge: Judge
) -> bool:
    """A bare "52996" may be the end of a wrapped block, and so may a "7" beside zeros alone."""
    if could_be_a_block(stretch, sheet, judge):
        return True
    return stretch.is_bare and (not has_proved or _longest(stretch, sheet) > SMALL)


def _may_be_a_block_among_words(
    stretch: Stretch, has_proved: bool, are_plainly_blocks: bool, sheet: Sheet, judge: Judge
) -> bool:
    """As in "The last block is 4228095651". But "It took 4228095651 ns" beside a list is none."""
    longest = _longest(stretch, sheet)
    is_long = judge.is_long(longest) if has_proved else longest > SMALL
    if stretch.is_ciphertext:
        return is_long or stretch.is_spoilt
    return is_long and not are_plainly_blocks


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
            place = row.place(row.cells.index(row.words[0]))
            raise FileError(
                f"{place}: {quoted(row.words[0])} stands where a block may have been lost"
            )


def _refuse_marks_in_prose(data: list[Stretch], sheet: Sheet, judge: Judge) -> None:
    """A --, % or # in a sentence opens no comment, and so must hide no block."""
    text = sheet.plain.data
    lines_with_blocks = {each.row.line for each in data} if sheet.comments else set()
    for start, end in sheet.comments:
        if text[start : start + 1] not in b"#%-":
            continue
        before = text[max(start - 200, 0) : start].rpartition(b"\n")[2]
        comment = text[start:end]
        if not any(
            re.match(mark, comment) and re.search(lead, before) for lead, mark in MARKS_IN_PROSE
        ):
            continue
        line = sheet.plain.line_at(start)
        for number in sheet.plain.numbers((start, end)):
            is_like_a_block = judge.accepts(number) or (not number and ENDS_IN_ZERO.search(comment))
            is_beside_blocks = is_like_a_block and line in lines_with_blocks
            if is_beside_blocks or judge.is_long(number):
                mark = quoted(comment[:2] if comment.startswith(b"--") else comment[:1])
                raise FileError(
                    f"line {line}: {brief(number)} may or may not be a block, since the {mark} "
                    "before it may or may not open a comment"
                )
