"""Loading other people's Python, grading it, and measuring what of it ran."""

import json
import sys
from pathlib import Path

import pytest
from support import RIGHT, bound_that, claim, module, report

from caoli import CaoLiError
from caoli.implementations.module import try_loading
from caoli.reports import text
from caoli.reports.summary import succeeded

GUARD = 'if __name__ == "__main__":'
NOTEBOOK = '{"cells": [], "nbformat": 4}'


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"mine.py": "x = 1\n\ndef bound(:\n"}, ["SyntaxError", "(mine.py, line 3)"]),
        ({"mine.py": "import helper", "helper.py": "\n  x = 1"}, ["(helper.py, line 2)"]),
        ({"mine.py": "import json\njson.loads('')"}, ["(mine.py, line 2)"]),
        ({"mine.ipynb": NOTEBOOK}, ["Jupyter notebook", "nbconvert"]),
        ({"mine.py": NOTEBOOK}, ["Jupyter notebook"]),
        ({"mine.py": "%pip install sympy"}, ["only in a notebook"]),
        ({"mine.sage": "x = 2^3"}, ["Sage file", "--preparse"]),
        ({"mine.py": "R.<x> = ZZ[]"}, ["looks like Sage"]),
        ({"mine.js": "let x"}, ["--against-command"]),
        ({"mine.py": "\nn = int(input())"}, ["(mine.py, line 2)", GUARD]),
        ({"mine.py": "def main():\n    exit()\nmain()"}, ["(mine.py, line 2)", GUARD]),
        ({"mine.py": "import os\nos._exit(0)"}, [GUARD]),
        ({"mine.py": "import absent"}, ["(mine.py, line 1)", sys.executable]),
        ({"mine.py": "import fractions", "numbers.py": ""}, ["numbers.py hides Python's own"]),
        ({"mine.py": "\0"}, ["UTF-16"]),
    ],
)
def test_code_that_cannot_be_loaded_is_told_why(files, said):
    [target, *_] = [module(source, name) for name, source in files.items()]
    with pytest.raises(CaoLiError) as refusal:
        try_loading(target, 5)
    assert all(words in str(refusal.value) for words in said), refusal.value
    assert str(refusal.value).count("\n") < 5


@pytest.mark.parametrize("name", ["json", "numbers", "ast", "token", "caoli", "loading"])
def test_a_neighbour_takes_a_standard_modules_place_as_under_plain_python(name):
    module("def bound(primes, d): pass", f"{name}.py")
    assert try_loading(module(f"from {name} import bound"), 5).operations == ["bound"]


def test_near_misses():
    source = """
from math import gcd
def Encrypt(): pass
def decrypt(): pass
def publicKey(): pass
def lamdas(): pass
def my_bound(): pass
def helper(): pass
class Attack:
    def recover(self): pass
"""
    assert try_loading(module(source), 5).near_misses() == {
        "lambdas": "lamdas",
        "bound": "my_bound",
        "public_key": "publicKey",
        "encrypt": "Encrypt",
        "recover": "Attack.recover",
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("required", "status"), [("bound", 0), ("bound,encrypt", 1), ("gcds", 1), ("all", 1)]
)
def test_a_required_operation_must_be_checked(verify, required, status):
    source = "\ndef Encrypt(): pass\ndef gcds(lambdas): raise NotImplementedError"
    against = module(Path(bound_that("pass")).read_text() + source)
    result = verify("--against", against, "--require", required, "-n0", "-ksampled", "--examples=2")
    assert result.status == status
    assert ("Required, but not checked" in result.out) == bool(status)
    assert "Encrypt is nearly encrypt" in result.out


@pytest.mark.slow
def test_no_earlier_pass_stays_in_the_reports(verify):
    arguments = ["--against=mine.py", "-n0", "-kentry-bound", "--json=r.json", "--html=r.html"]
    bound_that("pass")
    assert verify(*arguments).status == 0
    for source in ("def bound(:", "x = 1"):  # The report of a refusal is replaced like any other.
        module(source)
        result = verify(*arguments)
        found = json.loads(Path("r.json").read_text())
        assert (result.status, found["complete"], found["claims"]) == (2, False, [])
        assert result.err == f"caoli: {found['problems'][0]}\n"
        assert '<h1 class="bad">Nothing was checked: mine.py' in Path("r.html").read_text()


@pytest.mark.slow
def test_coverage_has_the_modules_behind_an_adapter(verify, monkeypatch):
    monkeypatch.setenv("COVERAGE_FILE", "elsewhere")
    Path(bound_that("if d < 0:\n        raise ValueError")).rename("homework.py")
    module("from homework import bound")
    result = verify("--against", "mine", "--against-coverage", "-n2", "-k", "entry-bound")
    assert result.status == 0
    assert "homework.py: lines 4; branches 3→4" in result.out
    assert "loses its lines" in result.out
    assert sorted(path.name for path in Path().iterdir()) == ["homework.py", "mine.py"]


@pytest.mark.slow
def test_coverage_changes_no_verdict():
    source = f"""
import functools, math, multiprocessing, subprocess, sys
def stop_a_helper(_):
    helper = subprocess.Popen(["sleep", "20"])
    helper.terminate()
    return helper.wait()
@functools.cache
def warm_up():
    with multiprocessing.Pool(1) as pool:
        pool.map(stop_a_helper, [0])
def bound(primes, d):
    warm_up()
    return {RIGHT} + bool(sys.gettrace())
"""
    found = report("entry-bound", against=module(source), against_coverage=True, kinds=["sampled"])
    assert succeeded(found), text.render(found)
    assert [file["file"] for file in found["unreached"]] == ["mine.py"]


def test_a_package_that_is_missed_in_a_call_names_the_python():
    failure = claim("entry-bound", against=bound_that("import absent"), kinds=["exhaustive"])
    assert sys.executable in failure["failure"]["actual"]
