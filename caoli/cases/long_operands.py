"""Cases in which both operands of a product, quotient, inverse or root are long and shaped alike.

Big-integer libraries go wrong where a long run of full or empty limbs meets another. So each case
here keeps to one radix, 2 or 10, and each recipe aims at some steps of the scheme:

    step                                    its operands              recipe
    M = p_1 p_2, M / p_i, m_i⁻¹ mod p_i     two or three primes       _primes
    p_i / (i(i+1)d), and its root           a prime and a divisor     _divisor
    the root of a random-looking square     a quotient beside it      _square
    P_1 P_2, λ_i p_ij, b_ij / b_jj          two entries that meet     _entries
    x_i x_j, p_ij x_j, z², y mod p_i        digits, entries, primes   _digits
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import isqrt
from random import Random

from ..scheme import Matrix, Vector
from . import long_primes, round_primes
from .bit_limit import fits
from .case import Case
from .different import different
from .matrices import cells, identity, room, triangular
from .round_primes import LONGEST_BITS
from .shaped_numbers import BINARY_BASES, DECIMAL_BASES, Stock

# The lengths of one case, in bits, are all from one of these. Limbs are few at the short end, so
# each count of them matters. Only at the long end do libraries change to their other algorithms.
BANDS = [(48, 340), (48, LONGEST_BITS), (1300, LONGEST_BITS)]
LEAST_LIMIT = 16  # With a smaller --max-bits, some family has no prime, and no operand is long.


class _Alike:
    """Long numbers for one case, all in one radix."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.rng = stock.rng
        self.radix = self.rng.choice((2, 10))
        self._families = round_primes.BINARY if self.radix == 2 else round_primes.DECIMAL
        self._family = self.rng.choice(self._families)
        self._band = self.rng.choice(BANDS)
        stock.change_theme(BINARY_BASES if self.radix == 2 else DECIMAL_BASES)

    def length(self) -> int:
        shortest, longest = self._band
        limit = self.stock.max_bits
        if limit is not None and limit < longest:
            longest = limit
            shortest = min(shortest, max(longest // 2, round_primes.SHORTEST_BITS))
        return self.rng.randint(shortest, longest)

    def prime(self, bits: int) -> int:
        """Of about this length. Most primes of a case are of one family."""
        family = self._family if self.stock.chance(65) else self.rng.choice(self._families)
        ks = round_primes.ks_within(family, self.stock.max_bits)
        return family.prime(min(max(self._places(bits), ks[0]), ks[-1]))

    def primes(self, n: int, bits: int) -> Vector:
        """Of about one length."""
        primes: list[int] = []
        while len(primes) < n:
            p = self.prime(bits - self.rng.randrange(1 + 8 * len(primes)))
            if p not in primes:
                primes.append(p)
        return tuple(primes)

    def at_most(self, most: int) -> int:
        """1 … most, and usually nearly as long as that."""
        bits = most.bit_length() - 1
        if self.stock.chance(40):
            bits = self.rng.randint(0, bits)
        power = int(self.radix ** self._places(bits))
        limbs = self.stock.limbs(max(bits, 1))
        value = self.rng.choice((power - 1, power - 1, power, power + 1, limbs, limbs, limbs))
        return value if 1 <= value <= most else power

    def matrix(self, n: int, beta: int) -> Matrix:
        return triangular([self.at_most(beta) for _ in cells(n)], [1] * n)

    def _places(self, bits: int) -> int:
        """How many digits of the radix fit in so many bits."""
        return bits if self.radix == 2 else bits * 30102 // 100_000


def _primes(alike: _Alike) -> Case:
    """Two or three, of one length or of any. One may be random-looking, as a cofactor often is."""
    n = 2 if alike.stock.chance(85) else 3
    if alike.stock.chance(25):
        primes = list(alike.primes(n, alike.length()))
    else:
        primes = [alike.prime(alike.length()) for _ in range(n)]
    if alike.stock.chance(20):
        primes[alike.rng.randrange(n)] = long_primes.dense_prime(alike.length())
    return _completed(alike, tuple(primes), d=alike.rng.choice((1, 2, 5, 255)))


def _divisor(alike: _Alike) -> Case:
    """It is 2d that divides p_1, so d is shaped, or is half of a shaped number."""
    primes = (alike.prime(alike.length()),)
    d = alike.at_most(room(primes)) // alike.rng.choice((1, 2, 2))
    if alike.stock.chance(30):
        d = alike.rng.choice((1, 2, 5, 50))  # These leave a power of the radix beside a square.
    return _completed(alike, primes, max(d, 1))


def _square(alike: _Alike) -> Case:
    family = alike.rng.choice(round_primes.SQUARES)
    return _completed(alike, (family.prime(alike.rng.choice(family.ks)),), round_primes.SQUARE_D)


def _entries(alike: _Alike) -> Case:
    """Two entries below the diagonals meet in P_1 P_2 only from n = 3 on."""
    return _completed(alike, alike.primes(3, alike.length()), d=1)


def _digits(alike: _Alike) -> Case:
    """The room goes to the digits, or is shared between them and the entries."""
    primes = alike.primes(alike.rng.choice((1, 2, 2)), alike.length())
    d = room(primes) if alike.stock.chance(50) else alike.at_most(isqrt(room(primes)))
    return _completed(alike, primes, d)


def _completed(alike: _Alike, primes: Vector, d: int) -> Case:
    n = len(primes)
    beta = isqrt(room(primes) // d)
    P1 = alike.matrix(n, beta)
    P2 = alike.matrix(n, beta) if n > 2 or alike.stock.chance(30) else identity(n)
    return Case(primes, P1, P2, d, tuple(alike.at_most(d) for _ in primes))


# Each recipe, and its share in a hundred.
RECIPES: dict[Callable[[_Alike], Case], int] = {
    _primes: 56,
    _divisor: 14,
    _square: 4,
    _entries: 10,
    _digits: 16,
}


@lru_cache(maxsize=2)  # The operations share their cases, and the right answers with them.
def long_operands(seed: str, count: int, max_n: int, max_bits: int | None = None) -> list[Case]:
    """Up to so many different cases, in the order in which they were drawn."""
    if max_bits is not None and max_bits < LEAST_LIMIT:
        return []
    stock = Stock(Random(f"{seed} long"), max_bits=max_bits)

    def draw() -> Iterator[Case]:
        [recipe] = stock.rng.choices(list(RECIPES), list(RECIPES.values()))
        case = recipe(_Alike(stock))
        if case.n <= max_n and fits(case.primes, max_bits) and case.is_valid():
            yield case

    return different(draw, count)
