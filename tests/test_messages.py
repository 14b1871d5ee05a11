"""What each refusal says, in the order of properties/refusals.py."""

import pytest
from caoli.properties import refusals
from caoli.properties.crafted import LARGE, A, B, keys_found, with_diagonal

from caoli import CaoLiError, NotRecovered

INVALID = [
    "p_2 = 15 is not prime",
    "p_1 = 13 is 1 mod 4, not 3 mod 4",
    "p_1 = 2 is 2 mod 4, not 3 mod 4",
    "p_3 = 7 is repeated: primes must be distinct",
    "p_1 has more than 32768 bits",
    "p_1 = 141546103104…633712377855 (9865 digits) is not prime",
    "the list of primes is empty",
    "the list of primes must be a list of integers",
    "β < 1 for d = 1: each p_i must exceed i(i+1)d",
    "d must be at least 1, not 0",
    "d must be an integer, not float",
    "the gcds need n ≥ 2",
    "the list of λ is empty",
    "P1 has 3 rows, but there are 2 primes",
    "P2 must be a list of rows",
    "row 2 of P2 has the entry 2, past ⌊β⌋ = 1",
    "row 2 of P is too large for factors with entries up to ⌊β⌋ = 1",
    "row 2 of P1 has the entry 2, past ⌊β⌋ = 1",
    "d must be at least 1, not 0",
    "P1 is empty",
    "row 1 of P2 has length 1, but n = 2",
    "P2 is not lower-triangular: see row 1",
    "P1 has 0 on its diagonal, in row 2",
    "row 2 of P1 has the negative entry -1",
    "row 2 of P is too large for factors with entries up to ⌊β⌋ = 2",
    "row 1 of P is too large for factors with entries up to ⌊β⌋ = 1",
    "row 3 of P is too large for factors with entries up to ⌊β⌋ = 1",
    "P is empty",
    "d must be at least 1, not 0",
    "B is empty",
    "B is not symmetric: row 2, column 1 differs from row 1, column 2",
    "the digit 2 is past d = 1",
    "the message has length 1, but n = 2",
    "the ciphertext must be at least 0, not -1",
    "the ciphertext must be at least 0, not -1",
    "n must be at least 1, not 0",
    "bits must be at least 2, not 1",
    "d must be at least 1, not 0",
    "bits must be at most 32768",
    "too few 32768-bit primes ≡ 3 (mod 4) for n = 1 and d = 100000000000…000000000000 (10000 "
    "digits): p_1 must be a new one above 200000000000…000000000000 (10000 digits)",
    "the seed must be at least 0, not -1",
    "too few 3-bit primes ≡ 3 (mod 4) for n = 2 and d = 1: p_1 must be a new one above 2",
    "too few 4-bit primes ≡ 3 (mod 4) for n = 1 and d = 2: p_1 must be a new one above 16",
]
NO_CIPHERTEXTS = [
    "no message encrypts to 1 under this key",
    "no message encrypts to 3268 under this key",
    "without the key, no value was found for digit 1 of the block",
    "without the key, no value was found for digit 1 of the block",
    "without the key, no value was found for digit 1 of the block",
    "without the key, no value was found for digit 2 of the block",
    "without the key, no value was found for digit 1 of the block",
    "without the key, no value was found for digit 2 of the block",
    "without the key, no value was found for digit 2 of the block",
]
IMPOSTORS = [
    "n = 1: λ_1 = 1 for every prime, so B says nothing about p_1",
    "B is not a public key: its pivots are too far apart in size",
    "B only looks like a key: the primes and P it yields do not give B back",
    "B only looks like a key: the primes and P it yields do not give B back",
    "B only looks like a key: the primes and P it yields do not give B back",
    "B is not a public key: elimination finds no λ in row 2",
    "B is not a public key: its pivots share no primes as a key's do",
    "B is not a public key: elimination finds no λ in row 2",
    "B is not a public key: elimination finds no λ in row 3",
    "B is not a public key: elimination finds no λ in row 2",
    "B only looks like a key: the primes and P it yields do not give B back",
    "B only looks like a key: the primes and P it yields do not give B back",
    "B is not a public key, or its diagonals exceed 1 and hide a prime in a number of 778 "
    "bits, which is too hard to factor",
    "B only looks like a key: β < 1 for d = 2: each p_i must exceed i(i+1)d",
    "Algorithm A leaves fractions: B is not a key with unit diagonals",
    "B is not a public key: elimination leaves 0 at row 1",
]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *zip(refusals.INVALID, INVALID, strict=True),
        *zip(refusals.NO_CIPHERTEXTS, NO_CIPHERTEXTS, strict=True),
        *zip(refusals.IMPOSTORS, IMPOSTORS, strict=True),
    ],
    ids=lambda value: "",
)
def test_a_refusal_names_its_cause(call, message):
    function, arguments = call
    with pytest.raises(CaoLiError) as raised:
        function(*arguments)
    assert str(raised.value) == message


@pytest.mark.parametrize(
    ("limit", "ending"), [(260, "too hard to factor"), (259, "past the limit of 259 for a prime")]
)
def test_the_limit_on_primes_is_named(monkeypatch, limit, ending):
    monkeypatch.setattr("caoli.recovery.search.MAX_PRIME_BITS", limit)  # The real one is slow.
    with pytest.raises(NotRecovered, match=f"a number of 260 bits, which is {ending}$"):
        keys_found(with_diagonal(LARGE[1:], (A, B)).B)
