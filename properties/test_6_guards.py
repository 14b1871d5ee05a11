"""The reference's own promises: it makes valid keys, and refuses what the scheme does not allow.

PYTEST_DONT_REWRITE
"""

from contextlib import suppress
from math import prod
from typing import NamedTuple

from gmpy2 import mpz
from hypothesis import strategies as st
from sympy import isprime, primerange

from caoli import (
    CaoLiError,
    InvalidCiphertext,
    InvalidParameter,
    NotRecovered,
    PublicKey,
    RecoveredKey,
    SecretKey,
    decrypt_without_key,
    keygen,
    recover,
    reference,
)
from caoli.harness.case import Case, crt_basis, gram
from caoli.harness.claims import Claim
from caoli.harness.sampling import Cases

from .test_5_general_diagonals import LARGE, A, B, C, with_diagonal

KEY_GENERATION = Claim(
    "key-generation",
    "§1",
    "keygen gives a valid key of the size asked for, whenever there is one",
    r"p_i \equiv 3 \; (\bmod 4), \quad 0 \le (P_1)_{ij}, (P_2)_{ij} \le \beta",
)


@KEY_GENERATION.sampled(
    st.tuples(
        st.integers(1, 5),
        st.integers(2, 9) | st.integers(10, 70),
        st.integers(1, 3),
        st.integers(0),
        st.booleans(),
    )
)
def test_key_generation(request):
    n, bits, d, seed, general = request
    least = [i * (i + 1) * d * (4 if general else 1) for i in range(1, n + 1)]
    try:
        key = keygen(n, bits, d, seed=seed, general_diagonals=general)
    except InvalidParameter:
        assert bits < 12
        pool = [p for p in primerange(2 ** (bits - 1), 2**bits) if p % 4 == 3]
        assert len(pool) < n or any(p < floor for p, floor in zip(pool[-n:], least))
        return
    assert key == keygen(n, bits, d, seed=seed, general_diagonals=general)
    assert (len(set(key.primes)), key.n, key.d) == (n, n, d)
    assert all(isprime(p) and p % 4 == 3 and p.bit_length() == bits for p in key.primes)
    case = Case(key.primes, key.P1, key.P2, d, (d,) * n)
    assert max(map(max, key.P1 + key.P2)) <= key.bound == case.beta
    assert (prod(key.P[i][i] for i in range(n)) > 1) == general
    assert key.decrypt(key.public_key.encrypt(case.x)) == case.x
    # Whatever they are given, keys hold tuples of plain ints.
    again = SecretKey(list(key.primes), list(key.P1), list(key.P2), mpz(d))
    recovered = RecoveredKey(list(key.primes), list(key.P), mpz(d))
    assert (again, type(again.d), type(recovered.d)) == (key, int, int)
    unsized = PublicKey(case.B)
    assert eval(repr((key, unsized))) == (key, unsized)


@KEY_GENERATION.listed([False, True], "checks of its range")
def test_keys_vary(general):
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


class Refusal(NamedTuple):
    function: object
    arguments: tuple
    message: str
    error: type = InvalidParameter

    def __str__(self):
        return f"{self.function.__name__}, which should say: {self.message}"

    def check(self):
        try:
            self.function(*self.arguments)
        except CaoLiError as error:
            refusal = type(error), str(error)
        else:
            refusal = None
        assert refusal == (self.error, self.message), f"it said {refusal}"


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
    "§1",
    "parameters outside the scheme's conditions are refused, with the cause",
    r"p_i \ne p_j, \quad \beta \ge 1, \quad 0 \le x_i \le d",
)
test_invalid_refused = INVALID_REFUSED.listed(
    [
        Refusal(reference.lambdas, ([3, 15],), "p_2 = 15 is not prime"),
        Refusal(reference.lambdas, ([13],), "p_1 = 13 is 1 mod 4, not 3 mod 4"),
        Refusal(reference.lambdas, ([2],), "p_1 = 2 is 2 mod 4, not 3 mod 4"),
        Refusal(reference.lambdas, ([7, 3, 7],), "p_3 = 7 is repeated: primes must be distinct"),
        Refusal(reference.lambdas, ([2**32768],), "p_1 has more than 32768 bits"),
        Refusal(
            reference.lambdas,
            ([2**32768 - 1],),
            "p_1 = 141546103104…633712377855 (9865 digits) is not prime",
        ),
        Refusal(reference.lambdas, ([],), "the list of primes is empty"),
        Refusal(reference.lambdas, ([3.0],), "the list of primes must be a list of integers"),
        Refusal(reference.bound, ([7, 3], 1), "β < 1 for d = 1: each p_i must exceed i(i+1)d"),
        Refusal(reference.bound, ([3, 7], 0), "d must be at least 1, not 0"),
        Refusal(reference.bound, ([3, 7], 1.0), "d must be an integer, not float"),
        Refusal(reference.gcds, ([1],), "the gcds need n ≥ 2"),
        Refusal(reference.gcds, ([],), "the list of λ is empty"),
        Refusal(reference.public_key, ([3, 7], I3, I), "P1 has 3 rows, but there are 2 primes"),
        Refusal(reference.public_key, ([3, 7], I, 1), "P2 must be a list of rows"),
        Refusal(
            reference.public_key,
            ([3, 7], I, [[1, 0], [2, 1]]),
            "row 2 of P2 has the entry 2, past ⌊β⌋ = 1",
        ),
        Refusal(reference.public_key, ([3, 7], [[1, 0], [3, 1]], I), f"row 2 {TOO_LARGE} 1"),
        Refusal(
            SecretKey,
            ([11, 31], [[1, 0], [2, 1]], I, 2),
            "row 2 of P1 has the entry 2, past ⌊β⌋ = 1",
        ),
        Refusal(SecretKey, ([3, 7], I, I, 0), "d must be at least 1, not 0"),
        Refusal(SecretKey, ([3, 7], [], I, 1), "P1 is empty"),
        Refusal(SecretKey, ([3, 7], I, [[1], [0, 1]], 1), "row 1 of P2 has length 1, but n = 2"),
        Refusal(
            SecretKey, ([3, 7], I, [[1, 1], [0, 1]], 1), "P2 is not lower-triangular: see row 1"
        ),
        Refusal(SecretKey, ([3, 7], [[1, 0], [1, 0]], I, 1), "P1 has 0 on its diagonal, in row 2"),
        Refusal(
            SecretKey, ([3, 7], [[1, 0], [-1, 1]], I, 1), "row 2 of P1 has the negative entry -1"
        ),
        Refusal(RecoveredKey, ([11, 31], [[1, 0], [9, 1]]), f"row 2 {TOO_LARGE} 2"),
        Refusal(RecoveredKey, ([11, 31], [[2, 0], [0, 1]], 2), f"row 1 {TOO_LARGE} 1"),
        Refusal(
            RecoveredKey, ([3, 7, 19], [[1, 0, 0], [0, 1, 0], [0, 3, 1]]), f"row 3 {TOO_LARGE} 1"
        ),
        Refusal(RecoveredKey, ([3, 7], []), "P is empty"),
        Refusal(PublicKey, ([[1]], 0), "d must be at least 1, not 0"),
        Refusal(PublicKey, ([],), "B is empty"),
        Refusal(
            PublicKey,
            ([[7, 1], [0, 15]],),
            "B is not symmetric: row 2, column 1 differs from row 1, column 2",
        ),
        Refusal(public_encrypt, ([0, 2],), "the digit 2 is past d = 1"),
        Refusal(public_encrypt, ([1],), "the message has length 1, but n = 2"),
        Refusal(secret_decrypt, (-1,), "the ciphertext must be at least 0, not -1"),
        Refusal(keyless, ([[1]], 1, -1), "the ciphertext must be at least 0, not -1"),
        Refusal(keygen, (0, 8, 1), "n must be at least 1, not 0"),
        Refusal(keygen, (1, 1, 1), "bits must be at least 2, not 1"),
        Refusal(keygen, (1, 8, 0), "d must be at least 1, not 0"),
        Refusal(keygen, (1, 32769, 1), "bits must be at most 32768"),
        Refusal(
            keygen,
            (1, 32768, 10**9999),
            f"too few 32768{TOO_FEW} 1 and d = 100000000000…000000000000 (10000 digits): "
            "p_1 must be a new one above 200000000000…000000000000 (10000 digits)",
        ),
        Refusal(seeded, (-1,), "the seed must be at least 0, not -1"),
        Refusal(
            keygen, (2, 3, 1), f"too few 3{TOO_FEW} 2 and d = 1: p_1 must be a new one above 2"
        ),
        Refusal(
            general, (1, 4, 2), f"too few 4{TOO_FEW} 1 and d = 2: p_1 must be a new one above 16"
        ),
    ],
    "invalid calls",
)(Refusal.check)

CIPHERTEXT_REFUSED = Claim(
    "ciphertext-refused",
    "ours",
    "a number that no message gives is refused, not decrypted",
    r"\mathrm{decrypt}(y) = \mathbf{x} \; \Rightarrow \; \mathbf{x} B \mathbf{x}^T = y",
)


@CIPHERTEXT_REFUSED.sampled(Cases(general_diagonals=True))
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
test_listed_ciphertexts = CIPHERTEXT_REFUSED.listed(
    [
        Refusal(secret_decrypt, (1,), "no message encrypts to 1 under this key", InvalidCiphertext),
        # x = (2, 0), but an entry of 2 leaves room only for d = 1.
        Refusal(
            reference.decrypt,
            ([11, 43], I, L, 3_268),
            "no message encrypts to 3268 under this key",
            InvalidCiphertext,
        ),
        Refusal(keyless, ([[1]], None, 2), f"{NO_DIGIT} 1 of the block", NotRecovered),
        Refusal(keyless, ([[1]], 1, 4), f"{NO_DIGIT} 1 of the block", NotRecovered),
        Refusal(keyless, ([[7, 0], [0, 15]], 9, 13), f"{NO_DIGIT} 1 of the block", NotRecovered),
        Refusal(keyless, ([[7, 0], [0, 15]], 1, 30), f"{NO_DIGIT} 2 of the block", NotRecovered),
    ],
    "chosen numbers",
)(Refusal.check)

IMPOSTOR_REFUSED = Claim(
    "impostor-refused",
    "ours",
    "recovery refuses a matrix that only looks like a key",
    r"\Pr[\mathbf{v} B \mathbf{v}^T = \mathbf{v} B' \mathbf{v}^T] \le 2^{-63} \quad (B \ne B')",
)


@IMPOSTOR_REFUSED.sampled(Cases(min_n=2))
def test_impostor_refused(case):
    """A change by the product of the primes leaves every residue as it was."""
    i, j = case.y % case.n, sum(case.x) % case.n
    change = prod(case.primes) if sum(case.z) % 2 else 1
    B = [list(row) for row in case.B]
    B[i][j] = B[j][i] = B[i][j] + change
    with suppress(NotRecovered):
        primes, P = reference.recover(B)
        assert gram(crt_basis(tuple(primes)), P) == B


def attacked(B, d=None):
    return recover(PublicKey(B, d))


def impostor(B, message, d=None):
    return Refusal(attacked, (B, d), message, NotRecovered)


NOT_A_KEY = "B is not a public key:"
test_listed_impostors = IMPOSTOR_REFUSED.listed(
    [
        impostor([[1]], "n = 1: λ_1 = 1 for every prime, so B says nothing about p_1"),
        impostor(
            with_diagonal(LARGE[:2], (A, B)).B,
            "no key with unit diagonals gives this B: it is damaged, or its diagonals "
            "exceed 1, and for n = 2 no method is known to find the primes then",
        ),
        impostor(
            with_diagonal(LARGE, (A * B, B * C, A * C)).B,
            "p_1 cannot be isolated: B is not a public key, "
            "or its diagonals exceed 1 and share large factors that hide the prime",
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
            "B only looks like a key: the primes and P it yields do not give B back",
        ),
        impostor(  # Each pivot is 7² modulo its prime, but is no multiple of 7².
            gram([lam * (49 + p) for lam, p in zip(crt_basis(LARGE), LARGE)], I3),
            "B only looks like a key: the primes and P it yields do not give B back",
        ),
        impostor(
            gram(crt_basis((3, 7, 19)), I3),
            "B only looks like a key: β < 1 for d = 2: each p_i must exceed i(i+1)d",
            d=2,
        ),
        Refusal(
            reference.algorithm_a,
            ([[3, 1], [1, 2]],),
            "Algorithm A leaves fractions: B is not a key with unit diagonals",
            NotRecovered,
        ),
    ],
    "chosen matrices",
)(Refusal.check)
