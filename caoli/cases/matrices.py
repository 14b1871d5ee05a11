"""The shape of a key's matrices, and the room that its primes leave for their entries."""

from collections.abc import Sequence
from functools import cache

from ..validation import Matrix


def room(primes: Sequence[int]) -> int:
    """The largest d with β ≥ 1. For any d, ⌊β⌋ = ⌊√(room / d)⌋."""
    return min(p // (i * (i + 1)) for i, p in enumerate(primes, 1))


@cache
def cells(n: int) -> list[tuple[int, int]]:
    """The places below the diagonal. They start alike for every n, and end in the corner."""
    return [(i, j) for i in range(n) for j in reversed(range(i))]


def triangular(below: Sequence[int], diagonal: Sequence[int]) -> Matrix:
    n = len(diagonal)
    rows = [[0] * i + [entry] + [0] * (n - i - 1) for i, entry in enumerate(diagonal)]
    for (i, j), entry in zip(cells(n), below):
        rows[i][j] = entry
    return tuple(map(tuple, rows))


def identity(n: int) -> Matrix:
    return triangular((), [1] * n)


def capped(P: Sequence[Sequence[int]], most: int) -> Matrix:
    return tuple(tuple(min(entry, most) for entry in row) for row in P)
