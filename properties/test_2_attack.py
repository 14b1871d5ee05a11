"""Section 2: Algorithm A and the gcds."""

from math import gcd

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import Matrix, ZeroMatrix

from caoli import attack, reference, scheme
from caoli.cases.bit_limit import fits
from caoli.cases.prime_search import first_prime
from caoli.harness.run import current_run
from caoli.integers import lists
from caoli.testing import Case, Claim, all_small, cases, chosen_keys, in_bulk

from . import formulas
from .formulas import LAMBDA, ONE, L, P, Q, lam, r, same
from .inputs import recoverable_cases, with_long_operands
from .symbols import symbolic_key

INDUCTION = "base and inductive step"

PRODUCT_TRIANGULAR = Claim(
    "product-triangular",
    "§2",
    "P = P_1 P_2 is invertible and lower-triangular, with non-negative integer entries",
    r"p_{ij} = 0 \; (j > i), \quad p_{ij} \ge 0, \quad p_{ii} \ne 0",
)


@pytest.mark.claim(PRODUCT_TRIANGULAR)
@pytest.mark.also(all_small("keys", general_diagonals=False))
@given(case=cases(general_diagonals=True))
def test_product_triangular(case):
    product = scheme.product(case.P1, case.P2)
    assert product == lists(case.P)
    for i, row in enumerate(product):
        assert min(row) >= 0
        assert row[i] > 0
        assert not any(row[i + 1 :])


@pytest.mark.claim(PRODUCT_TRIANGULAR, kind="symbolic")
def test_product_triangular_on_symbols(n):
    """Each entry is a sum of products of the factors' entries, so none can be negative."""
    key = symbolic_key(n, ("P1", "P2"), general_diagonals=True)
    for i, row in enumerate(scheme.product(key.P1, key.P2)):
        assert all(coefficient > 0 for entry in row[: i + 1] for coefficient in entry.coeffs())
        assert row[i] == key.P1[i][i] * key.P2[i][i]
        assert not any(row[i + 1 :])


UNIT_DIAGONAL = Claim(
    "unit-diagonal",
    "§2",
    "a triangular P with non-negative integer entries that is invertible, in the sense that "
    "det P ≠ 0, has det P = 1",
    r"\det P \ne 0 \; \Rightarrow \; \det P = 1",
    expected="refuted",
    remark="True if invertible means that P⁻¹ is integral. Otherwise it is a real gap: such keys "
    "decrypt, and Algorithm A misses their λ. The conclusion survives: the plaintext nearly always "
    "follows from B (keyless-plaintext), and so does the key unless n ≤ 2 (general-diagonal).",
)


@pytest.mark.claim(UNIT_DIAGONAL, kind="witness")
def test_unit_diagonal(record_property):
    case = Case((11, 31), ((1, 0), (0, 2)), ((1, 0), (0, 1)), 1, (1, 1))
    assert reference.decrypt(case.primes, case.P1, case.P2, case.y) == list(case.x)
    determinant, (found, _) = Matrix(case.P).det(), reference.algorithm_a(case.B)
    assert determinant not in (0, 1)
    record_property(
        "witness",
        f"{case}. The key is within ⌊β⌋ = {case.beta} and decrypts, but det P = {determinant}. "
        f"Algorithm A returns {found} for λ = {list(case.lambdas)}.",
    )


LAST_ENTRY = Claim(
    "last-entry",
    "§2",
    "for unit diagonals, b_nn = λ_n",
    r"b_{nn} = \lambda_n",
    operation="public_key",
)


@pytest.mark.claim(LAST_ENTRY)
@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test_last_entry(implementation, case):
    B = implementation.public_key(case.primes, case.P1, case.P2)
    assert B == case.B
    assert B[-1][-1] == case.lambdas[-1]


@pytest.mark.claim(LAST_ENTRY, kind="symbolic")
def test_last_entry_on_symbols(n):
    key = symbolic_key(n)
    assert scheme.public_matrix(key.lam, key.p)[-1][-1] == key.lam[-1]


@pytest.mark.claim(LAST_ENTRY, kind="formula", noun=INDUCTION)
def test_last_entry_for_every_n():
    assert same(formulas.public_matrix(lam * ONE, ONE), lam * ONE)  # n = 1
    assert same(formulas.public_matrix(LAMBDA, P).blocks[1, 1], lam * ONE)


ROW_FORMULA = Claim(
    "row-formula",
    "§2",
    "for unit diagonals, row i of B is λ_i p_i + Σ_(j>i) λ_j p_ji p_j, where p_i is row i of P",
    r"\mathbf{b}_i = \lambda_i \mathbf{p}_i + \sum_{j > i} \lambda_j p_{ji} \mathbf{p}_j",
)


@pytest.mark.claim(ROW_FORMULA)
@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test_row_formula(case):
    assert scheme.public_matrix(case.lambdas, case.P) == rows_by_formula(case.lambdas, case.P)


@pytest.mark.claim(ROW_FORMULA, kind="symbolic")
def test_row_formula_on_symbols(n):
    key = symbolic_key(n)
    assert scheme.public_matrix(key.lam, key.p) == rows_by_formula(key.lam, key.p)


def rows_by_formula(lambdas, P):
    rows = []
    for i, row in enumerate(P):
        b = [lambdas[i] * entry for entry in row]
        for j in range(i + 1, len(P)):
            weight = lambdas[j] * P[j][i]
            b = [b_k + weight * p_jk for b_k, p_jk in zip(b, P[j])]
        rows.append(b)
    return rows


@pytest.mark.claim(ROW_FORMULA, kind="formula", noun=INDUCTION)
def test_row_formula_for_every_n():
    """A new last row is λ(r, 1), and it adds its own term λ r_i (r, 1) to each earlier row."""
    assert same(formulas.public_matrix(lam * ONE, ONE), lam * ONE)  # The base
    B = formulas.public_matrix(LAMBDA, P).blocks
    assert same(B[1, 0], lam * r)
    assert same(B[1, 1], lam * ONE)
    assert same(B[0, 0], formulas.public_matrix(L, Q) + lam * r.T * r)
    assert same(B[0, 1], lam * r.T)


ALGORITHM_A_ROWS = Claim(
    "algorithm-a-rows",
    "§2",
    "for unit diagonals, stage i of Algorithm A's step 1 leaves row i as λ_i times row i of P, "
    "so step 1 ends in ΛP (the paper misprints its first row as λ_n p_n)",
    r"\mathbf{b}_i - \sum_{j > i} \frac{b_{ji}}{b_{jj}} \mathbf{b}_j = \lambda_i \mathbf{p}_i",
)


@pytest.mark.claim(ALGORITHM_A_ROWS)
@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test_algorithm_a_rows(case):
    assert list(reference.algorithm_a_stages(case.B)) == stages(lists(case.B), case.lambdas, case.P)


@pytest.mark.claim(ALGORITHM_A_ROWS, kind="symbolic")
def test_algorithm_a_rows_on_symbols(n):
    key = symbolic_key(n, divisible=True)
    B = scheme.public_matrix(key.lam, key.p)
    assert list(attack.step_1(B)) == stages(B, key.lam, key.p)


def stages(B, lambdas, P):
    reduced = [[l * p for p in row] for l, row in zip(lambdas, P)]
    return [B[:i] + reduced[i:] for i in reversed(range(len(B)))]


ALGORITHM_A = Claim(
    "algorithm-a",
    "§2",
    "for unit diagonals, Algorithm A returns λ_1 … λ_n and P",
    r"P^T \Lambda P \; \mapsto \; (\lambda_1, \ldots, \lambda_n), \; P",
    operation="algorithm_a",
)


@pytest.mark.claim(ALGORITHM_A)
@pytest.mark.also(chosen_keys(), in_bulk(), with_long_operands(), all_small("keys"))
@given(case=cases())
def test_algorithm_a(implementation, case):
    assert implementation.algorithm_a(case.B) == (case.lambdas, case.P)


@pytest.mark.claim(ALGORITHM_A, kind="symbolic")
def test_algorithm_a_on_symbols(n):
    key = symbolic_key(n, divisible=True)
    assert attack.algorithm_a(scheme.public_matrix(key.lam, key.p)) == (key.lam, key.p)


@pytest.mark.claim(ALGORITHM_A, kind="formula", noun=INDUCTION)
def test_algorithm_a_for_every_n():
    """The last row gives its λ and its row of P, and eliminating it leaves a smaller key's B."""
    assert same(formulas.public_matrix(lam * ONE, ONE), lam * ONE)  # The base
    B = formulas.public_matrix(LAMBDA, P)
    assert same(B.blocks[1, 1], lam * ONE)
    assert same(B.blocks[1, 0] / lam, r)
    rest, last_column = formulas.eliminate_last_row(B)
    assert same(rest, formulas.public_matrix(L, Q))
    assert same(last_column, ZeroMatrix(formulas.n, 1))


PRIME_DIVIDES_GCD = Claim(
    "prime-divides-gcd",
    "§2",
    "for n ≥ 2, p_i divides d_i",
    r"p_i \mid d_i = \gcd(\lambda_1, \ldots, \lambda_i - 1, \ldots, \lambda_n)",
    operation="gcds",
)


@pytest.mark.claim(PRIME_DIVIDES_GCD)
@pytest.mark.also(
    chosen_keys(min_n=2),
    in_bulk(min_n=2),
    with_long_operands(min_n=2),
    all_small("prime lists", min_n=2),
)
@given(case=recoverable_cases())
def test_prime_divides_gcd(implementation, case):
    gcds = implementation.gcds(case.lambdas)
    assert gcds == case.gcds
    assert all(d_i % p == 0 for d_i, p in zip(gcds, case.primes))


COPRIME_SUFFICES = Claim(
    "coprime-suffices",
    "§2",
    "for n ≥ 2, if the m_j' (j ≠ i) have gcd 1, then d_i = p_i",
    r"\gcd_{j \ne i} m_j' = 1 \; \Rightarrow \; d_i = p_i",
    operation="gcds",
)


@st.composite
def often_coprime_cases(draw):
    """For n = 2 the condition is that m_j' = 1, so one prime must be ≡ 1 modulo the other."""
    options = current_run().options
    if options.largest_n > 2:
        return draw(recoverable_cases(min_n=3))
    most_bits = 64 if options.max_bits is None else max(options.max_bits // 2, 2)
    p = first_prime(draw(st.integers(3, 2 ** min(most_bits, 64))))
    pair = (p, first_prime(2 * p + 1, 4 * p))
    return draw(cases(st.just(pair if fits(pair, options.max_bits) else (3, 7))))


@pytest.mark.claim(COPRIME_SUFFICES)
@pytest.mark.also(chosen_keys(min_n=2), all_small("prime lists", min_n=2))
@given(case=often_coprime_cases())
def test_coprime_suffices(implementation, case):
    inverses = case.inverses
    coprime = [i for i in range(case.n) if gcd(*inverses[:i], *inverses[i + 1 :]) == 1]
    assume(coprime)
    gcds = implementation.gcds(case.lambdas)
    assert gcds == case.gcds
    assert all(gcds[i] == case.primes[i] for i in coprime)
