"""A claim's tests are ordinary pytest and Hypothesis tests, and the ledger says only what ran."""

import re
import shlex
from pathlib import Path

import pytest
from forking import run_module
from support import module

pytestmark = pytest.mark.slow

NESTED = "deep/er/conftest.py"
HEAD = """
import pytest
from hypothesis import assume, event, example, given, strategies as st
from caoli.harness.claims import Claim
from caoli.properties.inputs import all_small, cases
MINE = Claim("lemma-2", "ours", "mine", "x")
@pytest.mark.claim(MINE)
"""
LOGGING = HEAD + "@given(case=st.integers())\ndef test(case): print(case, file=open('log', 'a'))\n"


def logged():
    lines = Path("log").read_text().split()
    Path("log").unlink()
    return lines


def test_assume_example_event_and_raises(suite):
    source = """@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test(case):
    assume(case.n > 1)
    event("my event")
    with pytest.raises(ZeroDivisionError):
        1 / 0

@pytest.mark.claim(Claim("explicit", "ours", "mine", "x"))
@example(case=123456789)
@given(case=st.integers(0, 999))
def test_explicit(case):
    assert case != 123456789

def test_not_hypothesis(): assert False
"""
    done = suite(HEAD + source, "--hypothesis-show-statistics", "-m", "hypothesis", "--seed=1")
    assert "1 failed, 2 passed, 1 deselected" in done.stdout
    assert re.search(r"lemma-2 +ours +holds .*\s+↳ \d+ small keys, 25 sampled", done.stdout)
    assert re.search(r"(?s)FAILED explicit.*assert 123456789 != 123456789", done.stdout)
    assert re.search(r"%, my event\n", done.stdout)
    assert re.search(r"%, d = 1\n", done.stdout)


def test_skips_and_plain_failures_are_not_passes(suite):
    source = """def test(): pytest.skip("not today")
@pytest.mark.claim(Claim("wrong", "ours", "mine", "x", expected="refuted"), kind="witness")
def test_witness(): assert not 1 < 2
def test_plain(): raise KeyError("lost")
"""
    done = suite(HEAD + source)
    assert done.returncode == 1
    assert re.search(r"lemma-2 +ours +not-run .*\s+↳ not today", done.stdout)
    assert re.search(r"wrong +ours +failed", done.stdout)
    assert "Problem: test_mine.py::test_plain failed: KeyError: 'lost'" in done.stdout


def test_hypothesis_seed_repeats_a_run_and_its_shards_differ(suite, monkeypatch):
    monkeypatch.setenv("CI", "true")
    runs = []
    for seed in (5, 5, 6):
        done = suite(LOGGING, f"--hypothesis-seed={seed}", "--examples=301")
        assert "301 sampled" in done.stdout
        runs.append(logged())
    assert runs[0] == runs[1] != runs[2]
    assert len(runs[0]) == 301
    assert runs[0][:100] != runs[0][151:251]


def test_hypothesis_profiles_and_verbosity(suite):
    profile = "from hypothesis import settings; settings.register_profile('few', max_examples=7)"
    Path("conftest.py").write_text(profile)
    done = suite(LOGGING, "--hypothesis-profile=few", "--hypothesis-verbosity=verbose", "-s")
    assert "7 sampled" in done.stdout
    assert done.stdout.count("case=") == len(logged()) == 7


def test_a_failure_is_replayed_from_the_database_and_by_lf(suite):
    source = LOGGING.replace("): print(", "):\n    print(") + "    assert case < 77\n"
    source += """@pytest.mark.claim(Claim("proof", "ours", "mine", "x"), kind="symbolic")
def test_proof(n): assert n != 2 or __import__("os").path.exists("mended")
"""
    assert "assert 77 < 77" in suite(source).stdout
    logged()
    Path("mended").touch()
    again = suite(source, "--lf")
    assert logged()[0] == "77"
    assert re.search(r"proof +ours +holds .*\s+↳ code proved for n = 2\n", again.stdout)


def test_the_debugger_stops_inside_the_property(suite):
    done = suite(HEAD + "@given(case=cases())\ndef test(case): assert case.n < 2\n", "--pdb")
    assert re.search(r"test_mine.py\(\d+\)test\(\)\n.*\n\(Pdb\) 2\n", done.stdout)


def test_another_plugin_may_have_the_same_flags(suite):
    flags = "def pytest_addoption(parser): parser.addoption('--profile', action='store_true')"
    Path("other.py").write_text(flags)
    done = suite(LOGGING, "-p", "other", "--profile", "--examples=3")
    assert "3 sampled" in done.stdout, done.stderr
    Path("conftest.py").write_text(flags)
    assert "3 sampled" in suite(LOGGING, "--profile", "--examples=3").stdout


@pytest.mark.parametrize(
    ("root", "arguments", "seed"),
    [
        ("", ["-p", "caoli.harness.plugin"], "theirs"),
        ("pytest_plugins = ['caoli.harness.plugin']", ["deep/er", "--seed=7"], "7"),
    ],
)
def test_a_nested_conftest_may_have_the_same_flags(root, arguments, seed):
    module("[pytest]", "pytest.ini")
    module(root, "conftest.py")
    module("def pytest_addoption(parser): parser.addoption('--seed', default='theirs')", NESTED)
    test = f"def test(pytestconfig): assert pytestconfig.getoption('--seed') == {seed!r}"
    module(test, "deep/er/test_mine.py")
    done = run_module("pytest", "--disable-plugin-autoload", *arguments)
    assert "1 passed" in done.stdout, done.stdout + done.stderr


def test_stepwise_keeps_its_state_under_a_selection(suite):
    source = "def test_one(): pass\ndef test_two(): assert False\n"
    suite(source, "--stepwise", "-k", "test")
    assert "skipping 1 already passed" in suite(source, "--stepwise", "-k", "test").stdout


def test_the_command_that_repeats_ones_own_claim_runs_it(suite):
    done = suite(HEAD + "@given(case=cases())\ndef test(case): assert case.n < 2\n", "--seed=5")
    program, *arguments = shlex.split(re.search(r"repeat: +(.*)", done.stdout)[1])
    again = run_module(program, *arguments)
    assert (again.returncode, "FAILED lemma-2" in again.stdout) == (1, True)
