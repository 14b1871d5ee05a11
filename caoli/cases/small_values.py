"""Small messages and small matrices, each in one case whose other values are random and small.

Tiny primes leave little room, so the small world has only d = 1 and hardly an entry above 1. Here
the value comes first, and the primes are among the least that allow it.
"""

from collections.abc import Iterator
from functools import cache
from itertools import islice, product
from random import Random

from ..scheme import Matrix, Vector
from .case import Case
from .domain import Domain
from .limits import Reach
from .long_primes import primes_from
from .matrices import cells, triangular
from .small_world import prime_lists

NEARBY_PRIMES = 8  # Each prime is one of so many, from the least that its position allows.
SPARE_ENTRIES = (1, 1, 2, 3)  # One of these bounds the entries, where they only vary.
SPARE_DIGITS = (1, 1, 2, 3, 5)


def small_values(reach: Reach, domain: Domain, seed: str) -> list[Case]:
    """Those of the domain, shortest first."""
    filler = _Filler(domain, Random(seed))
    found = dict.fromkeys(filter(domain.has, filler.cases(reach)))
    return sorted(found, key=lambda case: (case.n, max(case.primes)))


class _Filler:
    """It makes up what a case has beside its one chosen value."""

    def __init__(self, domain: Domain, rng: Random) -> None:
        self._domain = domain
        self._rng = rng

    def cases(self, reach: Reach) -> Iterator[Case]:
        domain = self._domain
        for (p,) in prime_lists(1, reach.one_prime):
            for digit in range(min(p // 2, domain.d or p) + 1):
                yield Case((p,), ((1,),), ((1,),), domain.d or max(digit, 1), (digit,))
        for n in range(domain.min_n, domain.largest_n + 1):
            for x in _vectors(n, reach.digits.get(n)):
                if max(x) <= (domain.d or max(x)):
                    yield self._with_message(domain.d or max(*x, 1), x)
            for d in range(2, reach.d.get(n, 0) + 1):
                if domain.d in (None, d):
                    yield from (self._with_message(d, x) for x in _vectors(n, d))
            belows = _vectors(len(cells(n)), reach.entries.get(n))
            for below in product(belows, repeat=2):
                yield self._with_entries(n, *below)

    def _with_message(self, d: int, x: Vector) -> Case:
        n = len(x)
        beta = self._rng.choice(SPARE_ENTRIES)
        P1, P2 = (self._matrix(n, self._vector(len(cells(n)), beta), beta) for _ in range(2))
        return Case(self._primes(n, d, beta), P1, P2, d, x)

    def _with_entries(self, n: int, *belows: Vector) -> Case:
        beta = max(1, *map(max, belows))
        d = self._domain.d or self._rng.choice(SPARE_DIGITS)
        P1, P2 = (self._matrix(n, below, beta) for below in belows)
        return Case(self._primes(n, d, beta), P1, P2, d, self._vector(n, d))

    def _vector(self, length: int, most: int) -> Vector:
        return tuple(self._rng.randint(0, most) for _ in range(length))

    def _matrix(self, n: int, below: Vector, beta: int) -> Matrix:
        most = beta if self._domain.general_diagonals else 1
        return triangular(below, [self._rng.randint(1, most) for _ in range(n)])

    def _primes(self, n: int, d: int, beta: int) -> Vector:
        primes: list[int] = []
        for i in range(1, n + 1):
            nearby = _primes_from(max(i * (i + 1) * d * beta**2, self._domain.least(i)))
            primes.append(self._rng.choice([p for p in nearby if p not in primes]))
        return tuple(primes)


def _vectors(length: int, most: int | None) -> list[Vector]:
    return [] if most is None else list(product(range(most + 1), repeat=length))


@cache
def _primes_from(least: int) -> Vector:
    return tuple(islice(primes_from(least, least), NEARBY_PRIMES))
