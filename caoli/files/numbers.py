"""The integers of a file. Anything that may have lost digits is refused by name."""

import re

from gmpy2 import mpz

from ..errors import FileError
from .source import MAX_DIGITS

LONG = 600  # Digits. A run of so many is set aside while the file is parsed.
END_DIGITS = 20  # A stand-in keeps so many of each end of its run, for messages to quote.
STAND_IN = re.compile(rb"(?<!\d)\d{%d}" % LONG)
DIGITS_AS_ONES = bytes(byte in b"0123456789" for byte in range(256))  # For bytes.translate.
FLOATS_ARE_EXACT_BELOW = 2**53

HEX = re.compile(rb"0[xX]([0-9a-fA-F]+)")  # 0x1b6
# +438, or a backslash that carries digits to the next line
SIGN_OR_CONTINUATION = re.compile(rb"^\+|\\\n>? *")
# 438n    438ULL    438_u128    438_int64
SUFFIX = re.compile(rb"(?<=[0-9a-fA-F])(?:[nN]|[uU]?[lL]{1,2}|[uU]|_?[iu](?:32|64|128)|_int64)$")
# 1,407,000    1'407    1_407. One comma or point alone could be a decimal mark.
GROUPED = re.compile(rb"[1-9]\d{0,2}(?:([,.])\d{3}(?:\1\d{3})+|([ '])\d{3}(?:\2\d{3})*)|\d+(_\d+)+")
WITH_POINT = re.compile(rb"(?!\d{1,3}[.,]000$)(\d{1,16})[.,]0*")  # 438.0, but not 438.000
SCIENTIFIC = re.compile(rb"(\d)[.,](\d{1,40})[eE]\+?(\d{1,2})")  # 4.380e+02

# Each pattern is matched against a word in which 0 stands for every run of digits.
FAULTS = {
    # 1.69E+11    1.69*^11    1.69*10^11
    rb"[-+]?\d*[.,]?\d+\.?(?:[eE]|\*\^|\*10\^)[-+]?\d+\.?": (
        "is in scientific notation: a spreadsheet has rounded it and its digits are lost. "
        "Export the numbers again, as text"
    ),
    # 438.5    1,407    181466052996373090000.
    rb"[-+]?\d*[.,]\d*": (
        "has a decimal mark or an ambiguous separator, and may have been rounded: "
        "write whole numbers in plain digits"
    ),
    # -5    −5
    rb"(?:-|\xe2\x88\x92)\d+": "is negative",
    # 18146...047    …    ⋮    ⋯    181<<15>>047    +++    but not Encrypting...
    rb"(?![A-Za-z]{3})"
    rb".*(?:\.\.\.|\xe2\x80\xa6|\xe2\x8b[\xae\xaf]|<<\d+>>|\+\+\+).*": (
        "stands for digits or entries that were left out"
    ),
    rb"": "is empty",
}


class Text:
    """A file whose long runs of digits are set aside, so that the readers parse only its outline.

    In `outline`, each run of LONG digits or more has a stand-in of exactly LONG digits. Equal runs
    share one, so half of a symmetric matrix is never converted.
    """

    def __init__(self, data: bytes, *, has_stand_ins: bool = True) -> None:
        self.data = data
        self._runs: dict[bytes, slice] = {}  # For each stand-in, its place in the data.
        self._values: dict[bytes, int] = {}  # For each stand-in that has been converted.
        outline = self._with_stand_ins() if has_stand_ins else data
        self.outline = outline.replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def whole(self, piece: bytes) -> bytes:
        """A piece of the outline, as it is in the file."""
        if not self._runs:
            return piece
        return STAND_IN.sub(lambda found: self._digits(found[0]), piece)

    def integer(self, piece: bytes) -> int | None:
        """The value of a piece of the outline, if it is an integer."""
        if piece not in self._runs:
            return integer(self.whole(piece))
        if piece not in self._values:
            self._values[piece] = _converted(self._digits(piece))
        return self._values[piece]

    def _digits(self, stand_in: bytes) -> bytes:
        return self.data[self._runs[stand_in]] if stand_in in self._runs else stand_in

    def _with_stand_ins(self) -> bytes:
        pieces: list[bytes] = []
        latest: dict[tuple[bytes, bytes], bytes] = {}  # For two ends, the last stand-in with them.
        done = 0
        for run in _long_runs(self.data):
            head = self.data[run.start : run.start + END_DIGITS]
            tail = self.data[run.stop - END_DIGITS : run.stop]
            stand_in = latest.get((head, tail))
            if stand_in is None or not self._are_equal(run, self._runs[stand_in]):
                serial = b"%0*d" % (LONG - 2 * END_DIGITS, len(self._runs))
                stand_in = latest[head, tail] = head + serial + tail
                self._runs[stand_in] = run
            pieces += self.data[done : run.start], stand_in
            done = run.stop
        return b"".join([*pieces, self.data[done:]]) if pieces else self.data

    def _are_equal(self, run: slice, other: slice) -> bool:
        """This copies neither, since a file may be most of the memory."""
        is_as_long = run.stop - run.start == other.stop - other.start
        return is_as_long and self.data.startswith(memoryview(self.data)[other], run.start)


def _long_runs(data: bytes) -> list[slice]:
    """Searching for bytes is many times faster than a regular expression."""
    ones = data.translate(DIGITS_AS_ONES)
    runs = []
    end = 0
    while (start := ones.find(b"\1" * LONG, end)) >= 0:
        end = ones.find(b"\0", start)
        if end < 0:
            end = len(data)
        runs.append(slice(start, end))
    return runs


def integer(text: bytes) -> int | None:
    if text.isdigit():
        return _converted(text)
    text = SIGN_OR_CONTINUATION.sub(b"", text)
    text = SUFFIX.sub(b"", text)
    if text.isdigit() or GROUPED.fullmatch(text):
        return _converted(text.translate(None, b",. _'"))
    if found := HEX.fullmatch(text):
        return _converted(found[1], base=16)
    number = _whole_float(text)
    return number if number is not None and number < FLOATS_ARE_EXACT_BELOW else None


def _whole_float(text: bytes) -> int | None:
    """The value of a float that spells out every digit before its point, and only zeros after."""
    if found := WITH_POINT.fullmatch(text):
        return int(found[1])
    if found := SCIENTIFIC.fullmatch(text):
        first = found[1]
        decimals = found[2]
        exponent = int(found[3])
        if len(decimals) >= exponent and not decimals[exponent:].strip(b"0"):
            return int(first + decimals[:exponent])
    return None


def _converted(digits: bytes, base: int = 10) -> int:
    if len(digits) > MAX_DIGITS:
        raise FileError(f"{quoted(digits)} is longer than the limit of {MAX_DIGITS:,} digits")
    return int(mpz(digits, base))


def fault(text: bytes) -> str | None:
    """What is wrong with something that was meant for a number, if it plainly was."""
    shape = re.sub(rb"\d+", b"0", text)[:100]  # Matching the shape keeps the patterns fast.
    for pattern, words in FAULTS.items():
        if re.fullmatch(pattern, shape):
            return words
    return None


def not_an_integer(place: str, text: bytes) -> FileError:
    return FileError(f"{place}: {quoted(text)} {fault(text) or 'is not an integer'}")


def quoted(text: bytes) -> str:
    short = text if len(text) <= 40 else text[:20] + b"..." + text[-17:]
    return repr(short.decode(errors="replace"))
