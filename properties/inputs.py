"""What our properties are given: all that a user's are, and some cases that only ours need."""

from functools import cache, partial

from hypothesis import strategies as st

from caoli.cases import cofactors
from caoli.cases.bit_limit import fits
from caoli.cases.case import Case
from caoli.cases.domain import Domain
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.cases.matrices import room
from caoli.cases.small_world import World, with_every_d
from caoli.harness.claims import CaseSource
from caoli.harness.run import current_run
from caoli.strategies import parts, prime_lists

# Users' claims import these four from here too.
from caoli.testing import all_small as all_small
from caoli.testing import cases as cases
from caoli.testing import chosen_keys as chosen_keys
from caoli.testing import in_bulk as in_bulk
from caoli.testing.drawn import cached_prime_lists
from caoli.testing.sources import in_seeded_parts, limits_within, reducer, source

# The strategies.


@st.composite
def cases_with_a_diagonal(draw, primes=None):
    """n ≥ 2, and some diagonal entry exceeds 1. Given primes must leave room for d = 4."""
    if primes is None:
        primes = cached_prime_lists(min_n=2, max_n=max(current_run().options.largest_n, 2), d=4)
    case = draw(cases(primes, general_diagonals=True))
    d = min(case.d, room(case.primes) // 4)
    k = draw(st.integers(0, case.n - 1))
    row = (*case.P1[k][:k], max(case.P1[k][k], 2), *case.P1[k][k + 1 :])
    P1 = (*case.P1[:k], row, *case.P1[k + 1 :])
    return Case(case.primes, P1, case.P2, d, tuple(min(digit, d) for digit in case.x))


@st.composite
def recoverable_cases(draw, min_n=2):
    """n ≥ 2, and often with d_i ≠ p_i, which chance alone would seldom give."""
    options = current_run().options
    return draw(cases(recoverable_primes(min_n, max(options.largest_n, 2), options.max_bits)))


@cache
def recoverable_primes(min_n, max_n, max_bits):
    lists = [prime_lists(min_n=min(min_n, max_n), max_n=most) for most in (max_n, min(max_n, 4))]
    if possible := [c for c in range(2, 21) if cofactors.size_for((c,)) <= max_n]:
        lists.append(parts.prime_lists_with_cofactor(2, max(possible)))
    if several := [pair for pair in cofactors.SEVERAL[:3] if cofactors.size_for(pair) <= max_n]:
        lists.append(parts.prime_lists_with_cofactors(several))
    # Those end in a long prime, and lose their cofactor if a limit shortens that.
    short = [each for each in cofactors.SHORT if len(each) <= max_n and fits(each, max_bits)]
    if max_bits is not None and short:
        lists.append(st.sampled_from(short))
    return st.one_of(lists)


# The sources for `also`.


@source
def with_long_operands(run, *, min_n=1, costly=False):
    """One for every four cases in bulk, from the run's seed. Each part has its smallest first.

    A `costly` operation takes a power modulo each long prime, and gets a tenth as many. So do all
    of the reference's, which test every prime that they are given.
    """
    options = run.options
    total = options.scale.bulk // 4
    if costly or options.target is None:
        total = max(total // 10, 10)

    def part(seed, count):
        found = long_operands(seed, count, options.largest_n, options.max_bits)
        wanted = (case for case in found if case.n >= min_n)
        return sorted(wanted, key=lambda case: case.n * case.M.bit_length())

    every = in_seeded_parts(part, total, options)
    return CaseSource("bulk", "with long operands", every, reduce=reducer(options, min_n))


@source
def with_long_divisions(run):
    """Half as many as the cases in bulk. The reference gets a twentieth of those."""
    options = run.options
    total = options.scale.bulk // 2
    if options.target is None:
        total = max(total // 20, 10)
    every = in_seeded_parts(partial(long_divisions, max_bits=options.max_bits), total, options)
    return CaseSource("bulk", "long divisions", every, reduce=reducer(options))


@source
def all_small_with_every_d(run):
    scale = run.options.scale
    limits = {n: top for n, top in scale.world.items() if n > 2}
    limits |= {1: scale.general_world[2], **scale.general_world}
    domain = Domain(max_n=run.options.max_n, max_bits=run.options.max_bits, general_diagonals=True)
    world = World(limits_within(limits, domain), domain)
    every = [partial(with_every_d, lists) for lists in world.parts("messages")]
    noun = "small messages for any d and diagonals"
    return CaseSource("exhaustive", noun, every, str(world).replace("d = 1", "any d"))
