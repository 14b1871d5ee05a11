"""The end of section 2: how often the gcds are the primes."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import gcd

import pytest
import sympy

from caoli import experiment
from caoli.harness.run import current_run
from caoli.harness.worker.tracing import TRACED_SHARDS
from caoli.testing import Claim


def tally(n):
    """Counts over random keys with n primes. The measured claims share them.

    For one n each claim counts for itself, so that coverage sees the lines that it rests on.
    """
    options = current_run().options
    count = experiment.tally if n == TRACED_SHARDS["measured"] else experiment.cached_tally
    return count(n, options.scale.simulated_keys, options.seed or 0)


def assert_as_predicted(share, record_property):
    record_property("count", share.tally.keys)
    record_property("measurement", {"n": share.tally.n, **share.summary()})
    assert share.is_plausible(), (
        f"{share.tally.keys} random keys measured {share.measured:.4f}, "
        f"which chance does not explain if the share is {share.predicted:.4f}"
    )


COPRIME_COUNT = Claim(
    "coprime-count",
    "§2",
    "for k ≥ 2, Nᵏ/ζ(k) of the k-tuples up to N have gcd 1, "
    "give or take O(Nᵏ⁻¹), or O(N log N) for k = 2",
    r"\# \{ \mathbf{a} \in [1, N]^k : \gcd \mathbf{a} = 1 \} \approx N^k / \zeta(k)",
    remark="A classical theorem, which the paper quotes. Here the exact count is compared with an "
    "explicit form of the error term, at finitely many N.",
)


@cache
def coprime_tuples(N, k):
    """Each tuple is its gcd times a coprime one."""
    return N**k - sum(coprime_tuples(N // g, k) for g in range(2, N + 1))


def around_zeta(k, terms=300):
    """The tail of the series lies between two integrals."""
    head = sum(Fraction(1, i**k) for i in range(1, terms + 1))
    return [head + Fraction(1, (k - 1) * start ** (k - 1)) for start in (terms + 1, terms)]


@pytest.mark.claim(COPRIME_COUNT, noun="values of N and k")
@pytest.mark.parametrize("k", range(2, 7))
@pytest.mark.parametrize("N", [97, 1000, 4096, 10_000])
def test_coprime_count(N, k):
    count = coprime_tuples(N, k)
    assert coprime_tuples(5, k) == sum(gcd(*each) == 1 for each in product(range(1, 6), repeat=k))
    allowed = 2 * k * N ** (k - 1) if k > 2 else N * (2 * N.bit_length() + 3)
    assert 2 * allowed < N**k  # Or nearly any count would do.
    assert all(abs(count - N**k / zeta) <= allowed for zeta in around_zeta(k))


ZETA_AS_PRINTED = Claim(
    "zeta-as-printed",
    "§2",
    "the m_j' (j ≠ i) have gcd 1 with probability at least ζ(n−1)",
    r"\Pr[\gcd_{j \ne i} m_j' = 1] \ge \zeta(n-1)",
    expected="refuted",
    remark="A misprint for 1/ζ(n−1), with n ≥ 3. The paper's figure of 6/π² is the right one, "
    "so its conclusion is not affected.",
)


@pytest.mark.claim(ZETA_AS_PRINTED, kind="witness")
def test_zeta_as_printed(record_property):
    n = 3
    first_terms = sum(Fraction(1, i ** (n - 1)) for i in (1, 2))
    assert first_terms > 1
    record_property(
        "witness",
        f"for n = {n}, the first two terms of ζ({n - 1}) sum to {first_terms}. "
        "No probability is that large.",
    )


ZETA_CORRECTED = Claim(
    "zeta-corrected",
    "§2",
    "for n ≥ 2 long random primes, the m_j' (j ≠ i) have gcd 1 with probability about 1/ζ(n−1)",
    r"\Pr[\gcd_{j \ne i} m_j' = 1] \approx 1 / \zeta(n-1)",
    expected="measured",
    remark="The share of positions i with gcd 1, beside 1/ζ(n−1).",
)


@pytest.mark.claim(ZETA_CORRECTED, kind="measured")
def test_zeta_corrected(n, record_property):
    assert_as_predicted(experiment.coprime_share(tally(n)), record_property)


MORE_THAN_HALF = Claim(
    "more-than-half",
    "§2",
    "for n ≥ 3 the corrected probability 1/ζ(n−1) is at least 6/π², so on average "
    "d_i = p_i for more than half of n long random primes",
    r"1 / \zeta(n-1) \ge 6 / \pi^2 > 1/2",
    remark="The inequality is proved, term by term. That the share of d_i = p_i follows it rests "
    "on the paper's model of random m_j', and is checked on random keys. For n = 2 there is no "
    "such bound, but every d_i is p_i.",
)


@pytest.mark.claim(MORE_THAN_HALF, kind="formula", noun="the inequality")
def test_corrected_probability_for_every_n():
    """With n − 1 = 2 + m, no term of ζ(n−1) exceeds that of ζ(2)."""
    i = sympy.Symbol("i", integer=True, positive=True)
    m = sympy.Symbol("m", integer=True, nonnegative=True)
    excess = sympy.expand((i**-2 - i ** -(2 + m)) * i ** (2 + m))
    assert excess == i**m - 1
    assert (i**m).is_integer
    assert (i**m).is_positive
    assert 1 / sympy.zeta(2) == 6 / sympy.pi**2 > sympy.Rational(1, 2)


@pytest.mark.claim(MORE_THAN_HALF, kind="measured")
def test_more_than_half(n, record_property):
    share = experiment.exact_share(tally(n))
    record_property("count", share.tally.keys)
    assert share.measured > 1 / 2


GCD_IS_PRIME = Claim(
    "gcd-is-prime",
    "§2",
    "for n ≥ 2 long random primes, “almost always” d_i = p_i",
    r"\Pr[d_i = p_i] \approx \sum_{c < n} \mu(c) \, c^{1-n} \Pr[c \mid k]",
    expected="measured",
    remark="The share of d_i = p_i, beside our heuristic. The paper's words fit large n; "
    "for n = 3 the prediction is only 7 in 8.",
)


@pytest.mark.claim(GCD_IS_PRIME, kind="measured")
def test_gcd_is_prime(n, record_property):
    assert_as_predicted(experiment.exact_share(tally(n)), record_property)


DOUBLED_PRIME = Claim(
    "doubled-prime",
    "§2",
    "for long random primes, many of the exceptions to d_i = p_i have d_i = 2p_i",
    r"\Pr[d_i = 2 p_i] \approx \sum_{2t < n} \mu(t) \, (2t)^{1-n} \Pr[2t \mid k]",
    expected="measured",
    remark="The share of d_i = 2p_i, beside our heuristic. It is most of what gcd-is-prime leaves.",
)


@pytest.mark.claim(DOUBLED_PRIME, kind="measured")
def test_doubled_prime(n, record_property):
    assert_as_predicted(experiment.doubled_share(tally(n)), record_property)
