"""Prime lists, matrices and keys as bare numbers, each built from the simpler ones."""

from collections.abc import Sequence
from functools import cache
from itertools import chain, cycle, islice, repeat
from math import isqrt
from typing import NamedTuple

from hypothesis import strategies as st
from hypothesis.lowlevel import many

from ..validation import Matrix, Vector
from . import _cofactors, _numbers
from ._pool import dense_prime

MAX_N = 23
LARGEST_N = 64
# Large n goes with small primes, so that slow code keeps up and y stays below 4,300 digits.
SMALL_N = 3
BITS_IN_A_LONG_LIST = 2304


class KeyParts(NamedTuple):
    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int


def room(primes: Sequence[int]) -> int:
    """The largest d with β ≥ 1. For any d, ⌊β⌋ = ⌊√(room / d)⌋."""
    return min(p // (i * (i + 1)) for i, p in enumerate(primes, 1))


@st.composite
def prime_lists(draw: st.DrawFn, min_n: int, max_n: int, d: int) -> Vector:
    draw(_numbers.shared_beta)  # Before the list, so that dropping a prime cannot drop it too.
    aimed = draw(st.booleans())
    with many(min_size=min_n, max_size=max_n) as positions:
        starts = [
            draw(_numbers.starts_near_beta(i) if aimed else _numbers.starts)
            for i, _ in enumerate(positions, 1)
        ]
    most_bits = BITS_IN_A_LONG_LIST // len(starts)
    primes: list[int] = []
    for i, start in enumerate(starts, 1):
        if len(starts) > SMALL_N and start.bit_length() > most_bits:
            start = dense_prime(2 + start % (most_bits - 1))
        least = i * (i + 1) * d
        primes.append(next(p for p in _numbers.primes_from(start, least) if p not in primes))
    return tuple(primes)


@st.composite
def prime_lists_with_cofactor(draw: st.DrawFn, least: int, most: int) -> Vector:
    c, target = draw(st.integers(least, most)), draw(st.sampled_from(_cofactors.TARGETS))
    _, *others = _cofactors.primes_with_cofactors((c,), (target,))
    last = max(i for i in range(len(others) + 1) if (i + 1) * (i + 2) < target)
    others.insert(draw(st.integers(0, last)), target)
    return tuple(others)


def prime_lists_with_cofactors(pairs: Sequence[tuple[int, int]]) -> st.SearchStrategy[Vector]:
    targets = st.sampled_from(_cofactors.SEVERAL_TARGETS)
    return st.builds(_cofactors.primes_with_cofactors, st.sampled_from(pairs), targets)


@st.composite
def vectors(draw: st.DrawFn, size: int, least: int, most: int) -> Vector:
    """A few values, which stand alone or are repeated, so that a large key stays cheap.

    No draw's range depends on the size, so shrinking can drop a prime and keep the rest.
    """
    repeated, backwards = draw(st.booleans()), draw(st.booleans())
    with many(min_size=1, average_size=3 if size > 1 else 1.5) as elements:
        values = [draw(_numbers.between(least, most)) for _ in elements]
    spread = tuple(islice(cycle(values) if repeated else chain(values, repeat(least)), size))
    return spread[::-1] if backwards else spread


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


@st.composite
def triangular_matrices(draw: st.DrawFn, n: int, bound: int, general_diagonals: bool) -> Matrix:
    below = draw(vectors(len(cells(n)), 0, bound))
    return triangular(below, draw(vectors(n, 1, bound)) if general_diagonals else (1,) * n)


@st.composite
def key_parts(
    draw: st.DrawFn,
    lists: st.SearchStrategy[Vector],
    d: int | None = None,
    general_diagonals: bool = False,
) -> KeyParts:
    """d follows the primes, so that neither is kept large by the other while shrinking."""
    primes = draw(lists)
    if d is None:
        d = draw(_numbers.between(1, room(primes))) if draw(st.booleans()) else 1
    factors = triangular_matrices(len(primes), isqrt(room(primes) // d), general_diagonals)
    return KeyParts(primes, draw(factors), draw(factors), d)
