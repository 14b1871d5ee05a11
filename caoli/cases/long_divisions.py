"""Cases for `bound`, in which a long round prime is divided by a number of a few shaped limbs.

Long division guesses each limb of the quotient from the first limbs of the divisor. A guess is far
out only for some of those, in the library's own base, and so these cases must be many. Each has
one prime, which keeps it cheap.
"""

from random import Random

from . import round_primes
from .case import Case
from .shaped_numbers import BINARY_BASES, DECIMAL_BASES, Stock

# For each radix, its primes and the bases of its limbs. A double has room for a limb of 14 digits.
RADIXES = [(round_primes.BINARY, BINARY_BASES), (round_primes.DECIMAL, [*DECIMAL_BASES, 10**14])]


def long_divisions(seed: str, count: int) -> list[Case]:
    """So many different cases, the shortest prime first."""
    rng = Random(f"{seed} divisions")
    stock = Stock(rng)
    found: dict[Case, None] = {}
    while len(found) < count:
        families, bases = rng.choice(RADIXES)
        family = rng.choice(families)
        prime = family.prime(rng.choice(family.ks))
        base = rng.choice(bases)
        stock.change_theme([base])
        divisor = stock.limbs(rng.randint(2, 4) * (base - 1).bit_length())
        d = (divisor + 1) // 2  # It is 2d that divides the prime.
        if 2 * d <= prime:
            found[Case((prime,), ((1,),), ((1,),), d, (0,))] = None
    return sorted(found, key=lambda case: case.primes[0])
