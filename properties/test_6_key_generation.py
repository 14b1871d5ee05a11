"""Key generation: anyone's must meet the paper's conditions, and the reference promises more."""

from itertools import product
from math import prod
from typing import NamedTuple

import pytest
from gmpy2 import is_prime, mpz
from hypothesis import given
from hypothesis import strategies as st
from sympy import primerange

from caoli import InvalidParameter, PublicKey, RecoveredKey, SecretKey, keygen
from caoli.cases.case import Case
from caoli.cases.from_primes import above
from caoli.harness.claims import CaseSource, Claim

from .inputs import OPTIONS

KEY_GENERATION = Claim(
    "key-generation",
    "guard",
    "keygen gives a valid key of the size asked for, whenever there is one",
    r"p_i \equiv 3 \; (\bmod 4), \quad 0 \le (P_1)_{ij}, (P_2)_{ij} \le \beta",
    operation="keygen" if OPTIONS.keygen else None,
)
# Drawing matrices until one is invertible is right, and takes 2^n tries when β = 1.
MAX_N = min(OPTIONS.max_n, 6)


class Size(NamedTuple):
    n: int
    bits: int
    d: int


def size(n, d, spare_bits=0):
    """The fewest bits that have n primes ≡ 3 (mod 4), each with β ≥ 1 at any position."""
    bits = 2
    while True:
        primes = above([2 ** (bits - 1)] * n)
        if primes[0] > n * (n + 1) * d and primes[-1] < 2**bits:
            return Size(n, bits + spare_bits, d)
        bits += 1


# With few primes and a small β, a repeated prime or a zero on the diagonal is likely.
TIGHT = [size(n, d, spare) for spare in (0, 1) for n in range(1, MAX_N + 1) for d in (1, 2, 5)]
# With a large β, an earlier position sets it about one time in ten.
REQUESTS = sorted(TIGHT * 12 + [size(MAX_N, 1, 16)] * 200)


@pytest.mark.claim(KEY_GENERATION)
@pytest.mark.also(CaseSource("listed", "chosen requests", [lambda: REQUESTS]))
@given(case=st.builds(size, st.integers(1, MAX_N), st.integers(1, 300), st.integers(0, 64)))
def test_key_generation(implementation, case):
    n, _, d = case
    key = implementation.keygen(*case)
    assert shape(key) == ((None,) * n, *[((None,) * n,) * n] * 2), (
        f"the shape (primes, P1, P2), with {n} primes and two {n} × {n} matrices"
    )
    primes, P1, P2 = key
    for i, p in enumerate(primes, 1):
        assert p.bit_length() < 2**14, f"primes of about {case.bits} bits, but p_{i} is huge"
        assert is_prime(p), f"primes, but p_{i} = {p} is not prime"
        assert p % 4 == 3, f"primes ≡ 3 (mod 4), but p_{i} = {p} is {p % 4} mod 4"
        assert p not in primes[: i - 1], f"distinct primes, but p_{i} = {p} is repeated"
    beta = Case(primes, P1, P2, d, ()).beta
    for name, matrix in (("P1", P1), ("P2", P2)):
        for i, row in enumerate(matrix, 1):
            place = f"row {i} of {name}"
            assert not any(row[i:]), f"a lower-triangular shape, but {place} passes the diagonal"
            assert row[i - 1] != 0, f"invertible matrices, but {place} has 0 on the diagonal"
            assert min(row) >= 0, f"entries from 0 to β, but {place} has the negative {min(row)}"
            assert max(row) <= beta, f"entries within ⌊β⌋ = {beta}, but {place} has {max(row)}"


def shape(value):
    return tuple(map(shape, value)) if isinstance(value, tuple) else None


@pytest.mark.claim(KEY_GENERATION, noun="checks that keys vary")
@pytest.mark.parametrize(("n", "spare_bits"), [(1, 12), (2, 6), (3, 12), (4, 24)])
def test_keys_vary(implementation, n, spare_bits):
    keys = {implementation.keygen(*size(min(n, MAX_N), 1, spare_bits)) for _ in range(16)}
    assert len(keys) > 1, "keys that vary, but 16 calls all gave this one"


@pytest.mark.claim(KEY_GENERATION, noun="checks of the reference")
@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("bits", [2, 3, 4, 5, 6, 7, 8, 9, 33, 70])
def test_the_size_asked_for(bits, general):
    for n, d, seed in product(range(1, 6), range(1, 4), range(2)):
        least = [i * (i + 1) * d * (4 if general else 1) for i in range(1, n + 1)]
        try:
            key = keygen(n, bits, d, seed=seed, general_diagonals=general)
        except InvalidParameter:
            assert bits < 12
            pool = [p for p in primerange(2 ** (bits - 1), 2**bits) if p % 4 == 3]
            assert len(pool) < n or any(p < floor for p, floor in zip(pool[-n:], least))
            continue
        assert key == keygen(n, bits, d, seed=seed, general_diagonals=general)
        assert (len(set(key.primes)), key.n, key.d) == (n, n, d)
        assert all(is_prime(p) and p % 4 == 3 and p.bit_length() == bits for p in key.primes)
        case = Case(key.primes, key.P1, key.P2, d, (d,) * n)
        assert max(map(max, key.P1 + key.P2)) <= key.bound == case.beta
        assert (prod(key.P[i][i] for i in range(n)) > 1) == general
        assert key.decrypt(key.public_key.encrypt(case.x)) == case.x


@pytest.mark.claim(KEY_GENERATION, noun="checks of the reference")
def test_keys_hold_plain_ints_whatever_they_are_given():
    key = keygen(3, 16, 2, seed=1)
    again = SecretKey(list(key.primes), list(key.P1), list(key.P2), mpz(2))
    recovered = RecoveredKey(list(key.primes), list(key.P), mpz(2))
    assert (again, type(again.d), type(recovered.d)) == (key, int, int)
    unsized = PublicKey(key.public_key.B)
    assert eval(repr((key, unsized))) == (key, unsized)


@pytest.mark.claim(KEY_GENERATION, noun="checks of the reference")
@pytest.mark.parametrize("general", [False, True])
def test_every_key_can_come(general):
    assert keygen(2, 128, 1, general_diagonals=general) != keygen(2, 128, 1)
    keys = [keygen(2, 5, 1, seed=seed, general_diagonals=general) for seed in range(150)]
    allowed = {19, 23, 31}
    assert {key.primes[1] for key in keys} == {p for p in allowed if p > 24 or not general}
    # Every 7-bit prime is taken, so the search has to wrap round.
    pool = [p for p in primerange(64, 128) if p % 4 == 3]
    assert all(sorted(keygen(7, 7, 1, seed=seed).primes) == pool for seed in range(20))
    roomy = [key for key in keys if key.bound == 2]
    assert {key.P1[1][0] for key in roomy} == {key.P2[1][0] for key in roomy} == {0, 1, 2}
    diagonals = {(key.P1[0][0], key.P1[1][1], key.P2[0][0], key.P2[1][1]) for key in keys}
    assert len(diagonals) == (2**4 - 1 if general else 1)
