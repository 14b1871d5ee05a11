"""Section 1: the cryptosystem."""

from fractions import Fraction
from math import prod

import pytest
from gmpy2 import powmod
from hypothesis import given
from hypothesis import strategies as st
from sympy import MatrixSymbol, primerange

from caoli import scheme, strategies
from caoli.cases.chosen import with_larger_diagonals
from caoli.testing import Case, Claim, all_small, cases, chosen_keys, in_bulk
from caoli.testing.drawn import IF_ASKED

from . import formulas
from .inputs import with_long_divisions, with_long_operands
from .symbols import diagonal, symbolic_key, times, transposed

# The paper's section 1 is about any diagonals, while most of our cases have unit ones.
LARGER_DIAGONALS = "keys with larger diagonals"


def larger_diagonals(record_property):
    keys = with_larger_diagonals()
    record_property("count", len(keys))
    return keys


LAMBDA_DELTA = Claim(
    "lambda-delta",
    "eq. 1",
    "λ_i = m_i' m_i with 0 < m_i' < p_i, and λ_i ≡ δ_ij (mod p_j)",
    r"\lambda_i = m_i' m_i \equiv \delta_{ij} \; (\bmod p_j)",
    operation="lambdas",
)


@pytest.mark.claim(LAMBDA_DELTA)
@pytest.mark.also(chosen_keys(), in_bulk(), with_long_operands(), all_small("prime lists"))
@given(case=cases())
def test_lambda_delta(implementation, case):
    lambdas, M = implementation.lambdas(case.primes), prod(case.primes)
    assert lambdas == case.lambdas
    for lam, p in zip(lambdas, case.primes):
        inverse, rest = divmod(lam, M // p)
        assert rest == 0
        assert 0 < inverse < p
        assert [lam % q for q in case.primes] == [int(q == p) for q in case.primes]


ENTRY_BOUND = Claim(
    "entry-bound",
    "eq. 2",
    "the bound on the entries is exactly ⌊β⌋",
    r"\beta = \min_{i} \sqrt{\frac{p_i}{i(i+1)d}}",
    operation="bound",
)


@pytest.mark.claim(ENTRY_BOUND)
@pytest.mark.also(
    chosen_keys(), in_bulk(), with_long_operands(), with_long_divisions(), all_small("prime lists")
)
@given(case=cases())
def test_entry_bound(implementation, case):
    bound = implementation.bound(case.primes, case.d)
    assert bound == case.beta
    beta_squared = min(Fraction(p, i * (i + 1) * case.d) for i, p in enumerate(case.primes, 1))
    assert bound**2 <= beta_squared < (bound + 1) ** 2


PUBLIC_KEY = Claim(
    "public-key",
    "§1",
    "B = P_2ᵀ P_1ᵀ Λ P_1 P_2, and B is symmetric",
    r"B = P_2^T P_1^T \Lambda P_1 P_2 = B^T",
    operation="public_key",
)


@pytest.mark.claim(PUBLIC_KEY)
@pytest.mark.also(
    chosen_keys(),
    in_bulk(),
    with_long_operands(),
    all_small("keys", general_diagonals=False),
)
@given(case=cases(general_diagonals=IF_ASKED))
def test_public_key(implementation, case):
    B = implementation.public_key(case.primes, case.P1, case.P2)
    assert B == case.B
    assert tuple(zip(*B)) == B


@pytest.mark.claim(PUBLIC_KEY, kind="symbolic")
def test_public_key_on_symbols(n):
    key = symbolic_key(n, ("P1", "P2"), general_diagonals=True)
    B = scheme.public_matrix(key.lam, scheme.product(key.P1, key.P2))
    assert times(transposed(key.P2), transposed(key.P1), diagonal(key.lam), key.P1, key.P2) == B


CIPHERTEXT_FORM = Claim(
    "ciphertext-form",
    "§1",
    "y = x B xᵀ = Σ λ_i z_i², where z = x Pᵀ",
    r"y = \mathbf{x} B \mathbf{x}^T = \sum_{i} \lambda_i z_i^2",
    operation="encrypt",
)


@pytest.mark.claim(CIPHERTEXT_FORM)
@pytest.mark.also(
    chosen_keys(),
    in_bulk(),
    with_long_operands(),
    all_small("messages", general_diagonals=False),
)
@given(case=cases(general_diagonals=IF_ASKED))
def test_ciphertext_form(implementation, case):
    y = implementation.encrypt(case.B, case.x)
    assert y == case.y
    assert y == sum(a * b * c for a, row in zip(case.x, case.B) for b, c in zip(row, case.x))


@pytest.mark.claim(CIPHERTEXT_FORM, kind="symbolic")
def test_ciphertext_form_on_symbols(n):
    key = symbolic_key(n, general_diagonals=True)
    [z] = times([key.x], transposed(key.p))
    y = scheme.encrypt(scheme.public_matrix(key.lam, key.p), key.x)
    assert y == sum(lam * z_i**2 for lam, z_i in zip(key.lam, z))


@pytest.mark.claim(CIPHERTEXT_FORM, kind="formula")
def test_ciphertext_form_for_every_n():
    x = MatrixSymbol("x", 1, formulas.n)
    Lambda, P1, P2 = (MatrixSymbol(name, formulas.n, formulas.n) for name in ("Λ", "P1", "P2"))
    z = formulas.transformed(x, P1, P2)
    assert formulas.same(x * formulas.public_matrix(Lambda, P1 * P2) * x.T, z * Lambda * z.T)


SQUARE_RESIDUES = Claim(
    "square-residues",
    "eq. 3",
    "z_k² ≡ y (mod p_k)",
    r"z_k^2 \equiv y \; (\bmod p_k)",
    operation="encrypt",
)


@pytest.mark.claim(SQUARE_RESIDUES)
@pytest.mark.also(all_small("messages"))
@given(case=cases())
def test_square_residues(implementation, case):
    y = implementation.encrypt(case.B, case.x)
    assert y == case.y
    assert [y % p for p in case.primes] == [z**2 % p for z, p in zip(case.z, case.primes)]


@pytest.mark.claim(SQUARE_RESIDUES, noun=LARGER_DIAGONALS)
def test_square_residues_with_larger_diagonals(record_property):
    for case in larger_diagonals(record_property):
        y = scheme.encrypt(case.B, case.x)
        assert [y % p for p in case.primes] == [z**2 % p for z, p in zip(case.z, case.primes)]


Z_BOUND = Claim(
    "z-bound",
    "eq. 4",
    "0 ≤ z_k ≤ d⌊β⌋² k(k+1)/2 < p_k/2",
    r"0 \le z_k \le d \lfloor\beta\rfloor^2 \frac{k(k+1)}{2} < \frac{p_k}{2}",
    operation="bound",
)


@pytest.mark.claim(Z_BOUND)
@pytest.mark.also(chosen_keys(), all_small("keys"))
@given(case=cases())
def test_z_bound(implementation, case):
    """The small world's keys come with the all-d message, which makes every z_k largest."""
    bound = implementation.bound(case.primes, case.d)
    assert bound == case.beta
    for k, (z, p) in enumerate(zip(case.z, case.primes), 1):
        assert 0 <= 2 * z <= case.d * bound**2 * k * (k + 1) < p


@pytest.mark.claim(Z_BOUND, kind="symbolic", noun="the code's sum")
def test_z_bound_on_symbols(n):
    """z_k grows with every entry and digit, and at their limits it is the sum in eq. 4."""
    key = symbolic_key(n, ("P1", "P2"), general_diagonals=True)
    z = scheme.transform(scheme.product(key.P1, key.P2), key.x)
    assert all(coefficient > 0 for z_k in z for coefficient in z_k.coeffs())
    full = [[key.beta * int(j <= i) for j in range(n)] for i in range(n)]
    largest = scheme.transform(scheme.product(full, full), [key.d] * n)
    assert largest == [key.d * key.beta**2 * (k * (k + 1) // 2) for k in range(1, n + 1)]


@pytest.mark.claim(Z_BOUND, kind="formula", noun="its sum")
def test_z_bound_for_every_n():
    d, beta, k = formulas.d, formulas.beta, formulas.k
    assert (formulas.largest_z() - d * beta**2 * k * (k + 1) / 2).expand() == 0


Z_BOUND_STRICT = Claim(
    "z-bound-strict",
    "eq. 4",
    "dβ² k(k+1)/2 < p_k/2 for the real number β",
    r"d \beta^2 \frac{k(k+1)}{2} < \frac{p_k}{2}",
    expected="refuted",
    remark="Harmless. The sides are equal at the k that attains the minimum, but z_k is an integer "
    "and p_k is odd, so z_k < p_k/2 all the same.",
)


@pytest.mark.claim(Z_BOUND_STRICT, kind="witness")
def test_z_bound_strict(record_property):
    primes, d, k = (1019, 1031, 1039), 3, 3
    beta_squared = min(Fraction(p, i * (i + 1) * d) for i, p in enumerate(primes, 1))
    left, right = d * beta_squared * k * (k + 1) / 2, Fraction(primes[k - 1], 2)
    assert not left < right
    record_property(
        "witness",
        f"primes {primes} and d = {d} give β² = {beta_squared}. "
        f"At k = {k} the left side is {left} and the right side is {right}.",
    )


UNIQUE_ROOT = Claim(
    "unique-root",
    "§1",
    "exactly one z_k satisfies eq. 3 and eq. 4",
    r"\exists! \, z_k : \; z_k^2 \equiv y \; (\bmod p_k), \quad 0 \le z_k < p_k / 2",
    operation="decrypt",
)


@pytest.mark.claim(UNIQUE_ROOT)
@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test_unique_root(implementation, case):
    assert implementation.decrypt(case.primes, case.P1, case.P2, case.y) == case.x
    for z, p in zip(case.z, case.primes):
        # A prime modulus allows no roots but ±z. Small ones are searched whole even so.
        candidates, residue = range(p) if p < 1000 else {z, -z % p}, case.y % p
        assert [r for r in candidates if r * r % p == residue and 2 * r < p] == [z]


@pytest.mark.claim(UNIQUE_ROOT, noun=LARGER_DIAGONALS)
def test_unique_root_with_larger_diagonals(record_property):
    for case in larger_diagonals(record_property):
        for z, p in zip(case.z, case.primes):
            assert [r for r in {z, -z % p} if 2 * r < p] == [z] == [scheme.root(case.y, p)]


SQUARE_ROOT = Claim(
    "square-root",
    "§1",
    "for a prime p ≡ 3 (mod 4), y^((p+1)/4) is a square root of any square y modulo p",
    r"y \equiv z^2 \; \Rightarrow \; \left( y^{(p+1)/4} \right)^2 \equiv y \; (\bmod p)",
    remark="The paper says only that effective algorithms exist. This is the usual one.",
)


def assert_that_the_power_is_a_root(y, p):
    power = powmod(y, (p + 1) // 4, p)
    assert power**2 % p == y % p
    assert scheme.root(y, p) in (power, p - power)


@pytest.mark.claim(SQUARE_ROOT)
@given(p=strategies.primes(), z=st.integers())
def test_square_root(p, z):
    assert_that_the_power_is_a_root(z**2, p)


@pytest.mark.claim(SQUARE_ROOT, noun="squares modulo the primes below 500")
def test_square_root_of_every_small_square(record_property):
    squares = {(z**2 % p, p) for p in primerange(500) if p % 4 == 3 for z in range(p)}
    for y, p in squares:
        assert_that_the_power_is_a_root(y, p)
    record_property("count", len(squares))


ROUND_TRIP = Claim(
    "round-trip",
    "eq. 5",
    "decryption returns x",
    r"\mathbf{x} = \mathbf{z} \left( P_2^T P_1^T \right)^{-1}",
    operation="decrypt",
)


@pytest.mark.claim(ROUND_TRIP)
@pytest.mark.also(
    chosen_keys(),
    in_bulk(),
    with_long_operands(costly=True),
    all_small("messages", general_diagonals=False),
)
@given(case=cases(general_diagonals=IF_ASKED))
def test_round_trip(implementation, case):
    assert implementation.decrypt(case.primes, case.P1, case.P2, case.y) == case.x


@pytest.mark.claim(ROUND_TRIP, noun=LARGER_DIAGONALS)
def test_round_trip_with_larger_diagonals(record_property):
    for case in larger_diagonals(record_property):
        assert tuple(scheme.decrypt(case.primes, case.P, case.y)) == case.x


BOUND_MATTERS = Claim(
    "bound-matters",
    "ours",
    "with entries past β, decryption can fail to return x",
    r"\exists \, P, \mathbf{x} : \; \mathrm{decrypt}(\mathbf{x} B \mathbf{x}^T) \ne \mathbf{x}",
    expected="holds",
)


@pytest.mark.claim(BOUND_MATTERS, kind="witness")
def test_bound_matters(record_property):
    P = ((1, 0), (5, 1))
    case = Case((7, 19), P, P, 1, (1, 0))
    x = scheme.decrypt(case.primes, case.P, case.y)
    assert tuple(x) != case.x
    record_property("witness", f"{case}. Here ⌊β⌋ = {case.beta}, and x comes back as {x}.")
