"""The terminal report: its rows, its width and its colours."""

import re
import sys

import pytest
from support import report

from caoli.display import without_colours
from caoli.reports import text
from caoli.reports.terminal import Terminal


@pytest.fixture(scope="module")
def found():
    return report("square-residues", "unit-diagonal", "gcd-is-prime")


def test_a_row_has_the_statement_and_the_evidence_is_below_it(found):
    shown = text.render(found)
    assert re.search(r"\nsquare-residues +eq. 3 +holds +z_k² ≡ y \(mod p_k\)\n +↳ all \d+ ", shown)
    assert "Kinds of evidence" in shown


@pytest.mark.parametrize("width", [60, 80, 120])
def test_no_line_is_wider_than_the_terminal(found, width):
    *lines, _command = text.render(found, Terminal(width)).splitlines()
    assert width - 15 < max(map(len, lines)) <= width


def test_colour_adds_nothing_else(found):
    coloured = text.render(found, Terminal(has_colour=True))
    assert "\x1b[32mholds\x1b[0m" in coloured
    assert without_colours(coloured) == text.render(found)


@pytest.mark.parametrize(
    ("is_terminal", "variables", "has_colour"),
    [
        (True, {}, True),
        (True, {"NO_COLOR": "1"}, False),
        (True, {"TERM": "dumb"}, False),
        (False, {"FORCE_COLOR": "1"}, False),
    ],
)
def test_only_a_willing_terminal_gets_colour(monkeypatch, is_terminal, variables, has_colour):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    for name, value in ({"NO_COLOR": "", "TERM": "xterm", "COLUMNS": "77"} | variables).items():
        monkeypatch.setenv(name, value)
    assert Terminal.of_standard_output() == Terminal(77, has_colour)
