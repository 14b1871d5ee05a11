"""Key generation: anyone's must meet the paper's conditions, and the reference promises more."""

from collections import Counter
from itertools import product
from math import prod

import pytest
from gmpy2 import is_prime, mpz
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import primerange

from caoli import InvalidParameter, PublicKey, RecoveredKey, SecretKey, keygen
from caoli.cases.key_requests import MOST_PRIMES, request
from caoli.harness.claims import CaseSource
from caoli.harness.run import current_run
from caoli.testing import Case, Claim
from caoli.testing.sources import source

KEY_GENERATION = Claim(
    "key-generation",
    "guard",
    "for n ≤ 6 and a length with room for n primes, keygen gives valid keys, which vary for d = 1 "
    "and 7 bits or more. The reference's have primes of just that length, and up to 32,768 bits it "
    "refuses only where there are none",
    r"p_i \equiv 3 \; (\bmod 4), \quad 0 \le (P_1)_{ij}, (P_2)_{ij} \le \beta",
    operation="keygen",
)
LONGEST_ASKED = 512  # Plain Python would need the whole time limit to find much longer primes.
LEAST_TO_VARY = 7  # With fewer bits there are so few keys that right code may repeat one 16 times.


def within_the_run(n, d, spare_bits):
    options = current_run().options
    return request(min(n, options.largest_n), d, spare_bits, options.max_bits)


@source
def chosen_requests(run):
    """Each is made many times in a row, since keygen is random. It counts as one case."""

    def requests():
        max_n = min(run.options.largest_n, MOST_PRIMES)
        # With few primes and a small β, a repeated prime or a zero on the diagonal is likely.
        tight = product(range(1, max_n + 1), (1, 2, 5), (0, 1))
        found = [within_the_run(n, d, spare_bits) for n, d, spare_bits in tight] * 12
        # With a large β, an earlier position sets it about one time in ten.
        found += [within_the_run(max_n, 1, 16)] * 200
        if run.options.max_bits is not None:
            longest = min(run.options.max_bits, LONGEST_ASKED)
            found += [request(min(max_n, 2), 1, longest, longest)] * 3
        return sorted(Counter(found).elements())

    return CaseSource("listed", "chosen requests", [requests])


@st.composite
def key_requests(draw):
    n = draw(st.integers(1, min(current_run().options.largest_n, MOST_PRIMES)))
    return within_the_run(n, d=draw(st.integers(1, 300)), spare_bits=draw(st.integers(0, 64)))


@pytest.mark.claim(KEY_GENERATION)
@pytest.mark.also(chosen_requests())
@given(case=key_requests())
def test_key_generation(implementation, case):
    broken = case.broken_condition(implementation.keygen(case.n, case.bits, case.d))
    assert not broken, broken


@pytest.mark.claim(KEY_GENERATION, noun="checks that keys vary")
@settings(max_examples=4)
@given(size=st.sampled_from([(1, 12), (2, 6), (3, 12), (4, 24)]))
def test_keys_vary(implementation, size):
    n, spare_bits = size
    asked = within_the_run(n, 1, spare_bits)
    assume(asked.bits >= LEAST_TO_VARY)  # --max-bits may leave too few keys.
    keys = {implementation.keygen(*asked) for _ in range(16)}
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
