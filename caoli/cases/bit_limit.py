"""Keeping the primes of a case within --max-bits. `max_bits` is None where there is no limit."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, count, takewhile

from ..scheme import Vector
from . import round_primes
from .from_primes import above, floors
from .limits import LARGEST_N
from .long_primes import dense_prime, primes_from
from .prime_search import QUICK_BITS, previous_prime


def fits(primes: Vector, max_bits: int | None) -> bool:
    return max_bits is None or max(primes).bit_length() <= max_bits


@cache
def largest_n(max_bits: int | None) -> int:
    """The most primes that a key can have, since p_i must reach i(i+1). At 5 bits, it is 5."""
    if max_bits is None:
        return LARGEST_N
    return sum(p.bit_length() <= max_bits for p in above(floors(LARGEST_N, 1)))


def longest_primes(bits: int) -> Iterator[int]:
    """Primes of this length and then shorter ones. Long ones are taken from those we store."""
    if bits <= QUICK_BITS:
        p = 2**bits
        while p > 3:
            p = _previous_prime(p)
            yield p
        return
    under, over, dented = round_primes.BINARY
    for length in count(bits, -1):
        if length <= round_primes.LONGEST_BITS:
            yield from (under.prime(length), dense_prime(length), dented.prime(length))
        yield over.prime(length - 1)


_previous_prime = cache(previous_prime)


def shortened(primes: Vector, max_bits: int | None) -> Vector:
    """A list with β ≥ 1 that fits. Each prime that was too long keeps its first bits if it can.

    Within 8 bits, (1019, 7, 43) becomes (251, 7, 43).
    """
    if max_bits is None or fits(primes, max_bits):
        return primes
    n = min(len(primes), largest_n(max_bits))
    found: list[int] = []
    for i in range(n, 0, -1):  # The last position is the choosiest, so it chooses first.
        candidates = _in_place_of(primes[i - 1], i * (i + 1), max_bits)
        found.append(next(p for p in candidates if p not in found))
    return tuple(reversed(found))


def _in_place_of(prime: int, least: int, max_bits: int) -> Iterator[int]:
    excess = max(prime.bit_length() - max_bits, 0)
    if not excess and prime >= least:
        yield prime
    upwards = takewhile(lambda p: fits([p], max_bits), primes_from(prime >> excess, least))
    yield from chain(upwards, longest_primes(max_bits))
