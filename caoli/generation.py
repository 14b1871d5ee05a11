"""Random keys."""

from collections.abc import Container
from itertools import chain
from random import Random, SystemRandom

from gmpy2 import is_prime

from . import scheme, validation
from .errors import InvalidParameter
from .integers import brief
from .keys import SecretKey


def keygen(
    n: int, bits: int, d: int, *, seed: int | None = None, general_diagonals: bool = False
) -> SecretKey:
    """A key with n primes of exactly `bits` bits, for digits 0 … d.

    It comes from system randomness unless there is a seed. With `general_diagonals`,
    at least one diagonal entry of P exceeds 1.
    """
    n = validation.integer(n, "n", 1)
    d = validation.integer(d, "d", 1)
    bits = validation.integer(bits, "bits", 2)
    if bits > validation.MAX_PRIME_BITS:
        raise InvalidParameter(f"bits must be at most {validation.MAX_PRIME_BITS}")
    rng = SystemRandom() if seed is None else Random(validation.integer(seed, "the seed", 0))
    primes = random_primes(rng, n, bits, d, 2 if general_diagonals else 1)
    beta = scheme.bound(primes, d)

    def entry(i: int, j: int) -> int:
        if i == j:
            return rng.randint(1, beta) if general_diagonals else 1
        return rng.randint(0, beta) if j < i else 0

    while True:
        P1, P2 = ([[entry(i, j) for j in range(n)] for i in range(n)] for _ in range(2))
        if not general_diagonals or any(P[i][i] > 1 for P in (P1, P2) for i in range(n)):
            return SecretKey(primes, P1, P2, d)


def random_primes(rng: Random, n: int, bits: int, d: int, beta: int) -> tuple[int, ...]:
    """Distinct primes ≡ 3 (mod 4) of `bits` bits, for which ⌊β⌋ ≥ `beta`."""
    primes: list[int] = []
    for i in range(n, 0, -1):  # The last position is the choosiest, so it chooses first.
        least = i * (i + 1) * d * beta**2
        p = _random_prime(rng, max(least, 2 ** (bits - 1)), 2**bits, primes)
        if p is None:
            raise InvalidParameter(
                f"too few {bits}-bit primes ≡ 3 (mod 4) for n = {n} and d = {brief(d)}: "
                f"p_{i} must be a new one above {brief(least)}"
            )
        primes.append(p)
    return tuple(reversed(primes))


def _random_prime(rng: Random, low: int, high: int, used: Container[int]) -> int | None:
    """Search upwards from a random start and then wrap round, so that the search ends."""
    if low >= high:
        return None
    start = rng.randrange(low, high) | 3
    candidates = chain(range(start, high, 4), range(low | 3, start, 4))
    return next((p for p in candidates if is_prime(p, 1) and p not in used), None)
