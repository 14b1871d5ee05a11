"""Ending a list with the prime that gives the others chosen inverses m_j'.

Those inverses settle Σλ/M and the cofactors d_i/p_i, whose extremes chance almost never gives.
docs/mathematics.md explains. The last prime is about as long as all the others together.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from math import gcd, prod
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


def with_cofactors(primes: Vector, cofactors: dict[int, int]) -> tuple[int, ...] | None:
    """`cofactors` has a c for some places, from 0 and with the last. They must be pairwise coprime.

    There is no such list if the primes are too few or too small for Σ m_j'/p_j to come near k, the
    product of the cofactors.
    """
    n = len(primes) + 1
    k = prod(cofactors.values())
    wishes: dict[int, Wish] = {}
    missing = k - Fraction(1, 2)  # From the sum. The last prime's own term makes up the half.
    # A prime with a cofactor chooses first, and takes an extreme inverse. Then come the small ones,
    # which have few choices.
    has_spare_prime = n > k + len(cofactors)
    for i, p in sorted(enumerate(primes), key=lambda each: (each[0] not in cofactors, each[1])):
        share = missing / (len(primes) - len(wishes))
        if i in cofactors:
            share = Fraction(0 if has_spare_prime else 1)
        c = cofactors.get(i, 1)
        inverse = _inverse_near(round(share * p), p, c, k, n)
        if inverse is None:
            return None
        wishes[p] = Wish(p, inverse, c)
        missing -= Fraction(inverse, p)
    return with_last([wishes[p] for p in primes]) if 2 * abs(missing) < 1 else None


def _inverse_near(target: int, p: int, c: int, k: int, n: int) -> int | None:
    """An m' that the other cofactors divide, and that lets λ be 1 modulo this one."""
    others = k // c
    nearest = min(target, p - 1) // others
    multiples = (others * each for each in range(nearest - 2 * c, nearest + 2 * c))
    allowed = [m for m in multiples if 0 < m < p and gcd(m, c) == 1]
    if c % 4 == 0:  # λ is m' times n − 1 primes, each of which is 3 modulo 4.
        allowed = [m for m in allowed if m * 3 ** (n - 1) % 4 == 1]
    return min(allowed, key=lambda m: abs(m - target), default=None)
