"""A text that shows each block twice. A ciphertext may truly repeat, so few such are read once.

y = [438, 115]           is read once, and so is "438 (0x1b6)".
Out[4]: [438, 115]       With "again:" for "Out[4]:", it is read twice, and a note says so.
"""

from dataclasses import replace
from itertools import pairwise

from .names import HISTORY
from .numbering import have_different_labels
from .sheet import Sheet, Span
from .stretches import Stretch

Place = tuple[Stretch, int]  # A block's stretch, and the index of its cell in the row.


def once(blocks: list[Stretch], sheet: Sheet) -> tuple[list[Stretch], list[Span], list[str]]:
    """The stretches to read, the places of the copies that are left out, and any note."""
    numbers = [number for stretch in blocks for number in stretch.numbers]
    half = len(numbers) // 2
    # The second copy follows the whole list, or each block.
    ways = [(slice(half), slice(half, None)), (slice(0, None, 2), slice(1, None, 2))]
    ways = [(first, second) for first, second in ways if numbers[first] == numbers[second]]
    if not ways:
        return blocks, [], []
    places = [
        (each, i) for each in blocks for i, cell in enumerate(each.cells, each.first) if cell != b""
    ]
    for first, second in ways:
        if how := _how_copied(places[first], places[second], sheet):
            kept = [replace(stretch, first=i, end=i + 1) for stretch, i in places[first]]
            copies = [stretch.row.spans[i] for stretch, i in places[second]]
            return kept, copies, [f"the list repeats {how}, so each block was read once"]
    if not any(numbers) or _is_one_list(blocks, sheet):
        return blocks, [], []
    note = (
        "the list repeats: each block stands twice, and both were read. If one is a copy, remove it"
    )
    return blocks, [], [note]


def _how_copied(firsts: list[Place], seconds: list[Place], sheet: Sheet) -> str:
    """In words, if the text shows that the seconds are only copies."""

    def is_hex(place: Place) -> bool:
        stretch, i = place
        start, _ = stretch.row.spans[i]
        return sheet.plain.data[start : start + 2] in (b"0x", b"0X")

    def is_output(place: Place) -> bool:
        name = place[0].name
        return bool(HISTORY.match(name)) and not name.startswith((b"In", b"(%i"))

    bases = [set(map(is_hex, places)) for places in (firsts, seconds)]
    if bases in ([{False}, {True}], [{True}, {False}]):
        return "in another base"
    if all(map(is_output, seconds)) and not any(map(is_output, firsts)):
        return "as a system's output"
    return ""


def _is_one_list(blocks: list[Stretch], sheet: Sheet) -> bool:
    """Whether nothing in the layout parts it: no second name, bracket, blank line or heading."""
    if have_different_labels(blocks, sheet):
        return True
    if any(each.row.brackets or each.name for each in blocks):
        return len({each.row.nest for each in blocks}) == 1
    return all(each.is_bare for each in blocks) and all(
        below.row.line <= above.row.line + 1 for above, below in pairwise(blocks)
    )
