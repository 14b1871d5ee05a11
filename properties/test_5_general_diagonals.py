"""Keys whose diagonals exceed 1, which the paper's conditions allow and its attack misses."""

from math import prod

import pytest
from hypothesis import given
from sympy import isprime, nextprime, primerange

from caoli import (
    NotRecovered,
    PublicKey,
    SecretKey,
    attack,
    decrypt_without_key,
    diagonals,
    keygen,
    recover,
    scheme,
)
from caoli.cases.case import Case, crt_basis, gram
from caoli.cases.chosen import AMBIGUOUS
from caoli.cases.cofactors import primes_with_cofactors
from caoli.cases.completion import above, sparse
from caoli.factoring import Factoring
from caoli.harness.claims import Claim
from caoli.recovery import all_keys

from .inputs import all_small, cases
from .symbols import diagonal, symbolic_key

LARGE = (2**89 - 1, 2**107 - 1, 2**127 - 1)
A, B, C = (nextprime(2**bits) for bits in (18, 19, 20))
TIDY = next((p, LARGE[0]) for k in range(2, 999, 4) if isprime(p := k * LARGE[0] + 1))
HIDING = [nextprime(2**bits) for bits in range(22, 27)]


def with_diagonal(primes, entries, x=None):
    """A key with the given diagonal, and ones below it."""
    n = len(primes)
    ones = tuple(tuple(int(j <= i) for j in range(n)) for i in range(n))
    return Case(primes, tuple(map(tuple, diagonal(entries))), ones, max(x or [1]), x or (1,) * n)


GENERAL_DIAGONAL = Claim(
    "general-diagonal",
    "ours",
    "keys with diagonal entries above 1 decrypt, and for n ≥ 2 are recovered, "
    "unless a number is too hard to factor",
    r"P^T \Lambda P \; \mapsto \; D_i = \lambda_i p_{ii}^2, \quad \mathbf{p}_i / p_{ii}",
)


def keys_found_quickly(public):
    """With a small part of the usual effort, which is still enough for primes of 24 bits."""
    return list(all_keys(public, Factoring(budget=20, sieve_bits=100)))


@pytest.mark.claim(GENERAL_DIAGONAL)
@pytest.mark.also(all_small("keys", general_diagonals=True))
@given(case=cases(general_diagonals=True))
def test_general_diagonal(case):
    secret = SecretKey(case.primes, case.P1, case.P2, case.d)
    assert (secret.public_key.B, secret.decrypt(case.y)) == (case.B, case.x)
    try:
        found = keys_found_quickly(secret.public_key)
    except NotRecovered:
        assert case.n == 1 or max(case.primes) > 2**24
    else:
        assert any((key.primes, key.P) in case.recoveries for key in found)
        assert all(gram(crt_basis(key.primes), key.P) == case.B for key in found)


@pytest.mark.claim(GENERAL_DIAGONAL, kind="symbolic", noun="the code's elimination")
def test_elimination_on_symbols(n):
    key = symbolic_key(n, general_diagonals=True, divisible=True)
    D, rows = attack.algorithm_a(scheme.public_matrix(key.lam, key.p))
    assert [lam * key.p[i][i] ** 2 for i, lam in enumerate(key.lam)] == D
    assert rows == [[entry / row[i] for entry in row] for i, row in enumerate(key.p)]


@pytest.mark.claim(GENERAL_DIAGONAL, noun="keys recovered")
@pytest.mark.parametrize(
    "row",
    [
        *((n, bits) for n in (3, 4, 5, 6, 9) for bits in (12, 16, 17, 32, 64, 128)),
        with_diagonal(LARGE, (1, A, A)),
        with_diagonal(LARGE, (A, 1, A)),
        with_diagonal(LARGE, (A, A, 1)),
        with_diagonal(LARGE, (A, A, A)),
        with_diagonal((2**521 - 1, *LARGE), (1, A * B, B * C, A * C)),
        with_diagonal((2**61 - 1, *LARGE, 2**521 - 1), (1, A, A, A, A)),
        *((2, bits) for bits in (6, 12, 17, 32, 48)),
        with_diagonal((11, 31), (1, 2)),
        with_diagonal(above([2**40, 2**300]), (A, 6)),  # Only a part of λ_2 can be factored.
        with_diagonal(above([2**300, 2**40]), (A, 6)),
        with_diagonal(LARGE, (A * B, B * C, A * C)),
        with_diagonal(above([2**500] * 3), (A * B, B * C, A * C)),
        with_diagonal(above([2**500] * 3), (LARGE[0] * B, B * LARGE[1], prod(LARGE[:2]))),
        with_diagonal(above([2**300] * 5), [prod(HIDING) // a for a in HIDING]),
        with_diagonal((19, 59, 131), (2, 3, 1)),
        with_diagonal((19, 59, 131), (1, 3, 3)),
    ],
)
def test_recovered_exactly(row):
    if isinstance(row, Case):
        secret = SecretKey(row.primes, row.P1, row.P2, row.d)
    else:
        secret = keygen(*row, 1, seed=1, general_diagonals=True)
    key = recover(secret.public_key)
    assert (key.primes, key.P, key.d) == (secret.primes, secret.P, secret.d)


@pytest.mark.claim(GENERAL_DIAGONAL, noun="checks of its search")
@pytest.mark.parametrize(
    ("factors", "limits", "spent", "left"),
    [
        ([2, *primerange(99), 65521, 65521], (0, 0), [], 1),  # Trial division is free.
        ([2, LARGE[0]], (0, 0), [], 1),
        # 5 for all 378 bits, then 10, 22 and 49 for the 323 that are left. 108 more is too much.
        ([A, A, B, *LARGE], (99, 100), [0, 5, 15, 37], prod(LARGE)),
        ([*HIDING, 2**61 - 1], (0, 182), [0], 1),  # The sieve is always allowed to begin.
    ],
    ids=["small", "even", "curves", "sieve"],
)
def test_the_effort_is_bounded_and_repeatable(factors, limits, spent, left):
    seen, number = [], prod(factors)
    factoring = Factoring(*limits, progress=lambda *done: seen.append(done))
    factoring.primes(number)
    while factoring.deepen():
        pass
    assert seen == [(cost, limits[0]) for cost in spent]
    assert prod(factoring.primes(number).elements()) * left == number
    assert (factoring.obstacle() or 1) == left


@pytest.mark.claim(GENERAL_DIAGONAL, noun="checks of its search")
def test_the_cheapest_step_comes_first():
    spent = []
    factoring = Factoring(progress=lambda so_far, _: spent.append(so_far))
    for number in (A * LARGE[2], A * LARGE[0], A * LARGE[1]):  # 145, 107 and 125 bits
        factoring.primes(number)
    while factoring.deepen():
        pass
    assert spent == [0, 2**10 // 180, 2**10 // 180 + 2**12 // 180]


@pytest.mark.claim(GENERAL_DIAGONAL, noun="checks of its search")
@pytest.mark.parametrize(
    ("case", "steps"),
    [
        # p_1 shows at once. The sieve can finish what is left of λ_2, but only in the first.
        (with_diagonal(above([1000, 2**100]), (2, 3)), 1),
        (with_diagonal(above([1000, 2**300]), (2, 3)), 0),
        (with_diagonal(LARGE, (A * B, B * C, A * C)), 1),
        # λ_2 = p_1 here. With c = 1, the large b is not left in N, and nothing needs factoring.
        (Case(TIDY, ((1, 0), (1, A)), ((1, 0), (0, 1)), 1, (1, 1)), 0),
    ],
)
def test_the_search_ends_when_it_should(case, steps):
    taken = []
    factoring = Factoring(progress=lambda *_: taken.append(1))
    [key] = all_keys(PublicKey(case.B), factoring)
    assert (key.primes, len(taken)) == (case.primes, steps)


@pytest.mark.claim(GENERAL_DIAGONAL, noun="checks of its search")
def test_each_prime_of_the_corner_gives_the_right_candidates_and_no_others(monkeypatch):
    def candidates(primes):
        return list(diagonals.candidates(sparse(primes).B, Factoring()))

    tripled, seven, three = primes_with_cofactors((3,), (1019,)), (7, *AMBIGUOUS), (3, *AMBIGUOUS)
    assert candidates(tripled) == [tripled] * 4
    assert candidates(three) == [seven, three] * 4
    monkeypatch.setattr(diagonals, "MOST_CHOICES", len(three))
    assert candidates(three) == [seven] * 4


KEYLESS_PLAINTEXT = Claim(
    "keyless-plaintext",
    "ours",
    "where the key cannot be had, digits below 65,536 still follow from B and y",
    r"b_{kk} x_k^2 + 2 x_k \sum_{j<k} b_{kj} x_j \equiv "
    r"y - \sum_{i,j<k} b_{ij} x_i x_j \; (\bmod p_k)",
)


@pytest.mark.claim(KEYLESS_PLAINTEXT)
@given(case=cases(general_diagonals=True, d=255))
def test_keyless_plaintext(case):
    assert decrypt_without_key(PublicKey(case.B, case.d), case.y) == case.x


@pytest.mark.claim(KEYLESS_PLAINTEXT, noun="keys with large digits")
@pytest.mark.parametrize(
    "case",
    [
        with_diagonal(LARGE[:1], (A,), (2**40,)),
        with_diagonal(LARGE[:2], (A, B), (2**40, 2**41)),
        with_diagonal(LARGE[:2], (1, 2), (2**80, 0)),
        with_diagonal((2**31 - 1, 2**19 - 1), (2, 1), (20000, 3)),
        with_diagonal(LARGE, (A * B, B * C, A * C), (9, 65535, 7)),
    ],
)
def test_large_digits(case):
    assert decrypt_without_key(case.B, case.y) == case.x
