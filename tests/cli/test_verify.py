"""`caoli verify`, as a user runs it."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from edits import PLAIN
from support import declared_claims, eventually, verdicts

from caoli.harness import shards
from caoli.harness.options import Options

REFUTED = {"z-bound-strict", "unit-diagonal", "zeta-as-printed", "factors-determined"}
MEASURED = {"zeta-corrected", "gcd-is-prime", "doubled-prime"}


@pytest.mark.slow
def test_the_verdicts_from_a_hostile_folder(verify, monkeypatch):
    monkeypatch.setenv("PYTEST_ADDOPTS", "--no-such-option")
    monkeypatch.setenv("CI", "1")
    monkeypatch.setenv("PYTHONSAFEPATH", "")
    Path("pytest.ini").write_text("[pytest]\naddopts = --no-such-option")
    for name in ("conftest.py", "random.py", "test_mine.py"):
        Path(name).write_text("raise SystemExit('imported')")
    before = set(os.listdir())
    result = verify("--json", "out.json", "--examples=5")
    assert (result.status, result.err) == (0, "")
    assert set(os.listdir()) == before | {"out.json"}
    found = verdicts(json.loads(Path("out.json").read_text()))
    assert list(found) == list(declared_claims())
    assert {id: verdict for id, verdict in found.items() if verdict != "holds"} == {
        **dict.fromkeys(REFUTED, "refuted"),
        **dict.fromkeys(MEASURED, "measured"),
    }
    for words in ("conclusion stands", "Seed 1.", "Witness: primes (1019", "Harmless."):
        assert words in result.out


@pytest.mark.parametrize(("examples", "counts"), [(None, (100, 4000)), (7, (7, 140))])
def test_examples_takes_the_place_of_both_counts_of_the_profile(examples, counts):
    scale = Options(examples=examples).scale
    assert (scale.examples, scale.bulk) == counts


@pytest.mark.parametrize("examples", [1, 250, 8001, 10**9])
def test_shards_take_each_example_once_and_stay_few(examples):
    sizes = shards.batch_sizes(examples)
    assert sum(sizes) == examples
    assert len(sizes) <= shards.MOST_BATCHES
    assert max(sizes) <= max(shards.BATCH_SIZE, examples // shards.MOST_BATCHES)


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        ("mine.py", "give --against mine.py"),
        ("mine.py -- -x", "give --against mine.py"),
        ("--against a.py b.py c.py", "once for each"),
        ("--against a.py --seed 1 b.py", "once for each"),
        ("--against a.py --against b.py", "once for each"),
        ("--against-command a --against-command b", "once for each"),
        ("--against-command node mine.js", "--against-command 'node mine.js'"),
        ("--against a.py -- --against=b.py", "once for each"),
        ("round-trip", "give -k round-trip"),
        ("-k round-trip or z-bound", "-k 'round-trip or z-bound'"),
        ("-k round-trip -k z-bound", "join them"),
        ("deep", "--profile deep"),
        ("--agianst=a.py", "did you mean --against?"),
        ("-x", "go after --"),
        ("--require bound encrypt", "with commas"),
        ("--require Encrypt", "none of all, lambdas"),
        ("--require keygen", "needs --keygen"),
        ("--only keygen", "needs --keygen"),
        ("decrypt", "--only takes operations"),
        ("--max-bits 12", "needs code to check"),
        ("--against a.py --max-bits 1", "no key fits"),
        ("--against a.py --max-bits 4096", "leave the option out"),
        ("--against a.py --max-bits 2 --require all", "asks for gcds, but no key for it fits"),
        ("--examples 1000000000", "the limit is"),
    ],
)
def test_what_would_not_be_checked_is_refused(caoli, arguments, meant):
    result = caoli("verify", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert meant in result.err


@pytest.mark.long
@pytest.mark.slow
def test_a_seed_gives_the_same_cases_on_any_workers(verify):
    arguments = ("-k", "lambda-delta and sampled", "--examples=251", "--max-n=2", "--json=-")
    [one], [two] = (verify(*arguments, "-n", n).json["claims"] for n in "02")
    assert one == two
    assert (one["id"], one["examples"]) == ("lambda-delta", 251)
    assert verify(*arguments, "-n0", "--seed=2").json["claims"][0]["edges"] != one["edges"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-k", "nothing-at-all", "-n1"], "no claim was selected"),
        (["-k", "and and"], "Wrong expression"),
        (["--examples", "0"], "at least 1"),
        (["--against", "absent.py"], "no such file"),
        (["--against-command", "./absent"], "is not an executable"),
        (["--against-coverage"], "needs Python source"),
        (["--json", "absent/out.json"], "folder does not exist"),
        (["--no-declining"], "needs --require"),
        (["--", "--pdb"], "Run: pytest -p caoli.harness.plugin --pyargs caoli.properties --pdb"),
    ],
)
def test_a_run_that_checks_nothing_is_an_error(verify, arguments, cause):
    result = verify(*arguments)
    assert result.status == 2
    assert cause in result.err


def campaign(start):
    """Start a long run, and return it with a worker's id once a few shards are done."""
    spy = """
import os
calls, right = [], lambdas
def lambdas(*arguments):
    calls.append(1)
    if len(calls) == 300:
        print(os.getppid(), file=open("worker", "w"))
    return right(*arguments)
"""
    Path("spy.py").write_text(PLAIN + spy)
    arguments = [
        "--against=spy.py",
        "-k",
        "lambda-delta and sampled",
        "--examples=8000",
        "--max-n=2",
        "--json=-",
    ]
    command = [sys.executable, "-m", "caoli", "verify", "--profile=quick", "-n2", *arguments]
    run = start(command)
    eventually(lambda: Path("worker").exists() and Path("worker").read_text())
    return run, int(Path("worker").read_text())


@pytest.mark.slow
@pytest.mark.parametrize(
    "event",
    ["Ctrl-C", *(pytest.param(it, marks=pytest.mark.long) for it in ("SIGTERM", "lost worker"))],
)
def test_a_broken_off_run_reports_what_it_finished(start, event):
    run, worker = campaign(start)
    if event == "Ctrl-C":
        os.killpg(run.pid, signal.SIGINT)
    else:
        os.kill(
            *((worker, signal.SIGKILL) if event == "lost worker" else (run.pid, signal.SIGTERM))
        )
    out, err = run.communicate(timeout=60)
    assert run.returncode == (1 if event == "lost worker" else 130)
    assert b"Traceback" not in err
    report = json.loads(out)
    [claim] = report["claims"]
    assert 250 <= claim["examples"] < 8000
    assert not claim["complete"]
    assert not report["complete"]
    assert report["problems"]


INTERRUPTED_FINALISER = """
class Finalised:
    def __del__(self):
        raise KeyboardInterrupt
def pytest_sessionfinish():
    Finalised()
"""


@pytest.mark.slow
def test_an_interrupt_that_lands_in_a_workers_finaliser_prints_nothing(verify, monkeypatch):
    Path("finaliser.py").write_text(INTERRUPTED_FINALISER)
    monkeypatch.setenv("PYTHONPATH", os.getcwd())
    result = verify("-k", "z-bound-strict", "-n1", "--", "-p", "finaliser")
    assert result.status == 0
    assert "KeyboardInterrupt" not in result.err


@pytest.mark.long
@pytest.mark.slow
def test_a_worker_behind_a_gateway_on_loopback(verify, tmp_path_factory):
    # Without an address, this server would listen on every interface.
    command = [sys.executable, "-u", "-m", "execnet.script.socketserver", "127.0.0.1:0"]
    elsewhere = tmp_path_factory.mktemp("worker")
    with subprocess.Popen(command, cwd=elsewhere, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = re.search(r"'127.0.0.1', (\d+)", server.stdout.readline())[1]
            result = verify(
                "-k", "lambda-delta", "--json=-", "--", "--tx", f"socket=127.0.0.1:{port}"
            )
        finally:
            server.kill()
    assert result.status == 0, result.err
    assert result.json["claims"] == verify("-k", "lambda-delta", "--json=-", "-n0").json["claims"]


@pytest.mark.long
@pytest.mark.slow
def test_a_run_without_assertions_is_refused(verify, monkeypatch):
    optimised = verify("-k", "z-bound-strict", "--", "--tx", f"popen//python={sys.executable} -O")
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    for result in (optimised, verify()):
        assert result.status == 2
        assert "assertions are switched off" in result.err
        assert "refuted" not in result.out


@pytest.mark.slow
def test_the_scope_is_what_ran(verify_here):
    result = verify_here(
        "-k", "algorithm-a and (symbolic:1 or symbolic:3 or exhaustive:0)", "--json=-"
    )
    assert result.json["claims"][0]["evidence"][0]["summary"] == "code proved for n = 1, 3"
    assert result.json["claims"][0]["evidence"][1]["summary"].startswith("all ")
    result = verify_here("--profile=default", "-k", "round-trip and exhaustive:3")
    assert "small messages (1 of 4 parts)" in result.out
    assert " all " not in result.out
