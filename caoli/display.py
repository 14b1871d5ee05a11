"""Text for a terminal."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from .integers import decimal

# A terminal's code for a colour or a style, such as ESC[1;31m.
COLOUR = re.compile(r"\x1b\[[0-9;:]*m")


def without_colours(text: str) -> str:
    return COLOUR.sub("", text)


def printable(text: str) -> str:
    """Escape what a terminal would obey: files and implementations can say anything."""
    return "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    """On standard error."""
    with suppress(OSError):
        print(f"caoli: {printable(message)}", file=sys.stderr)


def spelt_text(blocks: Sequence[Sequence[int]]) -> str | None:
    """The printable UTF-8 that the digits spell as bytes, if any. Zeros may pad the last block."""
    with suppress(ValueError):
        *whole, last = map(bytes, blocks)
        text = b"".join([*whole, last.rstrip(b"\0")]).decode()
        return text if text.strip() and re.sub(r"\r?\n|\t", "", text).isprintable() else None
    return None


def matrix_lines(name: str, rows: Sequence[Sequence[Any]]) -> Iterator[str]:
    """An integer matrix, in aligned columns unless they would be too wide to read."""
    cells = [[decimal(entry) for entry in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    if sum(widths) > 200:
        widths = [0] * len(widths)
    for i, row in enumerate(cells):
        head = f"{name} = " if i == 0 else " " * (len(name) + 3)
        yield f"{head}[{'  '.join(map(str.rjust, row, widths))}]"
