"""Keys with diagonals above 1, for the benchmarks that attack them."""

from math import prod
from random import Random

from gmpy2 import next_prime

from caoli import SecretKey, keygen


def diagonal(entries: list[int]) -> list[list[int]]:
    return [[entry * (i == j) for j in range(len(entries))] for i, entry in enumerate(entries)]


def hidden(key: SecretKey, bits: int, seed: int, *, whole_rows: bool) -> SecretKey:
    """The diagonal (bc, ac, ab), for primes of so many bits. It may be its rows' gcd too."""
    rng, top = Random(seed), 2 ** (bits - 1)
    hiding = [int(next_prime(rng.randrange(top, 2 * top - top // 8))) for _ in key.primes]
    entries = [prod(hiding) // prime for prime in hiding]
    if whole_rows:
        return SecretKey(key.primes, diagonal(entries), key.P2, key.d)
    P1 = [[*line[:i], entries[i], *line[i + 1 :]] for i, line in enumerate(key.P1)]
    return SecretKey(key.primes, P1, key.P2, key.d)


def crafted(n: int, bits: int, d: int, seed: int) -> SecretKey:
    """Each row has a gcd, of any size that β allows."""
    key = keygen(n, bits, d, seed=seed)
    most = (key.bound.bit_length() - 1) // (n - 1)
    return hidden(key, Random(seed).randint(2, most), seed, whole_rows=True)
