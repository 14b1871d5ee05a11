"""Ending a list with the prime that gives the others chosen inverses m_j'.

Those inverses settle Σλ/M and the cofactors d_i/p_i, whose extremes chance almost never gives.
docs/mathematics.md explains. The last prime is about as long as all the others together.
"""

from collections.abc import Sequence
from itertools import count
from math import prod
from typing import NamedTuple

from gmpy2 import is_prime

from ..scheme import Vector


class Wish(NamedTuple):
    """What the last prime must do for one other: make m'·m ≡ 1 modulo the prime times c."""

    prime: int
    inverse: int
    c: int = 1


def with_last(wishes: Sequence[Wish]) -> tuple[int, ...]:
    """The primes of the wishes, and one more that grants them all."""
    primes = [wish.prime for wish in wishes]
    M = prod(primes)
    last = 0
    step = 1
    for p, inverse, c in wishes:
        modulus = c * p
        residue = pow(inverse * (M // p), -1, modulus)
        last += step * ((residue - last) * pow(step, -1, modulus) % modulus)
        step *= modulus
    last = next(r for r in count(last + step, step) if r % 4 == 3 and is_prime(r, 1))
    return (*primes, last)


def with_inverses(primes: Vector, inverses: Vector) -> tuple[int, ...]:
    """An inverse counts modulo its prime, so −1 stands for p − 1.

    Σλ/M is at its least if all are 1, and at its greatest if all are −1.
    """
    return with_last([Wish(p, inverse % p) for p, inverse in zip(primes, inverses)])
