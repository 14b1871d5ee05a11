"""The integers of a file. Anything that may have lost digits is refused by name."""

import re

from gmpy2 import mpz

from ..errors import FileError
from .source import MAX_DIGITS

LONG = 600
STAND_IN = re.compile(rb"(?<!\d)\d{%d}" % LONG)
IS_DIGIT = bytes(byte in b"0123456789" for byte in range(256))

HEX = re.compile(rb"0[xX]([0-9a-fA-F]+)")
SUFFIX = re.compile(rb"(?<=[0-9a-fA-F])(?:[nN]|[uU]?[lL]{1,2}|[uU]|_?[iu](?:32|64|128)|_int64)$")
# One comma or point could be a decimal mark. Two of them, or any other separator, cannot.
GROUPED = re.compile(rb"[1-9]\d{0,2}(?:([,.])\d{3}(?:\1\d{3})+|([ '])\d{3}(?:\2\d{3})*)|\d+(_\d+)+")
# These have lost nothing if they spell out every digit of a number that a float can hold.
WITH_POINT = re.compile(rb"(?!\d{1,3}[.,]000$)(\d{1,16})[.,]0*")
SCIENTIFIC = re.compile(rb"(\d)[.,](\d{1,40})[eE]\+?(\d{1,2})")
FAULTS = {
    rb"[-+]?\d*[.,]?\d+\.?(?:[eE]|\*\^|\*10\^)[-+]?\d+": (
        "is in scientific notation: a spreadsheet has rounded it and its digits are lost. "
        "Export the numbers again, as text"
    ),
    rb"[-+]?\d*[.,]\d*": (
        "has a decimal mark or an ambiguous separator, and may have been rounded: "
        "write whole numbers in plain digits"
    ),
    rb"(?:-|\xe2\x88\x92)\d+": "is negative",
    rb".*(?:\.\.\.|\xe2\x80\xa6|\xe2\x8b[\xae\xaf]|<<\d+>>|\+\+\+).*": (
        "stands for digits or entries that were left out"
    ),
    rb"": "is empty",
}


class Text:
    """A file whose long runs of digits are set aside, so that only its outline is parsed.

    In `outline`, each run of LONG digits or more has a stand-in of exactly LONG. Equal runs share
    one, so half of a symmetric matrix is never converted.
    """

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._spans: dict[bytes, tuple[int, int]] = {}
        self._values: dict[bytes, int] = {}
        digits, view, done = data.translate(IS_DIGIT), memoryview(data), 0
        pieces: list[bytes] = []
        latest: dict[bytes, bytes] = {}
        while (start := digits.find(b"\1" * LONG, done)) >= 0:
            end = digits.find(b"\0", start) % (len(data) + 1)
            ends = data[start : start + 20] + data[end - 20 : end]
            twin = self._spans.get(latest.get(ends, b""), (0, 0))
            if end - start != twin[1] - twin[0] or not data.startswith(view[slice(*twin)], start):
                latest[ends] = b"%s%0*d%s" % (ends[:20], LONG - 40, len(self._spans), ends[20:])
                self._spans[latest[ends]] = start, end
            pieces += data[done:start], latest[ends]
            done = end
        del digits
        outline = b"".join([*pieces, data[done:]]) if pieces else data
        self.outline = outline.replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def whole(self, piece: bytes) -> bytes:
        """A piece of the outline, as it is in the file."""
        if not self._spans:
            return piece
        return STAND_IN.sub(lambda run: self._digits(run[0]), piece)

    def integer(self, piece: bytes) -> int | None:
        if piece not in self._spans:
            return integer(self.whole(piece))
        if piece not in self._values:
            self._values[piece] = _decimal(self._digits(piece))
        return self._values[piece]

    def _digits(self, stand_in: bytes) -> bytes:
        return self.data[slice(*self._spans[stand_in])] if stand_in in self._spans else stand_in


def integer(text: bytes) -> int | None:
    if text.isdigit():
        return _decimal(text)
    text = SUFFIX.sub(b"", re.sub(rb"^\+|\\\n>? *", b"", text))  # A backslash continues a number.
    if text.isdigit() or GROUPED.fullmatch(text):
        return _decimal(text.translate(None, b",. _'"))
    if found := HEX.fullmatch(text):
        return _decimal(found[1], 16)
    if found := WITH_POINT.fullmatch(text):
        return int(found[1]) if int(found[1]) < 2**53 else None
    if (found := SCIENTIFIC.fullmatch(text)) and len(found[2]) >= (exponent := int(found[3])):
        number = int(found[1] + found[2][:exponent])
        return number if number < 2**53 and not found[2][exponent:].strip(b"0") else None
    return None


def _decimal(digits: bytes, base: int = 10) -> int:
    if len(digits) > MAX_DIGITS:
        raise FileError(f"{quoted(digits)} is longer than the limit of {MAX_DIGITS:,} digits")
    return int(mpz(digits, base))


def fault(text: bytes) -> str | None:
    """What is wrong with something that was meant for a number, if it plainly was."""
    shape = re.sub(rb"\d+", b"0", text)[:100]  # Matching the shape keeps the patterns fast.
    return next((fault for pattern, fault in FAULTS.items() if re.fullmatch(pattern, shape)), None)


def not_an_integer(place: str, text: bytes) -> FileError:
    return FileError(f"{place}: {quoted(text)} {fault(text) or 'is not an integer'}")


def quoted(text: bytes) -> str:
    short = text if len(text) <= 40 else text[:20] + b"..." + text[-17:]
    return repr(short.decode(errors="replace"))
