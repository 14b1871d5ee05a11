"""The seventh stage: the blocks. One rule finds them.

1. Each number that the key accepts, other than 0, is a block. The key's own are struck out first.
2. So is whatever stands in line with a block, unless it is a label. If that is not valid, or if a
   number may or may not be a block, the text is refused.

    Page 12
    y1 = 438    gives the blocks 438 and 0. With "y2 = 11" it is refused.
    y2 = 0
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ...errors import CaoLiError
from ...scheme import Vector
from ..numbers import Text
from . import audit, doubts, key, labels, letters, numbering, repeats
from .judge import Judge
from .plain import Plain
from .repairs import Repair, repairs
from .sheet import SMALL, Sheet, Span
from .stretches import Stretch, stretches
from .strike import struck

Progress = Callable[[int, int], None]
WAY_OUT = "Whole blocks are always read if they stand alone in a file, one to a line"


class Reading(NamedTuple):
    messages: list[Vector]
    notes: list[str]  # For standard error. The first gives the count of blocks, and their lines.


def read(
    text: Text, judge: Judge, *, has_key: bool = False, progress: Progress = lambda *_: None
) -> Reading:
    """As the text stands, or else by a repair. `has_key` says that the key was read from it too."""
    plain = Plain(text)
    found = None
    if has_key:
        with suppress(CaoLiError):  # Then it was read as JSON, and is known by its name.
            found = key.read(text)
    try:
        if found:
            return _read(found.sheet, found.spans, judge, progress)
        return _read(Sheet(plain), [], judge, progress)
    except CaoLiError as error:
        refusal = error
    refusals = []
    for repair in _repairs(text, plain, found):
        try:
            sheet = Sheet(repair.plain, repair.grouping)
            key_spans = key.found_again(sheet, found.key).spans if found else []
            return _read(sheet, key_spans, judge, progress)
        except CaoLiError as error:
            if _is_needed(repair, plain, judge):  # Then its error is the true one.
                refusals.append(type(error)(f"{repair.cause}, and with that mended: {error}"))
    refusal = refusals[0] if refusals else refusal
    raise type(refusal)(f"{refusal}. {WAY_OUT}")


def _is_needed(repair: Repair, plain: Plain, judge: Judge) -> bool:
    """Whether it makes a block from pieces or, where no number was long enough, one that is."""
    joined = [y for y in repair.joined_numbers() if judge.is_long(y)]
    if any(map(judge.accepts, joined)):
        return True
    if not joined or judge.least <= SMALL:  # Under a tiny key, any two numbers would do.
        return False
    return not any(map(judge.is_long, plain.numbers()))


def _repairs(text: Text, plain: Plain, found: key.FoundKey | None) -> Iterator[Repair]:
    """A key in the same text may have its digits grouped with another mark than the blocks."""
    keys_grouping = found.sheet.grouping if found else b""
    for repair in repairs(text, plain):
        yield repair
        if repair.grouping and keys_grouping not in repair.grouping:
            yield repair._replace(grouping=repair.grouping + keys_grouping)


def _read(sheet: Sheet, key_spans: list[Span], judge: Judge, progress: Progress) -> Reading:
    of_key = struck(sheet, judge, key_spans)
    every = stretches(sheet, judge, of_key)
    proved = _proved(every, judge, progress)
    letters.drop_letters(every, proved)
    every = labels.without_index_fields(every, proved, judge)
    anchors = proved or _zeros(every)
    if not anchors:
        raise doubts.why_no_blocks(every, sheet, judge)
    in_line = _in_line(every, anchors, sheet, judge)
    data = [stretch for stretch in every if stretch in in_line]
    blocks = labels.without_labels(data, sheet, judge)
    if not proved:
        doubts.refuse_unless_zeros(blocks, judge)
    numbering.take_labels_from_words(every, blocks)
    blocks, copies, notes = repeats.once(blocks, sheet)
    blocks, notes_on_order = numbering.in_order(blocks, sheet, len(judge.diagonal))
    messages = [message for stretch in blocks for message in _messages(stretch, judge)]
    doubts.refuse(every, data, proved, sheet, judge)

    taken = [span for stretch in blocks for span in stretch.number_spans]
    findings = audit.Audit(sheet.plain, [*taken, *copies, *of_key], judge.least_digits)
    findings.refuse_blocks(sheet.comments, judge, len(messages))
    if sheet.plain.joins:
        findings.refuse_losses(sheet.comments)
    count = f"{len(messages):,} block" if len(messages) == 1 else f"{len(messages):,} blocks"
    summary = f"read {count}, from {audit.lines_of(sheet.plain, taken)}"
    if of_key:
        summary += ", beside the key"
    notes += notes_on_order
    notes += _notes_on_zeros(every, blocks)
    notes += findings.notes_beside_blocks(sheet.comments, judge)
    return Reading(messages, [summary, *notes])


def _proved(every: list[Stretch], judge: Judge, progress: Progress) -> list[Stretch]:
    """Those that hold a number that the key accepts. This is where the time goes."""
    total = sum(stretch.end - stretch.first for stretch in every)
    done = 0
    proved = []
    for stretch in every:
        accepted = 0
        for number in stretch.numbers:
            accepted += judge.accepts(number)
            done += 1
            progress(done, total)
        if accepted:
            proved.append(stretch)
    return proved


def _zeros(every: list[Stretch]) -> list[Stretch]:
    """Every key accepts 0, so names must settle where a ciphertext of zeros alone stands."""
    zeros = [each for each in every if each.numbers[-1:] == [0] and not each.is_parameter]
    bare = [each for each in zeros if each.is_bare]
    named = [each for each in zeros if each.row.brackets or not each.is_prose]
    ciphertexts = [each for each in named if each.is_ciphertext]
    return (bare or ciphertexts or named)[-1:]


def _in_line(
    every: list[Stretch], anchors: list[Stretch], sheet: Sheet, judge: Judge
) -> set[Stretch]:
    """The anchors, which are known to hold blocks, and whatever stands in line with them."""
    if len(anchors) == len(every):
        return set(anchors)
    kinds = {each.kind for each in anchors}
    found = {each for each in every if each.kind in kinds}
    for neighbours in _neighbours(every):
        found.update(list(_like_the_blocks(neighbours, found, sheet, judge)))
    kinds = {each.kind for each in found}
    # A name may stand before the first alone, as in "y: Matrix([438])" and "Matrix([115])".
    kinds |= {(b"", wording, brackets) for _, wording, brackets in kinds if wording}
    # In brackets, the depth at which the blocks stand: "Matrix(2, 1, [438, 115])" has others too.
    depths = {each.row.nest: len(each.row.brackets) for each in found if each.row.brackets}
    has_unbracketed = any(not each.row.brackets for each in found)
    for each in every:
        row = each.row
        is_in_their_list = len(row.brackets) >= depths.get(row.nest, len(row.brackets) + 1)
        is_bare_beside_them = each.is_bare and not row.brackets and has_unbracketed
        if is_in_their_list or is_bare_beside_them or each.kind in kinds:
            found.add(each)
    return found


def _neighbours(every: list[Stretch]) -> Iterator[list[Stretch]]:
    """Stretches of one shape that follow each other. A line may go on from a named one."""
    group: list[Stretch] = []
    for stretch in every:
        if group:
            above = group[-1]
            is_next = stretch.row.level <= above.row.level + 1
            is_alike = (stretch.wording, stretch.row.brackets) == (
                above.wording,
                above.row.brackets,
            )
            goes_on = is_alike and not stretch.name and not above.word_count
            if not (is_next and (goes_on or stretch.shape == above.shape)):
                yield group
                group = []
        group.append(stretch)
    yield group


def _like_the_blocks(
    neighbours: list[Stretch], anchors: set[Stretch], sheet: Sheet, judge: Judge
) -> Iterator[Stretch]:
    """Where each block has a name of its own, as in "Alice: 438" and "Bob: 115"."""
    at = [i for i, each in enumerate(neighbours) if each in anchors]
    if all(neighbours[i].name and neighbours[i].is_ciphertext for i in at):
        return  # Then other names are for other things.
    for i, each in enumerate(neighbours):
        if each in anchors or each.is_parameter:
            continue
        is_between = bool(each.name) and at[0] < i < at[-1]
        if is_between or (each.name and each.is_ciphertext and each.numbers):
            yield each
        elif doubts.could_be_a_block(each, sheet, judge) and not each.is_bare:
            if each.is_zero and len(at) == 1:  # As in "flag: 438" and "errors: 0".
                raise doubts.unsettled(each, 0)
            yield each


def _messages(stretch: Stretch, judge: Judge) -> Iterator[Vector]:
    for i, cell in enumerate(stretch.cells, stretch.first):
        if isinstance(cell, int):
            try:
                yield judge.message(cell)
            except CaoLiError as error:
                raise type(error)(
                    f"{stretch.row.place(i)}: {error}, though it is in line with the blocks"
                ) from None


def _notes_on_zeros(every: list[Stretch], blocks: list[Stretch]) -> Iterator[str]:
    taken = {each.row.line for each in blocks if 0 in each.numbers}
    # The zeros of "x = [3, 0]" need no note, but "b = 0" may be a block under a letter.
    unexplained = [each for each in every if not each.is_parameter or each.numbers == [0]]
    seen = {each.row.line for each in unexplained if 0 in each.numbers}
    if taken:
        yield f"{audit.worded(taken)}: took 0 for a block, though a label may look the same"
    if seen - taken:
        yield f"{audit.worded(seen - taken)}: passed over 0, as a label or a line of source"
