"""Rules 1 and 3 of a verdict, and those parts of rule 2 that test_confirming.py leaves."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import RIGHT, bound_that, claim, eventually, module, report

pytestmark = pytest.mark.slow

CLAIM = """
import contextlib, os, pytest
from caoli.harness.claims import Claim
claim = pytest.mark.claim(Claim("mine", "ours", "mine", "x", operation="bound"))
"""
VERIFY = [sys.executable, "-P", "-m", "caoli", "verify", "--profile=quick", "-k", "entry-bound"]


# Rule 1: a pass has answers behind it.


def test_a_fixture_of_the_users_cannot_pass_for_the_code(suite):
    stand_in = "import pytest, caoli.reference\n@pytest.fixture\ndef implementation():\n"
    module(stand_in + "    return caoli.reference", "conftest.py")
    source = "@claim\ndef test(implementation): assert implementation.bound([3], 1) == 1"
    done = suite(CLAIM + source, f"--against={bound_that('return 0')}")
    assert done.returncode == 1
    assert "holds" not in done.stdout
    assert "another fixture named implementation" in done.stdout


def test_only_an_answer_of_the_claims_own_operation_counts(suite):
    source = """@claim
@pytest.mark.parametrize("operation", ["", "lambdas", "bound"])
def test(implementation, operation):
    with contextlib.suppress(Exception):
        getattr(implementation, operation)(*[[3], 1][: 1 + (operation == "bound")])
"""
    module("def lambdas(primes): return [1]\ndef bound(primes, d): raise NotImplementedError")
    done = suite(CLAIM + source, "--against=mine.py")
    assert "3 skipped" in done.stdout
    assert "holds" not in done.stdout


# Rule 2: a failure has been confirmed. test_confirming.py has the ways in which one comes again.


def test_a_slow_keygen_is_shown_on_a_call_that_is_wrong():
    source = """
import time
from caoli import reference
def keygen(n, bits, d):
    primes, P1, P2 = reference.keygen(n, bits, d)
    if bits >= 40:
        primes[0] += 2
    elif d > 5:
        time.sleep(0.12)
    return primes, P1, P2
"""
    options = {"keygen": True, "kinds": ["sampled"], "time_limit": 1.0, "seed": 1}
    failure = claim("key-generation", against=module(source), **options)["failure"]
    assert int(failure["input"].split(",")[1]) >= 40
    assert failure["confirmed"]


def test_time_in_which_we_were_stopped_is_not_the_codes():
    stop_us = 'kill -STOP $PPID; sleep 1.5; kill -CONT $PPID; sleep 0.1; echo \'{"result": "1"}\''
    ask = (
        "import sys; from caoli.implementations.process import Process, Surroundings; "
        "print(Process(sys.argv[1:], Surroundings.current()).ask(b'x\\n', 1))"
    )
    command = [sys.executable, "-c", ask, "sh", "-c", f"read line; sleep 0.1; {stop_us}"]
    assert subprocess.check_output(command, timeout=30) == b"{'result': '1'}\n"


def test_a_test_that_changes_our_folder_or_environment_changes_nothing(suite):
    source = """
def test_wander():
    os.chdir("/")
    os.environ["PYTHONHOME"] = "/absent"
@claim
def test(implementation): assert implementation.bound([3], 1) == 1
"""
    done = suite(CLAIM + source, f"--against={bound_that('pass')}")
    assert "No fault was found in bound" in done.stdout


def test_code_that_no_longer_loads_is_a_problem_and_no_failure():
    against = module(f"import math\nopen('lock', 'x')\ndef bound(primes, d): return {RIGHT}")
    found = report("entry-bound", against=against, kinds=["exhaustive"])
    assert found["claims"][0]["verdict"] == "not-run"
    assert found["problems"][0].startswith("mine.py could not be imported: it raised FileExists")


# Rule 3: a report on disk is of the latest run.


def start_over_an_earlier_pass(start, statement):
    """Start a run, and return it once the code under test has made the file `here`."""
    passed = report("entry-bound", against=bound_that("pass"), kinds=["exhaustive"])
    Path("r.json").write_text(json.dumps(passed))
    module(f"import math, time\ndef wait(): open('here', 'w'); time.sleep(2)\n{statement}")
    command = [*VERIFY, "--against=mine.py", "--json=r.json", "--html=r.html", "-n1"]
    run = start(command)
    eventually(Path("here").exists)
    return run


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM], ids=str)
def test_no_earlier_verdict_outlives_a_run_that_is_ended_during_the_import(start, ending):
    run = start_over_an_earlier_pass(start, "wait()")
    os.killpg(run.pid, ending)
    assert b"Traceback" not in run.communicate(timeout=60)[1]
    found = json.loads(Path("r.json").read_text())
    assert (found["complete"], found["claims"]) == (False, [])
    assert "Nothing was checked: the run has not finished" in Path("r.html").read_text()


def test_further_signals_do_not_cost_the_partial_report(start):
    late = f"def bound(primes, d):\n    if d == 2**32: wait()\n    return {RIGHT}"
    run = start_over_an_earlier_pass(start, late)
    while run.poll() is None:  # `timeout` sends two.
        os.killpg(run.pid, signal.SIGTERM)
        time.sleep(0.01)
    out, err = run.communicate()
    assert b"Traceback" not in err
    assert b"The run is incomplete" in out
    found = json.loads(Path("r.json").read_text())
    assert (found["complete"], found["claims"][0]["id"]) == (False, "entry-bound")


# Together, they let a seed repeat a report.


@pytest.mark.parametrize(
    ("fault", "selection"),
    [
        ("return object()", "entry-bound and (listed or exhaustive)"),
        pytest.param("return object()", "entry-bound or z-bound", marks=pytest.mark.long),
        pytest.param("time.sleep(60)", "entry-bound or z-bound", marks=pytest.mark.long),
    ],
)
def test_a_seed_gives_one_report_of_wrong_code_on_any_workers(verify, fault, selection):
    against = bound_that(f"if d > 2**30 or max(primes) == 23: {fault}")
    arguments = ["--against", against, "-k", selection, "--time-limit=0.5"]
    arguments += ["--max-bits=48", "--max-n=2", "--examples=10"]
    one, other = (verify(*arguments, "--json=-", workers) for workers in ("-n0", "-n2"))
    assert one.status == 1
    assert one.json == other.json
