"""Cases for `bound`, in which a long round prime is divided by a number of a few shaped limbs.

Long division guesses each limb of the quotient from the first limbs of the divisor. A guess is far
out only for some of those, in the library's own base, and so these cases must be many. Each has
one prime, which keeps it cheap.
"""

from collections.abc import Iterator
from random import Random

from . import round_primes
from .bit_limit import fits
from .case import Case
from .different import different
from .shaped_numbers import BINARY_BASES, DECIMAL_BASES, Stock

# For each radix, its primes and the bases of its limbs. A double has room for a limb of 14 digits.
RADIXES = [(round_primes.BINARY, BINARY_BASES), (round_primes.DECIMAL, [*DECIMAL_BASES, 10**14])]


def long_divisions(seed: str, count: int, max_bits: int | None = None) -> list[Case]:
    """Up to so many different cases, the shortest prime first."""
    stock = Stock(Random(f"{seed} divisions"), max_bits=max_bits)
    return sorted(different(lambda: _division(stock), count), key=lambda case: case.primes[0])


def _division(stock: Stock) -> Iterator[Case]:
    """One case, or none if the divisor comes out too long or the limit allows no prime."""
    rng = stock.rng
    families, bases = rng.choice(RADIXES)
    family = rng.choice(families)
    ks = round_primes.ks_within(family, stock.max_bits)
    if not ks:
        return
    prime = family.prime(rng.choice(ks))
    base = rng.choice(bases)
    stock.change_theme([base])
    divisor = stock.limbs(rng.randint(2, 4) * (base - 1).bit_length())
    d = (divisor + 1) // 2  # It is 2d that divides the prime.
    if 2 * d <= prime and fits([prime], stock.max_bits):
        yield Case((prime,), ((1,),), ((1,),), d, (0,))
