"""Other readings of a text that fails as it stands. The caller must prove one of them right.

1,407      may be one number, 1407
[438, 1    may be a line that was wrapped: [438, 115]
15]
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..numbers import Text
from .plain import DIGITS, JOIN, Plain

# A line may be cut inside a command of TeX's or a character of UTF-8: \beg|in{pmatrix}
CUT_SYMBOL = re.compile(rb"(\\[a-zA-Z{*]{0,20}+|[\x80-\xff])\0([a-zA-Z{}*\\\x80-\xff]++)")
# A line that ends in a number, and the next, whose word cannot go on with it:    y1 = 0|y2 = 438
# These may go on:    0|x1b6    438|n    4.38|e+2
NUMBER_THEN_WORD = re.compile(rb"[^\w\n]\d++[.$]?\n(?!x[\da-fA-F]|x\Z|[nL]\b|[eE][+\d])[A-Za-z]")
GROUPS = rb"(?<![\w.])[1-9]\d{0,2}(?>(?:[%s]\d{3})+)(?!\w)"  # 1,407, for any mark in place of %s


class Repair(NamedTuple):
    cause: str  # For the error, if the reading fails too.
    plain: Plain
    grouping: bytes = b""

    def joined_numbers(self) -> Iterator[int]:
        """Those that it makes from pieces. It is the cause of an error only if one of them fits."""
        data = self.plain.data
        joins = self.plain.joins
        pattern = DIGITS if joins else re.compile(GROUPS % self.grouping.replace(b'"', b","))
        for found in pattern.finditer(data):
            is_joined = not joins or bisect_right(joins, found.start()) < bisect_left(
                joins, found.end()
            )
            if is_joined:
                yield self.plain.value(found[0].translate(None, b", ."))


def repairs(text: Text, plain: Plain) -> Iterator[Repair]:
    yield from groupings(plain)
    lines = text.data.splitlines()
    in_bytes = list(map(len, lines))
    yield from _unwrapped(lines, in_bytes, plain)
    if not text.data.isascii():
        in_characters = [len(line.decode(errors="replace")) for line in lines]
        yield from _unwrapped(lines, in_characters, plain)


def groupings(plain: Plain) -> Iterator[Repair]:
    cause = "its digits look grouped"
    if re.search(rb'"[1-9]\d{0,2},\d{3}"', plain.data):  # "1,407",438 has a comma of each kind.
        yield Repair(cause, plain, b'"')
    for mark in (b",", b" ", b"."):
        if re.search(rb"(?<![\w.])[1-9]\d{0,2}[%s]\d{3}(?!\w)" % mark, plain.data):  # 1,407
            yield Repair(cause, plain, mark)


def _unwrapped(lines: list[bytes], widths: list[int], plain: Plain) -> Iterator[Repair]:
    """Each line of the greatest width runs on into the next, if that joins a number somewhere."""
    width = max(widths, default=0)
    pieces = lines[:1]
    full = []
    for (line, below), line_width in zip(pairwise(lines), widths):
        if line_width == width and not NUMBER_THEN_WORD.search(line + b"\n" + below):
            full.append((line, below))
            pieces += JOIN, below
        else:
            pieces += b"\n", below
    if plain.data.endswith(b"\n"):
        pieces.append(b"\n")
    is_in_number = bytes.isalnum if b"0x" in plain.data else bytes.isdigit
    if any(is_in_number(line[-1:] + below[:1]) for line, below in full):
        joined = CUT_SYMBOL.sub(rb"\1\2" + JOIN, b"".join(pieces))
        cause = f"its lines look wrapped at {width} characters"
        yield Repair(cause, Plain(Text(joined, has_stand_ins=False)))
