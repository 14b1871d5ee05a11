"""Long primes ≡ 3 (mod 4) that lie beside a round number, at every length up to 2,048 bits.

Their limbs are nearly all full or nearly all empty, in binary or in decimal. Each is the first
prime of a progression. Finding one can take a second, so round_primes.json has the number of steps
to it. Running this module prints that file again, in about a quarter of an hour.
"""

import json
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from .long_primes import dense_start
from .prime_search import first_prime

LONGEST_BITS = 2048
# Under a limit, shorter primes stand in for long ones. Below this length, they would have no shape.
SHORTEST_BITS = 14
LEAST_K = 4  # From here on, each family's step is a multiple of 4.
# A prime beside 2·SQUARE_D·r² gives the quotient r² − 1 or r², since the gap to it is less than 2d.
SQUARE_D = 2**14


class Family(NamedTuple):
    """For each k, the first prime among start(k), start(k) + step(k), and so on."""

    name: str
    ks: range
    start: Callable[[int], int]
    step: Callable[[int], int]

    def prime(self, k: int) -> int:
        if k < self.ks.start:  # So short a one is quick to find.
            return first_prime(self.start(k), self.step(k))
        return self.start(k) + self.step(k) * _stored()[self.name][self.ks.index(k)]


def _beside_powers(base: int, ks: range) -> list[Family]:
    """In decimal, these look like 9999…9791, 1000…3031 and 99…9724 99…99."""
    return [
        Family(f"under {base}^k", ks, lambda k: base**k - 1, lambda k: -4),
        Family(f"over {base}^k", ks, lambda k: base**k + 3, lambda k: 4),
        Family(f"dented {base}^k", ks, lambda k: base**k - 1, lambda k: -(base ** (k // 2))),
    ]


def _square(k: int) -> int:
    return 2 * SQUARE_D * dense_start(k) ** 2


BINARY = _beside_powers(2, range(40, LONGEST_BITS + 1))
DECIMAL = [
    *_beside_powers(10, range(12, 617)),
    # Long division scales a divisor until its first limb is half full. These are just short of it.
    Family("under 5·10^k", range(12, 616), lambda k: 5 * 10**k - 1, lambda k: -4),
]
# Here k is the length of a random-looking root, in bits.
SQUARES = [
    Family("under a square", range(120, 1017, 4), lambda k: _square(k) - 1, lambda k: -4),
    Family("over a square", range(120, 1017, 4), lambda k: _square(k) + 3, lambda k: 4),
]
FAMILIES = [*BINARY, *DECIMAL, *SQUARES]


@cache
def ks_within(family: Family, max_bits: int | None) -> Sequence[int]:
    """The k of a binary or decimal family. A limit takes away long primes, and adds short ones."""
    if max_bits is None:
        return family.ks
    ks = range(LEAST_K, family.ks.stop)
    return [k for k in ks if SHORTEST_BITS <= family.start(k).bit_length() <= max_bits]


def family_of(p: int) -> tuple[Family, int] | None:
    """The family and the k of a prime that is one of these."""
    for family in FAMILIES:
        at = bisect_left(family.ks, p, key=family.prime)
        if at < len(family.ks) and family.prime(family.ks[at]) == p:
            return family, family.ks[at]
    return None


@cache
def _stored() -> dict[str, list[int]]:
    return dict(json.loads(files(__package__).joinpath("round_primes.json").read_bytes()))


def _steps_to_the_prime(family: Family, k: int) -> int:
    start = family.start(k)
    step = family.step(k)
    return (first_prime(start, step) - start) // step


if __name__ == "__main__":
    found = {each.name: [_steps_to_the_prime(each, k) for k in each.ks] for each in FAMILIES}
    print(json.dumps(found, separators=(",", ":")))
