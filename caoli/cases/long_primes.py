"""Large primes ≡ 3 (mod 4), which take too long to find while drawing.

A dense one is a start that anyone can compute, plus a stored offset, and a shaped one is stored
whole. Running this module prints long_primes.json again, in a few minutes.
"""

import json
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from hashlib import shake_128
from importlib.resources import files
from random import Random

from .prime_search import first_prime, next_prime, previous_prime
from .shaped_numbers import Stock

# A search for a longer prime is too slow, so those come from the pool.
SEARCHED_BITS = 640
DENSE_BITS = range(129, 2049)
POWERS = (128, 192, 256, 384, 512, 768, 1024, 1536, 2048)
_BN = 4965661367192848881
_BLS = -0xD201000000010000
WELL_KNOWN = {
    "p-192": 2**192 - 2**64 - 1,
    "p-256": 2**256 - 2**224 + 2**192 + 2**96 - 1,
    "secp256k1": 2**256 - 2**32 - 977,
    "bn254": 36 * _BN**4 + 36 * _BN**3 + 24 * _BN**2 + 6 * _BN + 1,
    "bls12-381": (_BLS - 1) ** 2 * (_BLS**4 - _BLS**2 + 1) // 3 + _BLS,
    "p-384": 2**384 - 2**128 - 2**96 + 2**32 - 1,
    "ed448": 2**448 - 2**224 - 1,
    **{f"mersenne-{bits}": 2**bits - 1 for bits in (61, 89, 107, 127, 521, 607, 1279)},
}


def noise(bits: int, label: object) -> int:
    """A random-looking number below 2**bits, the same on every Python."""
    return int.from_bytes(shake_128(str(label).encode()).digest(bits // 8 + 1)) % (1 << bits)


def dense_start(bits: int, label: object = "") -> int:
    """A random-looking number of exactly `bits` bits."""
    return 1 << bits - 1 | noise(bits - 1, f"{bits}{label}")


def dense_prime(bits: int) -> int:
    if bits not in DENSE_BITS:
        return next_prime(dense_start(bits))
    return dense_start(bits) + _stored()["dense"][DENSE_BITS.index(bits)]


def beside_power(bits: int) -> tuple[int, int]:
    """The last prime below 2**bits, whose upper limbs are all ones, and the first above."""
    if bits not in POWERS:
        return previous_prime(1 << bits), next_prime(1 << bits)
    at = POWERS.index(bits)
    return (1 << bits) - _stored()["below"][at], (1 << bits) + _stored()["above"][at]


@cache
def special_primes() -> list[int]:
    return sorted([*WELL_KNOWN.values(), *(p for bits in POWERS for p in beside_power(bits))])


@cache
def pool() -> list[int]:
    return sorted([*special_primes(), *map(dense_prime, DENSE_BITS)])


@cache
def shaped_primes() -> list[int]:
    return _stored()["shaped"]


def primes_from(start: int, least: int) -> Iterator[int]:
    """The primes from `start` or `least` on, whichever is larger."""
    if start > least and start.bit_length() > SEARCHED_BITS:
        yield from pool()[bisect_left(pool(), start) :]
        start = least
    p = max(start, least) - 1
    while True:
        yield (p := next_prime(p + 1))


@cache
def _stored() -> dict[str, list[int]]:
    return dict(json.loads(files(__package__).joinpath("long_primes.json").read_text()))


def _find_shaped() -> list[int]:
    """Half of them keep their shape in the low limbs too."""
    stock = Stock(Random(0))
    lengths = [*range(256, 544, 3), *range(544, 1088, 16), *range(1088, 2049, 64)]
    steps = ((bits, 4 << stock.chance(50) * bits // 2) for bits in lengths)
    return sorted({first_prime(stock.about(bits), step) for bits, step in steps})


if __name__ == "__main__":
    found = {
        "below": [(1 << bits) - previous_prime(1 << bits) for bits in POWERS],
        "above": [next_prime(1 << bits) - (1 << bits) for bits in POWERS],
        "dense": [next_prime(start) - start for start in map(dense_start, DENSE_BITS)],
        "shaped": _find_shaped(),
    }
    print(json.dumps(found, separators=(",", ":")))
