"""The harness can fail: every claim does so on some fault."""

import inspect
import re
import sys
import textwrap
import tomllib

import pytest
from catalogue import DRAWN, FIXED, is_caught
from mistakes import MISTAKES
from support import ROOT, declared_claims, report, verdicts

from caoli import attack, experiment, generation, keys, scheme, validation
from caoli.harness.worker import tracing
from caoli.recovery import check, digits, divisors, pairs, quadratic, roots, rows, search
from caoli.reports.summary import conclusion

pytestmark = pytest.mark.slow

# The function, a piece of its source, what replaces that, and the claims that must fail.
FAULTS = [
    (
        scheme.lambdas,
        "invert(M // p, p)",
        "(invert(M // p, p) + p)",
        "lambda-delta primes-ambiguous",
    ),
    (scheme.bound, "(i + 1)", "i", "entry-bound z-bound"),
    (scheme.product, "zip(*P2)", "P2", "public-key factors-determined product-triangular"),
    (scheme.public_matrix, "lam[k]", "lam[-k]", "last-entry row-formula"),
    (scheme.encrypt, "dot(row, x)", "sum(row)", "ciphertext-form square-residues"),
    (scheme.root, "min(z, p - z)", "z", "round-trip unique-root"),
    (scheme.root, "// 4", "// 2", "square-root"),
    (attack.step_1, "reversed(range(i + 1, n))", "[*range(n - 1, i, -1)] * 2", "attack-cost"),
    (rows.lambdas_by_convergents, "2 * v * v", "v * v * v", "convergents"),
    (check.reduce_rows, "CHECK_BITS", "12", "impostor-refused"),
    (scheme.decrypt, "// row[k]", "", "unit-diagonal"),
    (scheme.decrypt, "// row[k]", "// row[k] and 1 - k", "bound-matters"),
    (attack.step_1, "i + 1, n", "i + 2, n", "algorithm-a-rows algorithm-a"),
    (attack.gcds, "lam[i] - 1,", "", "prime-divides-gcd coprime-suffices cofactor-divides"),
    (attack.gcds, "lam[i] - 1,", "", "gcd-is-prime more-than-half"),
    (divisors.prime_in, "int(coprime_part(multiple, small))", "multiple", "quadratic-route"),
    (quadratic.quadratic_route, "if l > k", "if l > k + 1", "quadratic-route"),
    (check.reduce_rows, "b % modulus", "b % modulus % 2", "key-recovery plaintext-recovery"),
    (check.with_primes, "b * inverse", "b", "general-diagonal"),
    (rows.last_rows, "common // R[k]", "common", "general-diagonal keyless-plaintext"),
    (pairs._lambdas, "exponent // 2 * 2", "0", "general-diagonal second-prime"),
    (search._rivals, ".keys(candidates)", ".keys(())", "key-ambiguous"),
    (check.checked, "!= probe.y", "< 0", "impostor-refused"),
    (digits.Digits.find, " or (y and not modulus)", "", "ciphertext-refused"),
    (roots.Roots.find, "len(missing) > 1", "False", "keyless-plaintext"),
    (generation.random_primes, "2 ** (bits - 1)", "3", "key-generation"),
    (validation.primes, "p % 4 != 3", "p == 2", "invalid-refused"),
    (keys._Trapdoor.decrypt, "not in_range or", "", "ciphertext-refused"),
    (experiment.tally, "== 1 for i", "> 1 for i", "zeta-corrected"),
    (experiment.tally, "d_i // p for", "d_i // p | 1 for", "doubled-prime"),
]
# Pure arithmetic, with no code to spoil. test_plugin.py turns a witness round.
ARITHMETIC = {"z-bound-strict", "zeta-as-printed", "coprime-count"}


@pytest.fixture
def plant(monkeypatch):
    def plant(function, right, wrong):
        source = textwrap.dedent(inspect.getsource(function))
        assert right in source
        spoilt = {}
        exec(source.replace(right, wrong), vars(sys.modules[function.__module__]), spoilt)
        monkeypatch.setattr(function, "__code__", spoilt[function.__name__].__code__)

    experiment.cached_tally.cache_clear()
    yield plant
    experiment.cached_tally.cache_clear()


@pytest.mark.parametrize(("function", "right", "wrong", "ids"), FAULTS, ids=[f[3] for f in FAULTS])
def test_a_planted_fault_fails_its_claims(plant, function, right, wrong, ids):
    plant(function, right, wrong)
    found = report(*ids.split(), examples=60, shrink=False)
    assert verdicts(found) == dict.fromkeys(ids.split(), "failed")


def test_every_claim_has_a_planted_fault():
    planted = {claim_id for *_, ids in FAULTS for claim_id in ids.split()}
    assert planted | ARITHMETIC == set(declared_claims())


def test_only_the_right_claim_fails_and_on_a_small_input(plant):
    plant(scheme.root, "min(z, p - z)", "z")
    found = report("round-trip", "ciphertext-form", "key-recovery")
    assert [id for id, verdict in verdicts(found).items() if verdict == "failed"] == ["round-trip"]
    failure = found["claims"][1]["failure"]
    assert failure["input"] == "decrypt([7], [[1]], [[1]], 9)"
    assert conclusion(found) == "Failed: round-trip."


def test_a_reference_that_raises_is_shown_at_its_own_lines_and_on_a_case(plant):
    plant(scheme.root, "min(z, p - z)", "min(z, p - z) if p < 50 else 1 // 0")
    found = report("round-trip", "general-diagonal", kinds=["listed", "sampled"])
    call, statement = (claim["failure"] for claim in found["claims"])
    files = set(re.findall(r"(\w+\.py), line", call["actual"]))
    assert files == {"reference.py", "keys.py", "scheme.py"}
    assert statement["input"].startswith("case = Case(primes=(")


@pytest.mark.parametrize(
    ("function", "right", "wrong", "ids"),
    [
        (scheme.product, "zip(*P2)", "P2", "public-key z-bound product-triangular"),
        (scheme.public_matrix, "lam[k]", "lam[-k]", "last-entry row-formula ciphertext-form"),
        (attack.step_1, "b[j][i] /", "b[i][i] /", "algorithm-a-rows algorithm-a general-diagonal"),
    ],
)
def test_a_planted_fault_breaks_the_proofs(plant, function, right, wrong, ids):
    plant(function, right, wrong)
    found = report(*ids.split(), kinds=["symbolic"])
    assert verdicts(found) == dict.fromkeys(ids.split(), "failed")


@pytest.mark.long
@pytest.mark.parametrize("mistake", MISTAKES[::4], ids=lambda m: f"{m.operation}: {m.name}")
def test_a_quarter_of_the_catalogue_on_one_seed(mistake):
    """`tox -e mutation` runs it whole."""
    assert is_caught(mistake, f"{FIXED} or {DRAWN}")


@pytest.mark.parametrize(
    ("name", "right", "wrong", "ids"),
    [
        ("transformed", "P2.T * P1.T", "P1.T * P2.T", "ciphertext-form"),
        ("largest_z", "(j, i, k)", "(j, 1, k)", "z-bound"),
        (
            "public_matrix",
            "P.T * Lambda * P",
            "P * Lambda * P.T",
            "last-entry row-formula algorithm-a",
        ),
        (
            "public_matrix",
            "P.T * Lambda",
            "2 * P.T * Lambda",
            "ciphertext-form last-entry row-formula",
        ),
        ("eliminate_last_row", " * B.blocks[1, 1].inverse()", "", "algorithm-a"),
        ("eliminate_last_row", "] - ratios", "] + ratios", "algorithm-a"),
    ],
)
def test_a_planted_error_breaks_the_proofs_for_every_n(plant, name, right, wrong, ids):
    assert set(verdicts(report(*ids.split(), kinds=["formula"])).values()) == {"holds"}
    # A checkout's pytest imports it as `properties`, and an installed one as `caoli.properties`.
    for module in [m for key, m in sys.modules.items() if key.endswith("properties.formulas")]:
        plant(getattr(module, name), right, wrong)
    found = report(*ids.split(), kinds=["formula"])
    assert verdicts(found) == dict.fromkeys(ids.split(), "failed")


def test_the_gates_and_the_page_agree_on_what_the_mathematics_is():
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]
    files = {f"caoli/{name}" for name in tracing.MATHEMATICS}
    patterns = tools["coverage"]["run"]["include"]
    assert patterns == tools["mutmut"]["only_mutate"]
    found = {path.relative_to(ROOT).as_posix() for each in patterns for path in ROOT.glob(each)}
    assert found - {"caoli/recovery/__init__.py"} == files
