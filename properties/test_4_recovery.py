"""What the public key gives away: the paper's conclusion, and our stronger results.

PYTEST_DONT_REWRITE
"""

from math import prod

from caoli import PublicKey, RecoveredKey, other_primes, recover, recovery, reference
from caoli.harness.case import Case
from caoli.harness.claims import Claim
from caoli.harness.evidence import Witness
from caoli.harness.sampling import Cases
from caoli.integers import lists
from caoli.strategies._drafts import primes_with_cofactor

RECOVERABLE = Cases(min_n=2, constructed=True)


def identity(n):
    return tuple(tuple(int(i == j) for j in range(n)) for i in range(n))


def bare(primes):
    """The key with P = I."""
    return Case(primes, identity(len(primes)), identity(len(primes)), 1, (1,) * len(primes))


FACTORS_DETERMINED = Claim(
    "factors-determined",
    "abstract",
    "B determines the secret key's P_1 and P_2 (the abstract, read literally)",
    r"B \; \mapsto \; (P_1, P_2)",
    expected="refuted",
    remark="Harmless. B determines the product P_1 P_2, which is all that decryption needs, "
    "and all that the body of the paper claims.",
)


@FACTORS_DETERMINED.witness
def test_factors_determined():
    primes, L, I = [3, 7], [[1, 0], [1, 1]], [[1, 0], [0, 1]]
    one, other = reference.public_key(primes, L, I), reference.public_key(primes, I, L)
    return Witness(
        one != other,
        f"with primes {primes}, P1 = {L} and P2 = I give B = {one}. Swapped, they give {other}.",
    )


COFACTOR_DIVIDES = Claim(
    "cofactor-divides",
    "ours",
    "d_i/p_i divides k = (Σλ_j − 1)/M, and 1 ≤ k < n",
    r"\frac{d_i}{p_i} \mid k = \frac{\lambda_1 + \cdots + \lambda_n - 1}{p_1 \cdots p_n} < n",
    operation="gcds",
)


@COFACTOR_DIVIDES.sampled(RECOVERABLE, and_all="prime lists")
def test_cofactor_divides(implementation, case):
    d = implementation.expect("gcds", case.lambdas, gives=case.gcds)
    k, rest = divmod(sum(case.lambdas) - 1, prod(case.primes))
    assert rest == 0
    assert 1 <= k < case.n
    assert all(k * p % d_i == 0 for d_i, p in zip(d, case.primes))


KEY_RECOVERY = Claim(
    "key-recovery",
    "ours",
    "P and every prime follow from B, for n ≥ 2",
    r"B \; \mapsto \; (p_1, \ldots, p_n), \; P",
    operation="recover",
)


@KEY_RECOVERY.sampled(RECOVERABLE, and_all="keys")
def test_key_recovery(implementation, case):
    implementation.expect("recover", case.B, gives=(case.primes, case.P), also=case.is_recovered_by)


PRIMES_AMBIGUOUS = Claim(
    "primes-ambiguous",
    "ours",
    "two prime lists can share one Λ",
    r"\exists \, \mathbf{p} \ne \mathbf{q} : \; \Lambda(\mathbf{p}) = \Lambda(\mathbf{q})",
    remark="This needs a prime below n, and either list decrypts.",
)
SHARED = (743, 587, 619, 691, 947, 919, 152977625247519160087)


@PRIMES_AMBIGUOUS.witness
def test_primes_ambiguous():
    one, other = bare((3, *SHARED)), bare((7, *SHARED))
    return Witness(
        reference.lambdas(one.primes) == reference.lambdas(other.primes) == one.lambdas,
        f"3 or 7, followed by {', '.join(map(str, SHARED))}. Both have d_1 = {one.gcds[0]}.",
    )


@PRIMES_AMBIGUOUS.listed(
    [
        ((7, *SHARED), 1, [(1, 3)]),
        ((3, *SHARED), None, [(1, 7)]),
        ((7, *SHARED), 2, []),  # 3 is too small for this d.
        (primes_with_cofactor(6, 7), 1, []),  # 3 is too small for these λ.
        (primes_with_cofactor(11, 3), 1, [(1, 11)]),
        ((3, 7, 19, 23, 31, 43, 59, 79), 1, []),
        ((1019, 1031, 1039), 3, []),
    ],
    "searches for other primes",
)
def test_other_primes(row):
    primes, d, others = row
    assert other_primes(RecoveredKey(primes, identity(len(primes)), d)) == others


PLAINTEXT_RECOVERY = Claim(
    "plaintext-recovery",
    "§3",
    "the recovered key decrypts every ciphertext",
    r"(B, \; \mathbf{x} B \mathbf{x}^T) \; \mapsto \; \mathbf{x}",
    operation="recover",
)


@PLAINTEXT_RECOVERY.sampled(RECOVERABLE, and_all="keys")
def test_plaintext_recovery(implementation, case):
    primes, P = implementation.expect(
        "recover", case.B, gives=(case.primes, case.P), also=case.is_recovered_by
    )
    assert reference.decrypt(primes, P, identity(case.n), case.y) == list(case.x)


QUADRATIC_ROUTE = Claim(
    "quadratic-route",
    "ours",
    "the O(n²) route returns what Algorithm A and the gcds return",
    r"p_{kj} = b_{kj} \bmod \gcd(b_{kk} - 1, b_{k+1,k+1}, \ldots, b_{nn})",
)


@QUADRATIC_ROUTE.sampled(RECOVERABLE, and_all="keys")
def test_quadratic_route(case):
    d, P, _ = recovery.quadratic_route(case.B)
    lam, by_elimination = reference.algorithm_a(case.B)
    assert lists(P) == by_elimination == case.P
    assert d == reference.gcds(lam) == case.gcds
    key = recover(PublicKey(case.B, case.d))
    assert (list(key.lambdas), key.d) == (lam, case.d)
    assert recovery.primes_from_gcds(d) == list(key.primes)
