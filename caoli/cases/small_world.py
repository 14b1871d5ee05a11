"""Every valid key, and every message, in a small world with d = 1."""

from collections.abc import Iterator, Sequence
from itertools import groupby, permutations, product
from math import isqrt
from typing import Literal, NamedTuple

from gmpy2 import is_prime

from ..scheme import Matrix, Vector
from .case import Case
from .matrices import room

# How deep to go. A level holds what lies below it at its largest: entries at β, digits at 1.
Level = Literal["prime lists", "keys", "messages"]
PART_SIZE = 4000


class World(NamedTuple):
    limits: dict[int, int]  # For each n, the primes are below this.
    general_diagonals: bool = False

    def __str__(self) -> str:
        ranges = [
            f"below {limit} (n = {', '.join(map(str, sizes))})"
            for limit, sizes in groupby(self.limits, self.limits.__getitem__)
        ]
        diagonals = "any" if self.general_diagonals else "unit"
        return f"d = 1, {diagonals} diagonals, and primes {' or '.join(ranges)}"

    def parts(self, level: Level) -> list[list[Vector]]:
        """The prime lists, smallest first, in runs of about PART_SIZE cases."""
        runs: list[list[Vector]] = []
        size = PART_SIZE
        for n, limit in self.limits.items():
            for primes in prime_lists(n, limit):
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
                    yield Case(primes, P1, P2, 1, x)

    def _ranges(self, primes: Vector, level: Level) -> tuple[Vector, Vector, Vector]:
        beta = isqrt(room(primes))
        return (
            [beta] if level == "prime lists" else range(beta + 1),
            range(1, beta + 1) if self.general_diagonals else [1],
            [0, 1] if level == "messages" else [1],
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


def prime_lists(n: int, limit: int) -> list[Vector]:
    primes = [p for p in range(3, limit, 4) if is_prime(p)]
    return sorted(filter(room, permutations(primes, n)), key=lambda chosen: (max(chosen), chosen))


def _matrices(n: int, below: Vector, diagonal: Vector) -> Iterator[Matrix]:
    rows = [
        [(*row, *[0] * (n - i - 1)) for row in product(*[below] * i, diagonal)] for i in range(n)
    ]
    return product(*rows)
