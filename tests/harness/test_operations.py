"""A verdict for each operation, and what a student sees who mends and runs again."""

import re
import shlex

import pytest
from edits import PLAIN
from forking import run_module
from support import RIGHT, bound_that, declared_claims, module, report

from caoli.implementations.operations import EIGHT
from caoli.reports import page, text
from caoli.reports.summary import conclusion, succeeded

pytestmark = pytest.mark.slow
QUICKLY = {"time_limit": 0.3, "diagnose": True}
PYTEST = ["pytest", "--disable-plugin-autoload", "-p", "caoli.harness.plugin"]


def test_slow_code_is_timed_out_on_a_small_call_and_is_never_called_wrong():
    against = bound_that("if max(primes) > 2**16: time.sleep(60)")
    found = report("entry-bound", against=against, kinds=["sampled"], **QUICKLY)
    assert found["operations"]["bound"] == {"verdict": "timed-out", "right_up_to_bits": 16}
    [claim] = found["claims"]
    assert (claim["verdict"], succeeded(found)) == ("failed", False)
    assert re.fullmatch(r"bound\(\[\d+\], \d+\)", claim["failure"]["input"])
    assert conclusion(found).startswith("It ran out of time in bound. bound was right on ")
    assert "--max-bits 16" in conclusion(found)
    shown = text.render(found)
    assert re.search(r"\nbound +timed-out ", shown)
    assert not re.search("wrong|edge|FAILED", shown)
    assert '<span class="verdict timed-out">' in page.render(found)
    limited = report("entry-bound", against=against, kinds=["sampled"], max_bits=16, **QUICKLY)
    assert limited["operations"]["bound"]["verdict"] == "holds"


def test_a_wrong_answer_outranks_a_time_out_that_came_first():
    against = bound_that("if primes == [3]: time.sleep(60)\n    if len(primes) == 3: return -1")
    found = report("entry-bound", against=against, kinds=["exhaustive"], **QUICKLY)
    failure = found["claims"][0]["failure"]
    assert found["operations"]["bound"]["verdict"] == "failed"
    assert (failure["input"], failure["confirmed"]) == ("bound([3, 7, 19], 1)", True)


def test_the_size_is_that_of_the_shortest_primes_that_fail_at_any_n():
    source = PLAIN + "\ndef lambdas(primes): return [l % 2**64 for l in crt_basis(primes)]"
    found = report("lambda-delta", against=module(source), kinds=["listed"], max_n=4, diagnose=True)
    assert found["operations"]["lambdas"]["right_up_to_bits"] == 16


def test_only_checks_just_those_operations_and_shows_no_other():
    source = PLAIN + "\ndef lambdas(primes): return 0"
    found = report(against=module(source), only="decrypt,gcds", kinds=["exhaustive"])
    verdicts = {name: record["verdict"] for name, record in found["operations"].items()}
    assert verdicts == dict.fromkeys(EIGHT, "not-run") | {"decrypt": "holds", "gcds": "holds"}
    assert conclusion(found) == "No fault was found in decrypt, gcds."
    assert not re.search("lambdas|not selected|no implementation", text.render(found))


def test_the_repeat_command_passes_once_the_code_is_mended():
    options = {"require": "all", "no_declining": True, "kinds": ["exhaustive"], "examples": 1}
    found = report("z-bound", against=bound_that("return 0"), **options)
    command = shlex.split(found["claims"][0]["failure"]["repeat"])
    bound_that("pass")
    assert run_module(*command, "-n0").returncode == 0


def test_plain_pytest_has_one_row_for_each_claim_even_in_ascii(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    arguments = [
        "--pyargs",
        "caoli.properties",
        "-q",
        "--profile=quick",
        "-k",
        ":witness: or :formula:",
    ]
    done = run_module(*PYTEST, *arguments)
    rows = re.findall(r"(?m)^([\w-]+) .* (?:holds|refuted) +\\u21b3 ", done.stdout)
    assert set(rows) <= set(declared_claims())
    assert len(done.stdout.splitlines()) < len(rows) + 10
    assert len(rows) == len(set(rows)) > 10


@pytest.mark.parametrize(("flag", "is_brief"), [("-q", True), ("-v", False)])
def test_plain_pytest_shows_each_fault_once(flag, is_brief):
    module(f"import math\ndef bound(primes, d): return {RIGHT} + (len(primes) > 1)")
    arguments = [
        "--pyargs",
        "caoli.properties",
        "--against=mine.py",
        "--only=bound",
        "--profile=quick",
        "--examples=5",
    ]
    done = run_module(*PYTEST, *arguments, "-k", ":exhaustive:", flag)
    assert done.returncode == 1
    assert done.stdout.count("FAILED bound") == 1
    assert ("1 failed, " in done.stdout) == ("assert" not in done.stdout) == is_brief


def test_examples_says_that_it_does_not_reach_an_unmarked_property(suite):
    source = (
        "from hypothesis import given, strategies\n@given(strategies.none())\ndef test(x): pass"
    )
    assert "--examples does not reach test_mine.py::test" in suite(source, "--examples=9").stdout
