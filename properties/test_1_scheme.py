"""Section 1: the cryptosystem.

PYTEST_DONT_REWRITE
"""

from dataclasses import replace
from fractions import Fraction
from math import prod

from caoli import scheme
from caoli.harness.case import Case
from caoli.harness.claims import Claim
from caoli.harness.evidence import Witness
from caoli.harness.sampling import Cases

from .symbols import diagonal, symbolic_key, times, transposed

LAMBDA_DELTA = Claim(
    "lambda-delta",
    "eq. 1",
    "λ_i = m_i' m_i with 0 < m_i' < p_i, and λ_i ≡ δ_ij (mod p_j)",
    r"\lambda_i = m_i' m_i \equiv \delta_{ij} \; (\bmod p_j)",
    operation="lambdas",
)


@LAMBDA_DELTA.sampled(Cases(), and_all="prime lists")
def test_lambda_delta(implementation, case):
    lam = implementation.expect("lambdas", case.primes, gives=case.lambdas)
    M = prod(case.primes)
    for i, p in enumerate(case.primes):
        inverse, rest = divmod(lam[i], M // p)
        assert rest == 0
        assert 0 < inverse < p
        assert [lam[i] % q for q in case.primes] == [int(q == p) for q in case.primes]


ENTRY_BOUND = Claim(
    "entry-bound",
    "eq. 2",
    "the bound on the entries is exactly ⌊β⌋",
    r"\beta = \min_{i} \sqrt{\frac{p_i}{i(i+1)d}}",
    operation="bound",
)


@ENTRY_BOUND.sampled(Cases(), and_all="prime lists")
def test_entry_bound(implementation, case):
    """The same primes are asked about again, at the largest d that they allow."""
    room = min(Fraction(p, i * (i + 1)) for i, p in enumerate(case.primes, 1))
    for d in (case.d, int(room)):
        bound = implementation.expect("bound", case.primes, d, gives=replace(case, d=d).beta)
        assert bound**2 <= room / d < (bound + 1) ** 2


PUBLIC_KEY = Claim(
    "public-key",
    "§1",
    "B = P_2ᵀ P_1ᵀ Λ P_1 P_2, and B is symmetric",
    r"B = P_2^T P_1^T \Lambda P_1 P_2 = B^T",
    operation="public_key",
)


@PUBLIC_KEY.sampled(Cases(), and_all="keys")
def test_public_key(implementation, case):
    B = implementation.expect("public_key", case.primes, case.P1, case.P2, gives=case.B)
    assert transposed(B) == B


@PUBLIC_KEY.symbolic()
def test_public_key_on_symbols(n):
    key = symbolic_key(n, ("P1", "P2"))
    B = scheme.public_matrix(key.lam, scheme.product(key.P1, key.P2))
    assert times(transposed(key.P2), transposed(key.P1), diagonal(key.lam), key.P1, key.P2) == B


CIPHERTEXT_FORM = Claim(
    "ciphertext-form",
    "§1",
    "y = x B xᵀ = Σ λ_i z_i², where z = x Pᵀ",
    r"y = \mathbf{x} B \mathbf{x}^T = \sum_{i} \lambda_i z_i^2",
    operation="encrypt",
)


@CIPHERTEXT_FORM.sampled(Cases(), and_all="messages")
def test_ciphertext_form(implementation, case):
    y = implementation.expect("encrypt", case.B, case.x, gives=case.y)
    assert times([case.x], case.B, transposed([case.x])) == [[y]]


@CIPHERTEXT_FORM.symbolic()
def test_ciphertext_form_on_symbols(n):
    key = symbolic_key(n, general_diagonals=True)
    [z] = times([key.x], transposed(key.p))
    y = scheme.encrypt(scheme.public_matrix(key.lam, key.p), key.x)
    assert y == sum(lam * z_i**2 for lam, z_i in zip(key.lam, z))


SQUARE_RESIDUES = Claim(
    "square-residues",
    "eq. 3",
    "z_k² ≡ y (mod p_k)",
    r"z_k^2 \equiv y \; (\bmod p_k)",
    operation="encrypt",
)


@SQUARE_RESIDUES.sampled(Cases(), and_all="messages")
def test_square_residues(implementation, case):
    y = implementation.expect("encrypt", case.B, case.x, gives=case.y)
    assert all((z**2 - y) % p == 0 for z, p in zip(case.z, case.primes))


Z_BOUND = Claim(
    "z-bound",
    "eq. 4",
    "0 ≤ z_k ≤ d⌊β⌋² k(k+1)/2 < p_k/2",
    r"0 \le z_k \le d \lfloor\beta\rfloor^2 \frac{k(k+1)}{2} < \frac{p_k}{2}",
    operation="bound",
)


@Z_BOUND.sampled(Cases(), and_all="keys")
def test_z_bound(implementation, case):
    """The small world's keys come with the all-d message, which makes every z_k largest."""
    bound = implementation.expect("bound", case.primes, case.d, gives=case.beta)
    for k, (z, p) in enumerate(zip(case.z, case.primes), 1):
        assert 0 <= 2 * z <= case.d * bound**2 * k * (k + 1) < p


@Z_BOUND.symbolic("its sum")
def test_z_bound_on_symbols(n):
    """z_k grows with every entry and digit, and at their limits it is the sum in eq. 4."""
    key = symbolic_key(n, ("P1", "P2"), general_diagonals=True)
    z = scheme.transform(scheme.product(key.P1, key.P2), key.x)
    assert all(coefficient > 0 for z_k in z for coefficient in z_k.coeffs())
    full = [[key.beta * int(j <= i) for j in range(n)] for i in range(n)]
    largest = scheme.transform(scheme.product(full, full), [key.d] * n)
    assert largest == [key.d * key.beta**2 * (k * (k + 1) // 2) for k in range(1, n + 1)]


Z_BOUND_STRICT = Claim(
    "z-bound-strict",
    "eq. 4",
    "dβ² k(k+1)/2 < p_k/2 for the real number β",
    r"d \beta^2 \frac{k(k+1)}{2} < \frac{p_k}{2}",
    expected="refuted",
    remark="Harmless. The sides are equal at the k that attains the minimum, but z_k is an integer "
    "and p_k is odd, so z_k < p_k/2 all the same.",
)


@Z_BOUND_STRICT.witness
def test_z_bound_strict():
    primes, d, k = (1019, 1031, 1039), 3, 3
    beta_squared = min(Fraction(p, i * (i + 1) * d) for i, p in enumerate(primes, 1))
    left, right = d * beta_squared * k * (k + 1) / 2, Fraction(primes[k - 1], 2)
    return Witness(
        left < right,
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


@UNIQUE_ROOT.sampled(Cases(), and_all="keys")
def test_unique_root(implementation, case):
    implementation.expect("decrypt", case.primes, case.P1, case.P2, case.y, gives=case.x)
    for z, p in zip(case.z, case.primes):
        # A prime modulus allows no roots but ±z. Small ones are searched whole even so.
        candidates = range(p) if p < 1000 else {z, -z % p}
        assert [r for r in candidates if (r * r - case.y) % p == 0 and 2 * r < p] == [z]


ROUND_TRIP = Claim(
    "round-trip",
    "eq. 5",
    "decryption returns x",
    r"\mathbf{x} = \mathbf{z} \left( P_2^T P_1^T \right)^{-1}",
    operation="decrypt",
)


@ROUND_TRIP.sampled(Cases(), and_all="messages")
def test_round_trip(implementation, case):
    implementation.expect("decrypt", case.primes, case.P1, case.P2, case.y, gives=case.x)


BOUND_MATTERS = Claim(
    "bound-matters",
    "ours",
    "with entries past β, decryption can fail to return x",
    r"\exists \, P, \mathbf{x} : \; \mathrm{decrypt}(\mathbf{x} B \mathbf{x}^T) \ne \mathbf{x}",
)


@BOUND_MATTERS.witness
def test_bound_matters():
    P = ((1, 0), (5, 1))
    case = Case((7, 19), P, P, 1, (1, 0))
    x = tuple(scheme.decrypt(case.primes, case.P, case.y))
    return Witness(x != case.x, f"{case}. Here ⌊β⌋ = {case.beta}, and x comes back as {list(x)}.")
