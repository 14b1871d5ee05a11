"""One written integer. Anything that may have lost digits is refused by name."""

import re

from gmpy2 import mpz

from ..errors import FileError
from .source import MAX_DIGITS

HEX = re.compile(rb"0[xX][0-9a-fA-F]+")
# One comma or point could be a decimal mark. Two of them, or any other separator, cannot.
GROUPED = re.compile(rb"[1-9]\d{0,2}(?:([,.])\d{3}(?:\1\d{3})+|([ _'])\d{3}(?:\2\d{3})*)")
# A float holds 15 digits exactly, so these forms have lost nothing if they spell every digit out.
WITH_POINT = re.compile(rb"(\d{1,15})\.00?")
SCIENTIFIC = re.compile(rb"([1-9])[.,](\d{1,14})[eE]\+?(\d{1,2})")
FAULTS = {
    rb"[-+]?\d*[.,]?\d+\.?(?:[eE]|\*\^|\*10\^| E)[-+]?\d+": (
        "is in scientific notation: a spreadsheet has rounded it and its digits are lost. "
        "Export the numbers again, as text"
    ),
    rb"[-+]?\d*[.,]\d*": (
        "has a decimal mark or an ambiguous separator, and may have been rounded: "
        "write whole numbers in plain digits"
    ),
    rb"(?:-|\xe2\x88\x92)\d+": "is negative",
    rb".*(?:\.\.\.|\xe2\x80\xa6|<<\d+>>).*": "stands for digits or entries that were left out",
    rb"": "is empty",
}


class Numbers:
    """Parses integers. In a symmetric matrix each comes twice, and is converted once."""

    def __init__(self, *, paired: bool = False) -> None:
        self._paired = paired
        self._unpaired: dict[bytes, int] = {}

    def parse(self, text: bytes) -> int:
        if not self._paired:
            return _parse(text)
        number = self._unpaired.pop(text, None)
        if number is None:
            number = self._unpaired[text] = _parse(text)
        return number


def _parse(text: bytes) -> int:
    if len(text) > MAX_DIGITS:
        raise FileError(f"{quoted(text)} is longer than the limit of {MAX_DIGITS:,} digits")
    text = text.removeprefix(b"+")
    if text.isdigit():
        return int(mpz(text, 10))
    if HEX.fullmatch(text):
        return int(mpz(text[2:], 16))
    if GROUPED.fullmatch(text):
        return int(mpz(text.translate(None, b",. _'"), 10))
    if found := WITH_POINT.fullmatch(text):
        return int(found[1])
    if (found := SCIENTIFIC.fullmatch(text)) and len(found[2]) == int(found[3]):
        return int(found[1] + found[2])
    shape = re.sub(rb"\d+", b"0", text)  # Matching the shape keeps the patterns fast.
    faults = (fault for pattern, fault in FAULTS.items() if re.fullmatch(pattern, shape[:100]))
    raise FileError(f"{quoted(text)} {next(faults, 'is not an integer')}")


def quoted(text: bytes) -> str:
    short = text if len(text) <= 40 else text[:20] + b"..." + text[-17:]
    return repr(short.decode(errors="replace"))
