"""Checking other people's code."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from mistakes import MISTAKES, PLAIN
from support import NODE, ROOT, claim, eventually, has_ended, report, verdicts

from caoli.harness import text
from caoli.harness.ledger import succeeded

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="Node is not installed")
RIGHT = "min(math.isqrt(p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1))"


def module(source):
    Path("mine.py").write_text(source)
    return "mine.py"


def bound_that(statement):
    """A right `bound`, but for `statement` first."""
    imports = "import math, os, subprocess, sys, time"
    return module(f"{imports}\ndef bound(primes, d):\n    {statement}\n    return {RIGHT}\n")


def command_that(statement):
    Path("serve.py").write_text(f"import sys, time\nfor line in sys.stdin:\n    {statement}\n")
    return shlex.join([sys.executable, "-u", "serve.py"])


def test_correct_code_with_odd_habits_passes():
    habits = """
import fractions, sys, gmpy2, numpy, sympy
print("loading")
def habit(function, dress):
    def odd(*arguments):
        print('{"result": "1"}', sys.stdin.read(), flush=True)
        result = dress(function(*arguments))
        arguments[0].clear()
        return result
    return odd
lambdas = habit(lambdas, lambda r: tuple(map(gmpy2.mpz, r)))
bound = habit(bound, lambda r: numpy.int64(r) if r < 2**63 else sympy.Integer(r))
public_key = habit(public_key, sympy.Matrix)
encrypt = habit(encrypt, fractions.Fraction)
decrypt = habit(decrypt, lambda r: numpy.array(r, dtype=object))
algorithm_a = habit(algorithm_a, lambda r: [iter(r[0]), sympy.Matrix(r[1])])
gcds = habit(gcds, sympy.Matrix)
"""
    found = report(against=module(PLAIN + habits), kinds=["sampled"])
    assert succeeded(found), text.render(found)
    assert all((c["verdict"] == "holds") == bool(c["operation"]) for c in found["claims"])


@pytest.mark.slow
@needs_node
def test_the_javascript_implementation():
    found = report(against_command=NODE)
    assert succeeded(found), text.render(found)
    assert "Not checked" not in text.conclusion(found)


def test_missing_operations_are_not_run_and_count_for_nothing():
    found = report(against=str(ROOT / "examples" / "starter.py"))
    assert [id for id, verdict in verdicts(found).items() if verdict != "not-run"] == [
        "lambda-delta"
    ]
    assert succeeded(found)
    assert "the implementation has no decrypt" in text.render(found)
    assert text.conclusion(found).startswith("No fault was found in lambdas. Not checked: bound,")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "claim_id", "call"),
    [
        ("takes the larger root", "round-trip", "decrypt([3], [[1]], [[1]], 0)"),
        ("returns the d_i", "key-recovery", "recover([[418, 0, 0], [0, 342, 0], [0, 0, 495]])"),
    ],
)
def test_the_function_at_fault_and_its_smallest_input(name, claim_id, call):
    [mistake] = [m for m in MISTAKES if m.name == name]
    against = module(mistake.source())
    ids = ("prime-divides-gcd", claim_id)
    found = report(*ids, against=against, profile="default", examples=20)
    assert text.conclusion(found) == f"The implementation is wrong in {mistake.operation}."
    [failure] = [c["failure"] for c in found["claims"] if c["failure"]]
    assert failure["input"] == call
    pasted = subprocess.run(
        [sys.executable, "-c", failure["snippet"]], capture_output=True, text=True
    )
    assert f"returned {pasted.stdout.strip()}".translate({40: 91, 41: 93}) == failure["actual"]
    assert "caoli" not in failure["snippet"].replace(os.getcwd(), "")


@pytest.mark.slow
def test_kept_state_is_named_and_its_snippet_has_the_earlier_call():
    [mistake] = [m for m in MISTAKES if m.name == "caches by n"]
    failure = claim("lambda-delta", against=module(mistake.source()))["failure"]
    assert "keeps state" in failure["note"]
    assert failure["snippet"].count("mine.lambdas(") == 2


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (f"return float({RIGHT})", "a float and not an integer"),
        ("return '1'", "a str and not an integer"),
        ("return", "NoneType"),
        ("return [1]", "returned [1]"),
        ("import itertools; return itertools.count()", "without end"),
        ("1 // 0", "raised ZeroDivisionError"),
        ("sys.exit(0)", "raised SystemExit"),
        ("os._exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 9)", "crashed with signal 9"),
        ("time.sleep(600)", "no answer in 0.5 s"),
    ],
)
def test_misbehaving_code_fails_with_the_cause(statement, cause):
    limit = 0.5 if "sleep" in statement else 20
    found = claim("entry-bound", against=bound_that(statement), time_limit=limit)
    assert found["verdict"] == "failed"
    assert cause in found["failure"]["actual"]
    assert found["failure"]["input"] == "bound([3], 1)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("print('garbage')", "garbage"),
        ("print('x' * 2**25)", "MB without an answer"),
        ("""print('{"result": 1}')""", "answered 1 where an integer in a decimal string"),
        ("""print('{"result": "1.0"}')""", 'answered "1.0"'),
        ("""print('{"error": "\\\\u001b[2Jboom"}')""", "\\x1b[2Jboom"),
        ("sys.exit('no good')", "stderr: no good"),
    ],
)
def test_a_misbehaving_command_fails_with_the_cause(statement, cause):
    limit = 1 if "garbage" in statement else 20
    found = report("entry-bound", against_command=command_that(statement), time_limit=limit)
    assert verdicts(found) == {"entry-bound": "failed"}
    assert cause in text.render(found)


SPAWN = "print(os.getpid(), subprocess.Popen(['sleep', '600']).pid, file=open('pids', 'a'))"


def test_a_hang_leaves_no_process():
    claim("entry-bound", against=bound_that(f"{SPAWN}; time.sleep(600)"), time_limit=0.5)
    pids = Path("pids").read_text().split()
    assert pids
    eventually(lambda: all(has_ended(int(pid)) for pid in pids))


@pytest.mark.slow
def test_killing_the_harness_leaves_no_process():
    against = bound_that(f"{SPAWN}; time.sleep(600)")
    arguments = ["verify", "--against", against, "-n0", "-k", "entry-bound", "--time-limit=60"]
    with subprocess.Popen([sys.executable, "-m", "caoli", *arguments]) as harness:
        eventually(lambda: Path("pids").exists() and Path("pids").read_text())
        harness.kill()
    eventually(lambda: all(has_ended(int(pid)) for pid in Path("pids").read_text().split()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1", "none of the eight operations"),
        ("def bound(:", "SyntaxError"),
        ("def bound(primes, d): raise NotImplementedError", "none of the eight operations"),
    ],
)
def test_nothing_to_check_is_an_error(verify, source, cause):
    result = verify("--against", module(source), "-n0")
    assert result.status == 2
    assert cause in result.err


@pytest.mark.slow
def test_unreached_lines_and_branches(verify):
    bound_that("if d < 0:\n        raise ValueError")
    result = verify("--against", "mine", "--against-coverage", "-n2")
    assert result.status == 0
    assert "mine.py: lines 4; branches 3→4" in result.out
    assert os.listdir() == ["mine.py"]


@pytest.mark.slow
def test_the_same_options_under_plain_pytest():
    arguments = ["-p", "caoli.harness.plugin", "--pyargs", "caoli.properties", "-k", "entry-bound"]
    against = f"--against={bound_that('return 0')}"
    command = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", *arguments, against]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "The implementation is wrong in bound." in done.stdout
