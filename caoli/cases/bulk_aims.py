"""Changing one entry or digit, so that a value derived from it has a shape.

The result may pass a bound. The caller then keeps the case as it was.
"""

from collections.abc import Callable
from dataclasses import replace
from math import isqrt

from ..scheme import Matrix
from .case import Case
from .matrices import identity
from .shaped_numbers import Stock


def z(stock: Stock, case: Case) -> Case:
    k = stock.rng.randrange(case.n)
    return _with_z(case, k, stock.at_most(case.d * case.P[k][k]))


def z_past_root(stock: Stock, case: Case) -> Case:
    """z² is just below or above a small multiple of p, so that y mod p is nearly a square."""
    k = stock.rng.randrange(case.n)
    multiple = stock.rng.choice((1, 1, 1, 2, stock.number(8)))
    return _with_z(case, k, isqrt(multiple * case.primes[k]) + stock.chance(60))


def residue(stock: Stock, case: Case) -> Case:
    """y mod p_1 has a shape. Only d near p_1/2 leaves room for its root."""
    p = case.primes[0]
    root = pow(stock.at_most(p - 1), (p + 1) // 4, p) if p.bit_length() < 300 else 0
    wide = Case(case.primes[:1], ((1,),), ((1,),), p // 2, (min(root, p - root),))
    return wide if stock.chance(30) else _with_z(case, 0, wide.x[0])


def y(stock: Stock, case: Case) -> Case:
    """The last digit brings y as near to a shaped number as it can come."""
    lam = case.lambdas[-1]
    least = _with_z(case, case.n - 1, 0)
    rest = least.y - lam * least.z[-1] ** 2
    target = stock.at_most(rest + lam * (least.z[-1] + case.d) ** 2)
    return _with_z(case, case.n - 1, isqrt(max(target - rest, 0) // lam) + stock.chance(50))


def y_carry(stock: Stock, case: Case) -> Case:
    """The first digit leaves y just under a round number, and the last one tips it over."""
    first = case.B[0][0]
    lam = case.lambdas[-1]
    target = stock.round_below(first * case.d**2 + 1)
    under = replace(case, x=(isqrt((target - 1) // first), *[0] * (case.n - 1)))
    rest = under.y - lam * under.z[-1] ** 2
    return _with_z(under, case.n - 1, isqrt((target - rest) // lam) + 1)


def b_entry(stock: Stock, case: Case) -> Case:
    """With P_2 = I, b_nj = λ_n p_nj is next to a shaped number, or has its low limb."""
    lam = case.lambdas[-1]
    column = stock.rng.randrange(max(case.n - 1, 1))
    entry = stock.about(lam.bit_length() + stock.length(case.beta.bit_length())) // lam
    if lam % 2 and case.beta >> 32 and stock.chance(70):
        limb = 1 << (64 if case.beta >> 64 else 32)
        entry = stock.rng.choice((1, -1, -1, limb // 2)) * pow(lam, -1, limb) % limb
    else:
        entry += stock.chance(50)
    return replace(case, P1=_with_entry(case.P1, column, entry), P2=identity(case.n))


def p_entry(stock: Stock, case: Case) -> Case:
    """The corner of P, which is a sum of products, is a shaped number."""
    if case.n < 3:
        return case
    target = stock.at_most(case.beta**2)
    factor = max(isqrt(target), 1)
    quotient, rest = divmod(target, factor)
    last = (rest, quotient, *[0] * (case.n - 3), 1)
    P2 = [(int(i == 0), *row[1:]) for i, row in enumerate(case.P2)]
    P2[1] = (factor, *P2[1][1:])
    return replace(case, P1=(*case.P1[:-1], last), P2=tuple(P2))


def _with_z(case: Case, k: int, wanted: int) -> Case:
    """If the earlier digits already pass it, they become 0."""
    x = list(case.x)
    row = case.P[k]
    if case.z[k] - row[k] * x[k] > wanted:
        x[:k] = [0] * k
    x[k] = (wanted - sum(entry * digit for entry, digit in zip(row, x[:k]))) // row[k]
    return replace(case, x=tuple(x))


def _with_entry(P: Matrix, column: int, entry: int) -> Matrix:
    """In the last row, if that has a place below the diagonal."""
    last = [entry if j == column < len(P) - 1 else old for j, old in enumerate(P[-1])]
    return (*P[:-1], tuple(last))


ALL: tuple[Callable[[Stock, Case], Case], ...] = (
    z,
    z_past_root,
    residue,
    y,
    y,
    y_carry,
    b_entry,
    b_entry,
    p_entry,
)
