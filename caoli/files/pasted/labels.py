"""What stands in line with the blocks and is none: a title, a header, labels, or their count.

,0
0,438    keeps 438 and 115
1,115
"""

import re
from dataclasses import replace
from itertools import dropwhile

from .judge import Judge
from .names import LABEL_HEADING
from .sheet import Row, Sheet, counts
from .stretches import Stretch

SERIES_FOOTER = re.compile(rb"(?m)^(?:Name: .*, )?dtype: ")  # pandas prints it under a column.


def without_index_fields(
    every: list[Stretch], proved: list[Stretch], judge: Judge
) -> list[Stretch]:
    """In {"block": 1, "y": 438}, the 1 is no block, and becomes the label of the 438."""
    fields = [each for each in every if each.row.brackets.endswith(b"}") and each.family]
    indices = [
        each for each in fields if LABEL_HEADING.fullmatch(each.family) and len(each.cells) == 1
    ]
    numbers = [number for each in indices for number in each.numbers]
    families = {each.family for each in proved} - {each.family for each in indices}
    values = [each for each in fields if each.family in families]
    if (
        not values
        or len(numbers) != len(values)
        or min(numbers) > 1
        or not _are_no_blocks(numbers, judge)
    ):
        return every
    for index, value in zip(indices, values):
        value.label = index.row.spans[index.first]
    dropped = set(indices)
    return [each for each in every if each not in dropped]


def _are_no_blocks(numbers: list[int], judge: Judge) -> bool:
    """Whether they are labels, though perhaps with gaps or out of order."""
    is_run = sorted(numbers) == list(range(min(numbers), min(numbers) + len(numbers)))
    are_too_short = judge.is_too_short(max(numbers))
    if min(numbers) > 1:
        return is_run and are_too_short
    return are_too_short or _are_labels(numbers, judge)


def without_labels(data: list[Stretch], sheet: Sheet, judge: Judge) -> list[Stretch]:
    """Raises FileError where a cell is empty or is no integer."""
    data = list(dropwhile(_is_title, data))
    _refuse_gaps(data)
    is_one_list = len(data) == 1 and data[0].row.brackets not in (b"", b"])")  # "[(" is enumerate.
    if is_one_list:
        return data
    has_header = _is_header(data, judge)
    if has_header:
        data = data[1:]
    if _have_labels(data, has_header, sheet, judge):
        return [_without_first_number(stretch) for stretch in data]
    if _end_in_labels(data, judge):
        return [replace(stretch, end=_filled(stretch)[-1]) for stretch in data]
    if _is_count(data, judge):
        return data[1:]
    return data


def _is_title(stretch: Stretch) -> bool:
    """A name with nothing after it, such as "y:". With an index, as in "y1:", it lacks a block."""
    return stretch.cells == [b""] and bool(stretch.name) and not re.search(rb"\d", stretch.name)


def _refuse_gaps(data: list[Stretch]) -> None:
    """An empty cell may pad a line, but not where the other lines of a table have numbers."""
    is_table = len({len(stretch.row.cells) for stretch in data}) == 1
    flawed = [stretch for stretch in data if len(stretch.numbers) < len(stretch.cells)]
    columns = {i for each in data[1:] for i in _filled(each)} if flawed else set()
    for stretch in flawed:
        row = stretch.row
        filled = _filled(stretch)
        has_corner = stretch is data[0] and counts(stretch.numbers)  # A header, as in ",0,1".
        for i, cell in enumerate(stretch.cells, stretch.first):
            if isinstance(cell, int):
                continue
            if cell or not filled or filled[0] < i < filled[-1]:
                raise row.refusal(i)
            is_expected = row.brackets or (is_table and i in columns)
            is_after_the_last = stretch is data[-1] and i > filled[-1]
            if is_expected and not has_corner and not is_after_the_last:
                raise row.refusal(i)


def _filled(stretch: Stretch) -> list[int]:
    return [i for i, cell in enumerate(stretch.cells, stretch.first) if cell != b""]


def _are_labels(numbers: list[int], judge: Judge) -> bool:
    """They count from 0 or 1, and the key shows that they are not all blocks."""
    return counts(numbers) and not all(map(judge.accepts, filter(None, numbers)))


def _is_header(data: list[Stretch], judge: Judge) -> bool:
    first = data[0]
    if len(data) == 1 or not counts(first.numbers):
        return False
    has_corner = first.cells[0] == b"" and len(data[1].numbers) == len(first.numbers) + 1
    return has_corner or (len(first.numbers) > 1 and _are_labels(first.numbers, judge))


def _have_labels(data: list[Stretch], has_header: bool, sheet: Sheet, judge: Judge) -> bool:
    if all(len(stretch.numbers) == 1 for stretch in data):
        return False
    column = [stretch.numbers[0] for stretch in data]
    if len(column) > 1:
        return len(set(column)) > 1 and _are_no_blocks(column, judge)
    # A table of one row. Its 0 may be a block, and under a tiny key its 1 may be a part of one.
    if column == [1] and judge.least_digits > 2:
        return True
    row = data[0].row
    is_enumerated = bool(row.brackets) and len(row.numbers) == 2
    return counts(column) and (has_header or is_enumerated or _is_headed(data[0], sheet))


def _end_in_labels(data: list[Stretch], judge: Judge) -> bool:
    """As under "y,i". They must reach 2, since a 0 and a 1 may be a block and a cut one."""
    if any(len(stretch.numbers) < 2 for stretch in data):
        return False
    column = [stretch.numbers[-1] for stretch in data]
    return column[-1] >= 2 and _are_labels(column, judge)


def _is_headed(stretch: Stretch, sheet: Sheet) -> bool:
    """Whether the lines around a table's one row show that its first column is labels."""
    row = stretch.row
    above = next((each for each in reversed(sheet.rows) if each.level < row.level), None)
    if above and len(above.cells) == len(row.cells):
        heading = above.cells[_filled(stretch)[0]]
        if isinstance(heading, bytes) and LABEL_HEADING.fullmatch(heading):
            return True
    if len(row.numbers) == 2 and SERIES_FOOTER.search(sheet.plain.data):
        return True
    return above is not None and _is_over_last_columns(above, row, sheet)


def _is_over_last_columns(above: Row, row: Row, sheet: Sheet) -> bool:
    """As pandas prints a table: the header is indented to end where the row ends."""
    header_start = above.spans[0][0]
    header_end = above.spans[-1][1]
    before = sheet.plain.data[:header_start]
    indent = len(before) - len(before.rstrip(b" "))
    width = row.spans[-1][1] - row.spans[0][0]
    ends_with_row = indent + header_end - header_start in (width, width + 1)  # A name adds a space.
    return ends_with_row and indent >= 2 and len(above.cells) == len(row.cells) - 1


def _without_first_number(stretch: Stretch) -> Stretch:
    label = _filled(stretch)[0]
    if len(stretch.numbers) == 1:
        raise stretch.row.refusal(label + 1)
    return replace(stretch, first=label + 1, label=stretch.row.spans[label])


def _is_count(data: list[Stretch], judge: Judge) -> bool:
    """Whether the first number stands alone and says how many blocks follow."""
    count = sum(len(stretch.numbers) for stretch in data[1:])
    if count == 0 or data[0].numbers != [count] or _are_labelled_alike(data[0], data[1]):
        return False
    return judge.is_too_short(count) or data[0].family == b"blocks"  # As in "blocks: 3".


def _are_labelled_alike(one: Stretch, other: Stretch) -> bool:
    """As "y1 = 1" and "y2 = 438" are. Then the 1 is what is left of a block."""
    have_own_labels = bool(one.label and other.label) and one.label != other.label
    return have_own_labels and one.kind == other.kind
