"""Cases whose operands are long and shaped alike, and the stored primes that they are made of."""

import pytest
from gmpy2 import is_prime
from published import PUBLISHED
from support import claim, module

from caoli import SecretKey
from caoli.cases import round_primes
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.cases.prime_search import first_prime
from caoli.cases.reduction import reduce

*IN_LAMBDAS, IN_BOUND = PUBLISHED


@pytest.mark.parametrize("family", round_primes.FAMILIES, ids=lambda family: family.name)
def test_the_stored_primes_are_the_first_of_their_progressions(family):
    for k in family.ks[:6]:
        assert family.prime(k) == first_prime(family.start(k), family.step(k))
    for k in [*family.ks[::97], family.ks[-1]]:
        p = family.prime(k)
        assert is_prime(p, 1)
        assert p % 4 == 3
        assert p.bit_length() <= 2049
        assert round_primes.family_of(p) == (family, k)


@pytest.mark.parametrize("max_n", [1, 23])
def test_the_cases_are_valid_and_different(max_n):
    cases = long_operands("1", 30, max_n)
    assert len(set(cases)) == 30
    for case in cases:
        assert case.n <= max_n
        assert SecretKey(case.primes, case.P1, case.P2, case.d).decrypt(case.y) == case.x


def test_long_divisions_are_valid_and_different():
    cases = long_divisions("1", 300)
    assert len(set(cases)) == 300
    assert all(case.is_valid() for case in cases)


def test_a_guess_that_needs_two_corrections_is_reached_by_the_long_divisions():
    bound = IN_BOUND.module().bound
    assert any(bound(case.primes, case.d) != case.beta for case in long_divisions("1/0", 2000))


@pytest.mark.slow
@pytest.mark.parametrize("mistake", IN_LAMBDAS, ids=lambda mistake: mistake.name[:18])
def test_a_published_bug_is_reached_and_its_case_reduced(mistake):
    lambdas = mistake.module().lambdas

    def fails(case):
        return tuple(lambdas(list(case.primes))) != case.lambdas

    found = next(filter(fails, long_operands("1/0", 1000, 23)))
    assert not any(reduce(found, fails).x)


@pytest.mark.long
@pytest.mark.slow
def test_a_failure_that_needs_a_huge_value_is_shown_with_few_of_them():
    """Seven primes make λ that long. Five do only with long entries, which fill all of B."""
    source = """
from caoli import reference
def algorithm_a(B):
    str(B)
    return reference.algorithm_a(B)
"""
    failure = claim("algorithm-a", against=module(source), kinds=["listed"])["failure"]
    assert "4300 digits" in failure["actual"]
    assert len(failure["input"]) < 8 * 4300
