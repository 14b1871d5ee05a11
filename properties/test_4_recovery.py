"""What the public key gives away: the paper's conclusion, and our stronger results."""

from math import prod

import pytest
from hypothesis import given

from caoli import PublicKey, RecoveredKey, other_primes, recover, recovery, reference
from caoli.cases.chosen import AMBIGUOUS
from caoli.cases.cofactors import primes_with_cofactors
from caoli.cases.from_primes import sparse
from caoli.integers import lists
from caoli.testing import Claim, all_small, chosen_keys, in_bulk

from .inputs import recoverable_cases, with_long_operands
from .symbols import diagonal

FACTORS_DETERMINED = Claim(
    "factors-determined",
    "abstract",
    "B determines the secret key's P_1 and P_2 (the abstract, read literally)",
    r"B \; \mapsto \; (P_1, P_2)",
    expected="refuted",
    remark="Harmless. B determines the product P_1 P_2, which is all that decryption needs, "
    "and all that the body of the paper claims.",
)


@pytest.mark.claim(FACTORS_DETERMINED, kind="witness")
def test_factors_determined(record_property):
    primes, L, I = [3, 7], [[1, 0], [1, 1]], [[1, 0], [0, 1]]
    one, other = reference.public_key(primes, L, I), reference.public_key(primes, I, L)
    assert one == other
    record_property(
        "witness",
        f"with primes {primes}, P1 = {L} and P2 = I give B = {one}. Swapped, they give {other}.",
    )


COFACTOR_DIVIDES = Claim(
    "cofactor-divides",
    "ours",
    "for n ≥ 2, d_i/p_i divides k = (Σλ_j − 1)/(p_1 ⋯ p_n), and 1 ≤ k < n",
    r"\frac{d_i}{p_i} \mid k = \frac{\lambda_1 + \cdots + \lambda_n - 1}{p_1 \cdots p_n} < n",
    operation="gcds",
)


@pytest.mark.claim(COFACTOR_DIVIDES)
@pytest.mark.also(chosen_keys(min_n=2), all_small("prime lists", min_n=2))
@given(case=recoverable_cases())
def test_cofactor_divides(implementation, case):
    gcds = implementation.gcds(case.lambdas)
    assert gcds == case.gcds
    k, rest = divmod(sum(case.lambdas) - 1, prod(case.primes))
    assert rest == 0
    assert 1 <= k < case.n
    assert all(k * p % d_i == 0 for d_i, p in zip(gcds, case.primes))


KEY_RECOVERY = Claim(
    "key-recovery",
    "ours",
    "for unit diagonals and n ≥ 2, B gives P, and primes with the same Λ",
    r"B \; \mapsto \; (p_1, \ldots, p_n), \; P",
    operation="recover",
    remark="They are the key's own primes unless one is below n: see primes-ambiguous. A key with "
    "larger diagonals may have the same B too: see key-ambiguous.",
)


@pytest.mark.claim(KEY_RECOVERY)
@pytest.mark.also(
    chosen_keys(min_n=2),
    in_bulk(min_n=2),
    with_long_operands(min_n=2, costly=True),
    all_small("keys", min_n=2),
)
@given(case=recoverable_cases())
def test_key_recovery(implementation, case):
    assert implementation.recover(case.B) in case.recoveries


PRIMES_AMBIGUOUS = Claim(
    "primes-ambiguous",
    "ours",
    "two prime lists can share one Λ",
    r"\exists \, \mathbf{p} \ne \mathbf{q} : \; \Lambda(\mathbf{p}) = \Lambda(\mathbf{q})",
    expected="holds",
    remark="This needs a prime below n, and either list decrypts.",
)


@pytest.mark.claim(PRIMES_AMBIGUOUS, kind="witness")
def test_primes_ambiguous(record_property):
    one, other = sparse((3, *AMBIGUOUS)), sparse((7, *AMBIGUOUS))
    assert reference.lambdas(one.primes) == reference.lambdas(other.primes) == list(one.lambdas)
    record_property(
        "witness",
        f"3 or 7, followed by {', '.join(map(str, AMBIGUOUS))}. Both have d_1 = {one.gcds[0]}.",
    )


@pytest.mark.claim(PRIMES_AMBIGUOUS, noun="searches for other primes")
@pytest.mark.parametrize(
    ("primes", "d", "others"),
    [
        ((7, *AMBIGUOUS), 1, [(1, 3)]),
        ((3, *AMBIGUOUS), None, [(1, 7)]),
        ((7, *AMBIGUOUS), 2, []),  # 3 is too small for this d.
        (primes_with_cofactors((6,), (7,)), 1, []),  # 3 is too small for these λ.
        (primes_with_cofactors((11,), (3,)), 1, [(1, 11)]),
        ((3, 7, 19, 23, 31, 43, 59, 79), 1, []),
        ((1019, 1031, 1039), 3, []),
    ],
)
def test_other_primes(primes, d, others):
    assert other_primes(RecoveredKey(primes, diagonal([1] * len(primes)), d)) == others


PLAINTEXT_RECOVERY = Claim(
    "plaintext-recovery",
    "ours",
    "for unit diagonals and n ≥ 2, the key that is recovered from B decrypts every ciphertext",
    r"(B, \; \mathbf{x} B \mathbf{x}^T) \; \mapsto \; \mathbf{x}",
    operation="recover",
    remark="The paper's §3 claims less, since its gcds give only most of the primes.",
)


@pytest.mark.claim(PLAINTEXT_RECOVERY)
@pytest.mark.also(all_small("keys", min_n=2))
@given(case=recoverable_cases())
def test_plaintext_recovery(implementation, case):
    found = implementation.recover(case.B)
    assert found in case.recoveries
    assert RecoveredKey(*found).decrypt(case.y) == case.x


QUADRATIC_ROUTE = Claim(
    "quadratic-route",
    "ours",
    "for unit diagonals and n ≥ 2, our O(n²) route returns what Algorithm A and the gcds return",
    r"p_{kj} = b_{kj} \bmod \gcd(b_{kk} - 1, b_{k+1,k+1}, \ldots, b_{nn})",
)


@pytest.mark.claim(QUADRATIC_ROUTE)
@pytest.mark.also(chosen_keys(min_n=2), all_small("keys", min_n=2))
@given(case=recoverable_cases())
def test_quadratic_route(case):
    gcds, P, _ = recovery.quadratic_route(case.B)
    lambdas, by_elimination = reference.algorithm_a(case.B)
    assert lists(P) == by_elimination == lists(case.P)
    assert gcds == reference.gcds(lambdas) == list(case.gcds)
    key = recover(PublicKey(case.B, case.d))
    assert (list(key.lambdas), key.d) == (lambdas, case.d)
    assert recovery.primes_from_gcds(gcds) == list(key.primes)
