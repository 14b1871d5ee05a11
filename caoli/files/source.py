"""A file's bytes, within the limits and in an encoding that keeps ASCII as it is."""

import codecs
import os
import sys
from io import BytesIO
from typing import BinaryIO

from ..errors import FileError

MAX_BYTES = 2**30
MAX_N = 512
MAX_DIGITS = 100_000
MAX_NESTING = 8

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
    if os.fstat(file.fileno()).st_size <= MAX_BYTES:
        data = BytesIO()  # A pipe has no size, so count as it comes.
        while data.tell() <= MAX_BYTES:
            if not data.write(file.read(2**20)):
                return data.getvalue()
    raise FileError(f"it is larger than the limit of {MAX_BYTES >> 30} GiB")


def as_text(data: bytes) -> bytes:
    """Recode UTF-16 and UTF-32, and end lines with \\n.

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
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
