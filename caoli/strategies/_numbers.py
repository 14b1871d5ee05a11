"""Integers and primes.

Each strategy is a union whose first branch is plain `st.integers` over the whole range, and whose
others aim at edges. Hypothesis moves a failing value into the first branch, and shrinks it there
exactly. It does so only from a branch that makes a choice, so none of them is `st.just`.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, lru_cache

from hypothesis import strategies as st

from ._pool import DENSE_BITS, dense_prime, dense_start, noise, pool, special_primes
from ._search import next_prime, previous_prime

# Where machine integers, and the integers in a float, run out.
WORD_BITS = (8, 16, 31, 32, 53, 63, 64)
WORD_EDGES = [2**bits + step for bits in WORD_BITS for step in (-1, 0, 1)]
# A search for a longer prime is too slow, so those come from the pool.
SEARCHED_BITS = 640
LABELS = st.integers(0, 255)


@lru_cache(maxsize=512)
def between(least: int, most: int) -> st.SearchStrategy[int]:
    """least … most.

    A larger value is cut down, not ruled out. So `most`, which comes from earlier draws, can
    shrink without spoiling this one.
    """
    bits = most.bit_length() + 8
    words = [edge for edge in WORD_EDGES if edge < most]
    return st.one_of(
        st.integers(min_value=least),
        st.sampled_from([least, least, least + 1, most]),
        st.sampled_from([least, most, max(least, most - 1), *words]),
        LABELS.map(lambda label: least + (noise(bits, label) * (most + 1 - least) >> bits)),
    ).map(lambda value: min(value, most))


# Where the search for a prime begins.
starts = st.one_of(
    st.integers(min_value=0),
    st.integers(0, 20),
    st.sampled_from([p for bits in WORD_BITS for p in (previous_prime(2**bits), 2**bits)]),
    st.builds(dense_start, st.integers(2, DENSE_BITS.start - 1), LABELS),
    # `st.integers` is even over short ranges only, so a length is drawn as limbs and bits.
    st.builds(
        lambda limbs, bits: dense_prime(64 * limbs + bits), st.integers(2, 31), st.integers(1, 64)
    ),
    st.sampled_from(special_primes()),
)

# β is large only if all the primes of a list are. So some lists aim at one β, with p_i/(i(i+1))
# at or just below β².
shared_beta = st.shared(
    st.sampled_from([*WORD_EDGES, *(dense_start(bits) for bits in range(2, 90, 3))]), key="caoli β"
)


@cache
def starts_near_beta(i: int) -> st.SearchStrategy[int]:
    """For position i. Most make it tie for β, and the rest leave it some room."""

    def near(room: int) -> st.SearchStrategy[int]:
        def start(beta: int, gap: int) -> int:
            return room * i * (i + 1) * (beta**2 - min(gap, beta))

        return st.builds(start, shared_beta, st.sampled_from([0, 1000]))

    return st.one_of(st.integers(min_value=0), *map(near, (1, 1, 1, 1, 1, 2, 3, 5, 100, 2**20)))


def primes_from(start: int, least: int) -> Iterator[int]:
    """The primes from `start` or `least` on, whichever is larger."""
    if start > least and start.bit_length() > SEARCHED_BITS:
        yield from pool()[bisect_left(pool(), start) :]
        start = least
    p = max(start, least) - 1
    while True:
        yield (p := next_prime(p + 1))
