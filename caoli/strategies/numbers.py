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

LABELS = st.integers(0, 2**16)
NATURALS = st.integers(min_value=0)
AIMED_BRANCHES = 15  # A union takes each of its branches about as often.


def _stock(label: int) -> Stock:
    """A label stands for one run of the stock's choices."""
    return Stock(Random(label))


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
        LABELS.map(lambda label: most - noise(span.bit_length() + 8, label) % span),
        LABELS.map(lambda label: max(least, _stock(label).at_most(most))),
        st.sampled_from([most, *words, least + 1]),
    )


# Where the search for a prime begins.
starts = st.one_of(
    NATURALS,
    st.sampled_from([p for bits in WORD_BITS for p in (previous_prime(2**bits), 2**bits)]),
    LABELS.map(lambda label: dense_start(2 + label % (DENSE_BITS.start - 2), label)),
    LABELS.map(lambda label: _stock(label).number(DENSE_BITS.start)),
    LABELS.map(lambda label: dense_prime(_stock(label).rng.choice(DENSE_BITS))),
    st.sampled_from([*special_primes(), *shaped_primes()[::4]]),
)

# β is large only if all the primes of a list are. So most lists aim at one β, with p_i/(i(i+1))
# at or just below β².
shared_beta = st.shared(
    st.sampled_from(WORD_EDGES) | LABELS.map(lambda label: 2 + _stock(label).number(90)),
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
    dense = (LABELS.map(lambda label: dense_start(bits, label)) for _ in range(3))
    return st.one_of(st.integers(2 ** (bits - 1), 2**bits), *dense)


@lru_cache(maxsize=1024)
def nearly_always(start: int) -> st.SearchStrategy[int]:
    """Hypothesis moves this start into the first branch only late, so it cannot drop the aim early.

    Until then the start follows the aim as that shrinks, and a failure that needs it becomes small.
    """
    aimed = (st.sampled_from([start, start]) for _ in range(AIMED_BRANCHES))
    return st.one_of(NATURALS, *aimed)
