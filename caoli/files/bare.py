"""Rows of integers as people save or paste them. Nothing is evaluated."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..errors import FileError
from .numbers import Numbers, quoted
from .source import MAX_DIGITS, MAX_N, MAX_NESTING

MAX_LINES = 10_000
COMMENT_BYTES = 2**13  # Comments of several lines are sought only this far in.
SNIFFED_BYTES = 4 * MAX_DIGITS  # Enough of a line to show its separator.
# Typographic spaces, quotes and digits in UTF-8, then the no-break space of the legacy code pages.
LOOKALIKES = {
    **{space.encode(): b" " for space in "\u00a0\u2009\u202f\u3000"},
    **{quote.encode(): b'"' for quote in "“”"},
    **{quote.encode(): b"'" for quote in "‘’"},
    **{bracket.encode(): b"[" for bracket in "⎡⎢⎣"},
    **{bracket.encode(): b"]" for bracket in "⎤⎥⎦"},
    **{end.encode(): b"\n" for end in "\u0085\u2028\u2029"},
    **{invisible.encode(): b"" for invisible in "\u200b\ufeff"},
    **{chr(0xFF10 + digit).encode(): b"%d" % digit for digit in range(10)},
    b"\xa0": b" ",
}
CLOSERS = {b"[": b"]", b"(": b")", b"{": b"}"}

BLOCK_COMMENT = re.compile(rb"(?ms)^[ \t]*(?:\(\*.*?\*\)|/\*.*?\*/)")
COMMENT = rb"(?:\#(?![A-Z/0]{3,6}!|N/A|NAME\?)|//|\\\\|%|```|--\ )[^\n]*"
PROMPT = rb"(?:>>>|sage:|gp\ >|\?|In\ ?\[\d+\]:=?|Out\[\d+\](?://\w+)?[=:]|%\d+\ =)"
WRAPPER = (
    rb"(?:(?:\w{1,9}\.)?(?:\w{0,20}Matrix|matrix|Mat|array|vector|MatrixForm)(?=\s*[(\[])"
    rb"|mpz(?=\()|ZZ|dtype\s*=\s*['\"]?[\w.]+['\"]?)"
)
# `B =` may stand before anything. Other names need a bracket, or `n = 3` would be data.
LEAD_IN = re.compile(
    rb"[ ]*(?:%s[ \t]*)?(?:(?:[BbyYc]|[Cc]iphertexts?)[ ]*(?::=|=|:)[ \t]*"
    rb"|\w{1,40}[ ]*:?=[ ]*(?=[\[({]|%s))?" % (PROMPT, WRAPPER)
)
BRACKETED = re.compile(rb"[ \t]*(?:%s|[\[({])" % WRAPPER)
WORD = re.compile(
    rb"(?![-+.]?\d|[A-Za-z]\d{6}|\#).|[1-9]\d{0,3}(?:x|\xc3\x97)[1-9]\d{0,3}$|\d+[-/:]\d"
)
BLOCK_LIKE = re.compile(rb"(?im).{0,400}?\d{7}|\W*(?:nan|inf|infinity|n/?a|null|none)\W*$")
TOKEN = re.compile(
    rb"(?P<skip>(?:\n(?:%s|>|\.\.\.(?=[ ]+[\[(]))|\n|[ \t\f\v,~]++"
    rb"|\\\n|%s|\(\*[^\n]{0,999}?\*\))++)"
    rb"|mpz\((?P<mpz>\d+)\)|(?P<wrapper>%s)|(?P<open>[\[({])|(?P<close>[\])}])|(?P<row_end>;)"
    rb"|\"(?P<double>[^\"\n]*)\"|'(?P<single>[^'\n]*)'"
    rb"|(?P<number>\d*+(?:[^\s,;\[\](){}\\\#]++|\\\n>?[ ]*)*+(?<![ \n]))|(?P<other>.)"
    % (PROMPT, COMMENT, WRAPPER)
)
CONTINUATION = re.compile(rb"\\\n>? *")  # Mathematica breaks long numbers so.
LINE = re.compile(rb"(?m)^[ \t]*+\S.*")
RULE = re.compile(rb"[-=+|: \t]+")
PADDING = re.compile(rb'[",; ]*+')
QUOTED_CELL = rb"""[ ]*+(?:=?"([^"]*+)"|'([^']*+)'|'?([^%s]*+))[ ]*+(?:%s|$)"""


class Row(NamedTuple):
    line: int
    numbers: list[int]


def rows(data: bytes, *, matrix: bool) -> list[Row]:
    """The rows of a matrix, or else the pieces of a list, which has no limit on its length."""
    if not data.isascii():
        present = data.translate(None, bytes(range(128)))  # One pass, not one for each lookalike.
        for lookalike, plain in LOOKALIKES.items():
            if lookalike in present:
                data = data.replace(lookalike, plain)
    top = data[:COMMENT_BYTES]
    if b"*" in top:
        top = BLOCK_COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), top)
        data = top + memoryview(data)[COMMENT_BYTES:]
    start, doubtful = _start_of_data(data)
    found = _read(data, start, matrix)
    # A damaged first row can pass for a title. Reading from there raises the error that it earns.
    if doubtful is not None:
        if matrix:
            lost = bool(found) and len(found) == len(found[0].numbers) - 1
        else:
            lost = bool(BLOCK_LIKE.match(data, doubtful))
        if lost:
            return _read(data, doubtful, matrix)
    return found


def _read(data: bytes, start: int, matrix: bool) -> list[Row]:
    reader = _Reader(data, start, matrix)
    try:
        reader.bracketed() if BRACKETED.match(data, start) else reader.table()
    except FileError as error:
        raise FileError(f"line {reader.line}{reader.place}: {error}") from None
    return reader.rows


def _start_of_data(data: bytes) -> tuple[int, int | None]:
    """Pass over titles, header rows and comments: lines that are more words than numbers.

    Also gives the start of the last such line, if it could be a damaged row instead.
    """
    doubtful = None
    for line in islice(LINE.finditer(data), MAX_LINES):
        lead_in = LEAD_IN.match(data, line.start())
        start = lead_in.end() if lead_in else line.start()
        head = re.sub(COMMENT, b"", data[start : min(line.end(), start + 400)])
        cells = re.findall(rb"""[^\s,;|="'\[\](){}]+""", re.sub(WRAPPER, b" ", head))
        numbers = [not WORD.match(cell) for cell in cells]
        if cells and RULE.fullmatch(head):
            continue
        if (numbers[0] and 2 * sum(numbers) > len(cells)) if cells else BRACKETED.match(head):
            return start, doubtful
        if cells:
            row_like = 2 * sum(numbers) >= len(cells) or BLOCK_LIKE.match(head)
            doubtful = start if row_like and b"=" not in head else None
    if doubtful is not None:
        return doubtful, None
    raise FileError("it has no row of numbers" if data.strip() else "it is empty")


class _Reader:
    def __init__(self, data: bytes, start: int, matrix: bool) -> None:
        self._data, self._start, self._matrix = data, start, matrix
        self._numbers = Numbers(paired=matrix)
        self._row: list[int] = []
        self._counted = 0
        self.rows: list[Row] = []
        self.line, self.place = 1, ""

    def bracketed(self) -> None:
        """Python, SymPy, Sage, PARI/GP and Mathematica: a row ends at a bracket or a semicolon."""
        closers: list[bytes] = []
        for token in self._bounded(TOKEN.finditer(self._data, self._start), 4 * MAX_N**2):
            kind = token.lastgroup
            if kind in ("skip", "wrapper", None) or not token[0]:
                continue
            self._move_to(token.start())
            if kind == "open":
                self._end_row()
                closers.append(CLOSERS[token[0]])
                if len(closers) > MAX_NESTING:
                    raise FileError(f"brackets nest deeper than the limit of {MAX_NESTING}")
            elif kind == "close":
                if not closers or closers.pop() != token[0]:
                    raise FileError(f"{quoted(token[0])} closes no bracket of its kind")
                self._end_row()
            elif kind == "row_end":
                self._end_row()
            elif not closers:
                raise FileError(f"{quoted(token[0])} stands outside the brackets")
            else:
                text = token[kind]
                self._add(CONTINUATION.sub(b"", text) if b"\\" in text else text)
        if closers:
            raise FileError(f"it is cut off: a closing {quoted(closers[-1])} is missing")

    def table(self) -> None:
        """CSV and aligned columns: a row is a line."""
        data = self._data
        first_end = data.find(b"\n", self._start) % (len(data) + 1)
        self._table_row(self._start, first_end)
        for line in self._bounded(LINE.finditer(data, first_end), MAX_LINES):
            self._table_row(*line.span())

    def _table_row(self, start: int, end: int) -> None:
        self._move_to(start)
        line = self._data[start:end]
        if any(mark in line for mark in (b"#", b"/", b"%", b"`", b"\\", b"-")):
            line = re.sub(COMMENT, b"", line)
        if not RULE.fullmatch(line):
            for cell in _cells(line.strip(b" \t\f\v,;|")):
                self._add(cell)
        self._end_row()

    def _add(self, text: bytes) -> None:
        self.place = f", entry {len(self._row) + 1}"
        self._row.append(self._numbers.parse(text.strip()))
        if self._matrix and max(len(self._row) - 1, len(self.rows)) > MAX_N:  # One may be a label.
            raise FileError(f"the matrix is larger than the limit of n = {MAX_N}")
        self.place = ""

    def _end_row(self) -> None:
        if self._row:
            self.rows.append(Row(self.line, self._row))
            self._row = []

    def _move_to(self, offset: int) -> None:
        self.line += self._data.count(b"\n", self._counted, offset)
        self._counted = offset

    def _bounded(self, pieces: Iterator[re.Match[bytes]], most: int) -> Iterator[re.Match[bytes]]:
        for count, piece in enumerate(pieces):
            if self._matrix and count > most:
                raise FileError(f"there is more text than a matrix of n = {MAX_N} needs")
            yield piece


def _cells(line: bytes) -> Iterator[bytes]:
    """Split at the line's one kind of separator, outside quotes."""
    line = line.removeprefix(b'"",').removeprefix(b'"";')
    unquoted = re.sub(rb'"[^"]*"', b"0", line[:SNIFFED_BYTES])
    separator = next((mark for mark in (b";", b"|", b"\t", b",") if mark in unquoted), b" ")
    if separator == b"\t" and re.search(rb",\s*\t", unquoted):
        separator = b","
    elif separator == b"\t":
        line = re.sub(rb"\t[ \t]+", b"\t", line)  # Tabs that align, not empty cells.
    if not any(quote in line for quote in (b'"', b"'")):  # Much faster, and the usual case.
        yield from line.split(separator.strip(b" ") or None)
        return
    mark = re.escape(separator)
    at, cell = 0, re.compile(QUOTED_CELL % (mark, mark if separator != b" " else b"(?<=[ ])"))
    while at < len(line):
        if not (found := cell.match(line, at)):
            raise FileError(f"{quoted(line[at:])} is not an integer")
        at = found.end()
        text = found[found.lastindex or 0]
        if text or not PADDING.fullmatch(line, at):  # Spreadsheets pad rows with empty cells.
            yield text
