"""The paper's experiment: how often d_i = p_i for random primes, against our prediction.

Shares and tolerances are floats. Keys, gcds and counts are exact.
"""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import comb, factorial, gcd, inf, log, prod
from random import Random
from typing import Any, NamedTuple

from gmpy2 import is_prime, primorial, zeta

from . import attack, scheme
from .generation import random_primes

SIZES = range(2, 13)
PRIME_BITS = 64
# A run makes at most 33 comparisons (3 claims, 11 sizes), so it errs less than once in a million.
FALSE_ALARM = 1e-8


@dataclass
class Tally:
    """Counts over random keys of one size. `cofactors` and `coprime` count positions i."""

    n: int
    keys: int = 0
    exact_keys: int = 0
    coprime: int = 0
    cofactors: Counter[int] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        self.keys += other.keys
        self.exact_keys += other.exact_keys
        self.coprime += other.coprime
        self.cofactors += other.cofactors


@lru_cache(maxsize=1)
def _prime_lists(keys: int, seed: int | str) -> list[tuple[int, ...]]:
    """Finding primes is most of the cost, so each size takes the start of the same lists."""
    rng = Random(str(seed))
    return [random_primes(rng, max(SIZES), PRIME_BITS, 1, 1) for _ in range(keys)]


def tally(n: int, keys: int, seed: int | str) -> Tally:
    """The d_i depend on the primes alone, so no matrices are drawn."""
    counts = Tally(n, keys)
    for primes in (longest[:n] for longest in _prime_lists(keys, seed)):
        lam = scheme.lambdas(primes)
        M = prod(primes)
        cofactors = [d_i // p for d_i, p in zip(attack.gcds(lam), primes)]
        inverses = [int(l * p // M) for l, p in zip(lam, primes)]
        counts.cofactors.update(cofactors)
        counts.exact_keys += max(cofactors) == 1
        counts.coprime += sum(gcd(*inverses[:i], *inverses[i + 1 :]) == 1 for i in range(n))
    return counts


cached_tally = lru_cache(maxsize=16)(tally)  # The three measured claims read the same keys.


def predicted_cofactor(n: int, c: int) -> Fraction:
    """Pr[d_i = c·p_i], if the m_j'/p_j are uniform. A heuristic: see docs/mathematics.md."""
    k_multiples = sum(_eulerian(n - 1, k - 1) for k in range(c, n, c))
    divides = Fraction(k_multiples, factorial(n - 1) * c ** (n - 1))
    return divides - sum(predicted_cofactor(n, larger) for larger in range(2 * c, n, c))


def _eulerian(m: int, k: int) -> int:
    return sum((1 - i % 2 * 2) * comb(m + 1, i) * int((k + 1 - i) ** m) for i in range(k + 1))


class Share(NamedTuple):
    """The share of positions with some feature, and what it is predicted to be.

    Keys are independent, but the positions of one key are not. So the statistic is the number of
    hits in a key over the `most` it can have, which lies in [0, 1]. For the mean of such numbers,
    Hoeffding's inequality gives Pr[deviation] ≤ exp(−keys · KL(observed ‖ expected)) on each side.
    """

    tally: Tally
    hits: int
    most: int
    predicted_hits: float
    counts_misses: bool = False

    @property
    def measured(self) -> float:
        return self._share(self.hits / (self.tally.keys * self.most))

    @property
    def predicted(self) -> float:
        return self._share(self.predicted_hits * self.tally.n / self.most)

    def is_plausible(self) -> bool:
        return self._allows(self.predicted_hits * self.tally.n / self.most, FALSE_ALARM)

    def interval(self, risk: float = 0.05) -> list[float]:
        """The shares that the same bound does not rule out: a conservative confidence interval."""
        ends = []
        for outside in (0.0, 1.0):
            inside = self.hits / (self.tally.keys * self.most)
            for _ in range(50):
                middle = (inside + outside) / 2
                inside, outside = (
                    (middle, outside) if self._allows(middle, risk) else (inside, middle)
                )
            ends.append(self._share(inside))
        return sorted(ends)

    def summary(self) -> dict[str, Any]:
        return {"measured": self.measured, "predicted": self.predicted, "interval": self.interval()}

    def _share(self, mean: float) -> float:
        share = mean * self.most / self.tally.n
        return 1 - share if self.counts_misses else share

    def _allows(self, expected: float, risk: float) -> bool:
        observed = self.hits / (self.tally.keys * self.most)
        pairs = ((observed, expected), (1 - observed, 1 - expected))
        if not all(0 <= share <= 1 for share in (observed, expected)):
            return False
        divergence = sum(a * log(a / b) if b > 0 else inf for a, b in pairs if a)
        return self.tally.keys * divergence <= log(2 / risk)


def exact_share(counts: Tally) -> Share:
    """d_i = p_i. The cofactors of a key are coprime divisors of k < n, so few can exceed 1."""
    n = counts.n
    most = max(1, sum(bool(is_prime(q)) and primorial(q) < n for q in range(2, n)))
    misses = n * counts.keys - counts.cofactors[1]
    return Share(counts, misses, most, float(1 - predicted_cofactor(n, 1)), counts_misses=True)


def doubled_share(counts: Tally) -> Share:
    """d_i = 2p_i, which at most one position of a key can have."""
    return Share(counts, counts.cofactors[2], 1, float(predicted_cofactor(counts.n, 2)))


def coprime_share(counts: Tally) -> Share:
    """The m_j' (j ≠ i) have gcd 1. The prediction is 1/ζ(n−1), which is 0 for n = 2."""
    return Share(counts, counts.coprime, counts.n, float(1 / zeta(counts.n - 1)))
