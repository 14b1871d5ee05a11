"""Primes, entries and digits, decoded from one string of bytes.

Each Hypothesis draw costs far more than the arithmetic on it, so a whole key is one draw. Every
value has a byte of its own, and a smaller byte means a simpler value: shrinking still works value
by value. Nothing here calls the reference, so a fault there cannot bend the inputs.
"""

from collections.abc import Container, Sequence
from functools import lru_cache
from itertools import count
from typing import TypeVar

from gmpy2 import is_prime

T = TypeVar("T")

HEADER = 10
# Repeats are weights. The sizes straddle the widths of machine integers and of floats.
DIGIT_LIMITS = (1, 1, 1, 1, 1, 1, 2, 3, 4, 9, 26, 255, 255, 256, 65535, 2**32, 2**64, 10**24)
BETAS = (1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 5, 16, 300, 2**27, 2**56)
PRIME_BITS = (0, 0, 4, 5, 6, 7, 8, 10, 12, 16, 24, 31, 32, 40, 53, 63, 64, 80, 128, 256, 600, 600)
PRIME_STYLES = ("even", "even", "even", "even", "ragged", "ragged", "ragged", "brink")
FILLS = ("zero", *["mixed"] * 9, "full", "full")
# Past this size a prime search is slow, so searches start from a few places and are cached.
CHEAP_BITS = 128
NOISE_BITS = 128
_MIXER = 3**81


def pick(table: Sequence[T], byte: int) -> T:
    return table[byte * len(table) // 256]


@lru_cache(maxsize=4096)
def next_prime(least: int) -> int:
    """The first prime ≡ 3 (mod 4) from `least` on."""
    return next(p for p in count(least | 3, 4) if is_prime(p, 1))


class Genes:
    """The header sets the character of a key, and each later byte is one value."""

    def __init__(self, genome: bytes) -> None:
        d, beta, bits, style, entries, digits = genome[:6]
        self._salt = int.from_bytes(genome[6:HEADER]) * _MIXER
        self._noise = 0
        self._bytes = iter(genome[HEADER:])
        self.d = self._vary(pick(DIGIT_LIMITS, d), d)
        self.beta = self._vary(pick(BETAS, beta), beta)
        self._bits, self._style = pick(PRIME_BITS, bits), pick(PRIME_STYLES, style)
        self._entries, self._digits = pick(FILLS, entries), pick(FILLS, digits)

    def byte(self) -> int:
        return next(self._bytes)

    def prime(self, least: int, brink: int, used: Container[int]) -> int:
        """A new prime from `least` on. In one style it is the last below `brink`."""
        byte, bits = self.byte(), self._bits
        if self._style == "brink":
            for p in range((brink | 3) - 4, least - 1, -4):
                if is_prime(p, 1) and p not in used:
                    return p
        if bits > CHEAP_BITS:
            byte &= 0xE0
        if self._style == "ragged":
            bits = max(byte - 64, 0) * bits // 160
        if bits > CHEAP_BITS:
            p = next_prime(max(least, byte << (bits - 8)))
        else:
            p = next_prime(least + (0 if byte < 8 else self._scale(1 << bits, byte - 8, 248)))
        while p in used:
            p = next_prime(p + 1)
        return p

    def row(self, i: int, n: int, beta: int, general_diagonals: bool) -> tuple[int, ...]:
        """Row i, from 0, of a lower-triangular matrix."""
        below = [self._value(beta, self._entries) for _ in range(i)]
        diagonal = 1 + self._value(beta - 1, self._entries) if general_diagonals else 1
        return (*below, diagonal, *[0] * (n - i - 1))

    def digit(self, d: int) -> int:
        return self._value(d, self._digits)

    def _value(self, most: int, fill: str) -> int:
        byte = next(self._bytes)
        if fill != "mixed":
            return most if fill == "full" and byte else 0  # A zero byte lets it shrink even so.
        if byte < 80:
            return 0 if byte < 56 else min(1, most)
        return most if byte >= 200 else min(most, 1 + self._scale(most, byte - 80, 120))

    def _vary(self, value: int, byte: int) -> int:
        """The value itself or, for odd bytes, anything up to twice as much."""
        return value + self._scale(value, 0, 1) if byte % 2 else value

    def _scale(self, span: int, step: int, steps: int) -> int:
        """A point in the given step of 0 … span − 1. The salt fills in the low digits."""
        self._noise = (self._noise + self._salt) % (1 << NOISE_BITS)
        return (span * ((step << NOISE_BITS) + self._noise) >> NOISE_BITS) // steps
