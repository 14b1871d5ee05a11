"""Numbers of the shapes on which arithmetic goes wrong.

Uniform numbers almost never make a carry travel, a quotient digit need its correction, or a float
round the wrong way. These do.
"""

from collections.abc import Sequence
from math import isqrt
from random import Random

from gmpy2 import fib

# What long numbers are cut into: limbs, and chunks of decimal digits.
BINARY_BASES = [2**bits for bits in (8, 15, 16, 24, 26, 28, 30, 31, 32, 32, 32, 52, 63, 64, 64, 64)]
DECIMAL_BASES = [10**digits for digits in (1, 4, 7, 9, 9, 18, 19)]
# The moduli of programming contests and of hashes.
MODULI = (
    *(10**9 + 7, 998_244_353) * 2,
    *(10**9 + 9, 2**31 - 1, 2**61 - 1, 2**32 - 5, 2**64 - 59, 65_537),
)
# Where the integers of some type, or the digits of a float or a Decimal, run out.
LANDMARKS = (7, 8, 15, 16, 24, 26, 27, 30, 31, 32, 32, 50, 52, 53, 53, 62, 63, 63, 64, 64, 93, 128)


class Stock:
    """The generators draw all their numbers from one of these, so that a seed repeats them.

    `constants` come from the code under test. Each may be a value, a base or a length.
    """

    def __init__(
        self, rng: Random, constants: Sequence[int] = (), max_bits: int | None = None
    ) -> None:
        self.rng = rng
        self.max_bits = max_bits  # Of a prime. The generators keep to it.
        self._edges = [
            *(c for c in constants if c > 32),
            *[c for c in constants if c > 999] * 5,  # The long ones are the likeliest to be edges.
            *(base**c for c in constants if 8 <= c <= 600 for base in (2, 10)),
        ]
        self._all_shapes = [
            *(self._uniform, self._runs, self._runs, self.limbs, self.limbs, self.limbs),
            *(self.limbs, self._beside_two, self._beside_two, self._beside_ten, self._few_bits),
            *(self._round, self._beside_square, self._by_modulus, self._fibonacci, self._float_tie),
        ]
        self.change_theme()

    def change_theme(self, bases: Sequence[int] = ()) -> None:
        """Until the next change, keep to one base, landmark and favourite, and perhaps two shapes.

        Many faults need both operands to be odd in the same way.
        """
        bases = bases or self.rng.choice((BINARY_BASES, BINARY_BASES, BINARY_BASES, DECIMAL_BASES))
        self._base = self.rng.choice(self._edges if self._edges and self.chance(40) else bases)
        self._landmark = self.rng.choice(LANDMARKS)
        self.favourite = self._choose_favourite()
        self._shapes = (
            self.rng.choices(self._all_shapes, k=2) if self.chance(60) else self._all_shapes
        )

    def chance(self, percent: int) -> bool:
        return self.rng.getrandbits(10) * 100 < percent << 10

    def nudge(self) -> int:
        """A small step to either side of an edge, or none."""
        return self.rng.choice((-2, -1, -1, -1, -1, 0, 0, 0, 0, 0, 1, 1, 2))

    def length(self, most: int) -> int:
        """A number of bits, often one at which a type runs out."""
        bits = self._landmark + self.chance(30)
        return bits if bits <= most and self.chance(40) else self.rng.randint(1, max(most, 1))

    def about(self, bits: int) -> int:
        """A positive number of any shape, and of about this length."""
        return max(1, self.rng.choice(self._shapes)(max(bits, 1)))

    def number(self, most_bits: int) -> int:
        """A positive number of any shape, and of up to about this length."""
        aimed = 0
        if self._edges and self.chance(55):
            aimed = self._aimed()
        if not aimed and self.chance(25):
            aimed = self._famous()
        return aimed if 0 < aimed < 1 << most_bits else self.about(self.length(most_bits))

    def at_most(self, most: int) -> int:
        """0 … most."""
        if self.chance(15):
            return max(0, self.rng.choice((0, 1, most, most, most - 1, most // 2)))
        if self.favourite <= most and self.chance(12):
            return self.favourite
        bits = most.bit_length()
        value = self.about(bits - self.chance(50)) if self.chance(35) else self.number(bits)
        return value if value <= most else value % (most + 1)

    def round_below(self, most: int) -> int:
        """1 … most, and a multiple of the longest power of the base that fits."""
        unit = 1
        while unit * self._base <= most:
            unit *= self._base
        return unit * self.rng.choice((1, most // unit))

    def _choose_favourite(self) -> int:
        if self._edges:
            return self.rng.choice(self._edges) + self.nudge() * self.chance(50)
        return self.rng.choice(MODULI) if self.chance(40) else self._famous()

    def _famous(self) -> int:
        power = 1 << self._landmark
        ten = int(10 ** self.rng.randint(2, 30))
        return self.rng.choice((power, power, power, ten, self.rng.choice(MODULI))) + self.nudge()

    def _aimed(self) -> int:
        edge = self._base if self._base in self._edges else self.rng.choice(self._edges)
        around = (edge * edge, isqrt(edge), edge // 2, 2 * edge, edge * self.rng.randint(2, 99))
        if self.chance(25):  # A guard that is too wide lets by all that is a little under it.
            return self.rng.randint(edge // 2, 2 * edge)
        return (edge if self.chance(60) else self.rng.choice(around)) + self.nudge()

    def _uniform(self, bits: int) -> int:
        return self.rng.getrandbits(bits) | 1 << bits - 1

    def _runs(self, bits: int) -> int:
        """Long runs of ones and of zeros."""
        value = (1 << bits) - 1
        for _ in range(self.rng.randint(1, 6)):
            value ^= (1 << self.rng.randrange(bits)) - 1
        return value

    def limbs(self, bits: int) -> int:
        """In the theme's base, nearly every limb is empty, full or half full."""
        base = self._base
        if base.bit_length() > bits + 1:
            return self._runs(bits)
        half = base // 2
        other = self.rng.randrange(base)
        limbs = (
            0,
            0,
            0,
            1,
            base - 1,
            base - 1,
            base - 1,
            base - 2,
            half,
            half - 1,
            half + 1,
            other,
        )
        value = 0
        count = max(1, round(bits / (base - 1).bit_length()))
        for limb in self.rng.choices(limbs, k=count):
            value = value * base + limb or 1
        return value

    def _beside_two(self, bits: int) -> int:
        gap = self.nudge() << (self.rng.randrange(bits) if self.chance(25) else 0)
        return (1 << bits - self.chance(50)) + gap

    def _beside_ten(self, bits: int) -> int:
        first = self.rng.randint(1, 9) if self.chance(30) else 1
        return first * int(10 ** (bits * 3 // 10)) + self.nudge()

    def _few_bits(self, bits: int) -> int:
        few = sum(1 << self.rng.randrange(bits) for _ in range(self.rng.randint(1, 3)))
        return (1 << bits - 1) | few if self.chance(50) else (1 << bits) - 1 & ~few

    def _round(self, bits: int) -> int:
        """A multiple of a long power of two or of ten, or beside one."""
        low = self.rng.randrange(bits)
        unit = 1 << low if self.chance(70) else int(10 ** (low * 3 // 10))
        return self._uniform(bits - low) * unit + self.nudge()

    def _beside_square(self, bits: int) -> int:
        root = self.about((bits + 1) // 2) if bits > 2 else 1
        return root * (root + self.rng.choice((0, 0, 0, 1, 2))) + self.nudge()

    def _by_modulus(self, bits: int) -> int:
        modulus = self.rng.choice(self._edges if self._edges and self.chance(40) else MODULI)
        spare = bits - modulus.bit_length()
        if spare < -1:
            return self._uniform(bits)
        return modulus * (self._uniform(spare) if spare > 0 else 1) + self.nudge()

    def _fibonacci(self, bits: int) -> int:
        return int(fib(bits * 144 // 100 + 1))

    def _float_tie(self, bits: int) -> int:
        """Beside the middle between two floats."""
        kept = min(bits, self.rng.choice((25, 54, 54)))
        return ((self._uniform(kept) | 1) << bits - kept) + self.nudge()
