"""`cases` and every source keep to one domain, and reach its edges."""

from collections import Counter
from functools import cache
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from sympy import isprime, primerange

from caoli.cases.domain import Domain
from caoli.cases.edges import edges_of
from caoli.cases.reduction import reduce_fully
from caoli.harness import domains
from caoli.harness.options import Options
from caoli.harness.run import Run
from caoli.strategies import prime_lists
from caoli.testing import all_small, cases, chosen_keys, every_source

DOMAINS = [
    {"min_n": 2, "d": 255},
    {"min_bits": 64},
    {"min_n": 3, "max_n": 5, "min_bits": 16, "max_bits": 16, "d": 9},
    {"min_n": 9, "max_n": 10, "general_diagonals": True},
    {"min_n": 4, "max_bits": 5},
    {"d": 2, "max_n": 2},
]
is_prime = cache(isprime)


def assert_within(case, min_n=1, max_n=23, d=None, min_bits=2, max_bits=2049, **others):
    assert min_n <= case.n <= max_n
    assert d in (None, case.d)
    assert all(min_bits <= p.bit_length() <= max_bits and p % 4 == 3 for p in case.primes)
    assert all(is_prime(p) for p in case.primes if p < 2**130)
    assert case.is_valid()
    assert others.get("general_diagonals") or all(row[i] == 1 for i, row in enumerate(case.P))


def listed(sources, profile="quick", **domain):
    run = Run(Options(profile=profile, seed=1), domain=Domain(**domain))
    made = [source.make(run) for source in sources]
    return [case for source in made for part in source.parts for case in part()]


@pytest.mark.parametrize("domain", DOMAINS, ids=str)
def test_every_case_is_valid_and_in_the_domain(domain):
    @settings(max_examples=25)
    @given(cases(**domain))
    def drawn(case):
        assert_within(case, **domain)

    drawn()
    found = listed(every_source(), **domain)
    assert len(set(found)) >= 350
    for case in found:
        assert_within(case, **domain)


def test_a_sources_own_argument_wins():
    assert {case.d for case in listed([chosen_keys(d=3)], d=255, max_n=2)} == {3}
    assert {case.n for case in listed([chosen_keys(min_n=1)], min_n=2, max_n=2)} == {1, 2}
    with pytest.raises(TypeError, match="takes no n="):
        listed([chosen_keys(n=3)])


@pytest.mark.parametrize("domain", [{"d": 255}, {"min_bits": 200}], ids=str)
def test_a_domain_has_its_own_edges(domain):
    found = listed([chosen_keys()], min_n=2, max_n=8, **domain)
    assert {edge for case in found for edge in edges_of(case)} >= {
        *(f"d_i = {c}p_i" for c in (2, 3, 4, 6)),
        *("a near-tie for β", "an entry at β", "z_k at its maximum", "the all-d message"),
    }


def test_primes_of_one_length_reach_rare_cofactors():
    found = listed([chosen_keys()], min_bits=40, max_bits=40, max_n=6)
    assert {edge for case in found for edge in edges_of(case)} >= {"d_i = 3p_i", "d_i = 4p_i"}


def test_the_small_lists_are_all_there_and_the_rest_varies():
    found = listed([all_small("prime lists")], "default", min_n=2)
    expected = {
        primes
        for n, limit in ((2, 1000), (3, 200), (4, 100))
        for primes in permutations([p for p in primerange(limit) if p % 4 == 3], n)
        if all(p >= i * (i + 1) for i, p in enumerate(primes, 1))
    }
    assert Counter(case.primes for case in found) == Counter(expected)
    assert all(case.is_valid() for case in found[::20])
    for name in ("P1", "P2", "x"):
        assert len({getattr(case, name) for case in found}) > 150
    assert not listed([all_small("prime lists"), all_small("keys")], min_bits=64)


def test_every_small_message_and_pair_of_matrices_comes_in_some_case():
    found = listed(every_source(), min_bits=16, max_n=3)
    assert {case.x for case in found} >= {
        *product(range(10), repeat=2),
        *product(range(4), repeat=3),
    }
    pairs = {(case.P1[1][0], case.P2[1][0]) for case in found if case.n == 2}
    assert pairs >= set(product(range(4), repeat=2))


@given(cases(prime_lists(max_n=3), min_n=2, d=255))
def test_a_users_own_primes_give_only_valid_cases(case):
    assert_within(case, min_n=2, d=255)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"min_n": 3, "max_n": 2}, "min_n=3 is above max_n=2"),
        ({"min_bits": 9, "max_bits": 8}, "min_bits=9 is above max_bits=8"),
        ({"d": 255, "max_bits": 8}, r"each must reach i\(i\+1\)d"),
        ({"min_n": 4, "min_bits": 5, "max_bits": 5}, "no key has n = 4"),
        ({"d": 0}, "d=0 must be an integer"),
    ],
)
def test_a_domain_without_a_key_is_refused_with_the_cause(arguments, cause):
    with pytest.raises(InvalidArgument, match=cause):
        cases(**arguments)


def test_the_domain_is_found_behind_a_strategy_that_is_built_on_one():
    @st.composite
    def any_d(draw):
        return draw(cases(d=draw(st.integers(1, 9))))

    assert domains.drawn_by(cases(d=7)) == (Domain(d=7), True)
    assert domains.drawn_by(cases(prime_lists(), d=7)) == (Domain(d=7), False)
    assert domains.drawn_by(cases(d=7).filter(lambda case: False)) == (Domain(d=7), False)
    assert domains.drawn_by(any_d()) == domains.drawn_by(st.integers()) == (Domain(), False)


@pytest.mark.parametrize(
    ("domain", "fails", "least"),
    [
        ({}, lambda case: case.M >= 10**6, ((1000003,), 1, (0,))),
        ({"min_n": 2, "d": 255}, lambda case: case.x[-1] > 99, ((523, 1531), 255, (0, 100))),
        ({"min_n": 2, "min_bits": 16}, lambda case: case.d > 40, ((32771, 32779), 41, (0, 0))),
    ],
)
def test_what_does_not_matter_becomes_plain_within_the_domain(domain, fails, least):
    def checked(case):
        assert_within(case, **domain)
        return fails(case)

    for start in list(filter(fails, listed([chosen_keys()], max_n=5, **domain)))[::25]:
        found = reduce_fully(start, checked, Domain(**domain))
        assert (found.primes, found.d, found.x) == least
        assert sum(map(sum, found.P)) == found.n
