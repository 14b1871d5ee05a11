"""Candidates for the primes of a key whose diagonals exceed 1. The caller checks each against B.

Elimination gives D_k = λ_k p_kk² in place of λ_k. If the numbers that are asked of `factoring`
are factored whole, the primes of every key with this B are among the candidates.
"""

from collections.abc import Iterator
from heapq import nsmallest
from itertools import islice, product
from math import prod

from gmpy2 import gcd, mpq

from . import attack
from .errors import NotRecovered
from .factoring import Factoring
from .factors import coprime_part, prime_multiples
from .scheme import Matrix, Vector, root

# The diagonal isolates every prime but the last few, so only this corner is eliminated.
CORNER = 4
# Only a crafted matrix has more choices than this, and it must not keep us for ever.
MOST_CHOICES = 2**16


def candidates(B: Matrix, factoring: Factoring) -> Iterator[Vector]:
    return _two_primes(B, factoring) if len(B) == 2 else _more_primes(B, factoring)


def _two_primes(B: Matrix, factoring: Factoring) -> Iterator[Vector]:
    """With P = [[a, 0], [c, b]] and g = gcd(b, c), B gives D_1 = λ_1 a² and N = λ_2 g²."""
    D_1, D_2 = _pivots(B)
    N = D_2 // mpq(B[1][0], D_2).denominator ** 2  # This is exact, because D_1 is an integer.
    # Each of the two exceeds both primes, and is below the fourth power of the larger.
    if max(D_1, N) >= min(D_1, N) ** 4:
        raise NotRecovered("B is not a public key: its pivots are too far apart in size")
    factors = factoring.primes(N)
    roots = [1]  # The greatest g is the likeliest, so these are what it may be divided by.
    for q, exponent in factors.items():
        powers = [q**i for i in range(exponent // 2 + 1)]
        roots = nsmallest(MOST_CHOICES, (h * power for h in roots for power in powers))
    least = N // prod(q ** (exponent // 2 * 2) for q, exponent in factors.items())
    for p_1, lam_1 in _with_lambda(D_1, _possible(N, factoring)):
        for h in roots:
            p_2, rest = divmod(lam_1 + least * h**2 - 1, p_1)  # λ_1 + λ_2 = p_1 p_2 + 1
            if not rest and lam_1 % p_2 == 0:
                yield p_1, p_2


def _more_primes(B: Matrix, factoring: Factoring) -> Iterator[Vector]:
    n = len(B)
    top = max(n - CORNER, 0)
    # D_k ≡ p_kk² (mod p_k) for every k, and in the corner D_k = λ_k p_kk² exactly.
    D = [B[k][k] for k in range(top)] + _pivots([row[top:] for row in B[top:]])
    corner = range(top, n)
    multiples = prime_multiples(D)[:top] + [gcd(*D[top:k], *D[k + 1 :]) for k in corner]
    multiples = list(map(coprime_part, multiples, D))
    if min(multiples) == 1:
        raise NotRecovered("B is not a public key: its pivots do not share primes as a key's do")

    # One prime of the corner frees its λ_k of p_kk², and that λ_k cleans the other multiples.
    for k in corner:
        for p, lam in _with_lambda(D[k], _possible(multiples[k], factoring)):
            others = [_possible(gcd(m, lam), factoring) for m in multiples[:k] + multiples[k + 1 :]]
            for choice in islice(product(*others), MOST_CHOICES // n):
                inverse, rest = divmod(lam, prod(choice))
                if not rest and inverse < p:  # It is m_k'.
                    yield (*choice[:k], p, *choice[k:])


def _pivots(B: Matrix) -> list[int]:
    pivots, _ = attack.algorithm_a(attack.rationals(B))
    if any(pivot.denominator != 1 or pivot < 0 for pivot in pivots):
        raise NotRecovered("B is not a public key: a pivot is not a positive integer")
    return [pivot.numerator for pivot in pivots]


def _possible(multiple: int, factoring: Factoring) -> list[int]:
    """Its known prime factors ≡ 3 (mod 4). The largest comes first, as it is the likeliest."""
    return sorted((q for q in factoring.primes(multiple) if q % 4 == 3), reverse=True)


def _with_lambda(D_k: int, primes: Vector) -> Iterator[tuple[int, int]]:
    """Each prime that could be p_k, with the λ_k that it implies."""
    for p in primes:
        square = root(D_k, p) ** 2
        if square and D_k % square == 0:
            yield p, D_k // square
