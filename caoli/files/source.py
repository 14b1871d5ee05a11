"""A file's bytes, within the limits and in an encoding that keeps ASCII as it is."""

import codecs
import os
import re
import sys
from typing import BinaryIO

from ..errors import FileError

MAX_BYTES = 2**30
MAX_N = 512
MAX_DIGITS = 100_000
MAX_NESTING = 8
# A terminal's codes, such as ESC[1;31m and ESC(B.
COLOURS = re.compile(rb"\x1b(?:\[[0-9;:?]*+[A-Za-z]|\(B)")
# UTF-32's marks come first, since one of them begins with one of UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: str) -> bytes:
    """`-` is standard input."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise FileError("it is closed")
            return _read(sys.stdin.buffer)
        with open(path, "rb") as file:
            return _read(file)
    except OSError as error:
        raise FileError(f"cannot be read: {error.strerror}") from None


def _read(file: BinaryIO) -> bytes:
    size = os.fstat(file.fileno()).st_size
    if size <= MAX_BYTES:
        pieces = []
        wanted = size + 1
        size = 0  # A pipe has no size, so count as it comes.
        while size <= MAX_BYTES:
            pieces.append(file.read(wanted))
            size += len(pieces[-1])
            # A short piece is the last. A terminal would answer a further read by waiting again.
            if len(pieces[-1]) < wanted and size <= MAX_BYTES:
                return b"".join(pieces)
            wanted = min(max(size, 2**16), 2**26)
    raise FileError(f"it is larger than the limit of {MAX_BYTES >> 30} GiB")


def as_text(data: bytes) -> bytes:
    """Recode UTF-16 and UTF-32, and drop a terminal's colours.

    Only ASCII carries meaning in these files, so a legacy code page needs no guessing.
    """
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise FileError(f"its {encoding} is damaged or cut off at byte {error.start}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileError("it is a workbook or an archive: save the numbers as text or CSV")
    if b"\0" in data:
        raise FileError(f"it is not text: byte {data.index(0)} is NUL")
    data = COLOURS.sub(b"", data) if b"\x1b" in data else data
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, ASCII shows the width and the order by where its zero bytes are.
    head = data[: min(len(data), 400) // 4 * 4] or data
    zeros = tuple(2 * head[i::4].count(0) > len(head[i::4]) for i in range(4))
    if zeros.count(True) == 3:
        return "utf-32-be" if zeros[0] else "utf-32-le"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
