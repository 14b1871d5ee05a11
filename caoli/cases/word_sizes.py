"""Keys in which some number is just below, at or above the size of a machine word."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import isqrt, prod

from gmpy2 import iroot

from .case import Case
from .from_primes import above, below, floors, full, sparse
from .limits import WORD_BITS

SIDES = {"below": -1, "at": 0, "above": 1}
TRIED_PRIMES = 24


def beside_word(bits: int) -> Iterator[tuple[str, str, Case]]:
    word = 2**bits
    for name, side, what, case in (*_primes(word), *_values(word), *_results(word)):
        yield f"{name}-{side}-{bits}", f"{what} {side} 2^{bits}.", case
    if bits + 1 not in WORD_BITS:  # For a guard that is out by one bit.
        for name, side, what, case in (*_primes(2 * word), *_results(2 * word)):
            if side == "below":
                yield f"{name}-{side}-{bits + 1}", f"{what} {side} 2^{bits + 1}.", case


def _primes(word: int) -> Iterator[tuple[str, str, str, Case]]:
    for side, nearest in (("below", below), ("above", above)):
        primes = nearest([word] * 3)
        yield "primes", side, "The primes are just", full(primes)
        half = full(primes[:1], primes[0] // 2)
        yield "prime", side, "z is almost half of a prime that is just", half
        for n in (2, 3):
            root = int(iroot(word, n)[0])
            if root > 12:
                first = below([root] * (n - 1))
                rest = word // prod(first) + 1
                last = next(p for p in nearest([rest] * n) if p not in first)
                yield (
                    f"product-{n}",
                    side,
                    f"The product of {n} primes is just",
                    full((*first, last)),
                )
    # A prime gap can be wider than the step from one β² to the next. A large d closes it.
    for side, step in SIDES.items():
        case = full(above(floors(2, (word + step) << 12)), 2**12)
        yield "quotient", side, "The quotient that sets β is", case


def _values(word: int) -> Iterator[tuple[str, str, str, Case]]:
    for side, step in SIDES.items():
        value = word + step
        yield "beta", side, "β and all the entries are", full(above(floors(3, value**2)))
        yield "digits", side, "d and all the digits are", full(above(floors(3, value)), value)
        # p_31 = a·a + rest, from P1's last row (rest, a, 1) and P2's first column (1, a, 0).
        a = isqrt(value)
        case = sparse(above(floors(3, (2 * a + 1) ** 2)), [value - a * a, a], [0, 0, a])
        yield "p-entry", side, "An entry of P is", case
    for n in (1, 2):
        yield (
            f"digits-{n}",
            "at",
            f"n = {n}, and the digits are",
            sparse(above(floors(n, word)), d=word),
        )
    for size, name in ((word, "sum"), (word // 2, "signed-sum")):
        beta = isqrt(size - 1)
        what = f"The {name} that makes an entry of P overflows, while each term is"
        yield f"p-{name}", "below", what, full(above(floors(5, beta**2)))
    # With β = 1, the terms of z_4 are 4d, 3d, 2d and d.
    d = (word - 1) // 4
    primes = above(floors(4, d))
    yield "z-sum", "below", "z_4 overflows, while each term is", full(primes, d)


def _results(word: int) -> Iterator[tuple[str, str, str, Case]]:
    """B and y cannot be set at will, so these are the nearest among a few keys."""
    measures: dict[str, tuple[str, Callable[[Case], int]]] = {
        "b": ("The largest entry of B is a little", lambda case: case.B[0][0]),
        "y": ("y is a little", lambda case: case.y),
    }
    for name, (what, measure) in measures.items():
        for first in ((3,), (3, 7), (7, 11, 19, 23)):
            n = len(first) + 1
            ones = full(above(floors(n, 1)))
            typical = measure(ones) * prod(first) // prod(ones.primes)
            starts = (word * (16 + k) // (28 * typical) for k in range(TRIED_PRIMES))
            lasts = above(max(start, n * (n + 1), first[-1] + 1) for start in starts)
            cases = sorted((replace(ones, primes=(*first, p)) for p in lasts), key=measure)
            under = [case for case in cases if measure(case) < word]
            if 0 < len(under) < len(cases):
                yield f"{name}-{n}", "below", what, under[-1]
                yield f"{name}-{n}", "above", what, cases[len(under)]
