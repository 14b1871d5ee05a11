"""Keys whose numbers are symbols, for running the reference's own code on all values at once."""

from functools import cache
from types import SimpleNamespace

from sympy import QQ, ZZ, field, ring


@cache
def symbolic_key(n, matrices=("p",), general_diagonals=False, divisible=False):
    """λ, x, β, d and the named lower-triangular matrices, as polynomials.

    If `divisible` they are rational functions. A proof then holds wherever its divisors, which are
    λ_i and p_ii, are not zero: that is, for every key.
    """
    cells = [(i, j) for i in range(n) for j in range(i + general_diagonals)]
    names = ["beta", "d", *(f"{letter}{i}" for letter in "lx" for i in range(n))]
    names += [f"{name}{i}_{j}" for name in matrices for i, j in cells]
    domain, *generators = field(names, QQ) if divisible else ring(names, ZZ)
    symbol = dict(zip(names, generators))

    def matrix(name):
        return [
            [symbol.get(f"{name}{i}_{j}", domain(int(i == j))) for j in range(n)] for i in range(n)
        ]

    return SimpleNamespace(
        beta=symbol["beta"],
        d=symbol["d"],
        lam=[symbol[f"l{i}"] for i in range(n)],
        x=[symbol[f"x{i}"] for i in range(n)],
        **{name: matrix(name) for name in matrices},
    )


def times(*factors):
    """The matrix product, from its definition."""
    left, *rest = factors
    for right in rest:
        left = [[sum(a * b for a, b in zip(row, col)) for col in zip(*right)] for row in left]
    return left


def transposed(matrix):
    return [list(column) for column in zip(*matrix)]


def diagonal(values):
    return [[value * int(i == j) for j in range(len(values))] for i, value in enumerate(values)]
