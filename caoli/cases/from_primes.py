"""Ways to complete a list of primes to a case."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count
from math import isqrt

from gmpy2 import is_prime

from ..scheme import Vector
from .case import Case
from .long_primes import noise
from .matrices import capped, cells, room, triangular
from .prime_search import next_prime, previous_prime


def full(primes: Vector, d: int = 1, *, diagonal: bool = False) -> Case:
    """Every entry at β and every digit at d. With `diagonal`, the diagonals are at β too."""
    n = len(primes)
    beta = isqrt(room(primes) // d)
    P = triangular([beta] * len(cells(n)), [beta if diagonal else 1] * n)
    return Case(primes, P, P, d, (d,) * n)


def scattered(primes: Vector, d: int = 1, *, diagonal: bool = False) -> Case:
    """Random-looking entries and digits, so that no two indices can be confused."""
    n = len(primes)
    beta = isqrt(room(primes) // d)

    most_diagonal = beta if diagonal else 1

    def values(name: str, size: int, least: int, most: int) -> tuple[int, ...]:
        bits = most.bit_length() + 8
        return tuple(least + noise(bits, (name, n, i)) % (most + 1 - least) for i in range(size))

    P1, P2 = (
        triangular(values(name, len(cells(n)), 0, beta), values(name * 2, n, 1, most_diagonal))
        for name in "12"
    )
    return Case(primes, P1, P2, d, values("x", n, 0, d))


def sparse(primes: Vector, below1: Vector = (), below2: Vector = (), d: int = 1) -> Case:
    """The given entries, from the far corner along the last row and upwards. Digits are at d."""
    n = len(primes)
    P1, P2 = (
        triangular([*[0] * (len(cells(n)) - len(given)), *given[::-1]], [1] * n)
        for given in (below1, below2)
    )
    return Case(primes, P1, P2, d, (d,) * n)


def fitted(case: Case, primes: Vector) -> Case:
    """With these primes, and with n, d, the entries and the digits cut down to fit them."""
    n = len(primes)
    d = min(case.d, room(primes))
    beta = isqrt(room(primes) // d)
    P1, P2 = (capped([row[:n] for row in P[:n]], beta) for P in (case.P1, case.P2))
    return Case(primes, P1, P2, d, tuple(min(digit, d) for digit in case.x[:n]))


def above(starts: Iterable[int]) -> tuple[int, ...]:
    """The first new prime from each start on."""
    primes: list[int] = []
    for start in starts:
        while (start := next_prime(start)) in primes:
            start += 1
        primes.append(start)
    return tuple(primes)


def below(limits: Iterable[int]) -> tuple[int, ...]:
    """The last new prime below each limit."""
    primes: list[int] = []
    for limit in limits:
        while (limit := previous_prime(limit)) in primes:
            pass
        primes.append(limit)
    return tuple(primes)


def floors(n: int, quotient: int) -> Sequence[int]:
    """Where p_i / (i(i+1)) reaches the quotient, which is dβ²."""
    return [i * (i + 1) * quotient for i in range(1, n + 1)]


@lru_cache(maxsize=1024)
def exact_beta(least: int, d: int) -> int:
    """The first β from `least` on for which positions 1 and 2 both have a prime of quotient β²."""

    def has_a_prime(unit: int, beta: int) -> bool:
        start = unit * beta**2
        return any(is_prime(p, 1) for p in range(start | 3, start + unit, 4))

    return next(b for b in count(least) if has_a_prime(2 * d, b) and has_a_prime(6 * d, b))
