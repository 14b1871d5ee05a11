import math
from collections import Counter
from random import Random

import gmpy2
import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from support import claim

from caoli import PublicKey, SecretKey, reference, strategies
from caoli.cases import long_primes, small_world
from caoli.cases.case import Case
from caoli.cases.chosen import chosen
from caoli.cases.cofactors import with_cofactors
from caoli.cases.domain import Domain
from caoli.cases.edges import edges_of
from caoli.cases.from_primes import above

EDGES = {
    "n = 1",
    "n = 2",
    "n ≥ 12",
    "the prime 3",
    "a prime of 512 bits or more",
    "the smallest prime for its position",
    "primes out of order",
    "β = 1",
    "β past 2⁵³",
    "an entry at 0",
    "an entry at β",
    "d = 1",
    "d past 2³²",
    "the zero message",
    "the all-d message",
    "z_k = 0",
    "z_k at its maximum",
    "a dense prime of 1,024 bits or more",
    "a special prime",
    "a prime beside a word size",
    "β at a word size",
    "a near-tie for β",
    "a quotient just below a large square",
    "an entry at a word size",
    "a digit at a word size",
    "one entry, far from the diagonal",
}


@pytest.mark.slow
def test_every_profile_reaches_the_edges():
    assert set(claim("round-trip", kinds=["listed"])["edges"]) >= EDGES | {"n ≥ 20"}


@pytest.mark.slow
def test_every_profile_reaches_every_cofactor():
    edges = claim("prime-divides-gcd", kinds=["listed"])["edges"]
    assert set(edges) >= {f"d_i = {c}p_i" for c in range(2, 21)}
    assert "d_i ≠ p_i at several positions" in edges
    assert set(edges) >= {"d_i ≠ p_i, with p_i below n", "d_i ≠ p_i, with p_i from n up"}


@pytest.mark.long
@pytest.mark.slow
def test_the_public_strategies_reach_the_edges_too():
    reached = set()

    @settings(max_examples=1000)
    @given(st.data())
    def draw(data):
        key = data.draw(strategies.keys(general_diagonals=data.draw(st.booleans())))
        x = data.draw(strategies.messages(key))
        reached.update(edges_of(Case(key.primes, key.P1, key.P2, key.d, x)))

    draw()
    assert reached >= EDGES | {"a diagonal above 1"}


def edges_of_the_scheme(case):
    cofactors = [d_i // p for d_i, p in zip(case.gcds, case.primes)]
    k = (sum(case.lambdas) - 1) // case.M
    least, second, *_ = sorted(case.quotients)
    of_long_primes = {
        "a cofactor above 2": max(cofactors) > 2,
        "two cofactors above 2": sorted(cofactors)[-2] > 2,
        "the least sum": case.n > 4 and k == 1,
        "the greatest sum": case.n > 4 and k == case.n - 1,
        "an inverse of 1": 1 in case.inverses,
        "an inverse of p − 1": any(m == p - 1 for m, p in zip(case.inverses, case.primes)),
        "z near p/2": any(100 * z > 49 * p for z, p in zip(case.z[1:], case.primes[1:])),
        "a tie": case.beta > 2**12 and least == second,
        "an exact root": case.beta > 2**12 and least == case.beta**2,
    }
    is_long = min(case.primes) > 2**32
    has_shared_factor = any(c % p == 0 for c, p in zip(cofactors, case.primes))
    return {
        **{name: is_long and is_there for name, is_there in of_long_primes.items()},
        "a shared factor": has_shared_factor and sorted(case.primes)[1] > 2**32,
        "ordinary": max(cofactors) == 1 and 1 not in case.inverses,
    }


@pytest.mark.slow
def test_the_public_strategies_reach_the_schemes_own_edges():
    counts = Counter()

    @settings(max_examples=1000)
    @given(strategies.keys(min_n=2), st.data())
    def draw(key, data):
        x = data.draw(strategies.messages(key))
        counts.update(edges_of_the_scheme(Case(key.primes, key.P1, key.P2, key.d, x)))

    draw()
    assert all(counts.values()), counts
    assert counts["ordinary"] > 400


@pytest.mark.parametrize("cofactors", [{0: 2}, {1: 4}, {8: 8}, {0: 3, 2: 4}, {3: 2, 12: 5}])
def test_a_built_prime_gives_just_the_cofactors_that_were_asked_for(cofactors):
    n = max(math.prod(cofactors.values()), *cofactors) + 1
    primes = with_cofactors(above([2**20] * (n - 1)), cofactors)
    gcds = reference.gcds(reference.lambdas(primes))
    assert [d_i // p for d_i, p in zip(gcds, primes)] == [cofactors.get(i, 1) for i in range(n)]


def test_there_is_no_built_prime_where_the_others_leave_no_room():
    assert with_cofactors((1019, 1031), {0: 3}) is None
    assert with_cofactors((3, 1019, 1031, 1039), {1: 3}) is None


@pytest.mark.slow
def test_a_failure_that_needs_an_edge_becomes_small_too():
    def has_a_large_cofactor(key):
        return any(d_i > 2 * p for d_i, p in zip(reference.gcds(key.lambdas), key.primes))

    key = find(
        strategies.keys(min_n=2),
        has_a_large_cofactor,
        settings=settings(max_examples=2000, phases=[Phase.generate, Phase.shrink]),
        random=Random(1),
    )
    assert key.n <= 5
    assert max(key.primes) < 2**64  # The built prime is as long as the others together.


def test_edges_are_reported_only_where_they_are():
    L = ((1, 0), (2, 1))
    assert set(edges_of(Case((103, 127), L, L, 2, (1, 0)))) == {"n = 2"}


@pytest.mark.slow
@pytest.mark.parametrize("c", range(1, 21))
def test_any_cofactor_can_be_chosen(c):
    sizes = set()

    @settings(max_examples=25)
    @given(strategies.keys_with_cofactor(c=c))
    def draw(key):
        gcds = reference.gcds(key.lambdas)
        sizes.add(next(p for p, d in zip(key.primes, gcds) if d == c * p).bit_length())

    draw()
    assert min(sizes) == 2
    assert max(sizes) > 30


@given(strategies.primes(min_value=20), strategies.prime_lists(min_n=2, max_n=5, d=7))
def test_primes(p, primes):
    assert all(sympy.isprime(q) and q % 4 == 3 for q in (p, *primes))
    assert p >= 20
    assert 2 <= len(primes) <= 5
    assert reference.bound(primes, 7) >= 1


@given(st.booleans(), st.data())
def test_triangular_matrices(general, data):
    drawn = data.draw(strategies.triangular_matrices(n=3, bound=5, general_diagonals=general))
    matrix = sympy.Matrix(drawn)
    assert matrix.is_lower
    assert all(0 <= entry <= 5 for entry in matrix)
    assert matrix.det() >= 1 if general else matrix.det() == 1


def largest_entry(key):
    return max(map(max, key.P1 + key.P2))


KEYS = strategies.keys()
MESSAGES = KEYS.flatmap(strategies.messages)
CHALLENGES = {
    "a prime": (strategies.primes(), lambda p: p, 1001, 1019),
    "a long prime": (strategies.primes(), lambda p: p, 2**200, 2**200 + 235),
    "a prime in a list": (
        strategies.prime_lists(),
        lambda primes: (max(primes), len(primes)),
        (1001,),
        (1019, 1),
    ),
    "an entry": (KEYS, lambda key: (largest_entry(key), key.primes), (100,), (100, (20011, 60083))),
    "an entry past a word": (KEYS, lambda key: (largest_entry(key), key.n), (2**32,), (2**32, 2)),
    "d": (KEYS, lambda key: (key.d, key.primes), (10,), (10, (23,))),
    "β": (KEYS, lambda key: (key.bound, key.primes), (7,), (7, (103,))),
    "n": (KEYS, lambda key: (key.n, key.primes, key.d), (5,), (5, (3, 7, 19, 23, 31), 1)),
    "a digit": (MESSAGES, lambda x: (max(x), len(x)), (100,), (100, 1)),
    "a diagonal": (
        strategies.keys(general_diagonals=True),
        lambda key: (key.P[0][0], key.primes),
        (3,),
        (3, (19,)),
    ),
    "one place": (strategies.triangular_matrices(n=4, bound=999), lambda rows: rows[3][1], 37, 37),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHALLENGES)
def test_shrinking_ends_at_the_least_value(name):
    strategy, measure, threshold, least = CHALLENGES[name]
    found = find(
        strategy,
        lambda value: measure(value) >= threshold,
        settings=settings(max_examples=2000, phases=[Phase.generate, Phase.shrink]),
        random=Random(1),
    )
    assert measure(found) == least


@pytest.mark.slow
def test_the_stored_offsets_give_primes():
    assert all(
        p % 4 == 3 and gmpy2.is_strong_prp(p, 2)
        for p in [*long_primes.pool(), *long_primes.shaped_primes()]
    )
    assert [long_primes.dense_prime(bits).bit_length() for bits in range(8, 2049)] == [
        *range(8, 2049)
    ]
    assert all(
        3 * p.bit_count() > p.bit_length()
        for p in map(long_primes.dense_prime, long_primes.DENSE_BITS)
    )


@pytest.mark.slow
def test_the_chosen_keys_are_valid_and_have_their_reasons():
    cases = chosen(64, True)
    for case in cases.values():
        assert SecretKey(case.primes, case.P1, case.P2, case.d).decrypt(case.y) == case.x
        assert case.reason.endswith(".")
    assert cases["long-y"].y > 10**4300 < min(cases["long-b"].lambdas)
    first, *between, last = cases["false-cofactor-last"].lambdas
    p = cases["false-cofactor-last"].primes[0]
    assert (math.gcd(first - 1, *between), math.gcd(first - 1, *between, last)) == (2 * p, p)
    for bits in (8, 16, 31, 32, 53, 63, 64, 128):
        for step, side in enumerate(("below", "at", "above"), -1):
            assert cases[f"beta-{side}-{bits}"].beta == 2**bits + step
            assert cases[f"p-entry-{side}-{bits}"].P[2][0] == 2**bits + step
            assert min(cases[f"quotient-{side}-{bits}"].quotients) == 2**bits + step
        below, above = (cases[f"product-2-{side}-{bits}"].primes for side in ("below", "above"))
        assert below[0] * below[1] < 2**bits < above[0] * above[1]
        overflowing = cases[f"p-sum-below-{bits}"]
        assert overflowing.beta**2 < 2**bits <= overflowing.P[-1][0]


@pytest.mark.parametrize(
    "impossible",
    [
        lambda: strategies.keys(min_n=0),
        lambda: strategies.keys(min_n=3, max_n=2),
        lambda: strategies.prime_lists(d=0),
        lambda: strategies.triangular_matrices(n=2, bound=0),
        lambda: strategies.keys_with_cofactor(c=0),
        lambda: strategies.messages(PublicKey([[1]])),
    ],
)
def test_impossible_requests(impossible):
    with pytest.raises(InvalidArgument):
        impossible()


@pytest.mark.slow
@pytest.mark.parametrize(("n", "count"), [(2, 1291), (3, 286_915)])
def test_the_small_world_has_every_key_once(n, count):
    keys = small_world.World({n: 100}, Domain()).cases(small_world.prime_lists(n, 100), "keys")
    assert len(set(keys)) == count
