"""Prime lists, matrices and keys as bare numbers, each built from the simpler ones."""

from functools import cache
from itertools import chain, cycle, islice, repeat
from math import isqrt
from typing import NamedTuple

from hypothesis import strategies as st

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


def room(primes: Vector) -> int:
    """The largest d with β ≥ 1. For any d, ⌊β⌋ = ⌊√(room / d)⌋."""
    return min(p // (i * (i + 1)) for i, p in enumerate(primes, 1))


@st.composite
def prime_lists(draw: st.DrawFn, min_n: int, max_n: int, d: int) -> Vector:
    draw(_numbers.shared_beta)  # Before the list, so that dropping a prime cannot drop it too.
    kind = _numbers.starts_near_beta if draw(st.booleans()) else _numbers.starts
    starts = draw(st.lists(kind, min_size=min_n, max_size=max_n))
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


def prime_lists_with_several_cofactors() -> st.SearchStrategy[Vector]:
    return (
        st.builds(
            _cofactors.primes_with_cofactors,
            st.sampled_from(_cofactors.SEVERAL),
            st.sampled_from(_cofactors.SEVERAL_TARGETS),
        )
        .flatmap(st.permutations)
        .map(tuple)
    )


@st.composite
def vectors(draw: st.DrawFn, size: int, least: int, most: int) -> Vector:
    """A few values, which stand alone or are repeated, so that a large key stays cheap.

    No draw depends on the size. Shrinking can then drop a prime and keep the rest of the key.
    """
    repeated, single, backwards = (draw(st.booleans()) for _ in range(3))
    values = draw(st.lists(_numbers.between(least, most), min_size=1))[: 1 if single else size]
    spread = tuple(islice(cycle(values) if repeated else chain(values, repeat(least)), size))
    return spread[::-1] if backwards else spread


@cache
def cells(n: int) -> list[tuple[int, int]]:
    """The places below the diagonal, farthest first."""
    return [(j + distance, j) for distance in range(n - 1, 0, -1) for j in range(n - distance)]


def triangular(below: Vector, diagonal: Vector) -> Matrix:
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
