"""Draws docs/terminal.png, the README's picture of the report's first rows, from a real run."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure
from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

from caoli.reports import text
from caoli.reports.records import Report
from caoli.reports.terminal import Terminal

CLAIMS = "round-trip or unit-diagonal or algorithm-a or gcd-is-prime"
COLUMNS = 100
FONT_POINTS = 10
CELL_WIDTH = 0.602 * FONT_POINTS / 72  # In inches. DejaVu Sans Mono is 0.602 of its size wide.
CELL_HEIGHT = 1.4 * FONT_POINTS / 72


def run() -> Report:
    with TemporaryDirectory() as folder:
        path = Path(folder, "report.json")
        command = [sys.executable, "-m", "caoli", "verify", "--seed=1", "-k", CLAIMS]
        subprocess.run([*command, "--json", path], check=True, stdout=subprocess.DEVNULL)
        return json.loads(path.read_text())


def draw(coloured: str, path: Path) -> None:
    lines = Text.from_ansi(coloured).split(allow_blank=True)
    width, height = COLUMNS + 4, len(lines) + 2  # With a margin, in cells.
    figure = Figure(figsize=(width * CELL_WIDTH, height * CELL_HEIGHT), facecolor="#16181d")
    for row, line in enumerate(lines, 2):
        column = 2
        for piece, style, _ in line.render(Console()):
            colour = style.color.get_truecolor(MONOKAI).hex if style and style.color else "#e8e8e8"
            for character in piece:  # One at a time, so that the columns stay in line.
                figure.text(
                    column / width,
                    1 - row / height,
                    character,
                    color=colour,
                    alpha=0.6 if style and style.dim else 1,
                    weight="bold" if style and style.bold else "normal",
                    family="DejaVu Sans Mono",
                    size=FONT_POINTS,
                )
                column += 1
    figure.savefig(path, dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    terminal = Terminal(COLUMNS, has_colour=True)
    paper, claims, *_ = text.render(run(), terminal).split("\n\n")
    draw(f"{paper}\n\n{claims}", Path(__file__).with_name("terminal.png"))
