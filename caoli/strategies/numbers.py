"""Integers, and starts for primes. Not a public interface.

Each strategy is a union whose first branch is plain `st.integers` over the whole range, and whose
others aim at edges. Hypothesis moves a failing value into the first branch, and shrinks it there
exactly. It does so only from a branch that makes a choice, so none of them is `st.just`.
"""

from functools import cache, lru_cache
from random import Random

from hypothesis import strategies as st

from ..cases.limits import WORD_BITS, WORD_EDGES
from ..cases.long_primes import (
    DENSE_BITS,
    dense_prime,
    dense_start,
    noise,
    shaped_primes,
    special_primes,
)
from ..cases.prime_search import previous_prime
from ..cases.shaped_numbers import Stock

# One draw that stands for many random choices, which Hypothesis then need not record or shrink.
SEEDS = st.integers(0, 2**16)
NATURALS = st.integers(min_value=0)
AIMED_BRANCHES = 15  # A union takes each of its branches about as often.


def _stock(seed: int) -> Stock:
    return Stock(Random(seed))


@lru_cache(maxsize=2048)
def between(least: int, most: int) -> st.SearchStrategy[int]:
    """least … most, or more, which the caller cuts down.

    So `most`, which comes from earlier draws, can shrink without spoiling this one.
    """
    span = max(most - least, 1)
    words = [edge for edge in WORD_EDGES if edge < most]
    return st.one_of(
        st.integers(min_value=least),
        st.sampled_from([most, least + 1, max(least + 1, most - 1)]),
        SEEDS.map(lambda seed: most - noise(span.bit_length() + 8, seed) % span),
        SEEDS.map(lambda seed: max(least, _stock(seed).at_most(most))),
        st.sampled_from([most, *words, least + 1]),
    )


# Where the search for a prime begins.
starts = st.one_of(
    NATURALS,
    st.sampled_from([p for bits in WORD_BITS for p in (previous_prime(2**bits), 2**bits)]),
    SEEDS.map(lambda seed: dense_start(2 + seed % (DENSE_BITS.start - 2), seed)),
    SEEDS.map(lambda seed: _stock(seed).number(DENSE_BITS.start)),
    SEEDS.map(lambda seed: dense_prime(_stock(seed).rng.choice(DENSE_BITS))),
    st.sampled_from([*special_primes(), *shaped_primes()[::4]]),
)

# β is large only if all the primes of a list are. So most lists aim at one β, with p_i/(i(i+1))
# at or just below β².
shared_beta = st.shared(
    st.sampled_from(WORD_EDGES) | SEEDS.map(lambda seed: 2 + _stock(seed).number(90)),
    key="caoli β",
)


@cache
def starts_near_beta(i: int) -> st.SearchStrategy[int]:
    """For position i. Some make it tie for β, and the rest leave it room."""

    def tied(beta: int, gap: int) -> int:
        return i * (i + 1) * (beta**2 - min(gap, beta))

    def roomy(beta: int, bits: int) -> int:
        return _stock(i * beta + bits).about((i * (i + 1) * beta**2).bit_length() + bits)

    # Each is a branch of its own, which keeps the first, with its small primes, rare.
    ties = (
        st.builds(tied, shared_beta, st.sampled_from([0, gap])) for gap in (1, 2, 9, 99, 999, 9999)
    )
    roomier = (
        st.builds(roomy, shared_beta, st.integers(2, bits)) for bits in (3, 4, 9, 17, 33, 65)
    )
    return st.one_of(NATURALS, *ties, *roomier)


# Some of the scheme's edges need many values to be right at once. The unions below give such values
# by the same choices as the unions above. So they stay the same when Hypothesis drops the aim.


@lru_cache(maxsize=256)
def at_least(least: int) -> st.SearchStrategy[int]:
    return st.integers(min_value=least) | st.integers(min_value=least + 1)


@lru_cache(maxsize=1024)
def starts_at(start: int) -> st.SearchStrategy[int]:
    """Either leads to the first prime from `start` on, unless the number before it is a prime."""
    return st.integers(start, start) | st.integers(start - 1, start)


@cache
def starts_of_length(bits: int) -> st.SearchStrategy[int]:
    dense = (SEEDS.map(lambda seed: dense_start(bits, seed)) for _ in range(3))
    return st.one_of(st.integers(2 ** (bits - 1), 2**bits), *dense)


@lru_cache(maxsize=1024)
def nearly_always(start: int) -> st.SearchStrategy[int]:
    """This start in nearly every draw, and now and then any number.

    A failure may need the start that an aim has worked out. While the draw stays in one of the many
    aimed branches, it follows the aim as that shrinks. Hypothesis tries the plain first branch,
    which would cut that tie, only after the aim has become small.
    """
    aimed = (st.sampled_from([start, start]) for _ in range(AIMED_BRANCHES))
    return st.one_of(NATURALS, *aimed)
