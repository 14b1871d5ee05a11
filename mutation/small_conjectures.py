"""False conjectures whose least counterexample is small, and at no edge. Prints Markdown.

Each has a counterexample with n ≤ 4 and primes below 200. The sources were tuned on the first list,
and must never be tuned on the second. The script fails if one of the first always survives.
"""

from fractions import Fraction
from math import isqrt
from multiprocessing import Pool

from conjectures import SEEDS, Conjecture, below_diagonal, cofactors, is_refuted_by_every_source, k
from sympy import isprime


def is_square(number):
    return isqrt(number) ** 2 == number


def is_power(number, exponent):
    return round(number ** (1 / exponent)) ** exponent == number if number < 2**50 else False


TUNED = [
    Conjecture("no m_i' but the first is a prime of the key", lambda c: not set(c.inverses[1:]) <= set(c.primes), 3),
    Conjecture("M + 1 is no cube", lambda c: c.n < 3 or not is_power(c.M + 1, 3), 3),
    Conjecture("λ_2 is not λ_1 + 1 more than p_3", lambda c: abs(c.lambdas[0] - c.lambdas[1]) != c.primes[2], 3),
    Conjecture("for n = 4 and primes above 20, d_i ≠ 3 p_i", lambda c: c.n != 4 or min(c.primes) < 20 or 3 not in cofactors(c), 4),
    Conjecture("x is not (5, 3)", lambda c: c.x != (5, 3)),
    Conjecture("with d = 7, z_2 is not 11", lambda c: c.d != 7 or c.z[1] != 11),
    Conjecture("the entries of P_1 and P_2 are not 2 and 3 with x = (2, 1)", lambda c: (c.P1[1][0], c.P2[1][0], c.x) != (2, 3, (2, 1))),
    Conjecture("for x ≠ 0 and n ≥ 3, y is no square unless z has a 0", lambda c: 0 in c.z or not is_square(c.y), 3),
    Conjecture("for n = 3, z is not (2, 5, 7)", lambda c: c.z != (2, 5, 7), 3),
    Conjecture("P's entries are not (3, 7, 2)", lambda c: below_diagonal(c.P) != [3, 7, 2], 3),
    Conjecture("for n = 1, y is not 13² with p = 59", lambda c: (c.primes, c.x) != ((59,), (13,)), 1),
    Conjecture("for n = 2, y is not 2024 more than a multiple of 10⁴", lambda c: c.n > 2 or c.bits > 8 or c.y % 10**4 != 2024),
    Conjecture("for n = 4, x is not (2, 0, 3, 1)", lambda c: c.x != (2, 0, 3, 1), 4),
    Conjecture("for n = 3 and d = 5, the digits are not 1, 2, 4 in order", lambda c: (c.d, c.x) != (5, (1, 2, 4)), 3),
]  # fmt: skip
HELD_OUT = [
    Conjecture("for n = 3, the m_i' are no Pythagorean triple", lambda c: c.n != 3 or 2 * max(c.inverses) ** 2 != sum(m * m for m in c.inverses), 3),
    Conjecture("for n = 4, k = 3 needs a prime below 20", lambda c: c.n != 4 or k(c) != 3 or min(c.primes) < 20, 4),
    Conjecture("for n = 4, three quotients are never equal and above 3", lambda c: c.n != 4 or not any(c.quotients.count(q) > 2 for q in c.quotients if q > 3), 4),
    Conjecture("for n = 3, d = 11 never gives the quotients (5, 2, 1)", lambda c: (c.d, c.quotients) != (11, (5, 2, 1)), 3),
    Conjecture("for n = 2, the trace of B is no multiple of 1,000", lambda c: c.n > 2 or c.bits > 8 or (c.B[0][0] + c.B[1][1]) % 1000),
    Conjecture("y is no entry of B unless x has a 0", lambda c: 0 in c.x or c.y % c.B[0][0] != 0 or c.n > 2 or c.bits > 8),
    Conjecture("for digits above 1, y is no prime below 10⁵", lambda c: min(c.x) < 2 or c.y >= 10**5 or not isprime(c.y)),
    Conjecture("for n = 3, z is not in geometric progression with ratio 3 from 2", lambda c: c.z != (2, 6, 18), 3),
    Conjecture("for n = 4, z is not (1, 3, 4, 7)", lambda c: c.z != (1, 3, 4, 7), 4),
    Conjecture("for n = 2, z is not (7, 31)", lambda c: c.z != (7, 31)),
    Conjecture("no z_k is another prime of the key, if it is above 20", lambda c: not any(z > 20 and z in c.primes for z in c.z)),
    Conjecture("for n = 3, P is not Pascal's triangle with d = 4", lambda c: (c.d, below_diagonal(c.P)) != (4, [1, 1, 2]), 3),
    Conjecture("for n = 4, P is not Pascal's triangle", lambda c: below_diagonal(c.P) != [1, 1, 2, 1, 3, 3], 4),
    Conjecture("P_1 and P_2 with no 0 and no two entries alike do not commute", lambda c: c.n != 3 or 0 in below_diagonal(c.P1) + below_diagonal(c.P2) or len(set(below_diagonal(c.P1))) < 3 or c.P1 == c.P2 or c.P1[2][1] * c.P2[1][0] != c.P2[2][1] * c.P1[1][0], 3),
    Conjecture("for n = 2 and d = 13, x is not (11, 6)", lambda c: (c.d, c.x) != (13, (11, 6))),
    Conjecture("for n = 1, p_1 − y is not 50", lambda c: c.n > 1 or c.primes[0] - c.y != 50, 1),
    Conjecture("with any diagonals, P's diagonal is not (2, 3, 4)", lambda c: [row[i] for i, row in enumerate(c.P)] != [2, 3, 4], 3, True),
]  # fmt: skip


def seeds_that_refute(number: int) -> int:
    conjecture = [*TUNED, *HELD_OUT][number]
    return sum(is_refuted_by_every_source(conjecture, each) for each in SEEDS)


def main() -> int:
    with Pool() as pool:
        counts = pool.map(seeds_that_refute, range(len(TUNED) + len(HELD_OUT)), 1)
    print(f"| conjecture | refuted by `every_source`, of {len(SEEDS)} seeds |\n|---|--:|")
    for conjecture, count in zip([*TUNED, *HELD_OUT], counts):
        print(f"| {conjecture.statement} | {count} |")
    tuned, held_out = counts[: len(TUNED)], counts[len(TUNED) :]
    for name, some in (("tuned", tuned), ("held out", held_out)):
        share = Fraction(sum(some), len(some) * len(SEEDS))
        print(f"| all {len(some)} {name} | {float(share):.0%} |")
    return int(0 in tuned)


if __name__ == "__main__":
    raise SystemExit(main())
