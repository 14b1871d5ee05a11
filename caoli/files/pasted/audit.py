"""The last stage: a second look at whatever was not read. It shares no guess with the others.

It takes the plain text and the places that were read, and goes over the rest:

    438 # or 1,408    gives    line 1: passed over '1,408'
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ...errors import FileError
from ...integers import brief
from ..numbers import quoted
from .judge import Judge
from .plain import Plain
from .sheet import Span

# Any way to write a number, whole or not. The first that matches is taken.
NUMBER = re.compile(
    rb"0[xX][0-9a-fA-F]++"  # 0x1b6
    rb"|\d(?:[.,]\d*+)? ?(?:[eE]\+?|\*\^|[^\d\n]{1,8}10\^\{?)(?P<exponent>\d{1,6})\b"  # 7.3e+11
    rb"|\d{7,}+(?:\\?\n\d++)*"  # Long, and perhaps wrapped
    rb"|\d++(?:[,. '_]\d{3}(?!\d))*"  # 1,407
)
WHOLE = re.compile(
    rb"0[xX][0-9a-fA-F]++|[1-9]\d{0,2}(?>(?:,\d{3}){2,})(?!\d)|\d++"
)  # 1,407,000 or 438
FREE_STANDING = re.compile(rb"(?<![^\s(\[])\d++(?![\w/-]|[.:,]\d)")  # 438, but not y438 or 4.38
# 438    2. 438    Block 2: 438, # the last
BLOCK_ON_ITS_LINE = re.compile(rb"(?:[^#%/]{0,40}?[ \t=:,;|])??(\d[\w.+]*+)[ \t,;]*+(?:\Z|[#%]|//)")
BLOCK_AT_THE_START = re.compile(rb"(\d\w*+)")  # 438, 115
MOST_NAMED = 5
FEWEST_DIGITS = 5  # With fewer, a number may be a year or a page.


class Audit:
    """Made for each reading of a key or of blocks. A long number has `least_digits` or more."""

    def __init__(self, plain: Plain, read: list[Span], least_digits: int) -> None:
        self._plain = plain
        self._read = read
        self._least_digits = least_digits

    def notes_beside_blocks(self, comments: list[Span], judge: Judge) -> list[str]:
        """The last check, for every layout: each number that the key accepts is read or named."""
        starts = [start for start, _ in comments]
        notes: list[str] = []
        named = set()
        places = []
        for found in self._unread(WHOLE, []):
            number = self._plain.value(found[0])
            is_news = number not in named or len(notes) < MOST_NAMED
            if is_news and judge.accepts(number):
                at = bisect_right(starts, found.start())
                is_comment = at > 0 and found.start() < comments[at - 1][1]
                reason = (
                    "it is in a comment" if is_comment else "it is a label, or a part of a word"
                )
                place = f"line {self._plain.line_at(found.start())}"
                shown = quoted(self._plain.whole(found[0]))
                notes.append(f"{place}: passed over {shown}, which the key accepts, since {reason}")
                named.add(number)
                places.append(found.span())
        return notes + self.notes(places)

    def notes(self, named: Sequence[Span] = ()) -> list[str]:
        """They name the other long numbers that were passed over, in comments too."""
        strays = list(self._strays(list(named)))
        room = max(MOST_NAMED - len(named), 0)
        lines = [self._plain.line_at(stray.start()) for stray in strays]
        notes = [
            f"line {line}: passed over {quoted(self._plain.whole(stray[0]))}"
            for line, stray in zip(lines[:room], strays)
        ]
        if more := lines[room:]:
            notes.append(f"{worded(more)}: passed over {len(more):,} more long numbers")
        return notes

    def refuse_blocks(self, comments: list[Span], judge: Judge, count: int) -> None:
        """A block may have been taken for a label or for part of a name. Labels only count."""
        for found in self._unread(FREE_STANDING, comments):
            number = self._plain.integer(found[0]) or 0
            if number > count + 1 and judge.accepts(number):
                raise FileError(
                    f"line {self._plain.line_at(found.start())}: {brief(number)} is a block of "
                    "this key, but looks like a label or a name. Put it on a line of its own, "
                    "or put # before it"
                )

    def refuse_losses(self, comments: list[Span]) -> None:
        """Joining lines must mend a number that is read, and hide none in a title or a comment."""
        read = sorted(self._read)
        starts = [start for start, _ in read]

        def is_read(offset: int) -> bool:
            at = bisect_right(starts, offset)
            return at > 0 and offset < read[at - 1][1]

        if not any(is_read(join - 1) and is_read(join) for join in self._plain.joins):
            raise FileError("joining the lines mends no number")
        vanished = (start for start, _ in self._blocks_of_joined_lines() if not is_read(start))
        strays = (stray for stray in self._strays(comments) if len(stray[0]) >= FEWEST_DIGITS)
        if any(vanished) or any(strays):
            raise FileError("joining the lines would lose a number")

    def _blocks_of_joined_lines(self) -> Iterator[Span]:
        """What could have been a block, on each line that was joined to the one above."""
        data = self._plain.data
        for start, next_join in pairwise([*self._plain.joins, len(data)]):
            line = data[start:next_join].partition(b"\n")[0]
            matches = (BLOCK_AT_THE_START.match(line), BLOCK_ON_ITS_LINE.match(line))
            for found in filter(None, matches):
                is_cut = start + found.end(1) == len(data)
                if is_cut or len(found[1]) >= min(self._least_digits - 1, FEWEST_DIGITS):
                    yield start + found.start(1), start + found.end(1)

    def _strays(self, skipped: list[Span]) -> Iterator[re.Match[bytes]]:
        for found in self._unread(NUMBER, skipped):
            if found["exponent"]:
                digits = int(found["exponent"]) + 1
            elif found[0][1:2] in (b"x", b"X"):
                digits = len(self._plain.whole(found[0])) * 5 // 4
            else:
                digits = len(self._plain.whole(found[0]))
            if digits >= self._least_digits:
                yield found

    def _unread(self, pattern: re.Pattern[bytes], skipped: list[Span]) -> Iterator[re.Match[bytes]]:
        data = self._plain.data
        at = 0
        for start, end in [*sorted([*self._read, *skipped]), (len(data), len(data))]:
            yield from pattern.finditer(data, at, start)
            at = max(at, end)


def lines_of(plain: Plain, spans: list[Span]) -> str:
    lines: set[int] = set()
    for start, end in spans:
        lines.update(range(plain.line_at(start), plain.line_at(end - 1) + 1))
    return worded(lines)


def worded(lines: Iterable[int]) -> str:
    """Such as "lines 2 to 4, 7". Past a few runs, the gaps are not shown."""
    found = set(lines)
    starts = sorted(line for line in found if line - 1 not in found)
    ends = sorted(line for line in found if line + 1 not in found)
    if len(starts) > MOST_NAMED:
        return f"{len(found):,} of the lines {starts[0]} to {ends[-1]}"
    runs = (
        f"{first} to {last}" if last > first else str(first) for first, last in zip(starts, ends)
    )
    return f"{'line' if len(found) == 1 else 'lines'} {', '.join(runs)}"
