"""The corners of the input space that a case touches."""

from collections.abc import Iterator
from functools import lru_cache
from math import gcd, prod

from .case import Case
from .limits import WORD_BITS, WORD_EDGES
from .long_primes import special_primes
from .prime_search import next_prime

WORDS = frozenset(WORD_EDGES)


@lru_cache(maxsize=1)  # Hypothesis's statistics and the ledger both ask.
def edges_of(case: Case) -> list[str]:
    return [*_plain_edges(case), *dict.fromkeys(_cofactor_edges(case) if case.n > 2 else ())]


def _plain_edges(case: Case) -> Iterator[str]:
    n = case.n
    d = case.d
    beta = case.beta
    primes = case.primes
    entries = {e for P in (case.P1, case.P2) for i, row in enumerate(P) for e in row[:i]}
    # With unit diagonals, p_kj is at most 2β + (k − j − 1)β² for j < k.
    highest = [d * (1 + 2 * k * beta + k * (k - 1) // 2 * beta**2) for k in range(n)]
    least, *others = sorted(case.quotients)
    longest = max(primes)
    is_dense = 3 * longest.bit_count() > longest.bit_length() and longest not in special_primes()
    reached = {
        "n = 1": n == 1,
        "n = 2": n == 2,
        "n ≥ 12": n >= 12,
        "n ≥ 20": n >= 20,
        "the prime 3": 3 in primes,
        "a prime of 512 bits or more": longest.bit_length() >= 512,
        "a dense prime of 1,024 bits or more": longest.bit_length() >= 1024 and is_dense,
        "a special prime": not set(primes).isdisjoint(special_primes()),
        "a prime beside a word size": any(
            abs(p - 2**bits) < 16 * bits and p > 200 for p in primes for bits in WORD_BITS
        ),
        "the smallest prime for its position": any(
            p - i * (i + 1) * d < 64 and p == next_prime(i * (i + 1) * d)
            for i, p in enumerate(primes, 1)
        ),
        "primes out of order": list(primes) != sorted(primes),
        "β = 1": beta == 1,
        "β past 2⁵³": beta > 2**53,
        "β at a word size": beta in WORDS,
        "a near-tie for β": beta > 2**12 and bool(others) and others[0] - least < beta,
        "a quotient just below a large square": beta > 2**26 and (beta + 1) ** 2 - least < 2**11,
        "an entry at 0": 0 in entries,
        "an entry at β": beta in entries,
        "an entry at a word size": not WORDS.isdisjoint(entries),
        "one entry, far from the diagonal": n > 3
        and any(P[-1][0] and sum(map(sum, P)) == n + P[-1][0] for P in (case.P1, case.P2)),
        "a diagonal above 1": any(case.P1[i][i] * case.P2[i][i] > 1 for i in range(n)),
        "d = 1": d == 1,
        "d past 2³²": d > 2**32,
        "a digit at a word size": not WORDS.isdisjoint(case.x),
        "the zero message": not any(case.x),
        "the all-d message": set(case.x) == {d},
        "z_k = 0": 0 in case.z,
        "z_k at its maximum": any(z == most for z, most in zip(case.z[1:], highest[1:])),
    }
    yield from (edge for edge, touched in reached.items() if touched)


def _cofactor_edges(case: Case) -> Iterator[str]:
    # k = (Σλ − 1)/M is nearly always coprime to two of the λ, which spares the gcds.
    k = (sum(case.lambdas) - 1) // prod(case.primes)
    if sum(gcd(k, lam) > 1 for lam in case.lambdas) < case.n - 1:
        return
    inexact = [(p, d_i) for p, d_i in zip(case.primes, case.gcds) if d_i != p]
    for p, d_i in inexact:
        yield f"d_i = {d_i // p}p_i"
        yield "d_i ≠ p_i, with p_i " + ("below n" if p < case.n else "from n up")
    if len(inexact) > 1:
        yield "d_i ≠ p_i at several positions"
