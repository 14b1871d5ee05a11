"""Candidates for the primes of a key with n = 2 and any diagonals. The caller checks each.

With P = [[a, 0], [c, b]] and g = gcd(b, c), B gives N_1 = λ_1 a² and N_2 = λ_2 g².
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import islice, product
from math import prod

from gmpy2 import gcd, isqrt

from ..errors import NotRecovered
from ..scheme import Matrix, Vector
from .diagonals import MOST_CHOICES
from .divisors import TRIAL_LIMIT, coprime_part, possible_primes, small_factors
from .factoring import Factoring
from .rows import last_rows, with_lambda

MOST_GUESSES = 2**12  # For a and for g. Each guess at g costs a gcd.
# N_1/p_2 has about three times a prime's bits. Past this, curves seldom find the factors of a.
HOPEFUL_BITS = 640
SHARE_WITHOUT_HOPE = Fraction(1, 8)


def second_prime(B: Matrix, factoring: Factoring) -> int | None:
    """The one candidate for p_2, if n = 2 and there is just one. Without p_1 it is not proved."""
    found = None
    with suppress(NotRecovered):
        found = Pair(B).second_prime(factoring) if len(B) == 2 else None
    return found


class Pair:
    """search.py makes one for a matrix with n = 2, and asks it for candidates in three ways."""

    def __init__(self, B: Matrix) -> None:
        (self._N_1, _), (self._N_2, self._R_2) = last_rows(B, 2)
        # Each of the two exceeds both primes, and is below the fourth power of the larger.
        if max(self._N_1, self._N_2) >= min(self._N_1, self._N_2) ** 4:
            raise NotRecovered("B is not a public key: its pivots are too far apart in size")

    def by_trial(self) -> Iterator[Vector]:
        """Every key whose a and g have only small factors."""
        return self._with_squares_of_N_1(small_factors(self._N_1))

    def through_N_1(self, factoring: Factoring) -> Iterator[Iterator[Vector]]:
        """The candidates after each step of elliptic curves on N_1/p_2, whose square part is a².

        The factors of a are at most β, so curves find them long before they would split N_2.
        """
        if not self._seconds_by_trial:
            return
        rest = coprime_part(
            self._N_1, prod(p for p, _ in self._seconds_by_trial if p > TRIAL_LIMIT)
        )
        is_hopeful = rest.bit_length() <= HOPEFUL_BITS
        curves = factoring.by_curves_alone(Fraction(1) if is_hopeful else SHARE_WITHOUT_HOPE)
        yield self._with_squares_of_N_1(curves.pieces(rest))
        while curves.deepen():
            yield self._with_squares_of_N_1(curves.pieces(rest))

    def candidates(self, factoring: Factoring) -> Iterator[Vector]:
        """Every key, once N_2 is factored whole."""
        factors = factoring.primes(self._N_2)
        for p_1, lam_1 in with_lambda(self._N_1, possible_primes(factors)):
            for lam_2 in _lambdas(self._N_2, factors, MOST_CHOICES):
                if p_2 := _partner(p_1, lam_1, lam_2):
                    yield p_1, p_2

    def second_prime(self, factoring: Factoring) -> int | None:
        """Any other large factor is a rival, even one that is composite: p_2 may be in it."""
        large = {
            factor
            for _, least, factors in self._guesses(factoring.primes(self._N_2))
            for factor in factors
            if factor > max(least, TRIAL_LIMIT)  # A small prime may pass by chance.
        }
        if len(large) != 1:
            return None
        # A prime whose square divides N_1 may be a factor of a.
        return next((p for p in possible_primes(large) if self._N_1 % p**2), None)

    @cached_property
    def _seconds_by_trial(self) -> list[tuple[int, int]]:
        """Each p_2 with its λ_2, for a g that has only small factors."""
        guesses = self._guesses(small_factors(self._N_2))
        return [
            (p, lam)
            for lam, least, factors in guesses
            for p in possible_primes(factors)
            if p > least
        ]

    def _guesses(self, factors: Mapping[int, int]) -> Iterator[tuple[int, int, dict[int, int]]]:
        """Each λ_2 that these factors of N_2 allow, a floor for its p_2, and where p_2 must be.

        p_2 divides λ_2 − 1 and N_1, and leaves room for the entries of P.
        """
        c, b = self._R_2
        for lam in _lambdas(self._N_2, factors, MOST_GUESSES):
            least = isqrt(self._N_2 // lam) * max(6 * b, 3 * c)
            multiple = gcd(lam - 1, self._N_1)
            if multiple > least:
                yield lam, least, small_factors(multiple)

    def _with_squares_of_N_1(self, factors: Mapping[int, int]) -> Iterator[Vector]:
        """Every key whose a is made of these factors, and whose g has only small ones."""
        firsts = _lambdas(self._N_1, factors, MOST_GUESSES)
        for (p_2, lam_2), lam_1 in islice(product(self._seconds_by_trial, firsts), MOST_CHOICES):
            if p_1 := _partner(p_2, lam_2, lam_1):
                yield p_1, p_2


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
