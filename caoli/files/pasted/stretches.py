"""The sixth stage: rows cut where words interrupt them, so that neighbours stay together.

Alice sends 438, 11x and 783 in 2026    becomes    [438, "11x", 783] after "alice sends",
                                                   and [2026] after "in"
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from ..numbers import fault
from .judge import Judge
from .names import family_of, is_ciphertext, is_parameter, last_word
from .plain import DIGITS
from .sheet import Row, Sheet, Span

# What programs write where a number is missing:    #DIV/0!    Err:502    NaN    <NA>    null
MISSING = re.compile(
    rb"(?i)#.*|err(?::\d+|or)?|[-+]?(?:nan|inf(?:inity)?)|<?n/?a>?|[-?]"
    rb"|null|none|nil|missing|undefined"
)
MOST_WORDS = 20  # Of a line, in a wording. A line may be as long as the file.
HEX_WITHOUT_ITS_ZERO = re.compile(rb"x[0-9a-fA-F]{3}")  # x1b6, from a line that was cut after the 0
ONE_WRONG_CHARACTER = re.compile(rb"\d*[A-Za-z]\d*")  # 14O7
DATE = re.compile(rb"\d{1,4}[-/:]\d\d?[-/:]\d{0,4}")  # 2026-12-20, or a time
# What stands around a word that fills a cell of a table, as in "438,Fehler,115".
AFTER_SEPARATOR = re.compile(rb'[,;|&\t] ?"?\Z')
BEFORE_SEPARATOR = re.compile(rb'"? *(?:[,;|&\t\n]|\Z)')


@dataclass(slots=True, eq=False)
class Stretch:
    """Cells of one row that stand side by side. If one is a block, each of them must be."""

    row: Row
    first: int  # The index in the row of its first cell, and of the one after its last.
    end: int
    family: bytes  # Of its name. That is the row's, unless words stand between.
    name: bytes
    wording: bytes  # What else its line says before it, or failing that after it, without digits.
    word_count: int  # On its whole line.
    label: Span | None = None  # The place of what may number it.
    cells: list[int | bytes] = field(init=False)
    numbers: list[int] = field(init=False)

    def __post_init__(self) -> None:
        self.cells = self.row.cells[self.first : self.end]
        self.numbers = [cell for cell in self.cells if isinstance(cell, int)]

    @property
    def number_spans(self) -> list[Span]:
        spans = self.row.spans[self.first : self.end]
        return [span for span, cell in zip(spans, self.cells) if isinstance(cell, int)]

    @property
    def kind(self) -> tuple[bytes, bytes, bytes]:
        """Stretches of one kind are written alike, but for their digits."""
        return last_word(self.family), self.wording, self.row.brackets

    @property
    def shape(self) -> tuple[bytes, int, bytes]:
        """Stretches of one shape are written alike, but for their digits and their words."""
        return self.name.rstrip()[-1:], self.word_count, self.row.brackets

    @property
    def is_bare(self) -> bool:
        return not self.name and not self.wording

    @property
    def is_prose(self) -> bool:
        return not self.name and self.word_count > 0

    @property
    def is_parameter(self) -> bool:
        return is_parameter(self.family or self.wording)

    @property
    def is_ciphertext(self) -> bool:
        return is_ciphertext(self.family or self.wording)

    @property
    def is_spoilt(self) -> bool:
        """Whether it has a word such as "NaN" or "7.3E+11", and is no part of a sentence."""
        has_word = any(isinstance(cell, bytes) and cell for cell in self.cells)
        is_label_and_value = self.word_count == 1 and self.first > 0
        return has_word and (not self.word_count or is_label_and_value)

    @property
    def is_zero(self) -> bool:
        return self.numbers != [] and not any(self.numbers)


def stretches(sheet: Sheet, judge: Judge, struck: set[Span]) -> list[Stretch]:
    """In the order of the text, without the places that are struck out."""
    prose = {id(row): _prose(row, sheet, judge) for row in sheet.rows if row.words}
    words_by_level: dict[int, list[bytes]] = defaultdict(list)
    for row in sheet.rows:
        for i in prose.get(id(row), ()):
            words_by_level[row.level].append(_word(row, i))
    found: list[Stretch] = []
    heading = 1
    for row in sheet.rows:
        # "1." and "2." may number the parts of a worksheet, on lines of their own.
        is_heading = row.cells == [heading] and row.ends_in_point and row is not sheet.rows[-1]
        if is_heading and not row.name and not judge.accepts(heading):
            heading += 1
            continue
        is_padding = not row.numbers and not row.words and len(row.cells) > 1  # As in ",,,".
        if not is_padding:
            words = words_by_level[row.level]
            found += _cut(row, prose.get(id(row), []), struck, words, sheet)
    return found


def longest_number(word: bytes, sheet: Sheet) -> int:
    """Of those inside a word, such as "l7331"."""
    if HEX_WITHOUT_ITS_ZERO.match(word):
        word = b"0" + word
    return max(filter(None, map(sheet.plain.integer, DIGITS.findall(word))), default=0)


def _word(row: Row, i: int) -> bytes:
    word = row.cells[i]
    assert isinstance(word, bytes)
    return word


def _prose(row: Row, sheet: Sheet, judge: Judge) -> list[int]:
    """The index of each word of the row, but for those that may be what is left of a number."""
    return [
        i
        for i, cell in enumerate(row.cells)
        if isinstance(cell, bytes) and cell and not _is_spoilt(row, i, sheet, judge)
    ]


def _is_spoilt(row: Row, i: int, sheet: Sheet, judge: Judge) -> bool:
    word = _word(row, i)
    if (
        MISSING.fullmatch(word.removesuffix(b"."))
        or word == b"0x"
        or fault(word)
        or judge.is_long(longest_number(word, sheet))
    ):
        return True
    if len(word) >= max(judge.least_digits, 4) and ONE_WRONG_CHARACTER.fullmatch(word):
        return True
    if DATE.fullmatch(word):
        return False
    start, end = row.spans[i]
    data = sheet.plain.data
    follows_number = i > 0 and isinstance(row.cells[i - 1], int)
    fills_cell = AFTER_SEPARATOR.search(data[max(start - 3, 0) : start])
    return bool(follows_number and fills_cell and BEFORE_SEPARATOR.match(data, end))


def _cut(
    row: Row, prose: list[int], struck: set[Span], line_words: list[bytes], sheet: Sheet
) -> Iterator[Stretch]:
    callers = sheet.callers.get(row.level, [])
    # A list is never cut, and nor is "438 oops 115": a word in those is refused.
    has_label = bool(prose) and not row.brackets and not any(row.cells[: prose[0]])
    if row.name and len(row.cells) == 1:  # As in "y2 = oops".
        has_label = False
    is_sentence = len(prose) > 1 and not row.brackets.endswith((b"]", b"}"))
    cuts = set(prose) if has_label or is_sentence else set()

    before: list[bytes] = []
    for part, first, end in _parts(row, cuts, struck):
        if part == "words":
            before = [_word(row, i) for i in range(first, end)]
        elif part == "cells" and (len(row.cells) == 1 or set(row.cells[first:end]) != {b""}):
            if row.name and not before:
                wording = family_of(b" ".join(callers[:MOST_WORDS]))
                yield Stretch(
                    row, first, end, row.family, row.name, wording, len(line_words), row.label
                )
            else:
                words = b" ".join(before or [*line_words[:MOST_WORDS], *callers[:MOST_WORDS]])
                wording = family_of(words) or words[:1]
                yield Stretch(row, first, end, b"", b"", wording, len(line_words), row.label)


def _parts(row: Row, cuts: set[int], struck: set[Span]) -> list[tuple[str, int, int]]:
    """Each run of "words", of the "key" or of other "cells", with its first index and its end."""
    if not cuts and struck.isdisjoint(row.spans):
        return [("cells", 0, len(row.cells))]

    def role(i: int) -> str:
        if i in cuts:
            return "words"
        return "key" if row.spans[i] in struck else "cells"

    parts = []
    for part, run in groupby(range(len(row.cells)), role):
        indices = list(run)
        parts.append((part, indices[0], indices[-1] + 1))
    return parts
