"""Every valid key, and every message, in a small world with one d."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, permutations, product
from math import isqrt
from typing import Literal, NamedTuple

from gmpy2 import is_prime

from ..scheme import Matrix, Vector
from .case import Case
from .domain import Domain
from .matrices import room

# How deep to go. A level holds what lies below it at its largest: entries at β, digits at d.
Level = Literal["prime lists", "keys", "messages"]
PART_SIZE = 4000


class World(NamedTuple):
    limits: dict[int, int]  # For each n, the primes are below this.
    domain: Domain  # Only its cases are in the world. If it has any d, the world has d = 1.

    def __str__(self) -> str:
        ranges = [
            f"below {limit} (n = {', '.join(map(str, sizes))})"
            for limit, sizes in groupby(self.limits, self.limits.__getitem__)
        ]
        diagonals = "any" if self.domain.general_diagonals else "unit"
        return f"d = {self.d}, {diagonals} diagonals, and primes {' or '.join(ranges)}"

    @property
    def d(self) -> int:
        return self.domain.d or 1

    def parts(self, level: Level) -> list[list[Vector]]:
        """The prime lists, smallest first, in runs of about PART_SIZE cases."""
        runs: list[list[Vector]] = []
        size = PART_SIZE
        for n, limit in self.limits.items():
            for primes in filter(self.domain.has_primes, prime_lists(n, limit)):
                if size >= PART_SIZE:
                    runs.append([])
                    size = 0
                runs[-1].append(primes)
                below, diagonal, digits = self._ranges(primes, level)
                size += len(below) ** (n * (n - 1)) * len(diagonal) ** (2 * n) * len(digits) ** n
        return runs

    def cases(self, lists: Sequence[Vector], level: Level) -> Iterator[Case]:
        for primes in lists:
            below, diagonal, digits = self._ranges(primes, level)
            for P1, P2 in product(_matrices(len(primes), below, diagonal), repeat=2):
                for x in product(digits, repeat=len(primes)):
                    yield Case(primes, P1, P2, self.d, x)

    def _ranges(self, primes: Vector, level: Level) -> tuple[Vector, Vector, Vector]:
        """Of an entry below the diagonal, of one on it, and of a digit."""
        beta = isqrt(room(primes) // self.d)
        return (
            [beta] if level == "prime lists" else range(beta + 1),
            range(1, beta + 1) if self.domain.general_diagonals else [1],
            range(self.d + 1) if level == "messages" else [self.d],
        )


def with_every_d(lists: Sequence[Vector]) -> Iterator[Case]:
    """Every P with any diagonals, once, with every message of the largest d that allows it."""
    for primes in lists:
        n = len(primes)
        seen = set[Matrix]()
        for beta in range(1, isqrt(room(primes)) + 1):
            d = room(primes) // beta**2
            factors = _matrices(n, range(beta + 1), range(1, beta + 1))
            for P1, P2 in product(factors, repeat=2):
                P = Case(primes, P1, P2, d, ()).P
                if P not in seen:
                    seen.add(P)
                    yield from (Case(primes, P1, P2, d, x) for x in product(range(d + 1), repeat=n))


def tiniest() -> Iterator[Case]:
    """Every case with n ≤ 2, primes below 20 and any d, where the shortest failures often are."""
    for primes in (*prime_lists(1, 20), *prime_lists(2, 20)):
        n = len(primes)
        for d in range(1, room(primes) + 1):
            factors = _matrices(n, range(isqrt(room(primes) // d) + 1), [1])
            for P1, P2 in product(factors, repeat=2):
                yield from (Case(primes, P1, P2, d, x) for x in product(range(d + 1), repeat=n))


@cache
def prime_lists(n: int, limit: int) -> list[Vector]:
    primes = [p for p in range(3, limit, 4) if is_prime(p)]
    return sorted(filter(room, permutations(primes, n)), key=lambda chosen: (max(chosen), chosen))


def _matrices(n: int, below: Vector, diagonal: Vector) -> Iterator[Matrix]:
    rows = [
        [(*row, *[0] * (n - i - 1)) for row in product(*[below] * i, diagonal)] for i in range(n)
    ]
    return product(*rows)
