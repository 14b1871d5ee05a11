"""The operations, on plain ints and lists. docs/checking.md has their contract."""

from collections.abc import Iterator

from . import attack, generation, recovery, scheme, validation
from .errors import InvalidParameter, NotRecovered
from .keys import PublicKey, RecoveredKey, SecretKey
from .scheme import Matrix, Vector

__all__ = [
    "algorithm_a",
    "algorithm_a_stages",
    "bound",
    "decrypt",
    "encrypt",
    "gcds",
    "keygen",
    "lambdas",
    "public_key",
    "recover",
]


def lambdas(primes: Vector) -> list[int]:
    """[λ_1 … λ_n]."""
    return list(map(int, scheme.lambdas(validation.primes(primes))))


def bound(primes: Vector, d: int) -> int:
    """⌊β⌋, which must be at least 1."""
    return validation.bound(validation.primes(primes), validation.integer(d, "d", 1))


def public_key(primes: Vector, P1: Matrix, P2: Matrix) -> list[list[int]]:
    """B."""
    return list(map(list, _key(primes, P1, P2).public_key.B))


def encrypt(B: Matrix, x: Vector) -> int:
    """y."""
    return PublicKey(B).encrypt(x)


def decrypt(primes: Vector, P1: Matrix, P2: Matrix, y: int) -> list[int]:
    """x."""
    return list(_key(primes, P1, P2).decrypt(y))


def algorithm_a(B: Matrix) -> tuple[list[int], list[list[int]]]:
    """([λ_1 … λ_n], P) by the paper's elimination, which must come out in integers."""
    lam, P = attack.algorithm_a(attack.rationals(PublicKey(B).B))
    return _integers([lam])[0], _integers(P)


def algorithm_a_stages(B: Matrix) -> Iterator[list[list[int]]]:
    """The rows at stages n, n − 1, …, 1 of step 1. Not one of the eight."""
    return map(_integers, attack.step_1(attack.rationals(PublicKey(B).B)))


def gcds(lambdas: Vector) -> list[int]:
    """[d_1 … d_n], for n ≥ 2."""
    lam = validation.vector(lambdas, "the list of λ")
    if len(lam) < 2:
        raise InvalidParameter("the gcds need n ≥ 2")
    return attack.gcds(lam)


def recover(B: Matrix) -> tuple[list[int], list[list[int]]]:
    """(primes, P), for n ≥ 2."""
    key = recovery.recover(PublicKey(B))
    return list(key.primes), list(map(list, key.P))


def keygen(n: int, bits: int, d: int) -> tuple[list[int], list[list[int]], list[list[int]]]:
    """(primes, P1, P2), from system randomness. The ninth operation, for `--keygen`."""
    key = generation.keygen(n, bits, d)
    return list(key.primes), list(map(list, key.P1)), list(map(list, key.P2))


def _integers(rows: attack.Rows) -> list[list[int]]:
    if any(entry.denominator != 1 for row in rows for entry in row):
        raise NotRecovered("Algorithm A leaves fractions: B is not a key with unit diagonals")
    return [[int(entry.numerator) for entry in row] for row in rows]


def _key(primes: Vector, P1: Matrix, P2: Matrix) -> SecretKey | RecoveredKey:
    """d is not given, so take the largest that the entries allow.

    With P2 = I, P1 may be a whole product as `recover` returns it.
    """
    primes = validation.primes(primes)
    P1 = validation.triangular(P1, "P1", len(primes))
    P2 = validation.triangular(P2, "P2", len(primes))
    largest = max(map(max, P1 + P2))
    d = min(p // (i * (i + 1) * largest**2) for i, p in enumerate(primes, 1))
    if all(sum(row) == 1 for row in P2):
        return RecoveredKey(primes, P1)
    return SecretKey(primes, P1, P2, max(d, 1))
