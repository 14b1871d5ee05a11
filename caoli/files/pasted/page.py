"""Pasted text as rows of integers and words. It loses nothing, and decides nothing about them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...errors import FileError
from ..numbers import Text, not_an_integer, quoted
from ..source import MAX_NESTING
from .tokens import plain, tokens

CLOSERS = {b"[": b"]", b"(": b")", b"{": b"}"}
NOT_FAMILY = re.compile(rb"[\d\s_\[\]()\"':=,;|]|<-")
# A number up to this may be a year, a page or a count, even where a tiny key would accept it.
SMALL = 10**4


@dataclass(slots=True)
class Row:
    """The cells between two brackets or line ends. One that is no integer stays bytes."""

    line: int
    name: bytes  # As in `name = …`, which covers the rest of its line, or else what follows.
    family: bytes  # The name without its index: y1 and y[2] are of one family.
    value: int  # Counts the names and the outermost brackets. Rows that share it belong together.
    brackets: bytes  # Those that are open, by their closers.
    after_gap: bool
    cells: list[int | bytes] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    words: list[bytes] = field(default_factory=list)
    largest: int = 0

    def add(self, cell: int | bytes) -> None:
        self.cells.append(cell)
        if isinstance(cell, int):
            self.numbers.append(cell)
            self.largest = max(self.largest, cell)
        elif cell:
            self.words.append(cell)

    @property
    def is_text(self) -> bool:
        return not self.brackets and len(self.words) >= len(self.numbers)

    def flaw(self, labelled: bool) -> int | None:
        """The first cell that is no integer. Empty ones may pad the ends, and words may label."""
        if len(self.numbers) == len(self.cells):
            return None
        filled = [i for i, cell in enumerate(self.cells) if cell != b""]
        first = (i for i in filled if not labelled or isinstance(self.cells[i], int))
        inner = range(next(first, len(self.cells)), max(filled, default=0) + 1)
        return next((i for i in inner if isinstance(self.cells[i], bytes)), None)

    def refusal(self, i: int) -> FileError:
        """For the first cell from the i-th on that is no integer. One past the end is empty."""
        cells = enumerate([*self.cells[i:], b""], i)
        i, cell = next((i, cell) for i, cell in cells if isinstance(cell, bytes))
        return not_an_integer(f"line {self.line}, entry {i + 1}", cell)


class Page:
    """`rows` has the cells. `asides` has the comments, and the callers such as `print`, by line."""

    def __init__(self, text: Text, grouping: bytes = b"", most: int | None = None) -> None:
        self.text = text
        self.rows: list[Row] = []
        self.asides: list[tuple[int, bytes]] = []
        self._line, self._value = 1, 0
        self._name, self._family, self._name_line, self._name_is_used = b"", b"", 0, False
        self._row: Row | None = None
        self._open: list[tuple[bytes, int]] = []  # Each awaited bracket, and the line of its mate.
        self._gap = self._has_words = False
        self._awaits_cell = True  # If a separator comes next, a cell is empty.
        for count, (kind, piece) in enumerate(tokens(plain(text.outline), grouping)):
            if count == most:
                raise FileError(f"it has more than the limit of {most:,} numbers, words and marks")
            try:
                self._take(kind, piece)
            except FileError as error:
                raise FileError(f"line {self._line}: {error}") from None
            self._line += piece.count(b"\n")
        self._end_line(b"\n")
        self._set_name(b"")
        for closer, line in self._open[-1:]:
            raise FileError(f"line {line}: it is cut off: a closing {quoted(closer)} is missing")

    def _take(self, kind: str, piece: bytes) -> None:
        if kind == "cell":
            number = self.text.integer(piece)
            self._has_words |= number is None
            self._add(piece.strip(b'"') if number is None else number)
        elif kind == "separator" and piece == b";" and self._open:
            self._row, self._awaits_cell = None, False
        elif kind == "separator":
            if self._awaits_cell:
                self._add(b"")
            self._awaits_cell = True
        elif kind == "line":
            self._end_line(piece)
        elif kind in ("open", "close"):
            self._bracket(piece)
        elif kind in ("comment", "caller"):
            self.asides.append((self._line, piece))
        elif kind == "name":
            if self._row and set(self._row.cells) == {b""}:  # It only indents the name.
                self.rows.pop()
            self._set_name(piece)
            self._row, self._awaits_cell, self._gap = None, True, True
            self._has_words |= b" " in piece.rstrip(b" :=")

    def _add(self, cell: int | bytes) -> None:
        if self._row is None:
            brackets = b"".join([closer for closer, _ in self._open])
            self._row = Row(self._line, self._name, self._family, self._value, brackets, self._gap)
            self.rows.append(self._row)
        self._row.add(cell)
        self._gap, self._awaits_cell, self._name_is_used = False, False, True

    def _set_name(self, name: bytes) -> None:
        if self._name and not self._name_is_used and (not name or self._name_line < self._line):
            place = self._name_line, self._name, self._family, self._value
            self.rows.append(Row(*place, b"", True, [b""]))
        self._name, self._name_line, self._name_is_used = name, self._line, False
        self._family = NOT_FAMILY.sub(b"", name).lower()
        self._value += 1

    def _bracket(self, bracket: bytes) -> None:
        self._row, self._awaits_cell, self._name_is_used = None, bracket == b"[", True
        self._gap = True
        if bracket in CLOSERS:
            self._value += not self._open
            self._open.append((CLOSERS[bracket], self._line))
            if len(self._open) > MAX_NESTING:
                raise FileError(f"brackets nest deeper than the limit of {MAX_NESTING}")
            return
        awaited = self._open.pop()[0] if self._open else b")"
        if bracket != awaited and self.rows and self.rows[-1].numbers and not self._has_words:
            raise FileError(f"{quoted(bracket)} closes no bracket of its kind")
        self._value += not self._open

    def _end_line(self, ends: bytes) -> None:
        while self._has_words and self._open[-1:] == [(b")", self._line)]:
            self._open.pop()  # A sentence may leave one open.
        if not self._open:
            if self._row and self._awaits_cell:
                self._add(b"")
            self._awaits_cell = True
            is_spent = self._name_line == self._line or not self._row or self._row.is_text
            if self._name and self._name_is_used and is_spent:
                self._set_name(b"")
        is_pair = [closer for closer, _ in self._open] == [b"]", b")"]  # It may be wrapped.
        self._row, self._has_words = self._row if is_pair else None, False
        self._gap |= ends.count(b"\n") > 1


def repairs(text: Text, most: int | None = None) -> Iterator[tuple[str, Page]]:
    """Each with its cause, if that is worth naming. The caller must prove one right."""
    for mark in (b",", b" "):
        if re.search(rb"(?<![\d.])\d{1,3}%s\d{3}(?!\d)" % mark, plain(text.outline)):
            yield "its digits may be grouped", Page(text, mark, most)
    lines = text.data.splitlines()
    width, data = max(map(len, lines), default=0), b"\n".join(lines)
    full = [(line, after) for line, after in pairwise(lines) if len(line) == width and after]
    if any((line[-1:] + after[:1]).isdigit() for line, after in full):
        # Whole numbers, one to a line, are of nearly one length, and so prove nothing.
        is_ragged = any(len(after) < width - 2 or not line.isdigit() for line, after in full)
        is_plain = is_ragged and 5 * len(full) >= 2 * len(lines)
        is_plain &= not re.search(rb"#|E\+", full[0][0])
        cause = f"its lines look wrapped at {width} characters" * is_plain
        # A last line after a comment may be all that is left of a block.
        wrapped = re.compile(rb"(?m)(?:^(?!(?>.*?(?:#|//)).*+\n.*+\Z).{%d}\n)++.*" % width)
        # The line ends move behind the joined line, so that later ones keep their numbers.
        joined = wrapped.sub(lambda it: it[0].replace(b"\n", b"").ljust(len(it[0]), b"\n"), data)
        yield cause, Page(Text(joined), b"", most)


def numbers_of(rows: list[Row]) -> list[int]:
    return [number for row in rows for number in row.numbers]


def counts(numbers: Sequence[int]) -> bool:
    """Whether they go 0, 1, 2 … or 1, 2, 3 …, as labels do."""
    return any(all(number == i for i, number in enumerate(numbers, first)) for first in (0, 1))
