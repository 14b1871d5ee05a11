"""Prime lists, matrices and keys as bare numbers, each built from the simpler ones. Not public."""

from collections.abc import Sequence
from itertools import chain, cycle, islice, repeat
from math import isqrt
from typing import NamedTuple

from hypothesis import strategies as st
from hypothesis.lowlevel import many

from ..cases import cofactors
from ..cases.long_primes import dense_prime, primes_from
from ..cases.matrices import cells, room, triangular
from ..validation import Matrix, Vector
from . import numbers

# Large n goes with small primes, so that slow code keeps up and y stays below 4,300 digits.
SMALL_N = 3
BITS_IN_A_LONG_LIST = 2304
EITHER = st.booleans()
MOSTLY = st.sampled_from([False, True, True, True, True])


class KeyParts(NamedTuple):
    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int


@st.composite
def prime_lists(draw: st.DrawFn, min_n: int, max_n: int, d: int) -> Vector:
    draw(numbers.shared_beta)  # Before the list, so that dropping a prime cannot drop it too.
    aimed = draw(MOSTLY)
    with many(
        min_size=min_n, max_size=max_n, average_size=min(min_n + 3, (min_n + max_n) / 2)
    ) as positions:
        starts = [
            draw(numbers.starts_near_beta(i) if aimed else numbers.starts)
            for i, _ in enumerate(positions, 1)
        ]
    most_bits = BITS_IN_A_LONG_LIST // len(starts)
    primes: list[int] = []
    for i, start in enumerate(starts, 1):
        if len(starts) > SMALL_N and start.bit_length() > most_bits:
            start = dense_prime(2 + start % (most_bits - 1))
        least = i * (i + 1) * d
        primes.append(next(p for p in primes_from(start, least) if p not in primes))
    return tuple(primes)


@st.composite
def prime_lists_with_cofactor(draw: st.DrawFn, least: int, most: int) -> Vector:
    c = draw(st.integers(least, most))
    target = draw(st.sampled_from(cofactors.TARGETS))
    _, *others = cofactors.primes_with_cofactors((c,), (target,))
    last = max(i for i in range(len(others) + 1) if (i + 1) * (i + 2) < target)
    others.insert(draw(st.integers(0, last)), target)
    return tuple(others)


def prime_lists_with_cofactors(pairs: Sequence[tuple[int, int]]) -> st.SearchStrategy[Vector]:
    targets = st.sampled_from(cofactors.SEVERAL_TARGETS)
    return st.builds(cofactors.primes_with_cofactors, st.sampled_from(pairs), targets)


def draw_vector(draw: st.DrawFn, size: int, least: int, most: int) -> Vector:
    """A few values, which stand alone or are repeated, so that a large key stays cheap.

    No draw's range depends on the size, so shrinking can drop a prime and keep the rest.
    """
    repeated = draw(EITHER)
    backwards = draw(EITHER)
    with many(min_size=1, average_size=2 if size > 1 else 1.1) as elements:
        values = [min(draw(numbers.between(least, most)), most) for _ in elements]
    spread = tuple(islice(cycle(values) if repeated else chain(values, repeat(least)), size))
    return spread[::-1] if backwards else spread


def draw_matrix(draw: st.DrawFn, n: int, bound: int, general_diagonals: bool) -> Matrix:
    below = draw_vector(draw, len(cells(n)), 0, bound)
    return triangular(below, draw_vector(draw, n, 1, bound) if general_diagonals else (1,) * n)


def draw_key(
    draw: st.DrawFn,
    lists: st.SearchStrategy[Vector],
    d: int | None = None,
    general_diagonals: bool = False,
) -> KeyParts:
    """d follows the primes, so that neither is kept large by the other while shrinking."""
    primes = draw(lists)
    if d is None:
        # A d near its limit leaves β = 1, so most stay far below it.
        most = isqrt(room(primes)) if draw(MOSTLY) else room(primes)
        d = min(draw(numbers.between(1, most)), room(primes)) if draw(MOSTLY) else 1
    beta = isqrt(room(primes) // d)
    P1, P2 = (draw_matrix(draw, len(primes), beta, general_diagonals) for _ in range(2))
    return KeyParts(primes, P1, P2, d)


# As strategies. Within another, the functions above are cheaper.
vectors = st.composite(draw_vector)
triangular_matrices = st.composite(draw_matrix)
key_parts = st.composite(draw_key)
