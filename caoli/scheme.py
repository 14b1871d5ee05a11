"""Section 1 of the paper: its formulas, on arguments that are taken to be valid.

`keys.py` checks arguments and returns plain ints; here they may be gmpy2's. The matrix formulas
only add and multiply, so the symbolic proofs run this same code on polynomials.
"""

from collections.abc import Iterable, Sequence
from math import prod
from operator import mul

from gmpy2 import invert, isqrt, mpz, powmod

Vector = Sequence[int]
Matrix = Sequence[Sequence[int]]


def dot(u: Iterable[int], v: Iterable[int]) -> int:
    """Σ u_i v_i, as far as the shorter one goes."""
    return sum(map(mul, u, v))


def lambdas(primes: Vector) -> list[int]:
    """λ_i = m_i' m_i, so that λ_i ≡ δ_ij (mod p_j): eq. 1."""
    M = prod(map(mpz, primes))
    return [invert(M // p, p) * (M // p) for p in primes]


def bound(primes: Vector, d: int) -> int:
    """⌊β⌋, where β = min √(p_i / (i(i+1)d)): eq. 2."""
    return min(int(isqrt(p // (i * (i + 1) * d))) for i, p in enumerate(primes, 1))


def product(P1: Matrix, P2: Matrix) -> list[list[int]]:
    """P = P_1 P_2."""
    columns = list(zip(*P2))
    return [[dot(row, column) for column in columns] for row in P1]


def public_matrix(lam: Vector, P: Matrix) -> list[list[int]]:
    """B = Pᵀ Λ P. As P is lower-triangular, b_ij = b_ji = Σ_(k≥i) λ_k p_ki p_kj for j ≤ i."""
    n, columns = len(P), list(zip(*P))
    lower = []
    for i in range(n):
        weights = [lam[k] * P[k][i] for k in range(i, n)]
        lower.append([dot(weights, column[i:]) for column in columns[: i + 1]])
    return [[lower[max(i, j)][min(i, j)] for j in range(n)] for i in range(n)]


def encrypt(B: Matrix, x: Vector) -> int:
    """y = x B xᵀ."""
    return dot(x, (dot(row, x) for row in B))


def transform(P: Matrix, x: Vector) -> list[int]:
    """z = x Pᵀ."""
    return [dot(row, x) for row in P]


def diagonal_form(lam: Vector, z: Vector) -> int:
    """z Λ zᵀ = Σ λ_k z_k², which is y again."""
    return dot(lam, (z_k * z_k for z_k in z))


def root(y: int, p: int) -> int:
    """The z with z² ≡ y (mod p) and z < p/2, if y is a square: eq. 3 and eq. 4."""
    z = int(powmod(y, (p + 1) // 4, p))
    return min(z, p - z)


def decrypt(primes: Vector, P: Matrix, y: int) -> list[int]:
    """x = z (Pᵀ)⁻¹ by forward substitution: eq. 5. Meaningless unless y is a ciphertext."""
    x: list[int] = []
    for k, (p, row) in enumerate(zip(primes, P)):
        x.append((root(y, p) - dot(row, x)) // row[k])
    return x
