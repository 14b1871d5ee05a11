"""The plaintext for any d, from square roots. With w_k = R_k·x, y = Σ N_k w_k².

So w_k² ≡ y/N_k (mod h_k), and w_k is the least number that solves this.
"""

from functools import cached_property

from gmpy2 import gcd, invert, isqrt, isqrt_rem

from ..scheme import Matrix, diagonal_form, dot, root
from .divisors import possible_primes, small_factors
from .rows import lambdas_by_convergents, last_rows, shared_by_the_others


class Roots:
    """plaintext.py makes one for a key whose digits are too large to try one by one."""

    def __init__(self, B: Matrix) -> None:
        self._rows = last_rows(B, len(B))
        self._N = [row.N for row in self._rows]
        self._moduli = shared_by_the_others(self._N)
        self._inverses = list(map(invert, self._N, self._moduli))

    def find(self, y: int) -> list[int] | None:
        """The block, if it is found. It then encrypts to y."""
        squares = [y % m * inverse % m for m, inverse in zip(self._moduli, self._inverses)]
        w = [0] * len(squares)
        missing = []
        for k, square in enumerate(squares):
            whole, rest = isqrt_rem(square)
            if rest or self._moduli[k] == 1:
                missing.append(k)
            else:
                w[k] = whole
        for k in list(missing):
            if len(missing) > 1 and (found := self._by_a_prime(k, squares[k])) is not None:
                w[k] = found
                missing.remove(k)
        left = y - diagonal_form(self._N, w)
        if missing and left > 0:
            w[missing[0]] = isqrt(left // self._N[missing[0]])
            left = y - diagonal_form(self._N, w)
        return None if left else self._digits(w)

    def _by_a_prime(self, k: int, square: int) -> int | None:
        """The root modulo any prime of h_k is right, if it is a root modulo h_k too."""
        roots = (root(square, p) for p in self._primes[k][:1])
        return next((w for w in roots if w * w % self._moduli[k] == square), None)

    @cached_property
    def _primes(self) -> list[list[int]]:
        """For each k, the primes of h_k that show in it or in a gcd(h_k, λ_k − 1, λ_i)."""
        lambdas = [list(lambdas_by_convergents(N, m)) for N, m in zip(self._N, self._moduli)]
        found = []
        for k, m in enumerate(self._moduli):
            others = [lam for each in lambdas[:k] + lambdas[k + 1 :] for lam in each]
            own = [gcd(m, lam - 1) for lam in lambdas[k]]
            holders = {m, *own, *(gcd(holder, lam) for holder in own for lam in others)}
            found.append(possible_primes({q for each in holders for q in small_factors(each)}))
        return found

    def _digits(self, w: list[int]) -> list[int] | None:
        x: list[int] = []
        for w_k, (_, R) in zip(w, self._rows):
            digit, rest = divmod(w_k - dot(R, x), R[-1])
            if rest or digit < 0:
                return None
            x.append(int(digit))
        return x
