"""Moving a case into a domain, with as many of its edges as can be kept.

Our generators keep to a largest n and a longest prime by themselves. So a case that comes here may
only have too few primes, primes that are too small, or another d.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice, takewhile
from math import isqrt

from ..scheme import Matrix, Vector
from .bit_limit import longest_primes
from .case import Case
from .domain import Domain
from .long_primes import noise, primes_from
from .matrices import cells, room, triangular
from .prime_search import QUICK_BITS, next_prime

# A prime below this moves to the start of its range, so the least keys stay the least.
TINY = 256
ADDED_BITS = 64  # A prime that is added to a list has at most so many, unless it needs more.


def moved_in(case: Case, domain: Domain, keeps_quotients: bool = False) -> Case:
    """It keeps its primes where it can, and with them its gcds. Or else it keeps β, and its ties.

    An entry at β stays at β, and a digit at d stays at d.
    """
    if domain.has(case):
        return case
    primes, d = case.primes, domain.d or case.d
    if keeps_quotients:
        primes, d = _with_the_same_quotients(case, domain)
    primes = primes_like(primes, domain)
    n = len(primes)
    d = min(d, room(primes))
    beta = isqrt(room(primes) // d)
    P1, P2 = (_matrix_like(P, n, case.beta, beta, domain) for P in (case.P1, case.P2))
    return Case(primes, P1, P2, d, _values_like(case.x, n, case.d, d))


def primes_like(primes: Vector, domain: Domain) -> Vector:
    """A list of the domain, which must not be empty. Each prime that fits its position is kept."""
    if domain.has_primes(primes):
        return primes
    bits = min(max(primes).bit_length(), ADDED_BITS)
    added = (next_prime(noise(bits, (primes[0], i))) for i in range(len(primes), domain.min_n))
    wanted = [*primes, *added][: domain.largest_n]
    found: list[int] = []
    for i in range(len(wanted), 0, -1):  # The last position is the choosiest, so it chooses first.
        candidates = _in_place_of(wanted[i - 1], domain.least(i), domain)
        found.append(next(p for p in candidates if p not in found))
    return tuple(reversed(found))


def _in_place_of(prime: int, least: int, domain: Domain) -> Iterator[int]:
    if prime >= least and domain.is_short_enough(prime):
        yield prime
    yield from takewhile(domain.is_short_enough, _primes_past(least + _offset(prime, least)))
    assert domain.max_bits
    yield from longest_primes(domain.max_bits)


def _primes_past(start: int) -> Iterator[int]:
    return primes_from(start, least=start)


def _offset(prime: int, least: int) -> int:
    """How far above `least` to search. Long primes are slow to find, so they share a few starts."""
    bits = least.bit_length()
    if prime < TINY:
        return max(prime - 3, 0) if bits <= QUICK_BITS else 0
    starts = max(2**24 // bits**2, 4)
    return noise(bits - 1, prime % starts)


def _with_the_same_quotients(case: Case, domain: Domain) -> tuple[Vector, int]:
    """Primes and a d that give each position its old quotient, if such primes are quick to find."""
    missing_bits = max((domain.min_bits or 0) - min(case.primes).bit_length(), 0)
    d = domain.d or case.d << missing_bits
    starts = [p * d // case.d for p in case.primes]
    if max(starts).bit_length() > QUICK_BITS:
        return case.primes, domain.d or case.d
    return tuple(map(next_prime, starts)), d


def _matrix_like(P: Matrix, n: int, old_beta: int, beta: int, domain: Domain) -> Matrix:
    below = [P[i][j] for i, j in cells(len(P))] or [0]
    diagonal: Vector = [1] * n
    if domain.general_diagonals:
        old = [row[i] for i, row in enumerate(P)]
        diagonal = [min(entry, beta) for entry in islice(cycle(old), n)]
    return triangular(_values_like(below, len(cells(n)), old_beta, beta), diagonal)


def _values_like(values: Sequence[int], count: int, old_most: int, most: int) -> Vector:
    fitting = (most if value == old_most else value % (most + 1) for value in values)
    return tuple(islice(cycle(fitting), count))
