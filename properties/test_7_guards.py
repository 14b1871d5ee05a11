"""The reference refuses what the scheme does not allow.

The messages are spelt out here because the mutation gate, which changes them, runs only these.
"""

from contextlib import suppress
from math import prod

import pytest
from hypothesis import given

from caoli import (
    InvalidCiphertext,
    InvalidParameter,
    NotRecovered,
    PublicKey,
    RecoveredKey,
    SecretKey,
    decrypt_without_key,
    keygen,
    reference,
)
from caoli.cases.case import Case, crt_basis, gram
from caoli.cases.completion import above
from caoli.harness.claims import Claim
from caoli.strategies import prime_lists

from .inputs import OPTIONS, cases
from .symbols import diagonal
from .test_5_general_diagonals import LARGE, A, B, keys_found_quickly, with_diagonal


def refusal(error, function, *arguments):
    with pytest.raises(error) as raised:
        function(*arguments)
    return str(raised.value)


def by_name(value):
    return getattr(value, "__name__", "")


def seeded(seed):
    return keygen(2, 8, 1, seed=seed)


def general(n, bits, d):
    return keygen(n, bits, d, general_diagonals=True)


def secret_decrypt(y):
    return SecretKey([11, 31], I, I, 1).decrypt(y)


def public_encrypt(x):
    return PublicKey([[7, 0], [0, 15]], 1).encrypt(x)


def keyless(B, d, y):
    return decrypt_without_key(PublicKey(B, d), y)


I, I3 = [[1, 0], [0, 1]], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
TOO_LARGE = "of P is too large for factors with entries up to ⌊β⌋ ="
TOO_FEW = "-bit primes ≡ 3 (mod 4) for n ="

INVALID_REFUSED = Claim(
    "invalid-refused",
    "guard",
    "parameters outside the scheme's conditions are refused, with the cause",
    r"p_i \ne p_j, \quad \beta \ge 1, \quad 0 \le x_i \le d",
)


@pytest.mark.claim(INVALID_REFUSED, noun="invalid calls")
@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (reference.lambdas, ([3, 15],), "p_2 = 15 is not prime"),
        (reference.lambdas, ([13],), "p_1 = 13 is 1 mod 4, not 3 mod 4"),
        (reference.lambdas, ([2],), "p_1 = 2 is 2 mod 4, not 3 mod 4"),
        (reference.lambdas, ([7, 3, 7],), "p_3 = 7 is repeated: primes must be distinct"),
        (reference.lambdas, ([2**32768],), "p_1 has more than 32768 bits"),
        (
            reference.lambdas,
            ([2**32768 - 1],),
            "p_1 = 141546103104…633712377855 (9865 digits) is not prime",
        ),
        (reference.lambdas, ([],), "the list of primes is empty"),
        (reference.lambdas, ([3.0],), "the list of primes must be a list of integers"),
        (reference.bound, ([7, 3], 1), "β < 1 for d = 1: each p_i must exceed i(i+1)d"),
        (reference.bound, ([3, 7], 0), "d must be at least 1, not 0"),
        (reference.bound, ([3, 7], 1.0), "d must be an integer, not float"),
        (reference.gcds, ([1],), "the gcds need n ≥ 2"),
        (reference.gcds, ([],), "the list of λ is empty"),
        (reference.public_key, ([3, 7], I3, I), "P1 has 3 rows, but there are 2 primes"),
        (reference.public_key, ([3, 7], I, 1), "P2 must be a list of rows"),
        (
            reference.public_key,
            ([3, 7], I, [[1, 0], [2, 1]]),
            "row 2 of P2 has the entry 2, past ⌊β⌋ = 1",
        ),
        (reference.public_key, ([3, 7], [[1, 0], [3, 1]], I), f"row 2 {TOO_LARGE} 1"),
        (
            SecretKey,
            ([11, 31], [[1, 0], [2, 1]], I, 2),
            "row 2 of P1 has the entry 2, past ⌊β⌋ = 1",
        ),
        (SecretKey, ([3, 7], I, I, 0), "d must be at least 1, not 0"),
        (SecretKey, ([3, 7], [], I, 1), "P1 is empty"),
        (SecretKey, ([3, 7], I, [[1], [0, 1]], 1), "row 1 of P2 has length 1, but n = 2"),
        (SecretKey, ([3, 7], I, [[1, 1], [0, 1]], 1), "P2 is not lower-triangular: see row 1"),
        (SecretKey, ([3, 7], [[1, 0], [1, 0]], I, 1), "P1 has 0 on its diagonal, in row 2"),
        (SecretKey, ([3, 7], [[1, 0], [-1, 1]], I, 1), "row 2 of P1 has the negative entry -1"),
        (RecoveredKey, ([11, 31], [[1, 0], [9, 1]]), f"row 2 {TOO_LARGE} 2"),
        (RecoveredKey, ([11, 31], [[2, 0], [0, 1]], 2), f"row 1 {TOO_LARGE} 1"),
        (RecoveredKey, ([3, 7, 19], [[1, 0, 0], [0, 1, 0], [0, 3, 1]]), f"row 3 {TOO_LARGE} 1"),
        (RecoveredKey, ([3, 7], []), "P is empty"),
        (PublicKey, ([[1]], 0), "d must be at least 1, not 0"),
        (PublicKey, ([],), "B is empty"),
        (
            PublicKey,
            ([[7, 1], [0, 15]],),
            "B is not symmetric: row 2, column 1 differs from row 1, column 2",
        ),
        (public_encrypt, ([0, 2],), "the digit 2 is past d = 1"),
        (public_encrypt, ([1],), "the message has length 1, but n = 2"),
        (secret_decrypt, (-1,), "the ciphertext must be at least 0, not -1"),
        (keyless, ([[1]], 1, -1), "the ciphertext must be at least 0, not -1"),
        (keygen, (0, 8, 1), "n must be at least 1, not 0"),
        (keygen, (1, 1, 1), "bits must be at least 2, not 1"),
        (keygen, (1, 8, 0), "d must be at least 1, not 0"),
        (keygen, (1, 32769, 1), "bits must be at most 32768"),
        (
            keygen,
            (1, 32768, 10**9999),
            f"too few 32768{TOO_FEW} 1 and d = 100000000000…000000000000 (10000 digits): "
            "p_1 must be a new one above 200000000000…000000000000 (10000 digits)",
        ),
        (seeded, (-1,), "the seed must be at least 0, not -1"),
        (keygen, (2, 3, 1), f"too few 3{TOO_FEW} 2 and d = 1: p_1 must be a new one above 2"),
        (general, (1, 4, 2), f"too few 4{TOO_FEW} 1 and d = 2: p_1 must be a new one above 16"),
    ],
    ids=by_name,
)
def test_invalid_refused(function, arguments, message):
    assert refusal(InvalidParameter, function, *arguments) == message


CIPHERTEXT_REFUSED = Claim(
    "ciphertext-refused",
    "guard",
    "a number that no message gives is refused, not decrypted",
    r"\mathrm{decrypt}(y) = \mathbf{x} \; \Rightarrow \; \mathbf{x} B \mathbf{x}^T = y",
)


@pytest.mark.claim(CIPHERTEXT_REFUSED)
@given(case=cases(general_diagonals=True))
def test_ciphertext_refused(case):
    key = SecretKey(case.primes, case.P1, case.P2, case.d)
    past_d, negative = ((*case.x[:-1], digit) for digit in (case.d + 1, -1))
    forged = [Case(case.primes, case.P1, case.P2, case.d, x).y for x in (past_d, negative)]
    for y in (case.y + 1, case.y + prod(case.primes), *forged):
        with suppress(InvalidCiphertext):
            x = key.decrypt(y)
            assert all(0 <= digit <= case.d for digit in x)
            assert Case(case.primes, case.P1, case.P2, case.d, x).y == y


NO_DIGIT = "without the key, no value was found for digit"
L = [[1, 0], [2, 1]]


@pytest.mark.claim(CIPHERTEXT_REFUSED, noun="chosen numbers")
@pytest.mark.parametrize(
    ("function", "arguments", "message", "error"),
    [
        (secret_decrypt, (1,), "no message encrypts to 1 under this key", InvalidCiphertext),
        # x = (2, 0), but an entry of 2 leaves room only for d = 1.
        (
            reference.decrypt,
            ([11, 43], I, L, 3_268),
            "no message encrypts to 3268 under this key",
            InvalidCiphertext,
        ),
        (keyless, ([[1]], None, 2), f"{NO_DIGIT} 1 of the block", NotRecovered),
        (keyless, ([[1]], 1, 4), f"{NO_DIGIT} 1 of the block", NotRecovered),
        (keyless, ([[7, 0], [0, 15]], 9, 13), f"{NO_DIGIT} 1 of the block", NotRecovered),
        (keyless, ([[7, 0], [0, 15]], 1, 30), f"{NO_DIGIT} 2 of the block", NotRecovered),
    ],
    ids=by_name,
)
def test_chosen_numbers_refused(function, arguments, message, error):
    assert refusal(error, function, *arguments) == message


IMPOSTOR_REFUSED = Claim(
    "impostor-refused",
    "guard",
    "recovery refuses a matrix that only looks like a key",
    r"\Pr[\mathbf{v} B \mathbf{v}^T = \mathbf{v} B' \mathbf{v}^T] \le 2^{-63} \quad (B \ne B')",
)


@pytest.mark.claim(IMPOSTOR_REFUSED)
@given(case=cases(prime_lists(min_n=2, max_n=max(OPTIONS.max_n, 2))))
def test_impostor_refused(case):
    """A change by the product of the primes leaves every residue as it was."""
    i, j = case.y % case.n, sum(case.x) % case.n
    change = prod(case.primes) if sum(case.z) % 2 else 1
    B = [list(row) for row in case.B]
    B[i][j] = B[j][i] = B[i][j] + change
    with suppress(NotRecovered):
        for key in keys_found_quickly(PublicKey(B)):
            assert gram(crt_basis(key.primes), key.P) == tuple(map(tuple, B))


def attacked(B, d=None):
    return keys_found_quickly(PublicKey(B, d))


def off_by_the_product(primes):
    B = [list(row) for row in gram(crt_basis(primes), diagonal([1] * len(primes)))]
    B[0][1] = B[1][0] = prod(primes)
    return B


def impostor(B, message, d=None):
    return attacked, (B, d), message


NOT_A_KEY = "B is not a public key:"
NOT_B = "B only looks like a key: the primes and P it yields do not give B back"
TOO_HARD = "B is not a public key, or its diagonals exceed 1 and hide a prime in a number of"


@pytest.mark.claim(IMPOSTOR_REFUSED, noun="chosen matrices")
@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        impostor([[1]], "n = 1: λ_1 = 1 for every prime, so B says nothing about p_1"),
        impostor([[9, 0], [0, 9**4]], f"{NOT_A_KEY} its pivots are too far apart in size"),
        impostor([[9, 0], [0, 9**4 - 1]], NOT_B),
        impostor([[7, 0], [0, 21]], NOT_B),
        impostor(off_by_the_product((3, 7, 19, 23, 31)), NOT_B),
        impostor([[12, 1], [1, 7]], f"{NOT_A_KEY} a pivot is not a positive integer"),
        impostor(
            with_diagonal(above([2**600] * 3), [prod(LARGE) // p for p in LARGE]).B,
            f"{TOO_HARD} 778 bits, which is too hard to factor",
        ),
        impostor(I3, f"{NOT_A_KEY} its pivots do not share primes as a key's do"),
        impostor([[1] * 3] * 3, f"{NOT_A_KEY} elimination leaves 0 at row 2"),
        impostor(
            [[1, 0, 0], [0, 1, 1], [0, 1, 2]], f"{NOT_A_KEY} a pivot is not a positive integer"
        ),
        impostor(
            [[1, 0, 0], [0, 1, 2], [0, 2, 1]], f"{NOT_A_KEY} a pivot is not a positive integer"
        ),
        impostor(
            gram([lam + prod(LARGE) for lam in crt_basis(LARGE)], I3),
            NOT_B,
        ),
        impostor(  # Each pivot is 7² modulo its prime, but is no multiple of 7².
            gram([lam * (49 + p) for lam, p in zip(crt_basis(LARGE), LARGE)], I3),
            NOT_B,
        ),
        impostor(
            gram(crt_basis((3, 7, 19)), I3),
            "B only looks like a key: β < 1 for d = 2: each p_i must exceed i(i+1)d",
            d=2,
        ),
        (
            reference.algorithm_a,
            ([[3, 1], [1, 2]],),
            "Algorithm A leaves fractions: B is not a key with unit diagonals",
        ),
    ],
    ids=by_name,
)
def test_chosen_matrices_refused(function, arguments, message):
    assert refusal(NotRecovered, function, *arguments) == message


@pytest.mark.claim(IMPOSTOR_REFUSED, noun="chosen matrices")
@pytest.mark.parametrize(
    ("limit", "ending"), [(172, "too hard to factor"), (171, "past the limit of 171 for a prime")]
)
def test_the_limit_on_primes_is_named(monkeypatch, limit, ending):
    monkeypatch.setattr(
        "caoli.recovery.MAX_PRIME_BITS", limit
    )  # The real one takes seconds to reach.
    B_hidden = with_diagonal(LARGE[1:], (A, B)).B
    assert refusal(NotRecovered, attacked, B_hidden) == f"{TOO_HARD} 172 bits, which is {ending}"
