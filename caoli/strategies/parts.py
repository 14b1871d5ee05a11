"""Prime lists, matrices and keys as bare numbers, each built from the simpler ones. Not public."""

from collections.abc import Sequence
from itertools import chain, cycle, islice, repeat
from math import isqrt, prod
from typing import NamedTuple

from hypothesis import strategies as st
from hypothesis.lowlevel import many, weighted_booleans

from ..cases import cofactors
from ..cases.long_primes import SEARCHED_BITS, dense_prime, primes_from
from ..cases.matrices import cells, room, triangular
from ..validation import Matrix, Vector
from . import numbers
from .aims import BITS_BEFORE_THE_LAST, Aim, aims

# Large n goes with small primes, so that slow code keeps up and y stays below 4,300 digits.
SMALL_N = 3
BITS_IN_A_LONG_LIST = 2304
EITHER = st.booleans()
MOSTLY = weighted_booleans(p=0.8)
SELDOM = weighted_booleans(p=0.2)
NINE_IN_TEN = weighted_booleans(p=0.9)
NEARLY_ALWAYS = weighted_booleans(p=0.98)
# z_k comes close to p_k/2 only if d, the entries and the digits are all at their largest. So a key
# and its messages agree on whether to try for that.
AT_THE_BOUNDS = st.shared(weighted_booleans(p=0.25), key="caoli bounds")


class KeyParts(NamedTuple):
    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int


@st.composite
def prime_lists(draw: st.DrawFn, min_n: int, max_n: int, d: int) -> Vector:
    aim = draw(aims(min_n, max_n, d))
    least = aim.n or min_n
    starts: list[int] = []
    # `many` makes no choices where its two sizes are equal, and those must not depend on the aim.
    # So it is given no largest size, and the loop ends itself.
    with many(min_size=least, average_size=least + min(2, (max_n - min_n + 1) / 2)) as positions:
        for i, _ in enumerate(positions, 1):
            if i == aim.n:
                last = _last_start(aim, _primes_at(starts, d))
                starts.append(draw(numbers.nearly_always(last)))
            else:
                starts.append(draw(aim.starts(i)))
            if i == (aim.n or max_n):
                break
    return _primes_at(starts, d)


def _last_start(aim: Aim, primes: Vector) -> int:
    """The prime that completes the list. It is 0 if there is none, or it would be too long."""
    assert aim.completed
    is_short = prod(primes).bit_length() <= BITS_BEFORE_THE_LAST
    completed = aim.completed(primes) if is_short else None
    return completed[-1] if completed else 0


def _primes_at(starts: Sequence[int], d: int) -> Vector:
    """For each start, the next new prime that leaves β ≥ 1."""
    is_long = len(starts) > SMALL_N and prod(filter(None, starts)).bit_length() > 2 * SEARCHED_BITS
    most_bits = BITS_IN_A_LONG_LIST // len(starts)
    primes: list[int] = []
    for i, start in enumerate(starts, 1):
        if is_long and start.bit_length() > most_bits:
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
    is_at_the_bounds = draw(AT_THE_BOUNDS)
    value = numbers.at_least(most) if is_at_the_bounds else numbers.between(least, most)
    repeated = draw(NEARLY_ALWAYS if is_at_the_bounds else EITHER)
    backwards = draw(EITHER)
    with many(min_size=1, average_size=2 if size > 1 and not is_at_the_bounds else 1.1) as elements:
        values = [min(draw(value), most) for _ in elements]
    spread = tuple(islice(cycle(values) if repeated else chain(values, repeat(least)), size))
    return spread[::-1] if backwards else spread


def draw_matrix(draw: st.DrawFn, n: int, bound: int, general_diagonals: bool) -> Matrix:
    below = draw_vector(draw, len(cells(n)), 0, bound)
    return triangular(below, draw_vector(draw, n, 1, bound) if general_diagonals else (1,) * n)


def _draw_d(draw: st.DrawFn, largest: int) -> int:
    """A d near the largest leaves β = 1, so most stay far below it."""
    is_at_the_bounds = draw(AT_THE_BOUNDS)
    most = isqrt(largest) if draw(MOSTLY) else largest
    is_exact_root = isqrt(largest) ** 2 == largest  # β is one, but only for d = 1.
    may_exceed_one = SELDOM if is_exact_root else MOSTLY
    if not draw(NINE_IN_TEN if is_at_the_bounds else may_exceed_one):
        return 1
    value = numbers.at_least(largest) if is_at_the_bounds else numbers.between(1, most)
    return min(draw(value), largest)


def draw_key(
    draw: st.DrawFn,
    lists: st.SearchStrategy[Vector],
    d: int | None = None,
    general_diagonals: bool = False,
) -> KeyParts:
    return draw_key_with(draw, draw(lists), d, general_diagonals)


def draw_key_with(
    draw: st.DrawFn, primes: Vector, d: int | None, general_diagonals: bool
) -> KeyParts:
    """d follows the primes, so that neither is kept large by the other while shrinking."""
    d = d or _draw_d(draw, room(primes))
    beta = isqrt(room(primes) // d)
    P1, P2 = (draw_matrix(draw, len(primes), beta, general_diagonals) for _ in range(2))
    return KeyParts(primes, P1, P2, d)


# As strategies. Within another, the functions above are cheaper.
vectors = st.composite(draw_vector)
triangular_matrices = st.composite(draw_matrix)
key_parts = st.composite(draw_key)
