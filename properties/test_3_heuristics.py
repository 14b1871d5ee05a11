"""The end of section 2: how often the gcds are the primes.

PYTEST_DONT_REWRITE
"""

from fractions import Fraction

from caoli import experiment
from caoli.harness.claims import Claim
from caoli.harness.evidence import Witness

ZETA_AS_PRINTED = Claim(
    "zeta-as-printed",
    "§2",
    "the m_j' (j ≠ i) have gcd 1 with probability at least ζ(n−1)",
    r"\Pr[\gcd_{j \ne i} m_j' = 1] \ge \zeta(n-1)",
    expected="refuted",
    remark="A misprint for 1/ζ(n−1), with n ≥ 3. The paper's figure of 6/π² is the right one, "
    "so its conclusion is not affected.",
)


@ZETA_AS_PRINTED.witness
def test_zeta_as_printed():
    n = 3
    first_terms = sum(Fraction(1, i ** (n - 1)) for i in (1, 2))
    return Witness(
        first_terms <= 1,
        f"for n = {n}, the first two terms of ζ({n - 1}) sum to {first_terms}. "
        "No probability is that large.",
    )


ZETA_CORRECTED = Claim(
    "zeta-corrected",
    "§2",
    "the m_j' (j ≠ i) have gcd 1 with probability about 1/ζ(n−1)",
    r"\Pr[\gcd_{j \ne i} m_j' = 1] \approx 1 / \zeta(n-1)",
    expected="measured",
    remark="The share of positions i with gcd 1, beside 1/ζ(n−1).",
)
test_zeta_corrected = ZETA_CORRECTED.measured(experiment.coprime_share)

GCD_IS_PRIME = Claim(
    "gcd-is-prime",
    "§2",
    "“almost always” d_i = p_i",
    r"\Pr[d_i = p_i] \approx \sum_{c < n} \mu(c) \, c^{1-n} \Pr[c \mid k]",
    expected="measured",
    remark="The share of d_i = p_i, beside our heuristic. The paper's words fit large n; "
    "for n = 3 the prediction is only 7 in 8.",
)
test_gcd_is_prime = GCD_IS_PRIME.measured(experiment.exact_share)

DOUBLED_PRIME = Claim(
    "doubled-prime",
    "§2",
    "many exceptions have d_i = 2p_i",
    r"\Pr[d_i = 2 p_i] \approx \sum_{2t < n} \mu(t) \, (2t)^{1-n} \Pr[2t \mid k]",
    expected="measured",
    remark="The share of d_i = 2p_i, beside our heuristic. It is most of what gcd-is-prime leaves.",
)
test_doubled_prime = DOUBLED_PRIME.measured(experiment.doubled_share)
