"""False conjectures about the scheme, as a user might make them. Prints Markdown.

Each is put to the public strategies alone, as under plain pytest, and then to `every_source`.
The script fails if too few are refuted.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations
from math import gcd, isqrt
from multiprocessing import Pool
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from sympy import isprime

from caoli import strategies
from caoli.harness.options import Options
from caoli.harness.run import Run
from caoli.testing import Case, every_source

SEEDS = range(5)
LEAST_SHARES = {100: Fraction(3, 4), 1000: Fraction(19, 20)}  # By the number of examples.


class Conjecture(NamedTuple):
    statement: str
    holds: Callable[[Case], bool]
    min_n: int = 2
    general_diagonals: bool = False


def cofactors(case):
    return [d_i // p for d_i, p in zip(case.gcds, case.primes)]


def k(case):
    return (sum(case.lambdas) - 1) // case.M


def if_long(holds, bits=32):
    """The conjecture for keys whose primes are all longer than this."""
    return lambda case: min(case.primes) >> bits == 0 or holds(case)


def if_long_beta(holds):
    return lambda case: case.beta >> 16 == 0 or holds(case)


def below_diagonal(P):
    return [entry for i, row in enumerate(P) for entry in row[:i]]


def has_one_least(values):
    return values.count(min(values)) == 1


def z_below(share, first=0):
    return lambda case: all(z < share * p for z, p in zip(case.z[first:], case.primes[first:]))


CONJECTURES = [
    # The gcds
    Conjecture("d_i is p_i or 2 p_i", lambda c: max(cofactors(c)) <= 2),
    Conjecture("d_i ≤ 4 p_i", lambda c: max(cofactors(c)) <= 4),
    Conjecture("for long primes, d_i ≤ 3 p_i", if_long(lambda c: max(cofactors(c)) <= 3)),
    Conjecture("at most one d_i is not p_i", lambda c: sum(q > 1 for q in cofactors(c)) <= 1),
    Conjecture("at most one d_i exceeds 2 p_i", lambda c: sum(q > 2 for q in cofactors(c)) <= 1),
    Conjecture(
        "d_i/p_i is 1 or a prime", lambda c: all(q == 1 or isprime(q) for q in cofactors(c))
    ),
    Conjecture(
        "d_i/p_i is coprime to p_i",
        lambda c: all(gcd(q, p) == 1 for q, p in zip(cofactors(c), c.primes)),
    ),
    Conjecture("d_i/p_i is below p_i", lambda c: all(map(int.__lt__, cofactors(c), c.primes))),
    Conjecture("for n ≥ 4 long primes, d_n = p_n", if_long(lambda c: cofactors(c)[-1] == 1), 4),
    Conjecture("B determines the primes", lambda c: len(c.recoveries) == 1),
    # The λ
    Conjecture("for n ≥ 5 long primes, Σλ > M + 1", if_long(lambda c: k(c) > 1), 5),
    Conjecture("for n ≥ 5 long primes, Σλ < (n − 1) M", if_long(lambda c: k(c) < c.n - 1), 5),
    Conjecture("for long primes, no m_i' is 1", if_long(lambda c: 1 not in c.inverses, 64)),
    Conjecture(
        "for long primes, no m_i' is p_i − 1",
        if_long(lambda c: all(m < p - 1 for m, p in zip(c.inverses, c.primes)), 64),
    ),
    Conjecture("for long primes, the m_i' differ", if_long(lambda c: len(set(c.inverses)) == c.n)),
    Conjecture(
        "for long primes, each λ_i exceeds M/10⁶", if_long(lambda c: 10**6 * min(c.lambdas) > c.M)
    ),
    # β
    Conjecture(
        "for long β, one position sets it", lambda c: c.beta < 2**16 or has_one_least(c.quotients)
    ),
    Conjecture(
        "for long β, ⌊β²⌋ is no square",
        lambda c: c.beta < 2**16 or c.beta**2 < min(c.quotients),
        1,
    ),
    Conjecture(
        "the least prime sets β",
        lambda c: c.beta == isqrt(c.quotients[c.primes.index(min(c.primes))]),
    ),
    Conjecture(
        "a float gives ⌊β⌋", lambda c: c.bits > 999 or int(min(c.quotients) ** 0.5) == c.beta, 1
    ),
    # z and y
    Conjecture("for long primes, z_k < 0.49 p_k", if_long(z_below(Fraction(49, 100)))),
    Conjecture("for long primes, z_k < p_k/3 if k ≥ 3", if_long(z_below(Fraction(1, 3), 2)), 3),
    Conjecture(
        "for β > 1 and any diagonals, z_k < 0.4 p_k if k ≥ 2",
        lambda c: c.beta == 1 or z_below(Fraction(2, 5), 1)(c),
        general_diagonals=True,
    ),
    Conjecture("for x ≠ 0, y is coprime to M", lambda c: not any(c.x) or gcd(c.y, c.M) == 1),
    Conjecture("for x ≠ 0, y exceeds M", if_long(lambda c: not any(c.x) or c.y > c.M), 3),
    # The matrices
    Conjecture(
        "for long primes, no entry of P exceeds β²",
        if_long(lambda c: max(below_diagonal(c.P)) <= c.beta**2),
        3,
    ),
    Conjecture(
        "B's first entry is its largest", lambda c: c.B[0][0] == max(map(max, c.B)) or not c.P[1][0]
    ),
    Conjecture(
        "for any diagonals, the rows of P have coprime gcds",
        lambda c: all(gcd(*one, *other) == 1 for one, other in combinations(c.P, 2)),
        general_diagonals=True,
    ),
]


def is_refuted_by_the_strategies(number: int, examples: int, run_seed: int) -> bool:
    _, holds, min_n, general = CONJECTURES[number]

    @seed(f"{run_seed}/{number}")
    @settings(
        max_examples=examples,
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(strategies.keys(min_n=min_n, general_diagonals=general), st.data())
    def test(key, data):
        x = data.draw(strategies.messages(key))
        assert holds(Case(key.primes, key.P1, key.P2, key.d, x))

    try:
        test()
    except AssertionError:
        return True
    return False


def is_refuted_by_every_source(conjecture: Conjecture, run_seed: int) -> bool:
    """On the default profile, and without the examples that Hypothesis would draw beside them."""
    _, holds, min_n, general = conjecture
    run = Run(Options(seed=run_seed))
    sources = (each.make(run) for each in every_source(min_n=min_n, general_diagonals=general))
    cases = (case for source in sources for part in source.parts for case in part())
    return not all(map(holds, cases))


def seeds_that_refute(number: int) -> list[int]:
    """How many do so at each number of examples, and then with `every_source`."""
    counts = [
        sum(is_refuted_by_the_strategies(number, examples, each) for each in SEEDS)
        for examples in LEAST_SHARES
    ]
    conjecture = CONJECTURES[number]
    return [*counts, sum(is_refuted_by_every_source(conjecture, each) for each in SEEDS)]


def main() -> int:
    with Pool() as pool:
        rows = pool.map(seeds_that_refute, range(len(CONJECTURES)), 1)
    print(f"| refuted on how many of {len(SEEDS)} seeds | 100 examples | 1,000 | every_source |")
    print("|---|--:|--:|--:|")
    for conjecture, counts in zip(CONJECTURES, rows):
        print(f"| {conjecture.statement} | {' | '.join(map(str, counts))} |")
    shares = [Fraction(sum(column), len(rows) * len(SEEDS)) for column in zip(*rows)]
    print(f"| all {len(rows)} | {' | '.join(f'{float(share):.0%}' for share in shares)} |")
    return int(any(share < least for share, least in zip(shares, [*LEAST_SHARES.values(), 1])))


if __name__ == "__main__":
    raise SystemExit(main())
