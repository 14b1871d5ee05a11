"""Section 2 of the paper, as printed: Algorithm A and the gcds.

Algorithm A divides, so it takes entries from a field: `rationals(B)`, or rational functions
in the symbolic proofs.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from gmpy2 import gcd, mpq

from .errors import NotRecovered
from .scheme import Matrix, Vector

Rows = Sequence[Sequence[Any]]


def rationals(B: Matrix) -> Rows:
    return [[mpq(entry) for entry in row] for row in B]


def step_1(B: Rows) -> Iterator[Rows]:
    """Yield the rows at stages i = n, n−1, …, 1. Stage n is B itself, and stage 1 is ΛP."""
    n, b = len(B), list(B)
    for i in reversed(range(n)):
        for j in reversed(range(i + 1, n)):
            ratio = b[j][i] / b[j][j]
            b[i] = [b_ik - ratio * b_jk for b_ik, b_jk in zip(b[i], b[j])]
        if not b[i][i]:
            raise NotRecovered(f"B is not a public key: elimination leaves 0 at row {i + 1}")
        yield list(b)


def step_2(b: Rows) -> tuple[list[Any], Rows]:
    """Split ΛP into λ_1 … λ_n and P."""
    lam = [row[i] for i, row in enumerate(b)]
    return lam, [[entry / lam[i] for entry in row] for i, row in enumerate(b)]


def algorithm_a(B: Rows) -> tuple[list[Any], Rows]:
    for b in step_1(B):
        reduced = b
    return step_2(reduced)


def gcds(lam: Vector) -> list[int]:
    """d_i = gcd(λ_1, …, λ_i − 1, …, λ_n), a multiple of p_i."""
    return [int(gcd(lam[i] - 1, *lam[:i], *lam[i + 1 :])) for i in range(len(lam))]
