"""Calls that must be refused, each as a function and its arguments."""

from math import prod

from caoli import PublicKey, RecoveredKey, SecretKey, decrypt_without_key, keygen, reference
from caoli.cases.case import crt_basis, gram
from caoli.cases.from_primes import above

from .crafted import LARGE, hiding, keys_found, with_diagonal
from .symbols import diagonal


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


def off_by_the_product(primes):
    B = [list(row) for row in gram(crt_basis(primes), diagonal([1] * len(primes)))]
    B[0][1] = B[1][0] = prod(primes)
    return B


HIDDEN = with_diagonal(above([2**600] * 3), hiding(LARGE))
INVALID = [
    (reference.lambdas, ([3, 15],)),
    (reference.lambdas, ([13],)),
    (reference.lambdas, ([2],)),
    (reference.lambdas, ([7, 3, 7],)),
    (reference.lambdas, ([2**32768],)),
    (reference.lambdas, ([2**32768 - 1],)),
    (reference.lambdas, ([],)),
    (reference.lambdas, ([3.0],)),
    (reference.bound, ([7, 3], 1)),
    (reference.bound, ([3, 7], 0)),
    (reference.bound, ([3, 7], 1.0)),
    (reference.gcds, ([1],)),
    (reference.gcds, ([],)),
    (reference.public_key, ([3, 7], I3, I)),
    (reference.public_key, ([3, 7], I, 1)),
    (reference.public_key, ([3, 7], I, [[1, 0], [2, 1]])),
    (reference.public_key, ([3, 7], [[1, 0], [3, 1]], I)),
    (SecretKey, ([11, 31], [[1, 0], [2, 1]], I, 2)),
    (SecretKey, ([3, 7], I, I, 0)),
    (SecretKey, ([3, 7], [], I, 1)),
    (SecretKey, ([3, 7], I, [[1], [0, 1]], 1)),
    (SecretKey, ([3, 7], I, [[1, 1], [0, 1]], 1)),
    (SecretKey, ([3, 7], [[1, 0], [1, 0]], I, 1)),
    (SecretKey, ([3, 7], [[1, 0], [-1, 1]], I, 1)),
    (RecoveredKey, ([11, 31], [[1, 0], [9, 1]])),
    (RecoveredKey, ([11, 31], [[2, 0], [0, 1]], 2)),
    (RecoveredKey, ([3, 7, 19], [[1, 0, 0], [0, 1, 0], [0, 3, 1]])),
    (RecoveredKey, ([3, 7], [])),
    (PublicKey, ([[1]], 0)),
    (PublicKey, ([],)),
    (PublicKey, ([[7, 1], [0, 15]],)),
    (public_encrypt, ([0, 2],)),
    (public_encrypt, ([1],)),
    (secret_decrypt, (-1,)),
    (keyless, ([[1]], 1, -1)),
    (keygen, (0, 8, 1)),
    (keygen, (1, 1, 1)),
    (keygen, (1, 8, 0)),
    (keygen, (1, 32769, 1)),
    (keygen, (1, 32768, 10**9999)),
    (seeded, (-1,)),
    (keygen, (2, 3, 1)),
    (general, (1, 4, 2)),
]
NO_CIPHERTEXTS = [
    (secret_decrypt, (1,)),
    # x = (2, 0), but an entry of 2 leaves room only for d = 1.
    (reference.decrypt, ([11, 43], I, [[1, 0], [2, 1]], 3_268)),
    (keyless, ([[1]], None, 2)),
    (keyless, ([[1]], 1, 4)),
    (keyless, ([[7, 0], [0, 15]], 9, 13)),
    (keyless, ([[7, 0], [0, 15]], 1, 30)),
    (keyless, ([[22, 15], [15, 15]], None, 7)),  # x = (1, −1)
    (keyless, ([[22, 30], [30, 60]], None, 15)),  # x = (0, 1/2)
    (keyless, ([[12, 1], [1, 7]], None, 5)),
]
IMPOSTORS = [
    *(
        (keys_found, (B,))
        for B in (
            [[1]],
            [[9, 0], [0, 9**4]],
            [[9, 0], [0, 9**4 - 1]],
            [[7, 0], [0, 21]],
            off_by_the_product((3, 7, 19, 23, 31, 43)),
            [[12, 1], [1, 7]],
            I3,
            [[1] * 3] * 3,
            [[1, 0, 0], [0, 1, 1], [0, 1, 2]],
            [[1, 0, 0], [0, 1, 2], [0, 2, 1]],
            gram([lam + prod(LARGE) for lam in crt_basis(LARGE)], I3),
            # Each pivot is 7² modulo its prime, but is no multiple of 7².
            gram([lam * (49 + p) for lam, p in zip(crt_basis(LARGE), LARGE)], I3),
            # Its primes are hidden, and it is no key in any case.
            gram([3 * lam for lam in HIDDEN.lambdas], HIDDEN.P),
        )
    ),
    (keys_found, (gram(crt_basis((3, 7, 19)), I3), 2)),
    (reference.algorithm_a, ([[3, 1], [1, 2]],)),
    (reference.algorithm_a, ([[1, 1], [1, 1]],)),
]
