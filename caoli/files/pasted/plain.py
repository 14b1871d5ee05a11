r"""The first stage: the text without its typography, TeX and HTML.

\[ y₁ = 1\,407, \quad y_{2} &= 438 \]    becomes    y1 = 1 407, y_2 = 438
"""

import re
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from ...errors import FileError
from ..numbers import Text

# A repair puts JOIN where it removes a line's end, so that we can still tell the true lines.
# ROW_END is the opposite: the end of a row, such as TeX's \\, in the middle of a line.
JOIN = b"\0"
ROW_END = b"\x1e"

PLAIN_FORMS = {
    b" ": "。\u00a0\u2009\u202f\u3000─━═┌┐└┘├┤┬┴┼",
    b"\n": "\u0085\u2028\u2029",
    b"": "\u200b\ufeff",
    b"|": "│┃║",
    b",": "、",
    b'"': "“”",
    b"'": "‘’",
    b"[": "⎡⎢⎣⎛⎜⎝【",
    b"]": "⎤⎥⎦⎞⎟⎠】",
    b"*": "•◦▪‣●○\uf0b7",  # The last is Word's bullet.
}
LOOKALIKES = {form.encode(): plain for plain, forms in PLAIN_FORMS.items() for form in forms}
LOOKALIKES |= {chr(0xFEE0 + code).encode(): bytes([code]) for code in range(33, 127)}  # Full width
LOOKALIKES |= {chr(0x2080 + digit).encode(): b"%d" % digit for digit in range(10)}  # Subscripts
LOOKALIKES[b"\xa0"] = b" "  # The no-break space of the legacy code pages.

Rewrites = list[tuple[bytes, bytes]]  # Patterns with their replacements, to be applied in order.

# \begin{pmatrix}    \[ … \]    \left[    \item    y_{1}    1\,407    115 & 438 \\
TEX_SIGN = re.compile(
    rb"\\(?:begin\{|[(\[,]|left\b|item\b|text|times|q?quad\b)|_\{|\{,\}|&[ \d]++\\"
)
TEX: Rewrites = [
    (rb"\\(?:label|tag|[hv]space)\*?\{[^{}\n]*+\}", b" "),  # \tag{2}
    (rb"\\(?:begin|end)\{[\w*]++\}(?:\{[lcr| \d]++\})?", b" "),  # \begin{array}{rr}
    (rb"\\(?:text|math|operator)[a-z]*+\{([^{}\n]*+)\}", rb"\1"),  # \mathbf{y}
    (rb"(?:_|(?<=[A-Za-z])\^)\{\(?(\w{1,9}),?(\w{0,9})\)?\}", rb"_\1\2"),  # y_{1}    y^{(1)}
    (rb"\{,\}", b","),  # 1{,}407
    (rb"& *+=", b"="),  # y &= 438
    (rb"(?:\\\\(?:\[\w{1,9}\])?|\\cr\b)(?=[ \t]*+\n)", b" "),  # 438 \\[2pt], at a line's end
    (rb"(?m)(^[ \t]*+%.*)|\\\\(?:\[\w{1,9}\])?|\\cr\b", rb"\1" + ROW_END),  # 438 \\ 115
    (rb"\\(?:times|cdot)\b", "×".encode()),  # 2 \times 2
    (rb"\\[lcvd]?dots\b", b"..."),  # 438, \ldots
    (rb"\\(?:(?:left|right)\.|[a-zA-Z]++|[^\w\n\0])", b" "),  # Any other, such as \quad or \,
]
# $y = 438$ loses its dollars. A shell's prompt keeps its own, as does a debugger's "$1 = 438".
DOLLAR = re.compile(rb"(?m)\$(?<!^\$(?= ))(?!\d{1,6} ?=)")

HTML_SIGN = re.compile(rb"(?i)</(?:td|p|li|pre|div)>|<br ?/?>")
HTML: Rewrites = [
    (rb"(?i)</t[dh]>\s*+(?=<t[dh]\b)", rb"|"),  # <td>438</td><td>115</td>
    (rb"(?i)</(?:tr|p|li|div|h\d)>|<br ?/?>", ROW_END),
    (rb"(?i)</?[a-z][a-z\d]*+(?:[ ][^<>\n]{0,200}+)?>|&nbsp;", b" "),  # <table border="1">
    (rb"(?im)</?[a-z]*+$", b" "),  # 438</td, where a line was wrapped inside a tag
]

DIGITS = re.compile(rb"0[xX][0-9a-fA-F]++|\d++")  # 0x1b6 or 438
CODE_SPAN = re.compile(rb"(?<!`)(``?)([^`\n]++)\1(?!`)")  # Markdown's `438`, but not its fence
# Chinese, Japanese and Korean put no space around a number: 密文为438和115
IDEOGRAPH = rb"[\xe3-\xed][\x80-\xbf ]{2}"  # In UTF-8. One of its bytes may have become a space.
LEGACY_IDEOGRAPH = rb"[\xa1-\xfe]{2}"
CHINESE_AND = re.compile("(?<=[0-9a-f] )(?:和|与|及|以及)(?= [0-9])".encode())

WORD_MATRIX = "■(".encode()  # Word's equations: ■(438&115@115&115)
ANGLES = re.compile(rb"\d ?> ?[|,]\s*+<")  # Maple's matrices: <<438,115>|<115,115>>
POWER_OF_TEN = re.compile(r"(?<=\d) *+(?:×|·) *+10\^\{?(\d{1,6})\}?".encode())  # 1.8 × 10^{20}
# SymPy prints a wide matrix in panels. Each line ends with an arrow, and goes on after a later one.
PANELS = re.compile(r" (↪|>)\n.* \1\n".encode())


class Plain:
    """The plain text, as `data`. Every later stage gives a place as an offset into that."""

    def __init__(self, text: Text) -> None:
        self.integer = text.integer
        self.whole = text.whole
        marked = _plain(text.outline)
        self.data = marked.replace(JOIN, b"").replace(ROW_END, b"\n")
        self.joins: list[int] = []  # Where each line begins that was joined to the one above.
        self._line_starts = [0]
        for line_end in re.finditer(rb"[\n\0]", marked):
            start = line_end.end() - len(self.joins)
            if line_end[0] == JOIN:
                start -= 1
                self.joins.append(start)
            self._line_starts.append(start)

    def numbers(self, span: tuple[int, int] | None = None) -> Iterator[int]:
        """Each run of digits in the text, or in a part of it, however it stands there."""
        for found in DIGITS.finditer(self.data, *span or ()):
            yield self.value(found[0])

    def value(self, digits: bytes) -> int:
        """Or 0, if they are more than any block or entry can have."""
        with suppress(FileError):
            return self.integer(digits) or 0
        return 0

    def line_at(self, offset: int) -> int:
        """The line of the user's file, from 1."""
        return bisect_right(self._line_starts, offset)


def _plain(data: bytes) -> bytes:
    if (b">" in data or not data.isascii()) and (panels := PANELS.search(data)):
        data = _with_panels_side_by_side(data, arrow=panels[1])
    if not data.isascii():
        ideograph = IDEOGRAPH if _is_utf8(data) else LEGACY_IDEOGRAPH
        data = _with_numbers_apart(_with_plain_characters(data), ideograph)
    if (b"\\" in data or b"{" in data) and TEX_SIGN.search(data.replace(JOIN, b"")):
        data = _rewritten(data, TEX)
    if b"`" in data:
        data = CODE_SPAN.sub(rb" \2 ", data)
    if b"$" in data:
        data = DOLLAR.sub(b" ", data)
    if b"10^" in data:
        data = POWER_OF_TEN.sub(rb"e\1", data)
    if b"<" in data and HTML_SIGN.search(data):
        data = _rewritten(data, HTML)
    if b"<" in data and ANGLES.search(data.replace(JOIN, b"")):
        data = data.translate(bytes.maketrans(b"<>", b"[]"))
    return data


def _rewritten(data: bytes, rewrites: Rewrites) -> bytes:
    for pattern, replacement in rewrites:
        data = re.sub(pattern, replacement, data)
    return data


def _with_plain_characters(data: bytes) -> bytes:
    present = data.translate(None, bytes(range(128)))  # This is far shorter to search.
    if WORD_MATRIX in data:
        data = data.replace(WORD_MATRIX, b"(").replace(b"@", b";")
    for lookalike, form in LOOKALIKES.items():
        if lookalike in present:
            data = data.replace(lookalike, form)
    return data


def _is_utf8(data: bytes) -> bool:
    return len(data.decode(errors="ignore").encode()) == len(data)


def _with_numbers_apart(data: bytes, ideograph: bytes) -> bytes:
    if not re.search(ideograph, data):  # This is far quicker than the next.
        return data
    apart = re.sub(rb"(?<=[0-9a-f])(?=%s)|(?<=%s)(?=[0-9])" % (ideograph, ideograph), b" ", data)
    return CHINESE_AND.sub(b"and", apart)


def _with_panels_side_by_side(data: bytes, arrow: bytes) -> bytes:
    """Each line that begins with an arrow moves behind the earliest that still ends with one."""
    lines: list[list[bytes]] = []  # Each in pieces.
    unfinished: deque[list[bytes]] = deque()
    for line in data.split(b"\n"):
        pieces: list[bytes] = []
        lines.append(pieces)
        if line.startswith(arrow + b" ") and unfinished:
            pieces = unfinished.popleft()
            line = line.removeprefix(arrow + b" ")
        if line.endswith(b" " + arrow):
            unfinished.append(pieces)
            line = line.removesuffix(b" " + arrow)
        pieces.append(line)
    if unfinished:  # They were no panels, or the last is lost.
        return data
    return b"\n".join(map(b"".join, lines))
