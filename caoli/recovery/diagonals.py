"""Candidates for the primes of a key with n ≥ 3 and any diagonals. The caller checks each.

If the numbers that are asked of `factoring` are factored whole, every key with this B is there.
"""

from collections.abc import Iterator
from itertools import islice, product
from math import prod

from gmpy2 import gcd

from ..errors import NotRecovered
from ..scheme import Matrix, Vector
from .divisors import coprime_part, possible_primes, prime_multiples
from .factoring import Factoring
from .rows import lambdas_by_convergents, last_rows, shared_by_the_others, with_lambda

# Only a crafted matrix has more choices than this, and it must not keep us for ever.
MOST_CHOICES = 2**16


class Corner:
    """The last rows of B, eliminated, and a multiple of each prime."""

    def __init__(self, B: Matrix, size: int) -> None:
        rows = last_rows(B, size)
        top = len(B) - len(rows)
        diagonal = [B[k][k] for k in range(top)]
        N = [row.N for row in rows]
        multiples = prime_multiples(diagonal + N)[:top] + shared_by_the_others(N)
        # p_k divides neither b_kk nor r_kk.
        self._multiples = list(map(coprime_part, multiples, diagonal + [row.R[-1] for row in rows]))
        if min(self._multiples) == 1:
            raise NotRecovered("B is not a public key: its pivots share no primes as a key's do")
        self._N = dict(enumerate(N, top))
        # For each row of the corner, its multiple and any smaller one that convergents give.
        self._holders = {
            k: [m, *(gcd(m, lam - 1) for lam in lambdas_by_convergents(self._N[k], m))]
            for k, m in enumerate(self._multiples[top:], top)
        }

    def candidates(self, factoring: Factoring) -> Iterator[Vector]:
        """One prime of the corner frees its λ_k of g_k², and λ_k cleans the other multiples."""
        for k, holders in self._holders.items():
            known = {q for holder in holders for q in factoring.primes(holder)}
            for p, lam in with_lambda(self._N[k], possible_primes(known)):
                cleaned = (gcd(m, lam) for j, m in enumerate(self._multiples) if j != k)
                others = [possible_primes(factoring.primes(m)) for m in cleaned]
                for choice in islice(product(*others), MOST_CHOICES // len(self._multiples)):
                    inverse, rest = divmod(lam, prod(choice))
                    if not rest and inverse < p:  # It is m_k'.
                        yield (*choice[:k], p, *choice[k:])
