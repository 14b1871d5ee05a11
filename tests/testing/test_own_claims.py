"""A user's own claims, under `caoli verify --claims` and under plain pytest."""

import ast
import json
import os
import re
import shlex
from pathlib import Path

import pytest
from caoli.properties import inputs
from forking import run_module
from support import ROOT, module, verdicts

import caoli.testing

pytestmark = pytest.mark.slow

HEAD = """
import pytest
from hypothesis import given, note, strategies as st
from caoli import strategies
from caoli.testing import Case, Claim, cases, every_source
def claim(name, expected="holds", **options):
    return pytest.mark.claim(Claim(name, "ours", "mine", expected=expected), **options)
"""
ASKS_FOR_SOURCES = (
    "@pytest.mark.also(*every_source())\n@given(case=cases())\ndef test(case): pass\n"
)
PYTEST = ["pytest", "--disable-plugin-autoload"]


def test_the_example_has_its_verdicts_and_uses_public_names_only(verify_here):
    example = ROOT / "examples" / "conjectures.py"
    result = verify_here("--claims", example, "--json=r.json", "--html=r.html", "--examples=5")
    assert result.status == 0
    found = json.loads(Path("r.json").read_text())
    assert list(verdicts(found).values()) == [*["refuted"] * 4, "holds"]
    assert all("primes = [3, 7]" in claim["witness"] for claim in found["claims"][:4])
    kinds = [entry["kind"] for entry in found["claims"][4]["evidence"]]
    assert kinds == ["exhaustive", "sampled", "bulk", "listed"]
    assert f"The claims of {example}" in Path("r.html").read_text()
    imported = {getattr(node, "module", "") for node in ast.walk(ast.parse(example.read_text()))}
    assert {name for name in imported if "caoli" in name} == {"caoli", "caoli.testing"}


def test_the_released_places_of_the_names_still_have_them():
    for name in ("all_small", "cases", "chosen_keys", "in_bulk"):
        assert getattr(inputs, name) is getattr(caoli.testing, name)


def test_files_of_any_name_run_together_and_leave_nothing_behind(verify):
    module("LIMIT = 2", "a/helper.py")
    test = "@given(case=cases())\ndef test(case): assert case.n < LIMIT\n"
    module(f"{HEAD}from helper import LIMIT\n@claim('one')\n{test}", "a/random.py")
    module(f"{HEAD}LIMIT = 99\n@claim('two')\n{test}", "b c/random.py")
    result = verify("--claims=a/random.py", "--claims", "b c/random.py", "--json=-", "-n1")
    assert (result.status, verdicts(result.json)) == (1, {"one": "failed", "two": "holds"})
    assert result.json["command"].startswith("caoli verify --claims=a/random.py '--claims=b c/")
    assert len(list(Path().rglob("*"))) == 5


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "mine.py: no such file"),
        ("def test(:", "mine.py did not load: it raised SyntaxError"),
        ("\nimport absent", "No module named 'absent' (mine.py, line 2)"),
        ("raise SystemExit(0)", "mine.py did not load: it raised SystemExit"),
        ("def test(): pass", "mine.py has no claim"),
        (f"{HEAD}@claim('other', 'refuted')\ndef test(): pass", "two claims have the id other"),
        (f"{HEAD}claim('a', 'false')", "none of holds, refuted and measured"),
        (f"{HEAD}@claim('a')\n{ASKS_FOR_SOURCES.replace('*', '')}", "also(*every_source())"),
        (
            f"{HEAD}@claim('a')\n{ASKS_FOR_SOURCES.replace('case=', 'key=')}".replace(
                "(case)", "(key)"
            ),
            "just `case`",
        ),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_file_that_cannot_run_stops_the_whole_run(verify_here, source, cause):
    module(f"{HEAD}@claim('other')\ndef test(): open('ran', 'w')", "other.py")
    if source:
        module(source)
    result = verify_here("--claims=other.py", "--claims=mine.py")
    assert (result.status, result.out, os.path.exists("ran")) == (2, "", False)
    assert cause in result.err


def test_a_stray_file_is_offered_both_options(caoli):
    said = caoli("verify", "mine.py").err
    assert "--against mine.py" in said
    assert "--claims mine.py" in said


def test_sources_that_would_not_run_are_an_error(suite):
    module(f"{HEAD}@claim('mine')\n{ASKS_FOR_SOURCES}def test_other(): pass", "guess.py")
    done = run_module(*PYTEST, "guess.py")
    assert re.search(r"1 passed, .*1 error", done.stdout)
    assert "caoli verify --claims guess.py" in done.stdout
    assert "has `also`, which needs @pytest.mark.claim" in suite(HEAD + ASKS_FOR_SOURCES).stdout


def test_a_counterexample_is_whole_and_is_python(verify_here):
    source = """
@claim("drawn")
@given(case=cases(), data=st.data())
def test_drawn(case, data):
    note("my note")
    assert data.draw(st.integers(0), label="first") < 5 or len(data.draw(st.text())) < 1

@claim("listed")
@pytest.mark.also(*every_source())
@given(case=cases().filter(lambda case: case.n < 9))
def test_listed(case): assert case.n < 9
"""
    drawn, listed = verify_here("--claims", module(HEAD + source), "--json=-").json["claims"]
    names = {"Case": caoli.testing.Case}
    exec(drawn["failure"]["input"], names)
    assert (names["case"].primes, names["draw_1"], names["draw_2"]) == ((3,), 5, "0")
    assert "# my note" in drawn["failure"]["input"]
    exec(listed["failure"]["input"], names)
    assert (names["case"].n, names["case"].is_valid()) == (9, True)


def test_refuted_needs_a_witness(verify_here):
    source = """
@claim("drawn", "refuted")
@given(case=cases())
def test_drawn(case): pass

@claim("called-a-witness", "refuted", kind="witness")
@given(case=cases())
def test_called_a_witness(case): pass

@claim("plain", "refuted")
def test_plain(): pass

@claim("skipped", "refuted", kind="witness")
def test_skipped(): pytest.skip()

@claim("earned", "refuted", kind="witness")
def test_earned(record_property): record_property("witness", 1 + 1)
"""
    result = verify_here("--claims", module(HEAD + source), "--examples=2", "--json=-")
    assert result.status == 1
    assert list(verdicts(result.json).values()) == [*["failed"] * 3, "not-run", "refuted"]
    assert 'kind="witness"' in result.json["claims"][0]["failure"]["note"]


@pytest.mark.long
def test_the_line_that_says_to_repeat_does_so_without_a_seed(suite):
    source = f"""{HEAD}
@claim("mine")
@given(case=st.integers())
def test(case):
    print(case, file=open("log", "a"))
    assert case < 10**6 or not __import__("os").path.exists("spoilt")
"""
    first = suite(source, "-p", "xdist", "-n1").stdout
    drawn = Path("log").read_text()
    _, *arguments = shlex.split(re.search(r"Seed \d+\. To repeat: (.*)", first)[1])
    run_module(*PYTEST, *arguments).check_returncode()
    assert Path("log").read_text() == drawn * 2
    Path("spoilt").touch()
    assert "To repeat" in suite(source, "--examples=200").stdout
    replayed = suite(source).stdout
    assert "No seed, since Hypothesis replayed" in replayed
    assert not re.search("To repeat|--caoli-seed", replayed)
