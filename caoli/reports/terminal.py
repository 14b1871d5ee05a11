"""Fitting text to a terminal: its width, and whether it may be coloured."""

import os
import re
import shutil
import sys
import textwrap
from typing import NamedTuple

from ..display import printable

WIDTH_OF_A_FILE = 100
LEAST_WIDTH = 60
# No line ends inside "n ≤ 6", or after the count of ", 200 sampled".
UNBREAKABLE = re.compile(r" [=≤≥≡…] |(?<=, )[\d,]+ (?=[a-z])")
TIE = "\0"  # Stands for such a space while lines are broken. Printable text has none of its own.
# The terminal's code for each verdict, for a title, and for what is less important.
STYLES = {
    "holds": "32",
    "refuted": "33",
    "measured": "36",
    "failed": "1;31",
    "timed-out": "1;33",
    "not-run": "2",
    "title": "1",
    "quiet": "2",
}


class Terminal(NamedTuple):
    """text.py passes all that it prints through one of these."""

    width: int = WIDTH_OF_A_FILE
    has_colour: bool = False

    @classmethod
    def of_standard_output(cls) -> "Terminal":
        """A file or a pipe gets no colour, whatever FORCE_COLOR says."""
        width = shutil.get_terminal_size((WIDTH_OF_A_FILE, 0)).columns
        is_refused = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return cls(max(width, LEAST_WIDTH), sys.stdout.isatty() and not is_refused)

    def styled(self, text: str, style: str) -> str:
        """The text must be printable already."""
        if self.has_colour and style in STYLES:
            return f"\x1b[{STYLES[style]}m{text}\x1b[0m"
        return text

    def wrap(self, text: str, indent: int = 0, head: str = "", style: str = "") -> list[str]:
        """The text as indented lines. `head` takes the place of the first line's indent."""
        room = max(self.width - indent, LEAST_WIDTH // 3)
        tied = UNBREAKABLE.sub(lambda found: found[0].replace(" ", TIE), printable(text))
        lines = textwrap.wrap(tied, room, break_on_hyphens=False)
        lines = [line.replace(TIE, " ") for line in lines]
        margins = [head or " " * indent, *[" " * indent] * len(lines)]
        return [margin + self.styled(line, style) for margin, line in zip(margins, lines)]


def clipped(text: str, most: int) -> str:
    """The text made printable, with its middle left out if it is much longer than `most`."""
    text = printable(text)
    if len(text) <= max(most, 70):
        return text
    kept = max(most - 30, 40) // 2  # At each end. The words between them take about 30.
    return f"{text[:kept]} … {len(text) - 2 * kept:,} more characters … {text[-kept:]}"
