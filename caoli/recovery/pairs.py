"""Candidates for the primes of a key with n = 2 and any diagonals. The caller checks each.

With P = [[a, 0], [c, b]] and g = gcd(b, c), B gives N_1 = λ_1 a² and N_2 = λ_2 g².
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from math import prod

from gmpy2 import gcd, isqrt

from ..errors import NotRecovered
from ..scheme import Matrix, Vector
from .diagonals import MOST_CHOICES
from .divisors import TRIAL_LIMIT, possible_primes, small_factors
from .factoring import Factoring
from .rows import last_rows, with_lambda

MOST_GUESSES = 2**12  # For a and for g. Each guess at g costs a gcd.


def second_prime(B: Matrix, factoring: Factoring) -> int | None:
    """p_2, if n = 2 and g is small. Without p_1 it cannot be checked against all of B."""
    with suppress(NotRecovered):
        return Pair(B).second_prime(factoring) if len(B) == 2 else None
    return None


class Pair:
    def __init__(self, B: Matrix) -> None:
        (self._N_1, _), (self._N_2, self._R_2) = last_rows(B, 2)
        # Each of the two exceeds both primes, and is below the fourth power of the larger.
        if max(self._N_1, self._N_2) >= min(self._N_1, self._N_2) ** 4:
            raise NotRecovered("B is not a public key: its pivots are too far apart in size")

    def by_trial(self) -> Iterator[Vector]:
        """Every key whose a and g have only small factors."""
        seconds = self._second_primes(small_factors(self._N_2))
        firsts = _lambdas(self._N_1, small_factors(self._N_1), MOST_GUESSES)
        for (p_2, lam_2), lam_1 in islice(product(seconds, firsts), MOST_CHOICES):
            if p_1 := _partner(p_2, lam_2, lam_1):
                yield p_1, p_2

    def candidates(self, factoring: Factoring) -> Iterator[Vector]:
        """Every key, once N_2 is factored whole."""
        factors = factoring.primes(self._N_2)
        for p_1, lam_1 in with_lambda(self._N_1, possible_primes(factors)):
            for lam_2 in _lambdas(self._N_2, factors, MOST_CHOICES):
                if p_2 := _partner(p_1, lam_1, lam_2):
                    yield p_1, p_2

    def second_prime(self, factoring: Factoring) -> int | None:
        """A small prime may pass by chance, and one whose square divides N_1 may be a's."""
        found = (p for p, _ in self._second_primes(factoring.primes(self._N_2)))
        return max((p for p in found if p > TRIAL_LIMIT and self._N_1 % p**2), default=None)

    def _second_primes(self, factors: Mapping[int, int]) -> Iterator[tuple[int, int]]:
        """Each p_2 with its λ_2. It divides λ_2 − 1 and N_1, and leaves room for the entries."""
        c, b = self._R_2
        for lam in _lambdas(self._N_2, factors, MOST_GUESSES):
            least = isqrt(self._N_2 // lam) * max(6 * b, 3 * c)
            if (multiple := gcd(lam - 1, self._N_1)) > least:
                yield from ((p, lam) for p in possible_primes(small_factors(multiple)) if p > least)


def _partner(p: int, lam: int, other_lam: int) -> int | None:
    """The other prime, from λ_1 + λ_2 = p_1 p_2 + 1."""
    other, rest = divmod(lam + other_lam - 1, p)
    return None if rest or lam % other else other


def _lambdas(N: int, factors: Mapping[int, int], most: int) -> list[int]:
    """N over each square that these factors make. The least are the likeliest."""
    found = [N // prod(q ** (exponent // 2 * 2) for q, exponent in factors.items())]
    for q, exponent in factors.items():
        squares = [q ** (2 * i) for i in range(exponent // 2 + 1)]
        found = sorted(lam * square for lam in found for square in squares)[:most]
    return found
