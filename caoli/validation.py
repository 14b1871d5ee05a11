"""The scheme's conditions on its parameters. Each check returns tuples of plain ints."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache
from operator import index
from typing import Any

import gmpy2

from . import scheme
from .errors import InvalidParameter
from .integers import brief

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]

# A primality test takes seconds at this size, and six times as long at each doubling.
MAX_PRIME_BITS = 32768
# Told the size of each number before its test, since nothing else can run during one.
before_test: ContextVar[Callable[[int], object]] = ContextVar("before_test", default=int)


@lru_cache(maxsize=32768)  # A default run of the harness meets about 16,000 primes, each often.
def is_prime(number: int) -> bool:
    """GMP's Baillie-PSW test, which no known composite passes."""
    before_test.get()(number.bit_length())
    return number.bit_length() <= MAX_PRIME_BITS and bool(gmpy2.is_prime(number, 1))


def integer(value: Any, name: str, least: int) -> int:
    try:
        number = index(value)
    except TypeError:
        raise InvalidParameter(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise InvalidParameter(f"{name} must be at least {least}, not {brief(number)}")
    return number


def vector(values: Any, name: str, length: int | None = None) -> Vector:
    """Non-negative integers: `length` of them, or at least one."""
    try:
        numbers = tuple(map(index, values))
    except TypeError:
        raise InvalidParameter(f"{name} must be a list of integers") from None
    if not numbers:
        raise InvalidParameter(f"{name} is empty")
    if length not in (None, len(numbers)):
        raise InvalidParameter(f"{name} has length {len(numbers)}, but n = {length}")
    if min(numbers) < 0:
        raise InvalidParameter(f"{name} has the negative entry {brief(min(numbers))}")
    return numbers


def square(values: Any, name: str) -> Matrix:
    """A square matrix of non-negative integers, with no zero on its diagonal."""
    try:
        rows = list(values)
    except TypeError:
        raise InvalidParameter(f"{name} must be a list of rows") from None
    if not rows:
        raise InvalidParameter(f"{name} is empty")
    matrix = tuple(vector(row, f"row {i} of {name}", len(rows)) for i, row in enumerate(rows, 1))
    for i, row in enumerate(matrix):
        if not row[i]:
            raise InvalidParameter(f"{name} has 0 on its diagonal, in row {i + 1}")
    return matrix


def symmetric(values: Any) -> Matrix:
    B = square(values, "B")
    for i, row in enumerate(B):
        for j in range(i):
            if row[j] != B[j][i]:
                raise InvalidParameter(
                    f"B is not symmetric: row {i + 1}, column {j + 1} "
                    f"differs from row {j + 1}, column {i + 1}"
                )
    return B


def triangular(values: Any, name: str, n: int) -> Matrix:
    P = square(values, name)
    if len(P) != n:
        raise InvalidParameter(f"{name} has {len(P)} rows, but there are {n} primes")
    for i, row in enumerate(P, 1):
        if any(row[i:]):
            raise InvalidParameter(f"{name} is not lower-triangular: see row {i}")
    return P


def factor(values: Any, name: str, n: int, beta: int) -> Matrix:
    """P_1 or P_2."""
    P = triangular(values, name, n)
    for i, row in enumerate(P, 1):
        if max(row) > beta:
            raise InvalidParameter(
                f"row {i} of {name} has the entry {brief(max(row))}, past ⌊β⌋ = {brief(beta)}"
            )
    return P


def product(values: Any, n: int, beta: int) -> Matrix:
    """P = P_1 P_2, where p_ij is a sum of i − j + 1 terms of at most β² each."""
    P = triangular(values, "P", n)
    term = beta**2
    for i, row in enumerate(P, 1):
        if any(entry > (i - j) * term for j, entry in enumerate(row[:i])):
            raise InvalidParameter(
                f"row {i} of P is too large for factors with entries up to ⌊β⌋ = {brief(beta)}"
            )
    return P


def primes(values: Any) -> Vector:
    numbers = vector(values, "the list of primes")
    for i, p in enumerate(numbers):
        name = f"p_{i + 1}"
        if p.bit_length() > MAX_PRIME_BITS:
            raise InvalidParameter(f"{name} has more than {MAX_PRIME_BITS} bits")
        if not is_prime(p):
            raise InvalidParameter(f"{name} = {brief(p)} is not prime")
        if p % 4 != 3:
            raise InvalidParameter(f"{name} = {brief(p)} is {p % 4} mod 4, not 3 mod 4")
        if p in numbers[:i]:
            raise InvalidParameter(f"{name} = {brief(p)} is repeated: primes must be distinct")
    return numbers


def bound(primes: scheme.Vector, d: int) -> int:
    beta = scheme.bound(primes, d)
    if beta < 1:
        raise InvalidParameter(f"β < 1 for d = {brief(d)}: each p_i must exceed i(i+1)d")
    return beta
