"""The chosen keys that --max-bits adds: the edges of that size."""

from collections.abc import Iterator
from dataclasses import replace
from heapq import nlargest
from itertools import count, islice, product, takewhile
from math import isqrt

from ..scheme import Vector
from . import cofactors
from .bit_limit import longest_primes
from .case import Case
from .from_primes import above, below, floors, full, scattered, sparse
from .matrices import room
from .prime_search import QUICK_BITS

Row = tuple[str, str, Case]  # A chosen case, after its name and the reason for it.
# Large n goes with short primes, so that slow code keeps up. A list has about so many bits at most.
BITS_IN_A_LIST = 2048
FEWEST_SIZES = 3  # Each n up to this gets primes of the full length, however long that is.
GOLDEN_PAIRS = 4
GOLDEN_TRIES = 200  # Among short primes, few pairs come near enough to the ratio.


def at_the_limit(bits: int, max_n: int, general_diagonals: bool) -> Iterator[Row]:
    """Some may pass the limit or `max_n`. chosen.py leaves those out."""
    for n in range(1, max_n + 1):
        least = above(floors(n, 1))
        yield f"least-{n}", f"n = {n} with the smallest prime for each position.", full(least)
        if n <= max(BITS_IN_A_LIST // bits, FEWEST_SIZES):
            yield from _longest(bits, n, general_diagonals)
    if bits <= QUICK_BITS:
        yield from (*_ties(bits), *_round_values(bits), *_long_euclid(bits))
    yield from _shaped_limbs()
    for number, primes in enumerate(cofactors.SHORT):
        yield f"short-cofactor-{number}", "Some d_i ≠ p_i, among short primes.", scattered(primes)
    primes = cofactors.SHORT_FALSE_COFACTOR
    for end, order in (("last", primes), ("first", primes[::-1])):
        reason = f"Only the {end} λ brings a gcd down to its prime: none may be left out."
        yield f"short-false-cofactor-{end}", reason, scattered(order)


def _longest(bits: int, n: int, general_diagonals: bool) -> Iterator[Row]:
    descending = tuple(islice(longest_primes(bits), n))
    orders: dict[str, Vector] = {"ascending": tuple(sorted(descending))}
    if n > 1:
        orders |= {"descending": descending, "lopsided": (3, *descending[:-1][::-1])}
    for order, primes in orders.items():
        if not room(primes) or len(set(primes)) < n:
            continue
        name = f"limit-{n}-{order}"
        start = f"n = {n}, the primes are as long as the limit allows, and"
        yield f"{name}-full", f"{start} the entries are at β.", full(primes)
        yield f"{name}-digits", f"{start} d is at its largest.", full(primes, room(primes))
        d = isqrt(room(primes))
        yield f"{name}-scattered", f"{start} the entries are unlike.", scattered(primes, d)
        if general_diagonals:
            case = full(primes, diagonal=True)
            yield f"{name}-diagonal", f"{start} the diagonals are at β.", case


def _ties(bits: int) -> Iterator[Row]:
    """The longest squares that a quotient can come near, at each of the first positions."""
    for n in range(1, FEWEST_SIZES + 1):
        longest_root = isqrt(2**bits // (n * (n + 1)))
        for root in range(max(longest_root - 2, 3), longest_root + 1):
            over = above(floors(n, root**2))
            yield f"limit-at-{n}-{root}", f"Each quotient is just over {root}².", full(over)
            for k, under in enumerate(below(floors(n, root**2))):
                primes = (*over[:k], under, *over[k + 1 :])
                if len(set(primes)) == n:
                    reason = f"Position {k + 1} is just under {root}², and any other just over."
                    yield f"limit-tie-{n}-{root}-{k}", reason, full(primes)


def _round_values(bits: int) -> Iterator[Row]:
    """The largest powers of two and ten, and their neighbours, that fit as a digit or an entry."""
    primes = tuple(sorted(islice(longest_primes(bits), 2)))
    for base, step in product((2, 10), (-1, 0, 1)):
        for d in _last_powers(base, room(primes[-1:]) - 1):
            reason = f"The digit is beside a power of {base}."
            yield f"limit-digit-{d + step}", reason, full(primes[-1:], d + step)
        for entry in _last_powers(base, isqrt(room(primes)) - 1):
            reason = f"An entry is beside a power of {base}."
            yield f"limit-entry-{entry + step}", reason, sparse(primes, [entry + step])


def _last_powers(base: int, most: int) -> list[int]:
    powers = (base**exponent for exponent in count(1))
    return list(takewhile(lambda power: power <= most, powers))[-3:]


def _long_euclid(bits: int) -> Iterator[Row]:
    """Two primes in about the golden ratio make Euclid's algorithm take the most steps."""
    pairs = []
    for p in islice(longest_primes(bits), GOLDEN_TRIES if bits <= 32 else GOLDEN_PAIRS):
        smaller = (isqrt(5 * p * p) - p) // 2
        if smaller > 7:
            pairs += [(q, p) for q in (*below([smaller]), *above([smaller]))]
    for q, p in nlargest(GOLDEN_PAIRS, pairs, key=lambda pair: _euclids_steps(*pair)):
        yield f"limit-golden-{p}-{q}", "The primes are in about the golden ratio.", full((q, p))


def _euclids_steps(a: int, b: int) -> int:
    steps = 0
    while b:
        a, b = b, a % b
        steps += 1
    return steps


def _shaped_limbs() -> Iterator[Row]:
    """A short prime cannot be built to give λ a shape, so these were found by trying many sets."""
    primes: Vector = (431, 463, 467, 683, 1483, 3359, 4007, 1091)
    yield "limit-round-lambda", "λ_8 − 1 ends in a 32-bit limb of zeros.", scattered(primes)
    primes = (911, 1787, 2591, 3491, 3571, 2659)
    yield "limit-full-entry", "b_61 = 3 λ_6 ends in a 32-bit limb of ones.", sparse(primes, [3])
    primes = (2099, 2543, 2887, 2999, 3083, 3163, 3251, 3319, 3343, 3571, 3643, 3767, 4027, 4051)
    case = replace(sparse(primes), x=tuple(int(i in (4, 10)) for i in range(1, 15)))
    yield "limit-long-carry", "In y = λ_4 + λ_10, a carry runs through two 32-bit limbs.", case
