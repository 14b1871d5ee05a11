"""Every valid unit-diagonal key, and every message, in a small world with d = 1."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import count, groupby, permutations, product, takewhile
from math import isqrt
from typing import Literal

from gmpy2 import is_prime

from ..strategies._drafts import Draft
from ..validation import Matrix, Vector

# How deep to go. A level holds what lies below it at its largest: entries at β, digits at 1.
Level = Literal["prime lists", "keys", "messages"]
PART_SIZE = 4000


def describe(limits: Sequence[int]) -> str:
    ranges = [
        f"below {limit} (n = {', '.join(map(str, sizes))})"
        for limit, sizes in groupby(range(1, len(limits) + 1), lambda n: limits[n - 1])
    ]
    return f"d = 1, unit diagonals, and primes {' or '.join(ranges)}"


def prime_lists(n: int, limit: int) -> list[Vector]:
    primes = [p for p in range(3, limit, 4) if is_prime(p)]
    return sorted(filter(_beta, permutations(primes, n)), key=lambda chosen: (max(chosen), chosen))


@cache
def parts(limits: tuple[int, ...], min_n: int, level: Level) -> list[list[Vector]]:
    """The prime lists, smallest first, in runs of about PART_SIZE cases."""
    runs: list[list[Vector]] = []
    size = PART_SIZE
    for n in range(min_n, len(limits) + 1):
        for primes in prime_lists(n, limits[n - 1]):
            if size >= PART_SIZE:
                runs.append([])
                size = 0
            runs[-1].append(primes)
            keys = 1 if level == "prime lists" else (_beta(primes) + 1) ** (n * (n - 1))
            size += keys * (2**n if level == "messages" else 1)
    return runs


def cases(lists: Sequence[Vector], level: Level, d: int = 1) -> Iterator[Draft]:
    for primes in lists:
        n, beta = len(primes), _beta(primes, d)
        entries = [beta] if level == "prime lists" else range(beta + 1)
        digits = range(d + 1) if level == "messages" else [d]
        for P1, P2 in product(_matrices(n, entries), repeat=2):
            for x in product(digits, repeat=n):
                yield Draft(primes, P1, P2, d, x)


def tiniest(min_n: int) -> Iterator[Draft]:
    """Every case with n ≤ 2 and primes below 20, for any d: where to look first for a failure."""
    for n in range(min_n, 3):
        for primes in prime_lists(n, 20):
            for d in takewhile(partial(_beta, primes), count(1)):
                yield from cases([primes], "messages", d)


def _beta(primes: Vector, d: int = 1) -> int:
    return min(isqrt(p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1))


def _matrices(n: int, entries: Sequence[int]) -> Iterator[Matrix]:
    rows = [[(*r, 1, *[0] * (n - i - 1)) for r in product(entries, repeat=i)] for i in range(n)]
    return product(*rows)
