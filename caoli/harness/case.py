"""A key and a message, with the right answers worked out from the definitions.

The answers come from SymPy's CRT and from full matrix products, never from the code under test.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import gcd, isqrt, prod
from operator import mul
from typing import Any

from sympy import ZZ
from sympy.ntheory import isprime
from sympy.ntheory.modular import crt1

from ..integers import literal
from ..scheme import Matrix, Vector


@lru_cache(maxsize=16)
def crt_basis(primes: tuple[int, ...]) -> list[int]:
    """The least λ_i ≡ δ_ij (mod p_j)."""
    _, cofactors, inverses = crt1(list(map(ZZ, primes)))
    return [int(m * inverse) for m, inverse in zip(cofactors, inverses)]


def _apply(A: Matrix, v: Vector) -> list[int]:
    return [sum(map(mul, row, v)) for row in A]


def _times(A: Matrix, B: Matrix) -> list[list[int]]:
    columns = list(zip(*B))
    return [_apply(columns, row) for row in A]


_product = lru_cache(maxsize=16)(_times)


def gram(lam: Vector, P: Matrix) -> Any:
    """Pᵀ Λ P."""
    scaled = [[ZZ(l) * entry for entry in row] for l, row in zip(lam, P)]
    return [list(map(int, row)) for row in _times(list(zip(*P)), scaled)]


@lru_cache(maxsize=16)
def _public(primes: tuple[int, ...], P1: Matrix, P2: Matrix) -> Any:
    return gram(crt_basis(primes), _product(P1, P2))


@dataclass(frozen=True)
class Case:
    primes: tuple[int, ...]
    P1: Matrix
    P2: Matrix
    d: int
    x: Vector

    def __str__(self) -> str:
        names = ("primes", "P1", "P2", "d", "x")
        return ", ".join(f"{name} = {literal(getattr(self, name))}" for name in names)

    @property
    def n(self) -> int:
        return len(self.primes)

    @property
    def lambdas(self) -> list[int]:
        return crt_basis(self.primes)

    @property
    def inverses(self) -> list[int]:
        """The m_i'."""
        M = prod(self.primes)
        return [pow(M // p, -1, p) for p in self.primes]

    @cached_property
    def beta(self) -> int:
        return min(isqrt(p // (i * (i + 1) * self.d)) for i, p in enumerate(self.primes, 1))

    @cached_property
    def P(self) -> Any:
        return _product(self.P1, self.P2)

    @cached_property
    def B(self) -> Any:
        return _public(self.primes, self.P1, self.P2)

    @cached_property
    def z(self) -> list[int]:
        return _apply(self.P1, _apply(self.P2, self.x))

    @cached_property
    def y(self) -> int:
        """z Λ zᵀ. The claim ciphertext-form checks that this is x B xᵀ."""
        return sum(lam * z * z for lam, z in zip(self.lambdas, self.z))

    @cached_property
    def gcds(self) -> list[int]:
        lam = self.lambdas
        return [gcd(*(l - (i == j) for j, l in enumerate(lam))) for i in range(self.n)]

    def is_recovered_by(self, answer: Any) -> bool:
        """Whether (primes, P) is this key, or one with other primes and the same B."""
        match answer:
            case [list(primes), P] if P == self.P and len(primes) == self.n:
                # Dividing d_i comes first: it keeps the primality test off huge numbers.
                return (
                    all(
                        isinstance(q, int) and q % 4 == 3 and d_i % q == 0 and isprime(q)
                        for q, d_i in zip(primes, self.gcds)
                    )
                    and crt_basis(tuple(primes)) == self.lambdas
                )
        return False

    def edges(self) -> Iterator[str]:
        """The corners of the input space that this case touches."""
        n, d, beta, primes = self.n, self.d, self.beta, self.primes
        entries = {e for P in (self.P1, self.P2) for i, row in enumerate(P) for e in row[:i]}
        # With unit diagonals, p_kj is at most 2β + (k − j − 1)β² for j < k.
        highest = [d * (1 + 2 * k * beta + k * (k - 1) // 2 * beta**2) for k in range(n)]
        reached = {
            "n = 1": n == 1,
            "n = 2": n == 2,
            "n ≥ 12": n >= 12,
            "the prime 3": 3 in primes,
            "a prime of 512 bits or more": max(primes).bit_length() >= 512,
            "the smallest prime for its position": any(
                p - i * (i + 1) * d < 64 and not any(map(isprime, range(i * (i + 1) * d | 3, p, 4)))
                for i, p in enumerate(primes, 1)
            ),
            "primes out of order": list(primes) != sorted(primes),
            "β = 1": beta == 1,
            "β past 2⁵³": beta > 2**53,
            "an entry at 0": 0 in entries,
            "an entry at β": beta in entries,
            "a diagonal above 1": any(self.P1[i][i] * self.P2[i][i] > 1 for i in range(n)),
            "d = 1": d == 1,
            "d past 2³²": d > 2**32,
            "the zero message": not any(self.x),
            "the all-d message": set(self.x) == {d},
            "z_k = 0": 0 in self.z,
            "z_k at its maximum": any(z == most for z, most in zip(self.z[1:], highest[1:])),
        }
        yield from (edge for edge, touched in reached.items() if touched)
        if n > 1:
            # k = (Σλ − 1)/M is nearly always coprime to some m_j', which spares the gcds.
            k = (sum(self.lambdas) - 1) // prod(primes)
            if sum(gcd(k, lam) > 1 for lam in self.lambdas) >= n - 1:
                for p, d_i in zip(primes, self.gcds):
                    if d_i != p:
                        yield f"d_i = {d_i // p}p_i"
                        yield "d_i ≠ p_i, with p_i " + ("below n" if p < n else "from n up")
