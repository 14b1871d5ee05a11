"""Section 2: Algorithm A and the gcds.

PYTEST_DONT_REWRITE
"""

from math import gcd

from sympy import Matrix

from caoli import attack, reference, scheme
from caoli.harness.case import Case
from caoli.harness.claims import Claim
from caoli.harness.evidence import Witness
from caoli.harness.sampling import Cases

from .symbols import symbolic_key

UNIT_DIAGONAL = Claim(
    "unit-diagonal",
    "§2",
    "an invertible P with non-negative integer entries has det P = 1",
    r"\det P \ne 0 \; \Rightarrow \; \det P = 1",
    expected="refuted",
    remark="True if invertible means that P⁻¹ is integral. Otherwise it is a real gap: such keys "
    "decrypt, and Algorithm A misses their λ. The conclusion survives, as random ones with n ≥ 3 "
    "are broken too: see general-diagonal.",
)


@UNIT_DIAGONAL.witness
def test_unit_diagonal():
    case = Case((11, 31), ((1, 0), (0, 2)), ((1, 0), (0, 1)), 1, (1, 1))
    assert reference.decrypt(case.primes, case.P1, case.P2, case.y) == list(case.x)
    determinant, (found, _) = Matrix(case.P).det(), reference.algorithm_a(case.B)
    return Witness(
        determinant in (0, 1),
        f"{case}. The key is within ⌊β⌋ = {case.beta} and decrypts, but det P = {determinant}. "
        f"Algorithm A returns {found} for λ = {case.lambdas}.",
    )


LAST_ENTRY = Claim("last-entry", "§2", "b_nn = λ_n", r"b_{nn} = \lambda_n", operation="public_key")


@LAST_ENTRY.sampled(Cases(), and_all="keys")
def test_last_entry(implementation, case):
    B = implementation.expect("public_key", case.primes, case.P1, case.P2, gives=case.B)
    assert B[-1][-1] == case.lambdas[-1]


@LAST_ENTRY.symbolic()
def test_last_entry_on_symbols(n):
    key = symbolic_key(n)
    assert scheme.public_matrix(key.lam, key.p)[-1][-1] == key.lam[-1]


ROW_FORMULA = Claim(
    "row-formula",
    "§2",
    "row i of B is λ_i p_i + Σ_(j>i) λ_j p_ji p_j, where p_i is row i of P",
    r"\mathbf{b}_i = \lambda_i \mathbf{p}_i + \sum_{j > i} \lambda_j p_{ji} \mathbf{p}_j",
)


@ROW_FORMULA.sampled(Cases(), and_all="keys")
def test_row_formula(case):
    assert_row_formula(case.lambdas, case.P)


@ROW_FORMULA.symbolic()
def test_row_formula_on_symbols(n):
    key = symbolic_key(n)
    assert_row_formula(key.lam, key.p)


def assert_row_formula(lam, P):
    n = len(P)
    assert scheme.public_matrix(lam, P) == [
        [
            lam[i] * P[i][k] + sum(lam[j] * P[j][i] * P[j][k] for j in range(i + 1, n))
            for k in range(n)
        ]
        for i in range(n)
    ]


ALGORITHM_A_ROWS = Claim(
    "algorithm-a-rows",
    "§2",
    "stage i of step 1 leaves b_i = λ_i p_i, so step 1 ends in ΛP "
    "(the paper misprints its first row as λ_n p_n)",
    r"\mathbf{b}_i - \sum_{j > i} \frac{b_{ji}}{b_{jj}} \mathbf{b}_j = \lambda_i \mathbf{p}_i",
)


@ALGORITHM_A_ROWS.sampled(Cases(), and_all="keys")
def test_algorithm_a_rows(case):
    assert_stages(reference.algorithm_a_stages, case.B, case.lambdas, case.P)


@ALGORITHM_A_ROWS.symbolic()
def test_algorithm_a_rows_on_symbols(n):
    key = symbolic_key(n, divisible=True)
    assert_stages(attack.step_1, scheme.public_matrix(key.lam, key.p), key.lam, key.p)


def assert_stages(stages, B, lam, P):
    reduced = [[l * p for p in row] for l, row in zip(lam, P)]
    assert list(stages(B)) == [B[:i] + reduced[i:] for i in reversed(range(len(B)))]


ALGORITHM_A = Claim(
    "algorithm-a",
    "§2",
    "Algorithm A returns λ_1 … λ_n and P",
    r"P^T \Lambda P \; \mapsto \; (\lambda_1, \ldots, \lambda_n), \; P",
    operation="algorithm_a",
)


@ALGORITHM_A.sampled(Cases(), and_all="keys")
def test_algorithm_a(implementation, case):
    implementation.expect("algorithm_a", case.B, gives=(case.lambdas, case.P))


@ALGORITHM_A.symbolic()
def test_algorithm_a_on_symbols(n):
    key = symbolic_key(n, divisible=True)
    assert attack.algorithm_a(scheme.public_matrix(key.lam, key.p)) == (key.lam, key.p)


PRIME_DIVIDES_GCD = Claim(
    "prime-divides-gcd",
    "§2",
    "p_i divides d_i",
    r"p_i \mid d_i = \gcd(\lambda_1, \ldots, \lambda_i - 1, \ldots, \lambda_n)",
    operation="gcds",
)


@PRIME_DIVIDES_GCD.sampled(Cases(min_n=2, constructed=True), and_all="prime lists")
def test_prime_divides_gcd(implementation, case):
    d = implementation.expect("gcds", case.lambdas, gives=case.gcds)
    assert all(d_i % p == 0 for d_i, p in zip(d, case.primes))


COPRIME_SUFFICES = Claim(
    "coprime-suffices",
    "§2",
    "if the m_j' (j ≠ i) have gcd 1, then d_i = p_i",
    r"\gcd_{j \ne i} m_j' = 1 \; \Rightarrow \; d_i = p_i",
    operation="gcds",
)


@COPRIME_SUFFICES.sampled(Cases(min_n=2, constructed=True), and_all="prime lists")
def test_coprime_suffices(implementation, case):
    d = implementation.expect("gcds", case.lambdas, gives=case.gcds)
    inverses = case.inverses
    for i, p in enumerate(case.primes):
        assert gcd(*inverses[:i], *inverses[i + 1 :]) > 1 or d[i] == p
