"""What `keygen` is asked for, and the conditions that its key must meet."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from gmpy2 import is_prime

from ..integers import brief
from .case import Case
from .from_primes import above
from .limits import within_limit

# Drawing matrices until one is invertible is right, and takes 2^n tries when β = 1.
MOST_PRIMES = 6
HUGE_BITS = 2**14  # A longer number takes too long to test for primality.


class KeyRequest(NamedTuple):
    """The arguments of `keygen`. It is to that operation what a `Case` is to the others."""

    n: int
    bits: int
    d: int

    def arguments(self, operation: str) -> tuple[int, ...]:
        return tuple(self)

    def is_right(self, operation: str, key: Any) -> bool:
        return not self.broken_condition(key)

    def broken_condition(self, key: Any) -> str:
        """The first that the key breaks, as in "distinct primes, but p_2 = 7 is repeated"."""
        return next(self._broken_conditions(key), "")

    def _broken_conditions(self, key: Any) -> Iterator[str]:
        n = self.n
        vector = (None,) * n
        if _shape(key) != (vector, (vector,) * n, (vector,) * n):
            yield f"the shape (primes, P1, P2), with {n} primes and two {n} × {n} matrices"
            return
        primes, P1, P2 = key
        for i, p in enumerate(primes, 1):
            if p.bit_length() >= HUGE_BITS:
                yield f"primes of about {self.bits} bits, but p_{i} is huge"
            elif not is_prime(p):
                yield f"primes, but p_{i} = {brief(p)} is not prime"
            elif p % 4 != 3:
                yield f"primes ≡ 3 (mod 4), but p_{i} = {brief(p)} is {p % 4} mod 4"
            elif p in primes[: i - 1]:
                yield f"distinct primes, but p_{i} = {brief(p)} is repeated"
        beta = Case(primes, P1, P2, self.d, ()).beta
        for name, matrix in (("P1", P1), ("P2", P2)):
            for i, row in enumerate(matrix, 1):
                place = f"row {i} of {name}"
                if any(row[i:]):
                    yield f"a lower-triangular shape, but {place} passes the diagonal"
                elif row[i - 1] == 0:
                    yield f"invertible matrices, but {place} has 0 on the diagonal"
                elif min(row) < 0:
                    yield f"entries from 0 to β, but {place} has the negative {brief(min(row))}"
                elif max(row) > beta:
                    yield f"entries within ⌊β⌋ = {brief(beta)}, but {place} has {brief(max(row))}"


def _shape(value: Any) -> Any:
    return tuple(map(_shape, value)) if isinstance(value, tuple) else None


def request(n: int, d: int, spare_bits: int = 0, max_bits: int | None = None) -> KeyRequest:
    """With the fewest bits that have n primes, each with β ≥ 1 at any position, and some to spare.

    To keep within a limit, the spare bits give way first, then d, and then n.
    """
    bits = _fewest_bits(n, d)
    while max_bits is not None and bits > max_bits:
        n, d = (n, d // 2) if d > 1 else (n - 1, 1)
        bits = _fewest_bits(n, d)
    return KeyRequest(n, within_limit(bits + spare_bits, max_bits), d)


@cache
def _fewest_bits(n: int, d: int) -> int:
    bits = 2
    while True:
        primes = above([2 ** (bits - 1)] * n)
        if primes[0] > n * (n + 1) * d and primes[-1] < 2**bits:
            return bits
        bits += 1
