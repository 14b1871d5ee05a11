"""A starting point. Fill in an operation, then run: caoli verify --against starter.py

An operation that is missing, or raises NotImplementedError, is reported as not run.
"""

from math import prod

Vector = list[int]
Matrix = list[list[int]]


def lambdas(primes: Vector) -> Vector:
    """λ_i = m_i' m_i, where m_i is the product of the other primes and m_i' inverts it mod p_i."""
    M = prod(primes)
    return [M // p * pow(M // p, -1, p) for p in primes]


def bound(primes: Vector, d: int) -> int:
    """The floor of the least √(p_i / (i(i+1)d)), for i from 1."""
    raise NotImplementedError


def public_key(primes: Vector, P1: Matrix, P2: Matrix) -> Matrix:
    """B = P2ᵀ P1ᵀ Λ P1 P2."""
    raise NotImplementedError


def encrypt(B: Matrix, x: Vector) -> int:
    """y = x B xᵀ."""
    raise NotImplementedError


def decrypt(primes: Vector, P1: Matrix, P2: Matrix, y: int) -> Vector:
    """The x that encrypts to y."""
    raise NotImplementedError


def algorithm_a(B: Matrix) -> tuple[Vector, Matrix]:
    """The λ_i, and P = P1 P2."""
    raise NotImplementedError


def gcds(lambdas: Vector) -> Vector:
    """d_i = gcd(λ_1, …, λ_i − 1, …, λ_n), for n ≥ 2."""
    raise NotImplementedError


def recover(B: Matrix) -> tuple[Vector, Matrix]:
    """The primes and P, for n ≥ 2."""
    raise NotImplementedError
