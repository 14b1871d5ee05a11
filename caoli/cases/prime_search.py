"""Finding primes ≡ 3 (mod 4), without the reference, whose faults must not bend the inputs."""

from collections.abc import Container
from functools import lru_cache
from itertools import count
from math import gcd

from gmpy2 import is_prime

# Past this, a search for a prime takes longer than all the rest of a case.
QUICK_BITS = 264


def first_prime(start: int, step: int = 4, taken: Container[int] = ()) -> int:
    """The first new one in a progression, whose step is a multiple of 4."""
    step = step if gcd(start | 3, step) == 1 else 4  # Or it would have no primes to speak of.
    return next(p for p in count(start | 3, step) if is_prime(p, 1) and p not in taken)


@lru_cache(maxsize=4096)
def next_prime(least: int) -> int:
    """The first from `least` on."""
    return first_prime(least)


def previous_prime(limit: int) -> int:
    """The last below `limit`, which must exceed 3."""
    return first_prime(limit - 4, -4)
