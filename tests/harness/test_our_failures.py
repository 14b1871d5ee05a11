"""Rule 4 of a verdict: what fails on our side is a problem of the run, and never the code's."""

import json
import resource
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
import running
from support import RIGHT, bound_that, module, report

from caoli.harness import problems
from caoli.harness.worker.listed import ListedCases
from caoli.reports.summary import conclusion, succeeded

pytestmark = pytest.mark.slow
QUICKLY = ["--profile=quick", "--seed=1", "--against=mine.py"]


def assert_a_problem(found, words):
    assert any(words in problem for problem in found["problems"]), found["problems"]
    assert not any(claim["failure"] for claim in found["claims"])
    assert found["operations"]["bound"]["verdict"] == "not-run"
    assert not found["complete"]
    assert not succeeded(found)


def verify_with_limit(kind, most, *arguments):
    command = [sys.executable, "-B", "-m", "caoli", "verify", *QUICKLY, "--json=-", *arguments]
    limit = partial(resource.setrlimit, kind, (most, most))
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit, timeout=100)
    assert "Traceback" not in done.stderr
    return done


def test_a_log_that_cannot_be_written():
    bound_that("pass")
    arguments = ["--against-coverage", "-n0", "-k", "entry-bound and bulk"]
    done = verify_with_limit(resource.RLIMIT_FSIZE, 50_000, *arguments)
    assert_a_problem(json.loads(done.stdout), "could not write its log for --against-coverage")
    assert done.returncode == 2
    assert "standard output" not in done.stderr
    assert "unreached" not in json.loads(done.stdout)


def test_a_lost_worker_costs_only_what_it_cut_short():
    source = Path(bound_that("if len(primes) > 1: os.kill(os.getppid(), 9)")).read_text()
    module(f"{source}from caoli.reference import lambdas\n")
    found = running.run(*QUICKLY, "--only=lambdas,bound", "-k=:exhaustive:", "-n1")
    assert_a_problem(found, "worker gw0 was lost")
    assert found["operations"]["lambdas"]["verdict"] == "holds"


def test_our_own_lack_of_memory(monkeypatch):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr(ListedCases, "_fails", exhausted)
    found = report("entry-bound", against=bound_that("pass"), kinds=["exhaustive", "sampled"])
    assert_a_problem(found, "ran out of memory")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_a_limit_on_memory_is_named():
    bound_that("pass")
    done = verify_with_limit(resource.RLIMIT_AS, 100_000 * 1024, "-n2")
    assert done.returncode == 2
    assert "out of memory" in done.stderr


@pytest.mark.parametrize("infinity", [-1, 2**63 - 1, 2**64 - 1])
def test_no_limit_on_memory_is_not_taken_for_one(monkeypatch, infinity):
    monkeypatch.setattr(resource, "RLIM_INFINITY", infinity)
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (infinity, infinity))
    assert "ulimit" not in problems.no_memory()


@pytest.mark.long
def test_code_that_fails_only_beside_its_copies():
    """Each copy holds a lock for as long as it lives, and so only one at a time can work."""
    module(
        f"""import fcntl, math, time
lock = open("lock", "a")
def bound(primes, d):
    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    time.sleep(0.002)
    return {RIGHT}
"""
    )
    found = running.run(*QUICKLY, "--only=bound", "-k=:listed:", "--max-bits=8", "-n2")
    assert_a_problem(found, "bound fails only beside copies of itself")
    assert "-n 0" in found["problems"][0]


def test_wrong_code_still_fails_in_a_run_with_a_problem(monkeypatch):
    fails = ListedCases._fails

    def exhausted_on_long_primes(listed, body, case):
        if case.bits > 30:
            raise MemoryError
        return fails(listed, body, case)

    monkeypatch.setattr(ListedCases, "_fails", exhausted_on_long_primes)
    against = bound_that("if max(primes) == 23 and d == 1 and len(primes) == 2: return 0")
    found = report("entry-bound", against=against, kinds=["exhaustive", "bulk"])
    assert found["problems"]
    assert conclusion(found) == "The implementation is wrong in bound."
