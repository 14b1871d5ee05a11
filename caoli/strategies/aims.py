"""What a list of primes aims at: the edges of machine words, or the scheme's own. Not public.

An aim only says where the search for each prime is likely to start. Hypothesis can drop the aim
from a failing list and keep its primes, and it then shrinks the list exactly.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st
from hypothesis.lowlevel import weighted_booleans

from ..cases import cofactors, last_prime
from ..cases.from_primes import exact_beta
from ..cases.long_primes import SEARCHED_BITS, dense_start
from ..scheme import Vector
from . import numbers

# A last prime that is built is as long as the others together, and has to be searched for.
BITS_BEFORE_THE_LAST = SEARCHED_BITS - 120
LONGEST_EXACT = 132  # Past primes of this length, the search for an exact β is too slow.
EXACT_VARIANTS = 8  # For each length. Each is searched for once, and is then remembered.
MOST_NEAR_BETA = 4  # More primes near one β are often too long together.
# In these lists, a value that stands several times comes that much more often.
LENGTHS = st.sampled_from([4, 12, 18, 36, 36, 36, 36, 68, 68, 68, 132, 260])
FURTHER_PRIMES = st.sampled_from([0, 0, 1, 1, 1, 2, 3, 4])
# The product of a list's cofactors, which n must exceed. 12 is the least for two above 2.
PRODUCTS = sorted([*range(2, 21), *[3] * 6, *[4] * 7, 5, 5, 6, 6, 7, 7, *[12] * 9])
FACTORS = {a * b: (a, b) for a, b in cofactors.SEVERAL}

Starts = Callable[[int], st.SearchStrategy[int]]  # For each position i.


class Aim(NamedTuple):
    """parts.py draws one of these before each list of primes."""

    starts: Starts
    # The rest is for a list of n primes, of which the last is built for the others.
    n: int | None = None
    completed: Callable[[Vector], Vector | None] | None = None


ANYTHING = Aim(lambda i: numbers.starts)
NEAR_BETA = Aim(numbers.starts_near_beta)


@cache
def aims(min_n: int, max_n: int, d: int) -> st.SearchStrategy[Aim]:
    """The simplest come first. About half of the lists have a prime that is built."""
    # β is drawn before the list, so that dropping a prime cannot drop it too.
    branches = [
        st.just(ANYTHING),
        *(numbers.shared_beta.map(lambda _: NEAR_BETA) for _ in range(4)),
    ]
    branches.append(st.builds(partial(_at_exact_beta, d), LENGTHS, numbers.SEEDS).map(Aim))
    if max_n >= 2:
        branches += [_at_inverses(max(min_n, 2), max_n, d) for _ in range(2)]
    if max_n >= 3:
        products = st.sampled_from([k for k in PRODUCTS if k < max_n])
        branches += [_at_cofactors(products, min_n, max_n, d) for _ in range(3)]
    return st.one_of(branches)


def _at_exact_beta(d: int, bits: int, seed: int) -> Starts:
    """The first two positions tie for β, which is an exact root. Later ones may tie too."""
    beta = exact_beta(dense_start(min(bits, LONGEST_EXACT) // 2, seed % EXACT_VARIANTS), d)

    def starts(i: int) -> st.SearchStrategy[int]:
        start = i * (i + 1) * d * beta**2
        return numbers.nearly_always(start) if i == 1 else numbers.starts_at(start)

    return starts


def _draw_starts_before_the_last(draw: st.DrawFn, n: int, d: int, seed: int) -> Starts:
    """The last prime is too long to set β, so the others may be put at an edge of β's."""
    most_bits = BITS_BEFORE_THE_LAST // (n - 1) - 6  # p_i may be i(i+1) times as large.
    bits = max(min(draw(LENGTHS), most_bits), 2)
    tenth = seed % 10  # Three lists in ten get an exact β, and three more are near one β.
    if tenth >= 7:
        return _at_exact_beta(d, bits, seed)
    if tenth >= 4 and n <= MOST_NEAR_BETA:
        draw(numbers.shared_beta)
        return numbers.starts_near_beta
    return lambda i: numbers.starts_of_length(bits)


@st.composite
def _at_inverses(draw: st.DrawFn, min_n: int, max_n: int, d: int) -> Aim:
    """Some m_j' are 1 or p_j − 1. If all are, then Σλ/M is at its least or its greatest."""
    n = min(min_n + draw(FURTHER_PRIMES), max_n)
    seed = draw(numbers.SEEDS)
    starts = _draw_starts_before_the_last(draw, n, d, seed)
    return Aim(starts, n, partial(_with_inverses, seed))


@lru_cache(maxsize=16)  # Hypothesis often keeps the primes, and changes the rest of a key.
def _with_inverses(seed: int, primes: Vector) -> Vector:
    rng = Random(seed)
    mixed = [rng.choice((1, -1, 2, p // 2, rng.randrange(1, p))) for p in primes]
    for place, end in zip(rng.sample(range(len(primes)), len(primes)), rng.sample((1, -1), 2)):
        mixed[place] = end
    choices = ([1] * len(primes), [-1] * len(primes), mixed)
    return last_prime.with_inverses(primes, choices[seed % len(choices)])


@st.composite
def _at_cofactors(
    draw: st.DrawFn, products: st.SearchStrategy[int], min_n: int, max_n: int, d: int
) -> Aim:
    """d_i/p_i exceeds 1, at one position or at two. A tiny first prime may divide it."""
    k = draw(products)
    n = min(max(k + 1 + draw(weighted_booleans(p=0.7)), min_n), max_n)
    seed = draw(numbers.SEEDS)
    others = _draw_starts_before_the_last(draw, n, d, seed)
    is_split = draw(weighted_booleans(p=0.7)) and k in FACTORS
    has_tiny_prime = draw(weighted_booleans(p=0.55)) and not is_split
    tiny_prime = 7 if k % 7 == 0 and seed % 2 else 3

    def starts(i: int) -> st.SearchStrategy[int]:
        return numbers.starts_at(tiny_prime) if has_tiny_prime and i == 1 else others(i)

    completed = partial(_with_cofactors, FACTORS[k] if is_split else (k,), seed)
    return Aim(starts, n, completed)


@lru_cache(maxsize=16)
def _with_cofactors(wanted: Vector, seed: int, primes: Vector) -> Vector | None:
    """A tiny prime can be in such a list only if it has a cofactor itself."""
    tiny = [i for i, p in enumerate(primes) if p <= max(wanted)]
    places = tiny + Random(seed).sample(range(len(primes) + 1), len(wanted))
    return cofactors.with_cofactors(primes, dict(zip(dict.fromkeys(places), wanted)))
