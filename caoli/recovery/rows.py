"""What B gives away at once: B = Rᵀ diag(N) R, where row k of P is g_k R_k and N_k = λ_k g_k²."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from gmpy2 import gcd, is_square, mpz

from ..errors import NotRecovered
from ..scheme import Matrix, Vector, dot, root
from .divisors import coprime_part


class Row(NamedTuple):
    """R has no common factor, and ends at the diagonal."""

    N: int
    R: Vector


def last_rows(B: Matrix, count: int) -> list[Row]:
    """By elimination from the bottom, in about count² n operations."""
    found: list[Row] = []
    columns: list[list[int]] = [[] for _ in B]
    for k in range(len(B))[::-1][:count]:
        weights = [row.N * row.R[k] for row in found]
        left = [mpz(B[k][j]) - dot(weights, columns[j]) for j in range(k + 1)]  # N_k r_kk R_k
        common = gcd(*left)
        if left[k] <= 0 or common % (left[k] // common):
            raise NotRecovered(f"B is not a public key: elimination finds no λ in row {k + 1}")
        R = [entry // common for entry in left]
        found.append(Row(common // R[k], R))
        for column, entry in zip(columns, R):
            column.append(entry)
    return found[::-1]


def shared_by_the_others(N: Vector) -> list[int]:
    """h_k: the part of gcd(N_j : j ≠ k) that is coprime to N_k. For n ≥ 2, p_k divides it."""
    before, after = ([*accumulate(values, gcd, initial=0)] for values in (N, N[::-1]))
    others = (gcd(before[k], after[len(N) - 1 - k]) or 1 for k in range(len(N)))
    return list(map(coprime_part, others, N))


def lambdas_by_convergents(N_k: int, h_k: int) -> Iterator[int]:
    """λ_k is among these if g_k² h_k < p_k²/2.

    For each convergent u/v of N_k/h_k that is below it, `rest` is v N_k − u h_k.
    """
    rest = N_k % h_k
    v = 1
    other_rest = h_k
    other_v = 0
    while rest and 2 * v * v < h_k:
        square, fraction = divmod(rest, v)
        if not fraction and is_square(square) and N_k % square == 0:
            yield N_k // square
        times, other_rest = divmod(other_rest, rest)
        other_v += times * v
        times, rest = divmod(rest, other_rest or rest)
        v += times * other_v


def with_lambda(N_k: int, primes: Vector) -> Iterator[tuple[int, int]]:
    """Each prime that could be p_k, with the λ_k that it implies: N_k ≡ g_k² (mod p_k)."""
    for p in primes:
        square = root(N_k, p) ** 2
        if square and N_k % square == 0:
            yield p, N_k // square
