"""Thousands of different cases from a seed, each far cheaper than one that Hypothesis draws."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from math import isqrt
from random import Random

from ..scheme import Matrix, Vector
from . import bulk_aims, bulk_primes
from .bit_limit import fits, shortened
from .case import Case
from .different import different
from .matrices import cells, room, triangular
from .prime_search import QUICK_BITS
from .shaped_numbers import Stock

# Each way to make the primes, and its share in a hundred.
RECIPES: dict[bulk_primes.Recipe, int] = {
    bulk_primes.ordinary: 12,
    bulk_primes.small: 12,
    bulk_primes.shaped: 13,
    bulk_primes.from_beta: 22,
    bulk_primes.fitting: 6,
    bulk_primes.roomy: 9,
    bulk_primes.related: 5,
    bulk_primes.with_product: 5,
    bulk_primes.with_lambda: 8,
    bulk_primes.with_cofactor: 4,
    bulk_primes.long: 2,
    bulk_primes.long_beta: 2,
}
AIMED_SHARE = 40  # Where the code's own numbers are the favourites.
# Under --max-bits these are added. With a long limit the first is slow, and gets a small share.
LIMIT_RECIPES = {bulk_primes.at_the_limit: 30, bulk_primes.with_short_cofactor: 3}
LONG_LIMIT_SHARE = 1
# These get uniform entries and digits, as from `keygen`, if they have settled d.
UNIFORM = (bulk_primes.ordinary, bulk_primes.at_the_limit)
# A case costs about n³, so most are short. 0 stands for any longer list.
SIZES = {1: 6, 2: 30, 3: 28, 4: 15, 5: 9, 6: 5, 7: 3, 8: 2, 0: 2}


def bulk(
    seed: str,
    count: int,
    max_n: int,
    general_diagonals: bool,
    constants: tuple[int, ...],
    max_bits: int | None = None,
) -> list[Case]:
    """Smallest first, with a fifth aimed at the constants. The same primes stay together."""
    return smallest_first(_drawn(seed, count, max_n, general_diagonals, constants, max_bits))


def smallest_first(cases: Iterable[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: (_size(case.primes), case.primes))


@lru_cache(maxsize=2)  # The operations share their cases, and the right answers with them.
def _drawn(
    seed: str,
    count: int,
    max_n: int,
    general: bool,
    constants: tuple[int, ...],
    max_bits: int | None,
) -> list[Case]:
    first = []
    shares = dict(RECIPES)
    if constants:
        first = _drawn(seed, count - count // 5, max_n, general, (), max_bits)
        shares[bulk_primes.fitting] = AIMED_SHARE
    if max_bits is not None:
        shares |= LIMIT_RECIPES
        if max_bits > QUICK_BITS:
            shares[bulk_primes.at_the_limit] = LONG_LIMIT_SHARE
    stock = Stock(Random(f"{seed} {len(first)}"), constants, max_bits)

    def draw() -> Iterator[Case]:
        [recipe] = stock.rng.choices(list(shares), list(shares.values()))
        return _family(stock, recipe, max_n, general)

    return different(draw, count, first)


def _size(primes: Vector) -> int:
    return len(primes) * sum(p.bit_length() for p in primes)


def _family(stock: Stock, recipe: bulk_primes.Recipe, max_n: int, general: bool) -> Iterator[Case]:
    """A case, and at times another that shares a part of it: that catches a cache's wrong key."""
    stock.change_theme()
    [n] = stock.rng.choices(list(SIZES), list(SIZES.values()))
    n = n or min(stock.rng.choices(range(9, max(max_n, 9) + 1), k=2))
    n = max(n, 3) if recipe is bulk_primes.ordinary and stock.chance(85) else n
    primes, d = recipe(stock, min(n, max_n))
    if len(primes) > max_n or len(set(primes)) < len(primes) or room(primes) < (d or 1):
        return
    if not fits(primes, stock.max_bits):
        primes = shortened(primes, stock.max_bits)
        d = d if d and d <= room(primes) else None
    if recipe in UNIFORM and d:
        yield _uniform(stock.rng, primes, d, general)
        return
    case = _filled(stock, primes, d or _digit_limit(stock, room(primes)), general)
    if stock.chance(35):
        aim = stock.rng.choice(bulk_aims.ALL)
        aimed = aim(stock, case)
        case = aimed if aimed.is_valid() else case
    yield case
    if stock.chance(5):
        other = _filled(stock, primes, _digit_limit(stock, room(primes)), general)
        again = replace(case, x=_digits(stock, case.n, case.d))
        yield stock.rng.choice((other, again, replace(case, d=max(*case.x, 1))))


def _uniform(rng: Random, primes: Vector, d: int, general: bool) -> Case:
    n = len(primes)
    beta = isqrt(room(primes) // d)
    P1, P2 = (
        triangular(
            [rng.randint(0, beta) for _ in cells(n)],
            [rng.randint(1, beta) if general else 1 for _ in primes],
        )
        for _ in range(2)
    )
    return Case(primes, P1, P2, d, tuple(rng.randint(0, d) for _ in primes))


def _digit_limit(stock: Stock, most: int) -> int:
    usual = stock.rng.choice(bulk_primes.USUAL_D)
    choices = (usual, usual, usual, most, isqrt(most), stock.at_most(most), stock.number(70))
    d = stock.rng.choice(choices)
    return d if 1 <= d <= most else 1


def _filled(stock: Stock, primes: Vector, d: int, general: bool) -> Case:
    n = len(primes)
    beta = isqrt(room(primes) // d)
    P1, P2 = (_matrix(stock, n, beta, general) for _ in range(2))
    if stock.chance(20):  # A sum overflows only if all its terms are large at once.
        return Case(primes, P1, P1, d, _digits(stock, n, d))
    return Case(primes, P1, P2, d, _digits(stock, n, d))


def _matrix(stock: Stock, n: int, beta: int, general: bool) -> Matrix:
    diagonal = [max(1, entry) for entry in _values(stock, n, beta)] if general else [1] * n
    return triangular(_values(stock, len(cells(n)), beta), diagonal)


def _digits(stock: Stock, n: int, d: int) -> Vector:
    x = _values(stock, n, d)
    if not any(x) and stock.chance(90):
        x[stock.rng.randrange(n)] = max(1, stock.at_most(d))
    return tuple(x)


def _values(stock: Stock, count: int, most: int) -> list[int]:
    """Entries or digits from 0 to `most`."""
    rng = stock.rng
    match rng.choice(
        ("uniform", *["shaped"] * 5, "full", "constant", "sparse", "small", "mixed", "mixed")
    ):
        case "uniform":
            return [rng.randint(0, most) for _ in range(count)]
        case "shaped" if count <= 6:
            return [stock.at_most(most) for _ in range(count)]
        case "shaped":
            choices = [stock.at_most(most) for _ in range(6)]
        case "full":
            choices = [most]
        case "constant":
            choices = [stock.at_most(most)]
        case "sparse":
            choices = [0] * rng.randint(1, count + 1) + [stock.at_most(most)]
        case "small":
            choices = list(range(min(most, rng.choice((1, 3, 9))) + 1))
        case _:
            choices = [0, 1, min(most, rng.randrange(256)), most, *[stock.at_most(most)] * 2]
    return rng.choices(choices, k=count)
