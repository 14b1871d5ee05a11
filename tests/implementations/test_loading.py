"""Loading other people's Python, grading it, and measuring what of it ran."""

import json
import os
import platform
import pty
import subprocess
import sys
from pathlib import Path

import pytest
from support import RIGHT, bound_that, claim, module, report

from caoli import CaoLiError
from caoli.implementations.module import try_loading
from caoli.reports import text
from caoli.reports.summary import conclusion, succeeded

GUARD = 'if __name__ == "__main__":'
PYTHON = f"Python {platform.python_version()}"
NOTEBOOK = '{"cells": [], "nbformat": 4}'


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"mine.py": "x = 1\n\ndef bound(:\n"}, ["(mine.py, line 3)", PYTHON, sys.executable]),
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


@pytest.mark.parametrize(
    ("target", "decoy"),
    [
        ("mine.py", "mine/__init__.py"),
        ("work/mine.py", "work/mine/__init__.py"),
        ("work/mine.py", "work.py"),
    ],
)
@pytest.mark.parametrize("imports", ["", "from . import helper\n"])
def test_the_file_that_was_named_is_the_one_that_runs(target, decoy, imports):
    module("def lambdas(primes): pass", decoy)
    module("", Path(target).with_name("helper.py"))
    loaded = try_loading(module(f"{imports}def bound(primes, d): pass", target), 5)
    assert (loaded.file, loaded.operations) == (os.path.abspath(target), ["bound"])


@pytest.mark.parametrize("has_init", [True, False])
@pytest.mark.parametrize("source", ["from work.inner.helper import bound", "from helper import *"])
def test_a_file_may_import_its_own_package(source, has_init):
    module("def bound(primes, d): pass", "src/work/base.py")
    module("from work.base import bound", "src/work/inner/helper.py")
    if has_init:
        module("", "src/work/__init__.py")
        module("", "src/work/inner/__init__.py")
    target = module(source, "src/work/inner/mine.py")
    if has_init or "work" in source:
        assert try_loading(target, 5).operations == ["bound"]
    else:
        with pytest.raises(CaoLiError, match="No module named 'work'"):
            try_loading(target, 5)


def test_a_prompt_on_the_terminal_is_a_load_error():
    module("import getpass\nword = getpass.getpass()")
    with_a_terminal = (
        "import os, sys; from caoli.implementations.module import try_loading; "
        "os.login_tty(int(sys.argv[1])); os.dup2(int(sys.argv[2]), 2); try_loading('mine.py', 99)"
    )
    screen, terminal = pty.openpty()
    with open("errors", "w") as errors:
        shared = [terminal, errors.fileno()]
        command = [sys.executable, "-c", with_a_terminal, *map(str, shared)]
        subprocess.run(command, pass_fds=shared, timeout=30)
    os.close(screen)
    os.close(terminal)
    assert "could not be imported: it raised EOFError" in Path("errors").read_text()


def test_a_name_that_is_no_function_and_a_function_of_ours_are_called_that():
    source = "from caoli.reference import bound, gcds as ours\nlambdas = [1]\n"
    source += "import functools\ngcds = functools.cache(ours)\ndef recover(B): return ours(B)"
    found = report("entry-bound", "lambda-delta", against=module(source), kinds=["exhaustive"])
    assert (found["borrowed"], found["not_functions"]) == (["bound", "gcds"], {"lambdas": "list"})
    assert "lambdas is not a function: the name is bound to a value of type list" in text.render(
        found
    )
    assert conclusion(found).endswith(" bound is caoli's own function, imported.")


def test_near_misses():
    source = """
from math import gcd
def Encrypt(): pass
def decrypt(): pass
def publicKey(): pass
def lamdas(): pass
def my_bound(): pass
def helper(): pass
def _gcds(): pass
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
def test_a_required_operation_must_be_checked(verify_here, required, status):
    source = "\ndef Encrypt(): pass\ndef gcds(lambdas): raise NotImplementedError"
    against = module(Path(bound_that("pass")).read_text() + source)
    result = verify_here("--against", against, "--require", required, "-ksampled", "--examples=2")
    assert result.status == status
    assert ("Required, but not checked" in result.out) == bool(status)
    assert "Encrypt is nearly encrypt" in result.out


@pytest.mark.slow
def test_what_was_declined_is_in_the_conclusion_and_can_fail_the_run():
    against = bound_that("if len(primes) < 2: raise NotImplementedError")
    options = {"against": against, "kinds": ["exhaustive"], "require": "bound"}
    lenient = report("entry-bound", **options)
    assert succeeded(lenient)
    assert conclusion(lenient).endswith("bound declined 5 of 21 inputs.")
    strict = report("entry-bound", no_declining=True, **options)
    assert not succeeded(strict)
    assert conclusion(strict) == "Required, but unfinished: bound. bound declined 5 of 21 inputs."
    assert succeeded(
        report("entry-bound", no_declining=True, **options | {"against": bound_that("1")})
    )


@pytest.mark.slow
def test_no_earlier_pass_stays_in_the_reports(verify):
    arguments = [
        "--against=mine.py",
        "-n0",
        "-kentry-bound and exhaustive",
        "--json=r.json",
        "--html=r.html",
    ]
    bound_that("pass")
    assert verify(*arguments).status == 0
    for source in ("def bound(:", "x = 1"):  # The report of a refusal is replaced like any other.
        module(source)
        result = verify(*arguments)
        found = json.loads(Path("r.json").read_text())
        assert (result.status, found["complete"], found["claims"]) == (2, False, [])
        assert result.err == f"caoli: {found['problems'][0]}\n"
        assert '<h1 class="bad">Nothing was checked: mine.py' in Path("r.html").read_text()


@pytest.mark.long
@pytest.mark.slow
def test_coverage_has_the_modules_behind_an_adapter(verify, monkeypatch):
    monkeypatch.setenv("COVERAGE_FILE", "elsewhere")
    Path(bound_that("if d < 0:\n        raise ValueError")).rename("homework.py")
    module("from homework import bound\nimport caoli.reference")
    result = verify(
        "--against", "mine", "--against-coverage", "-n2", "-k", "entry-bound", "--max-bits=8"
    )
    assert result.status == 0
    assert "homework.py: lines 4; branches 3→4" in result.out
    assert "loses its lines" in " ".join(result.out.split())
    assert "reference.py" not in result.out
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
