"""A key and a message, with the right answers worked out from the definitions.

The answers come from Python's own inverse and full matrix products, never from the code under test.
"""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import product
from math import isqrt, prod
from operator import mul
from typing import Any

from gmpy2 import gcd, is_prime, mpz

from ..implementations.operations import EIGHT
from ..integers import literal, tuples
from ..scheme import Matrix, Vector


@lru_cache(maxsize=16)
def crt_basis(primes: Vector) -> tuple[int, ...]:
    """The least λ_i ≡ δ_ij (mod p_j)."""
    M = prod(primes)
    return tuple(M // p * pow(M // p, -1, p) for p in primes)


def _apply(A: Matrix, v: Vector) -> tuple[int, ...]:
    return tuple([sum(map(mul, row, v)) for row in A])


def _times(A: Matrix, B: Matrix) -> tuple[tuple[int, ...], ...]:
    columns = list(zip(*B))
    return tuple([_apply(columns, row) for row in A])


_product = lru_cache(maxsize=16)(_times)


def gram(lam: Vector, P: Matrix) -> Matrix:
    """Pᵀ Λ P."""
    scaled = [[l * entry for entry in row] for l, row in zip(map(mpz, lam), P)]
    return tuple([tuple(map(int, row)) for row in _times(list(zip(*P)), scaled)])


_public = lru_cache(maxsize=16)(gram)


def _is_a_row(row: object, n: int) -> bool:
    if not isinstance(row, tuple | list):
        return False
    return len(row) == n and all(isinstance(entry, int) for entry in row)


@dataclass(frozen=True)
class Case:
    """All in tuples. A chosen case has the `reason` that it was chosen."""

    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int
    x: Vector
    reason: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        if list in (type(self.primes), type(self.P1), type(self.P2), type(self.x)):
            names = ("primes", "P1", "P2", "x")  # A person who writes a case may give lists.
            vars(self).update({name: tuples(getattr(self, name)) for name in names})

    def __str__(self) -> str:
        names = ("primes", "P1", "P2", "d", "x")
        return ", ".join(f"{name} = {literal(getattr(self, name))}" for name in names)

    @property
    def n(self) -> int:
        return len(self.primes)

    @property
    def bits(self) -> int:
        """The length of its longest prime, which is what --max-bits limits."""
        return max(self.primes).bit_length()

    @property
    def has_unit_diagonals(self) -> bool:
        return all(P[i][i] == 1 for P in (self.P1, self.P2) for i in range(self.n))

    @cached_property
    def lambdas(self) -> Vector:
        return crt_basis(self.primes)

    @property
    def M(self) -> int:
        return prod(self.primes)

    @property
    def inverses(self) -> Vector:
        """The m_i'."""
        M = self.M
        return tuple(lam // (M // p) for lam, p in zip(self.lambdas, self.primes))

    @cached_property
    def quotients(self) -> Vector:
        """⌊p_i / (i(i+1)d)⌋, the least of which sets β."""
        return tuple(p // (i * (i + 1) * self.d) for i, p in enumerate(self.primes, 1))

    @property
    def beta(self) -> int:
        return isqrt(min(self.quotients))

    @cached_property
    def P(self) -> Matrix:
        return _product(self.P1, self.P2)

    @cached_property
    def B(self) -> Matrix:
        return _public(self.lambdas, self.P)

    @cached_property
    def z(self) -> Vector:
        return _apply(self.P1, _apply(self.P2, self.x))

    @cached_property
    def y(self) -> int:
        """z Λ zᵀ. The claim ciphertext-form checks that this is x B xᵀ."""
        return sum(lam * z * z for lam, z in zip(self.lambdas, self.z))

    @cached_property
    def gcds(self) -> Vector:
        lam = list(map(mpz, self.lambdas))
        return tuple(int(gcd(*(l - (i == j) for j, l in enumerate(lam)))) for i in range(self.n))

    @cached_property
    def recoveries(self) -> list[tuple[Vector, Matrix]]:
        """(primes, P), and then any other primes with the same B. Only those below n can vary."""
        small = [q for q in range(3, self.n, 4) if is_prime(q)]
        choices = [
            [p, *(q for q in small if p < self.n and q != p and self.gcds[i] % q == 0)]
            for i, p in enumerate(self.primes)
        ]
        lists = (primes for primes in product(*choices) if len(set(primes)) == self.n)
        return [(primes, self.P) for primes in lists if crt_basis(primes) == self.lambdas]

    def arguments(self, operation: str) -> tuple[Any, ...]:
        """What one of the eight operations is given."""
        return tuple(getattr(self, name) for name in EIGHT[operation].takes)

    def answers(self, operation: str) -> list[Any]:
        """Every right result of one of the eight operations."""
        if operation == "recover":
            return self.recoveries
        values = tuple(getattr(self, name) for name in EIGHT[operation].returns)
        return [values if len(values) > 1 else values[0]]

    def is_right(self, operation: str, result: Any) -> bool:
        return result in self.answers(operation)

    def is_valid(self) -> bool:
        """Within the scheme's bounds. The primes are taken to be primes ≡ 3 (mod 4)."""
        entries = [entry for P in (self.P1, self.P2) for row in P for entry in row]
        return (
            len(set(self.primes)) == self.n > 0
            and 0 <= min(self.x) <= max(self.x) <= self.d
            and 0 <= min(entries) <= max(entries) <= self.beta
            and all(self.P1[i][i] and self.P2[i][i] for i in range(self.n))
        )

    def has_its_shape(self) -> bool:
        """Whether it is made of ints, in two n × n matrices and a message of n digits."""
        if not all(isinstance(P, tuple | list) and len(P) == self.n for P in (self.P1, self.P2)):
            return False
        rows = (self.primes, self.x, (self.d,) * self.n, *self.P1, *self.P2)
        return self.n > 0 and all(_is_a_row(row, self.n) for row in rows)

    def is_of_the_scheme(self) -> bool:
        """As `is_valid`, for a case that a person has written, and of which nothing is assumed."""
        return (
            self.has_its_shape()
            and not any(any(P[i][i + 1 :]) for P in (self.P1, self.P2) for i in range(self.n))
            and all(p % 4 == 3 and is_prime(p, 1) for p in self.primes)
            and self.d >= 1
            and self.is_valid()
        )
