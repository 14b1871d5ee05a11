import pytest
import sympy
from hypothesis import find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from support import claim

from caoli import PublicKey, reference, strategies
from caoli.harness import world
from caoli.harness.case import Case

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
}


@pytest.mark.slow
def test_a_default_run_reaches_the_edges():
    assert set(claim("round-trip", profile="default", kinds=["sampled"])["edges"]) >= EDGES


@pytest.mark.slow
def test_a_default_run_reaches_every_cofactor():
    edges = claim("prime-divides-gcd", profile="default", kinds=["sampled"])["edges"]
    assert set(edges) >= {f"d_i = {c}p_i" for c in range(2, 17)}
    assert set(edges) >= {"d_i ≠ p_i, with p_i below n", "d_i ≠ p_i, with p_i from n up"}


@pytest.mark.slow
def test_the_public_strategies_reach_the_edges_too():
    reached = set()

    @settings(max_examples=300)
    @given(st.data())
    def draw(data):
        key = data.draw(strategies.keys(general_diagonals=data.draw(st.booleans())))
        x = data.draw(strategies.messages(key))
        reached.update(Case(key.primes, key.P1, key.P2, key.d, x).edges())

    draw()
    assert reached >= EDGES | {"a diagonal above 1"}


def test_edges_are_reported_only_where_they_are():
    L = ((1, 0), (2, 1))
    assert set(Case((103, 127), L, L, 2, (1, 0)).edges()) == {"n = 2"}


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


def test_keys_shrink_to_what_a_hand_can_check():
    key = find(strategies.keys(), lambda key: key.n > 2 and key.P[2][0] > 0)
    assert (key.primes, key.d) == ((3, 7, 19), 1)
    assert sum(map(sum, key.P1 + key.P2)) <= 8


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
    keys = world.cases(world.prime_lists(n, 100), "keys")
    assert len(set(keys)) == count
