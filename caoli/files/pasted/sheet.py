"""The third stage: the tokens in rows, where every cell keeps its place. It decides nothing yet.

B = [[438, 115], [115, 115]]    becomes    two rows named B, and a row with no name whose
Decrypt 783.                               cells are the word "Decrypt" and the number 783
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import FileError
from ...integers import decimal
from ..numbers import not_an_integer, quoted
from ..source import MAX_NESTING
from .names import family_of
from .plain import Plain
from .tokens import tokens

CLOSERS = {b"[": b"]", b"(": b")", b"{": b"}"}
# A number up to this may be a year, a page or a count, even where a tiny key would accept it.
SMALL = 10**4
# What follows the full stop of a sentence. In "[438. 115.]" the points are those of floats.
AFTER_A_SENTENCE = re.compile(rb"[ \t]*+(?:\n|\Z|[^\d\s,;|&\]}]|(?<= )\d{1,3}\b)")
ONE_GROUP = re.compile(rb"[1-9]\d{0,2}[,.]\d{3}\.?")  # Only a repair takes 1,407 for an integer.
DIGIT = re.compile(rb"\d")

Span = tuple[int, int]  # A start and an end in the plain text.


@dataclass(slots=True)
class Row:
    """The cells between two brackets or line ends. One that is no integer stays bytes."""

    line: int  # In the user's file, for messages.
    level: int  # Counts the lines that are not blank, so the next line has the next level.
    name: bytes  # As in "y1 =". It covers the rest of its line or, if that is empty, what follows.
    family: bytes  # The name without its index: y1 and y[2] are of one family.
    nest: int  # Counts the names and the outermost brackets. Rows that share it belong together.
    brackets: bytes  # Those that are open, by their closers.
    after_gap: bool  # A blank line, a name or a bracket stands before it.
    label: Span | None  # What may number it: a name such as "y2 =", or a "2." on its line.
    cells: list[int | bytes] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)  # One for each cell.
    numbers: list[int] = field(default_factory=list)
    words: list[bytes] = field(default_factory=list)
    ends_in_point: bool = False  # That may be a full stop, or what is left of a float.

    def add(self, cell: int | bytes, span: Span) -> None:
        self.cells.append(cell)
        self.spans.append(span)
        if isinstance(cell, int):
            self.numbers.append(cell)
        elif cell:
            self.words.append(cell)

    @property
    def largest(self) -> int:
        return max(self.numbers, default=0)

    @property
    def is_text(self) -> bool:
        return not self.brackets and len(self.words) >= len(self.numbers)

    def flaw(self, *, may_have_label: bool) -> int | None:
        """The first cell that is no integer. Empty ones may pad the ends."""
        if len(self.numbers) == len(self.cells):
            return None
        filled = [i for i, cell in enumerate(self.cells) if cell != b""]
        starts = [i for i in filled if isinstance(self.cells[i], int) or not may_have_label]
        inner = range(starts[0], filled[-1] + 1) if starts else ()
        return next((i for i in inner if isinstance(self.cells[i], bytes)), None)

    def place(self, i: int) -> str:
        return f"line {self.line}, entry {i + 1}"

    def refusal(self, i: int) -> FileError:
        """For a cell that is no integer. One past the end is empty."""
        cell = self.cells[i] if i < len(self.cells) else b""
        assert isinstance(cell, bytes)
        return not_an_integer(self.place(i), cell)


class OpenBracket(NamedTuple):
    closer: bytes
    line: int
    level: int


class Sheet:
    """A whole text in rows. It takes the tokens one by one, and the later stages only read it."""

    def __init__(self, plain: Plain, grouping: bytes = b"", most_tokens: int | None = None) -> None:
        self.plain = plain
        self.rows: list[Row] = []
        self.comments: list[Span] = []
        self.callers: dict[int, list[bytes]] = {}  # By level, such as `print` or `Matrix`.

        self.grouping = grouping
        self._span = (0, 0)  # Of the token in hand.
        self._level = 0
        self._nest = 0
        self._row: Row | None = None  # The one that the next cell joins.
        self._open: list[OpenBracket] = []
        self._after_gap = False
        self._awaits_cell = True  # If a separator comes next, a cell is empty.
        self._line_has_words = False
        self._line_label: Span | None = None
        self._name = b""
        self._name_span = (0, 0)
        self._name_level = 0
        self._name_is_used = False

        for count, (kind, start, end) in enumerate(tokens(plain.data, grouping)):
            if count == most_tokens:
                raise FileError(f"it has more than the limit of {count:,} numbers, words and marks")
            self._span = start, end
            try:
                self._take(kind, plain.data[start:end])
            except FileError as error:
                raise FileError(f"line {self._line}: {error}") from None
        self._end_line(b"\n")
        self._set_name(b"")
        if self._open:
            closer, line, _ = self._open[-1]
            raise FileError(f"line {line}: it is cut off: a closing {quoted(closer)} is missing")

    def digits_at(self, span: Span) -> int:
        """How long the number there is, in decimal. Leading zeros count: they show a lost digit."""
        written = self.plain.whole(self.plain.data[slice(*span)]).rstrip(b".")
        if written.isdigit():
            return len(written)
        number = self.plain.integer(written)
        return len(written) if number is None else len(decimal(number))

    def ends_with(self, row: Row) -> bool:
        """Whether the text stops at the row's last character, as one does that was cut off."""
        return row.spans[-1][1] == len(self.plain.data)

    @property
    def _line(self) -> int:
        return self.plain.line_at(self._span[0])

    def _brackets(self) -> bytes:
        return b"".join([bracket.closer for bracket in self._open])

    def _take(self, kind: str, piece: bytes) -> None:
        match kind:
            case "cell":
                self._take_cell(piece)
            case "line":
                self._end_line(piece)
            case "separator":
                self._take_separator(piece)
            case "open":
                self._open_bracket(piece)
            case "close":
                self._close_bracket(piece)
            case "name":
                self._take_name(piece)
            case "label":
                self._line_label = self._span
            case "caller":
                self.callers.setdefault(self._level, []).append(piece)
            case "comment":
                self.comments.append(self._span)

    def _take_cell(self, piece: bytes) -> None:
        if self.grouping and ONE_GROUP.fullmatch(piece):
            piece = piece.translate(None, b",.")
        number = self.plain.integer(piece)
        ends_sentence = piece.endswith((b".", b"!", b"?")) and AFTER_A_SENTENCE.match(
            self.plain.data, self._span[1]
        )
        if number is None and ends_sentence:
            if len(piece) == 1 and not self._awaits_cell:  # As after "[438, 115]".
                return
            number = self.plain.integer(piece[:-1])
        if number is None:
            self._line_has_words = True
            self._add(piece.strip(b'"'))
        else:
            self._add(number).ends_in_point = bool(ends_sentence)

    def _take_separator(self, separator: bytes) -> None:
        if separator == b";" and self._open:  # [438, 115; 115, 115]
            self._row = None
            self._awaits_cell = False
            return
        if self._awaits_cell:
            self._add(b"")
        self._awaits_cell = True

    def _take_name(self, name: bytes) -> None:
        if self._row and set(self._row.cells) == {b""}:  # These only indent the name.
            self.rows.pop()
        self._set_name(name)
        self._row = None
        self._awaits_cell = True
        self._after_gap = True
        if b" " in name.rstrip(b" :="):
            self._line_has_words = True

    def _add(self, cell: int | bytes) -> Row:
        if self._row is None:
            brackets = self._brackets()
            self._row = self._new_row(self._line, self._level, brackets, self._after_gap)
        self._row.add(cell, self._span)
        self._after_gap = False
        self._awaits_cell = False
        self._name_is_used = True
        return self._row

    def _new_row(self, line: int, level: int, brackets: bytes, after_gap: bool) -> Row:
        name = self._name
        label = self._line_label
        if name and (label is None or DIGIT.search(name)):
            label = self._name_span
        row = Row(line, level, name, family_of(name), self._nest, brackets, after_gap, label)
        self.rows.append(row)
        return row

    def _set_name(self, name: bytes) -> None:
        is_replaced_on_its_line = self._name_level == self._level  # As in "sage: y = 438".
        if self._name and not self._name_is_used and not is_replaced_on_its_line:
            line = self.plain.line_at(self._name_span[0])
            self._new_row(line, self._name_level, b"", after_gap=True).add(b"", self._name_span)
        self._name = name
        self._name_span = self._span
        self._name_level = self._level
        self._name_is_used = False
        self._nest += 1

    def _open_bracket(self, bracket: bytes) -> None:
        self._break_row()
        self._awaits_cell = bracket == b"["
        if not self._open:
            self._nest += 1
        self._open.append(OpenBracket(CLOSERS[bracket], self._line, self._level))
        if len(self._open) > MAX_NESTING:
            raise FileError(f"brackets nest deeper than the limit of {MAX_NESTING}")

    def _close_bracket(self, bracket: bytes) -> None:
        self._break_row()
        self._awaits_cell = False
        awaited = self._open.pop().closer if self._open else b")"  # A lone one may end a label.
        follows_numbers = self.rows and self.rows[-1].numbers and not self._line_has_words
        if bracket != awaited and follows_numbers:
            raise FileError(f"{quoted(bracket)} closes no bracket of its kind")
        if not self._open:
            self._nest += 1

    def _break_row(self) -> None:
        self._row = None
        self._name_is_used = True
        self._after_gap = True

    def _end_line(self, line_ends: bytes) -> None:
        while self._line_has_words and self._open:  # A sentence may leave a "(" open.
            if (self._open[-1].closer, self._open[-1].level) != (b")", self._level):
                break
            self._open.pop()
        if not self._open:
            if self._row and self._awaits_cell:
                self._add(b"")
            self._awaits_cell = True
            if self._name and self._name_is_used:
                self._end_name()
        if self._brackets() != b"])":  # In a wrapped [(0, 438), (1, 115)], each pair stays whole.
            self._row = None
        self._line_has_words = False
        self._line_label = None
        self._level += 1
        if self._open and self._open[0].level in self.callers:  # A call goes on until it is closed.
            self.callers[self._level] = self.callers[self._open[0].level][:1]
        if line_ends.count(b"\n") > 1:
            self._after_gap = True

    def _end_name(self) -> None:
        """A name above its values goes on for as long as lines of numbers follow."""
        row = self._row if self._name_level < self._level else None
        if row and row.words:
            row.name = row.family = b""
        if not row or row.is_text:
            self._set_name(b"")


def numbers_of(rows: Iterable[Row]) -> list[int]:
    return [number for row in rows for number in row.numbers]


def spans_of(rows: Iterable[Row]) -> list[Span]:
    return [span for row in rows for span in row.spans]


def counts(numbers: Sequence[int]) -> bool:
    """Whether they go 0, 1, 2 … or 1, 2, 3 …, as labels do."""
    return any(all(number == i for i, number in enumerate(numbers, first)) for first in (0, 1))
