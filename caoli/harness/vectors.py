"""Test vectors. The keys are chosen here, and the results come from the definitions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..integers import strings
from ..strategies._drafts import primes_with_cofactor
from .case import Case
from .host import OPERATIONS

AMBIGUOUS = (743, 587, 619, 691, 947, 919, 152977625247519160087)


def _full(primes: tuple[int, ...], d: int = 1) -> Case:
    """Every entry at β and every digit at d."""
    n = len(primes)
    beta = Case(primes, (), (), d, ()).beta
    P = tuple(tuple(beta if j < i else int(i == j) for j in range(n)) for i in range(n))
    return Case(primes, P, P, d, (d,) * n)


def _keys() -> Iterator[tuple[str, str, Case]]:
    P1, P2 = ((1, 0, 0), (2, 1, 0), (5, 3, 1)), ((1, 0, 0), (4, 1, 0), (0, 5, 1))
    worked = Case((1019, 1031, 1039), P1, P2, 3, (3, 0, 2))
    identity = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    yield "ordinary", "An ordinary key, whose two matrices do not commute.", worked
    yield "zero-message", "y = 0 has the single root 0.", replace(worked, x=(0, 0, 0))
    yield "identity", "With P = I, B is diagonal.", replace(worked, P1=identity, P2=identity)
    yield (
        "largest-z",
        "Entries at the bound and digits at d make z largest.",
        _full(worked.primes, 3),
    )
    yield "n-1", "n = 1: m_1 is an empty product, and z is just under p/2.", _full((1019,), 509)
    yield "smallest", "n = 2 with the smallest primes, so the bound is 1.", _full((3, 7))
    yield "descending", "The primes are not in order, and must not be sorted.", _full((103, 59, 43))
    yield "first-binds", "The first prime sets the bound, not the last.", _full((7, 1019, 1031))
    yield "under-square", "p/(i(i+1)d) is just under a square: do not round up.", _full((31, 1019))
    for name, exponents, d, reason in (
        ("past-64-bits", (31, 19, 61), 255, "B overflows 64-bit integers."),
        ("past-floats", (127, 521), 1, "The bound is too long for a float's 53 bits."),
        ("large-digits", (521, 607, 127), 10**24, "Digits far past a byte, and B past any float."),
    ):
        yield name, reason, _full(tuple(2**exponent - 1 for exponent in exponents), d)
    twelve = (3, 7, 19, 23, 31, 43, 59, 79, 103, 127, 139, 163)
    yield "n-12", "n = 12 with the smallest prime for each position.", _full(twelve)
    yield "gcd-doubled", "d_3 = 2 p_3.", _full((3, 11, 19))
    yield "gcd-squared", "d_1 = 9, the square of its prime.", _full((3, 23, 31, 43))
    yield "gcd-quadrupled", "d_3 = 4 p_3: halving once is too little.", _full((11, 43, 79, 83, 103))
    for c, p, reason in (
        (5, 3, "d_1 = 5 * 3: its largest prime factor is not the prime."),
        (6, 2**61 - 1, "d_1 = 6 p_1 for a large p_1."),
        (9, 1019, "d_1 = 9 p_1: a small factor comes twice."),
        (13, 2**31 - 1, "d_1 = 13 p_1: trial division must go on up to n."),
        (16, 19, "d_1 = 16 p_1."),
    ):
        yield f"cofactor-{c}", reason, _full(primes_with_cofactor(c, p))
    yield "ambiguous", "p_1 = 3 and p_1 = 7 give the same B.", _full((3, *AMBIGUOUS))


def vectors() -> Iterator[dict[str, Any]]:
    for name, reason, case in _keys():
        results = {
            "lambdas": case.lambdas,
            "bound": case.beta,
            "public_key": case.B,
            "encrypt": case.y,
            "decrypt": case.x,
            "algorithm_a": (case.lambdas, case.P),
        }
        if case.n > 1:
            results |= {"gcds": case.gcds, "recover": (case.primes, case.P)}
        for operation, result in results.items():
            vector = {
                "id": f"{operation}/{name}",
                "reason": reason,
                "op": operation,
                "args": {arg: strings(getattr(case, arg)) for arg in OPERATIONS[operation]},
                "result": strings(result),
            }
            if operation == "recover" and (others := list(_other_keys(case))):
                vector["other_results"] = strings(others)
            yield vector


def _other_keys(case: Case) -> Iterator[list[Any]]:
    for i, p in enumerate(case.primes):
        for q in range(3, case.n, 4):
            other = [[*case.primes[:i], q, *case.primes[i + 1 :]], case.P]
            if q != p and case.is_recovered_by(other):
                yield other
