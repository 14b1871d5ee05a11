"""Checking other people's code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from edits import PLAIN
from forking import run_module
from mistakes import MISTAKES
from support import (
    NODE,
    RIGHT,
    ROOT,
    bound_that,
    claim,
    command_that,
    eventually,
    has_ended,
    module,
    report,
    run_snippet,
    verdicts,
)

from caoli.reports import text
from caoli.reports.summary import conclusion, operations, succeeded

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="Node is not installed")


@pytest.mark.long
@pytest.mark.slow
def test_correct_code_with_odd_habits_passes():
    habits = """
import fractions, sys, flint, gmpy2, numpy, sympy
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
gcds = habit(gcds, lambda r: flint.fmpq_mat([r]))
recover = habit(recover, lambda r: [map(flint.fmpq, r[0]), flint.fmpz_mat(r[1])])
"""
    found = report(against=module(PLAIN + habits), kinds=["sampled"])
    assert succeeded(found), text.render(found)
    assert all((c["verdict"] == "holds") == bool(c["operation"]) for c in found["claims"])


@pytest.mark.slow
@needs_node
def test_the_javascript_implementation():
    """test_starters.py puts the same functions through the other sources of cases."""
    found = report(against_command=NODE, kinds=["sampled"])
    assert succeeded(found), text.render(found)
    assert "Not checked" not in conclusion(found)


@pytest.mark.slow
def test_missing_operations_are_not_run_and_count_for_nothing():
    found = report(against=str(ROOT / "examples" / "starter.py"))
    assert [id for id, verdict in verdicts(found).items() if verdict != "not-run"] == [
        "lambda-delta"
    ]
    assert succeeded(found)
    assert "gcds, recover: absent\n" in text.render(found)
    assert conclusion(found).startswith("No fault was found in lambdas. Not checked: bound,")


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
    assert conclusion(found) == f"The implementation is wrong in {mistake.operation}."
    [failure] = [c["failure"] for c in found["claims"] if c["failure"]]
    assert failure["input"] == call
    assert f"returned {run_snippet(failure['snippet']).stdout}" == failure["actual"] + "\n"
    assert "caoli" not in failure["snippet"].replace(os.getcwd(), "")


@pytest.mark.slow
def test_kept_state_is_named_and_its_snippet_has_the_earlier_call():
    [mistake] = [m for m in MISTAKES if m.name == "caches by n"]
    failure = claim("lambda-delta", against=module(mistake.source()))["failure"]
    assert "keeps state" in failure["note"]
    assert failure["snippet"].count("mine.lambdas(") == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (f"return float({RIGHT})", "1.0 is a float and not an integer"),
        ("import flint; return flint.fmpq(1, 2)", "1/2 is a fmpq and not an integer"),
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
    # One crash and one hang go through every source of cases, and so through Hypothesis's shrinker.
    kinds = None if statement.startswith(("os._exit", "time.sleep")) else ["exhaustive"]
    found = claim("entry-bound", against=bound_that(statement), time_limit=limit, kinds=kinds)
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
        ("""sys.exit('no good') if 'bound' in line else print('{"error": 1}')""", "r: no good"),
    ],
)
@pytest.mark.usefixtures("quick_starts")
def test_a_misbehaving_command_fails_with_the_cause(statement, cause):
    limit = 0.2 if "garbage" in statement else 20
    command = command_that(statement)
    found = report("entry-bound", against_command=command, time_limit=limit, kinds=["exhaustive"])
    assert verdicts(found) == {"entry-bound": "failed"}
    assert cause in text.render(found)


SPAWN = "print(os.getpid(), subprocess.Popen(['sleep', '600']).pid, file=open('pids', 'a'))"


@pytest.mark.slow
def test_a_hang_leaves_no_process():
    claim("entry-bound", against=bound_that(f"{SPAWN}; time.sleep(600)"), time_limit=0.5)
    pids = Path("pids").read_text().split()
    assert pids
    eventually(lambda: all(has_ended(int(pid)) for pid in pids))


@pytest.mark.slow
def test_killing_the_harness_leaves_no_process(start):
    against = bound_that(f"{SPAWN}; time.sleep(600)")
    arguments = ["verify", "--against", against, "-n0", "-k", "entry-bound", "--time-limit=60"]
    harness = start([sys.executable, "-m", "caoli", *arguments])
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
    result = verify("--against", module(source), "-n0", "--examples=1", "--max-bits=3")
    assert result.status == 2
    assert cause in result.err


@pytest.mark.slow
def test_the_same_options_under_plain_pytest():
    arguments = [
        "-p",
        "caoli.harness.plugin",
        "--pyargs",
        "caoli.properties",
        "-k",
        "entry-bound and exhaustive",
    ]
    against = f"--against={bound_that('return 0')}"
    done = run_module("pytest", "--disable-plugin-autoload", *arguments, against)
    assert done.returncode == 1
    assert "The implementation is wrong in bound." in done.stdout


@pytest.mark.slow
def test_declined_inputs_are_counted_and_the_rest_are_checked():
    found = report(
        "entry-bound", against=bound_that("if len(primes) < 2: raise NotImplementedError")
    )
    [row] = [row for row in operations(found) if row.name == "bound"]
    assert (row.verdict, row.smallest_declined) == ("holds", "bound([3], 1)")
    assert row.checked > 500 > row.declined > 5
    assert found["claims"][0]["evidence"][0]["summary"] == "16 small prime lists"  # Not "all"
    assert "inputs that it declined; the smallest is bound([3], 1)" in text.render(found)


@pytest.mark.slow
def test_declining_hides_no_bug_and_shrinking_stays_out_of_it():
    against = bound_that("if len(primes) < 3: raise NotImplementedError\n    return 0")
    failure = claim("entry-bound", against=against, kinds=["sampled"])["failure"]
    assert failure["input"] == "bound([3, 7, 19], 1)"


@pytest.mark.long
@pytest.mark.slow
def test_the_flags_widen_and_narrow_what_is_asked():
    spy = "def encrypt(B, x): print(len(x), file=open('asked', 'a')); raise NotImplementedError"
    for max_n in (2, 40):
        report("ciphertext-form", against=module(spy), max_n=max_n, examples=1)
        assert max(map(int, Path("asked").read_text().split())) == max_n
    [mistake] = [m for m in MISTAKES if m.name == "never divides by the diagonal"]
    against = module(mistake.source())
    assert claim("round-trip", against=against, kinds=["sampled"])["verdict"] == "holds"
    failure = claim("round-trip", against=against, general_diagonals=True, kinds=["sampled"])[
        "failure"
    ]
    assert failure["difference"].endswith("is 2, not 1")


@pytest.mark.slow
def test_keygen_is_called_only_when_asked_for():
    against = module(PLAIN + "def keygen(): 'Something else altogether.'")
    assert claim("key-generation", against=against)["verdict"] == "not-run"
    assert claim("key-generation", against=against, keygen=True)["verdict"] == "failed"
    assert claim("key-generation", against=module(PLAIN), keygen=True)["verdict"] == "holds"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("repeats a prime", "distinct primes"),
        ("takes any odd prime", "primes ≡ 3 (mod 4)"),
        ("lets a diagonal entry be 0", "invertible"),
        ("upper-triangular", "a lower-triangular shape"),
        ("entries up to β + 1", "entries within ⌊β⌋"),
        ("returns the product", "the shape"),
        ("seeds every call alike", "keys that vary"),
    ],
)
def test_the_broken_condition_of_a_key_is_named(name, condition):
    [mistake] = [m for m in MISTAKES if m.name == name]
    found = claim("key-generation", module=mistake.module(), keygen=True, shrink=False)
    assert found["failure"]["expected"].startswith(condition)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "partial"),
    [("returns the d_i", True), ("nothing where d_i ≠ p_i", True), ("sorts the primes", False)],
)
def test_the_papers_partial_answer_is_pointed_to_gcds(name, partial):
    [mistake] = [m for m in MISTAKES if (m.operation, m.name) == ("recover", name)]
    failure = claim("key-recovery", against=module(mistake.source()), kinds=["listed"])["failure"]
    assert ("asks for more than the paper" in failure["note"]) == partial


@pytest.mark.long
@pytest.mark.slow
def test_pythons_digit_limit_stays_and_its_cure_is_told():
    source = PLAIN + "right = encrypt\ndef encrypt(B, x): return int(str(right(B, x)))\n"
    failure = claim("ciphertext-form", against=module(source), kinds=["listed"])["failure"]
    assert "sys.set_int_max_str_digits(0)" in failure["note"]
    assert "Exceeds the limit" in run_snippet(failure["snippet"]).stderr
    cured = module("import sys; sys.set_int_max_str_digits(0)\n" + source)
    assert claim("ciphertext-form", against=cured, kinds=["listed"])["verdict"] == "holds"


POOLED = """
import math, multiprocessing
{imports}
pools = []
def quotient(p, i, d):
    return p // (i * (i + 1) * d)
def bound(primes, d):
    if not pools:
        pools.append(multiprocessing.get_context("{method}").Pool(1))
    squares = pools[0].starmap(quotient, [(p, i, d) for i, p in enumerate(primes, 1)])
    return math.isqrt(min(squares)) + {error}
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "file", "imports", "method"),
    [
        ("mine.py", "mine.py", "", "fork"),
        pytest.param("my-own.py", "my-own.py", "", "forkserver", marks=pytest.mark.long),
        ("json.py", "json.py", "", "spawn"),
        pytest.param(
            "work/", "work/__init__.py", "from . import helper", "spawn", marks=pytest.mark.long
        ),
        ("work/mine.py", "work/mine.py", "from .helper import *", "forkserver"),
        pytest.param(
            "work/mine.py", "work/mine.py", "import helper", "spawn", marks=pytest.mark.long
        ),
        pytest.param(
            "work.v2/mine.py",
            "work.v2/mine.py",
            "from . import helper",
            "spawn",
            marks=pytest.mark.long,
        ),
    ],
)
def test_code_runs_as_it_does_for_its_author(target, file, imports, method):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).with_name("helper.py").touch()
    Path(file).write_text(POOLED.format(imports=imports, method=method, error=0))
    found = report("entry-bound", against=target, kinds=["exhaustive"], against_coverage=True)
    assert succeeded(found), text.render(found)
    # The pool's worker is terminated, and line 6 is all that it runs.
    assert {line for file in found["unreached"] for line in file["lines"]} <= {6}
    assert found["unreached"]
    if file != "json.py":  # In its own folder, it would hide the standard library from the snippet.
        Path(file).write_text(POOLED.format(imports=imports, method=method, error=1))
        failure = claim("entry-bound", against=target, kinds=["exhaustive"])["failure"]
        assert (failure["actual"], run_snippet(failure["snippet"]).stdout) == ("returned 2", "2\n")


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    "result",
    [
        "(2 for p in primes)",
        "[10**5000]",
        "(2,)",
        "numpy.array([[2], [3]])",
        "sympy.Matrix([2, 3])",
        "iter([gmpy2.mpz(2), 1.5])",
        "{2}",
    ],
)
def test_a_snippet_prints_what_was_reported(result):
    library = next((name for name in ("numpy", "sympy", "gmpy2") if name in result), "math")
    against = module(f"import {library}\ndef lambdas(primes): return {result}")
    failure = claim("lambda-delta", against=against, kinds=["exhaustive"])["failure"]
    reported = failure["actual"].removeprefix("returned ").partition(", but ")[0]
    assert run_snippet(failure["snippet"]).stdout == reported + "\n"


@pytest.mark.slow
def test_an_exception_shows_the_authors_own_lines():
    source = "import fractions\ndef half(p):\n    return fractions.Fraction(p, 0)\n"
    against = module(source + "def bound(primes, d):\n    return half(primes[0])\n")
    first, *own = claim("entry-bound", against=against, kinds=["exhaustive"])["failure"][
        "actual"
    ].splitlines()
    assert first.startswith("raised ZeroDivisionError: Fraction(3, 0) (fractions.py, line")
    assert own == [
        "mine.py, line 5, in bound: return half(primes[0])",
        "mine.py, line 3, in half: return fractions.Fraction(p, 0)",
    ]


@pytest.mark.long
@pytest.mark.slow
def test_the_terminal_report_stays_short_and_the_json_whole():
    spoil = """
def spoilt(function):
    def wrong(*arguments):
        if max(map(len, map(hex, flat(arguments)))) > 400:
            raise ValueError("long " * 9999)
        return function(*arguments)
    return wrong
def flat(value):
    return [v for item in value for v in flat(item)] if isinstance(value, list | tuple) else [value]
for name in "lambdas bound public_key encrypt decrypt algorithm_a gcds recover".split():
    globals()[name] = spoilt(globals()[name])
"""
    found = report(against=module(PLAIN + spoil), kinds=["listed"], max_n=2)
    shown = text.render(found)
    assert shown.count("FAILED") == 8
    assert len(shown) < 10_000
    assert all(len(c["failure"]["actual"]) > 49_000 for c in found["claims"] if c["failure"])
    for flag in ("--keygen", "--general-diagonals", "--max-n"):
        assert flag in shown


@pytest.mark.slow
def test_the_first_entry_that_differs_is_named():
    spoil = """
def algorithm_a(B):
    lam, P = eliminate(B)
    P[-1][0] *= min(len(B), 2)
    return lam, P
"""
    failure = claim("algorithm-a", against=module(PLAIN + spoil), kinds=["exhaustive"])["failure"]
    assert failure["difference"] == "P, row 2, column 1 is 2, not 1"


def test_a_platform_without_process_groups_is_refused_in_one_line():
    start = "import os, caoli.cli; del os.killpg; raise SystemExit(caoli.cli.main())"
    command = [sys.executable, "-c", start, "verify", "--against", module(PLAIN), "-n0"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "needs a POSIX system" in done.stderr
