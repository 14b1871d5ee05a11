"""Keys whose diagonals are chosen to hide their primes, and a recovery that needs no FLINT."""

from collections import Counter
from math import prod

from sympy import nextprime

from caoli import PublicKey
from caoli.cases.case import Case
from caoli.recovery import Factoring, all_keys

from .symbols import diagonal

LARGE = (2**89 - 1, 2**107 - 1, 2**127 - 1)
A, B, C = (nextprime(2**bits) for bits in (18, 19, 20))


def with_diagonal(primes, entries, x=None):
    """Each row is its entry times ones, so the entry is the row's gcd."""
    n = len(primes)
    ones = tuple(tuple(int(j <= i) for j in range(n)) for i in range(n))
    return Case(primes, tuple(map(tuple, diagonal(entries))), ones, max(x or [1]), x or (1,) * n)


def hiding(numbers):
    """Such as (bc, ac, ab), which leaves each prime times a square."""
    return [prod(numbers) // number for number in numbers]


def keys_found(matrix, d=None, told=()):
    """By trial division, and by the factors that it is told in place of FLINT's."""

    def split(composite, bits, seconds):
        known = [q for q in told if composite % q == 0][:1]
        return Counter([*known, composite // prod(known)])

    factoring = Factoring(budget=100 if told else -1, sieve_bits=0, split=split)
    return list(all_keys(PublicKey(matrix, d), factoring))
