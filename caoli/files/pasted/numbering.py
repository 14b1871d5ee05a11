"""Numbered labels are evidence: they give the order of the blocks, and show one that is missing.

c1 = 438, c3 = 783, c2 = 115    is read as 438, 115, 783
c1 = 438, c2 = 115, c4 = 783    is refused, since c3 is missing
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from ...errors import FileError
from ..numbers import quoted
from .names import HISTORY, family_of, is_ciphertext, is_parameter, last_word
from .sheet import Sheet, Span
from .stretches import Stretch

# The 2 of    y2 =    Message 1, block 2:    Block 2 of 3:    Block 2 (64 bits):
INDEX = re.compile(rb"(?<![\d:])(\d{1,6})(?:(?: of |/)\d+)?[^\d(]*+(?:\([^()]*\)\D*+)?\Z")
LABEL_WORDS = (b"block", b"ciphertext", b"message", b"part")


@dataclass(slots=True)
class Numbered:
    """The stretches under one label."""

    label: Span
    index: re.Match[bytes]  # Of INDEX, in the label's text.
    stretches: list[Stretch]

    @property
    def number(self) -> int:
        return int(self.index[1])

    @property
    def family(self) -> bytes:
        """The words before its number, as "block" is in "Block 2 (64 bits):"."""
        stretch = self.stretches[0]
        words = self.index.string[: self.index.start(1)]
        return family_of(words) or stretch.family or stretch.wording

    def with_number(self, number: int) -> bytes:
        """The label as it would be for another number."""
        start, end = self.index.span(1)
        return b"%s%d%s" % (self.index.string[:start], number, self.index.string[end:])

    @property
    def count(self) -> int:
        return sum(len(stretch.numbers) for stretch in self.stretches)


def take_labels_from_words(every: list[Stretch], blocks: list[Stretch]) -> None:
    """In "Block 2 is 115", or under a line "Message 2", the 2 labels the block that follows."""
    if len(every) == len(blocks):
        return
    unlabelled = {each.row.spans[each.first]: each for each in blocks if not each.label}
    for before, after in pairwise(every):
        block = unlabelled.get(after.row.spans[after.first])
        is_label = len(before.numbers) == 1 and last_word(before.wording) in LABEL_WORDS
        if block and is_label and before.row.spans[before.first] not in unlabelled:
            block.label = before.number_spans[0]


def in_order(blocks: list[Stretch], sheet: Sheet, n: int) -> tuple[list[Stretch], list[str]]:
    """The stretches in their labels' order, and any note on that. Raises FileError at a gap."""
    labelled = _labelled(blocks, sheet)
    numbers = [each.number for each in labelled]
    if len(set(numbers)) < 2 or not _count_blocks(numbers, labelled[0].family, n):
        return blocks, []
    notes = []
    if len(set(numbers)) == len(numbers) and numbers != sorted(numbers):
        labelled.sort(key=lambda each: each.number)
        notes.append("its labels are out of order, so the blocks were put in the labels' order")
    first = labelled[0]
    for before, after in pairwise(labelled):
        starts_again = after.number == first.number < before.number  # As a second message does.
        if not starts_again:
            _refuse_unless_next(before, after, sheet)
    if first.number > 1:
        notes.append(f"its labels start at {first.number}, so earlier blocks may be missing")
    return [stretch for each in labelled for stretch in each.stretches], notes


def have_different_labels(blocks: list[Stretch], sheet: Sheet) -> bool:
    numbers = [each.number for each in _labelled(blocks, sheet)]
    return len(set(numbers)) == len(numbers) > 1


def _labelled(blocks: list[Stretch], sheet: Sheet) -> list[Numbered]:
    """None, unless the first has a number. A stretch without one goes on from the one before."""
    found: list[Numbered] = []
    for stretch in blocks:
        is_new = stretch.label and not (found and stretch.label == found[-1].label)
        index = _index_in(stretch.label, sheet) if stretch.label and is_new else None
        if index and stretch.label:
            found.append(Numbered(stretch.label, index, [stretch]))
        elif found:
            found[-1].stretches.append(stretch)
        else:
            break
    return found


def _index_in(label: Span, sheet: Sheet) -> re.Match[bytes] | None:
    text = sheet.plain.data[slice(*label)]
    return None if HISTORY.match(text) else INDEX.search(text)


def _count_blocks(numbers: list[int], family: bytes, n: int) -> bool:
    """Or else they number something else, such as students, problems or the bytes of a text."""
    if is_parameter(family):
        return False
    are_offsets = len(numbers) > 2 and numbers == list(range(0, n * len(numbers), n))
    return not are_offsets and (min(numbers) <= 1 or is_ciphertext(family))


def _refuse_unless_next(before: Numbered, after: Numbered, sheet: Sheet) -> None:
    """A label may count its own line, as "y2" does, or the blocks before it, as R's "[4]" does."""
    if after.number - before.number in (1, before.count):
        return
    place = f"line {sheet.plain.line_at(after.label[0])}"
    if after.number <= before.number:
        raise FileError(f"{place}: the label {_shown(after.index.string)} is repeated")
    between = sheet.plain.data[before.label[1] : after.label[0]]
    for number in range(before.number + 1, after.number):
        # A label that stands between them has no block on purpose: it is a comment, or a question.
        label = after.with_number(number)
        if not re.search(rb"(?m)(?:^|[#%/ ])" + re.escape(label) + rb"(?=\s|\d{3})", between):
            raise FileError(f"{place}: the labels skip {_shown(label)}, so a block is missing")


def _shown(label: bytes) -> str:
    return quoted(label.strip(b" :=\"',;|\t"))
