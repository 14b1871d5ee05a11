"""Finding primes ≡ 3 (mod 4), without the reference, whose faults must not bend the inputs."""

from functools import lru_cache
from itertools import count

from gmpy2 import is_prime


@lru_cache(maxsize=4096)
def next_prime(least: int) -> int:
    """The first from `least` on."""
    return next(p for p in count(least | 3, 4) if is_prime(p, 1))


def previous_prime(limit: int) -> int:
    """The last below `limit`, which must exceed 3."""
    return next(p for p in count((limit | 3) - 4, -4) if is_prime(p, 1))
