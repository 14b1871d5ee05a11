"""The check that no reading can pass by. It knows the text and the result, and no guess between."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ...integers import decimal
from ..numbers import Text, quoted
from .tokens import plain_characters

COMMENT = rb"(?:#|//|% |\(\*|/\*).*"
ROUNDED = rb"\d(?:[.,]\d*+)? ?(?:[eE]\+?|\*\^|[^\d\n]{1,8}10\^\{?)(?P<exponent>\d{1,6})\b"
WHOLE = re.compile(rb"%s|0[xX][0-9a-fA-F]++|%s|\d++" % (COMMENT, ROUNDED))
IN_PIECES = rb"\d{7,}+(?:\\?\n\d++)*+|\d++(?:[,. '_]\d{3}(?!\d))*+"  # Wrapped, or grouped.
ANY = re.compile(rb"0[xX][0-9a-fA-F\n]++|%s|%s" % (ROUNDED, IN_PIECES))
# A line of one number, after any label, may be a block that has lost digits.
ALONE = rb"(?m)(?<!\d{7}\n)^(?:\d{1,6}[.):,;|\t ]++)?(?=\d)\w{%d,}+[ \t,;]*+$"
MOST_NAMED = 5


class Audit:
    """What was taken is struck out of the text. All else that is as long as `least` is named."""

    def __init__(self, text: Text, least: int, taken: Sequence[int], key: Sequence[int] = ()):
        self._text, self._digits = text, len(decimal(least))
        rest = self._struck(self._struck(plain_characters(text.outline), taken, b"\0"), key, b"?")
        self.lines = [i for i, line in enumerate(rest.split(b"\n"), 1) if b"\0" in line]
        strays, uncommented = self._strays(rest), re.sub(COMMENT, b"", rest)
        alone = re.search(ALONE % min(5, self._digits - 1), uncommented)
        self.is_clean = not alone and not self._strays(uncommented)
        self.notes = [f"line {i}: passed over {quoted(run)}" for i, run in strays[:MOST_NAMED]]
        if more := [line for line, _ in strays[MOST_NAMED:]]:
            self.notes.append(f"{places(more)}: passed over {len(more):,} more long numbers")

    def _struck(self, rest: bytes, numbers: Sequence[int], mark: bytes) -> bytes:
        floor = 10 ** (self._digits - 1)
        wanted = Counter(number for number in numbers if number >= floor)

        def strike(run: re.Match[bytes]) -> bytes:
            number = self._text.integer(run[0]) if run[0][:1].isdigit() else None
            if number is None or not (copies := wanted.get(number)):
                return run[0]
            wanted[number] = copies - 1  # Each lookup hashes all of a long number.
            return mark

        rest = self._text.whole(WHOLE.sub(strike, rest)) if wanted else rest
        if not any(wanted.values()):
            return rest
        # The others are in pieces, grouped or wrapped: look for them with all else taken out.
        parts, at = re.split(rb"([0-9a-f]+)", rest.lower()), 0
        digits, in_hex = bytearray().join(parts[1::2]), [False, True]
        for number in filter(wanted.get, numbers):
            wanted[number] -= 1
            for spelt in (b"%x" % number if it else decimal(number).encode() for it in in_hex[:]):
                if (at := max(digits.find(spelt, at), 0) or digits.find(spelt)) >= 0:
                    digits[at : at + len(spelt)] = mark * len(spelt)
                    break
                in_hex.reverse()  # The next is likely to be spelt as this one is.
        ends = accumulate(map(len, parts[1::2]))
        parts[1::2] = [digits[end - len(part) : end] for part, end in zip(parts[1::2], ends)]
        return b"".join(parts)

    def _strays(self, rest: bytes) -> list[tuple[int, bytes]]:
        found, line, at, rest = [], 1, 0, self._text.whole(rest)
        for run in ANY.finditer(rest):
            length = len(run[0]) * 5 // 4 if run[0][1:2] in (b"x", b"X") else len(run[0])
            if (int(run["exponent"]) + 1 if run["exponent"] else length) >= self._digits:
                line, at = line + rest.count(b"\n", at, run.start()), run.start()
                found.append((line, run[0].strip()))
        return found


def places(lines: Iterable[int]) -> str:
    """Such as `lines 2 to 4, 7`. Past a few runs, the gaps are not shown."""
    found = set(lines)
    starts, ends = (sorted(i for i in found if i + step not in found) for step in (-1, 1))
    runs = list(zip(starts, ends)) if len(starts) <= MOST_NAMED else [(starts[0], ends[-1])]
    spans = (f"{first} to {last}" if last > first else str(first) for first, last in runs)
    return f"line{'s' * (len(found) > 1)} {', '.join(spans)}"
