"""What the properties are given: drawn cases, chosen keys, cases in bulk, and a small world.

The run's options set their reach, as a Hypothesis profile sets the number of examples.
"""

from functools import cache, partial
from math import prod

from hypothesis import event
from hypothesis import strategies as st

from caoli.cases import cofactors
from caoli.cases.bulk import bulk
from caoli.cases.case import Case
from caoli.cases.chosen import chosen
from caoli.cases.edges import edges_of
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.cases.matrices import room
from caoli.cases.reduction import reduce
from caoli.cases.small_world import PART_SIZE, World, tiniest, with_every_d
from caoli.harness.claims import CaseSource
from caoli.harness.options import active as OPTIONS
from caoli.harness.options import constants as CONSTANTS
from caoli.strategies import parts, prime_lists

# Hypothesis checks a new strategy before it draws from it, so `cases` makes each only once.
cached_prime_lists = cache(prime_lists)


@st.composite
def cases(draw, primes=None, *, d=None, general_diagonals=False):
    """A key and a message. `strategies.keys` draws the same, but has the reference check it."""
    if primes is None:
        primes = cached_prime_lists(max_n=OPTIONS.max_n, d=d or 1)
    key = parts.draw_key(draw, primes, d, general_diagonals)
    case = Case(*key, x=parts.draw_vector(draw, len(key.primes), 0, key.d))
    for edge in edges_of(case):
        event(edge)
    return case


@st.composite
def cases_with_a_diagonal(draw, primes):
    """Some diagonal entry exceeds 1. The primes must leave room for d = 4."""
    case = draw(cases(primes, general_diagonals=True))
    d, k = min(case.d, room(case.primes) // 4), draw(st.integers(0, case.n - 1))
    row = (*case.P1[k][:k], max(case.P1[k][k], 2), *case.P1[k][k + 1 :])
    P1 = (*case.P1[:k], row, *case.P1[k + 1 :])
    return Case(case.primes, P1, case.P2, d, tuple(min(digit, d) for digit in case.x))


def recoverable_cases(min_n=2):
    """n ≥ 2, and often with d_i ≠ p_i, which chance alone would seldom give."""
    max_n = max(OPTIONS.max_n, 2)
    lists = [prime_lists(min_n=min(min_n, max_n), max_n=most) for most in (max_n, min(max_n, 4))]
    if possible := [c for c in range(2, 21) if cofactors.size_for((c,)) <= max_n]:
        lists.append(parts.prime_lists_with_cofactor(2, max(possible)))
    if several := [pair for pair in cofactors.SEVERAL[:3] if cofactors.size_for(pair) <= max_n]:
        lists.append(parts.prime_lists_with_cofactors(several))
    return cases(st.one_of(lists))


def chosen_keys(*, min_n=1, general_diagonals=False):
    """Shortest first, so that the first to fail is the one to show."""

    def keys():
        found = dict.fromkeys([*chosen(OPTIONS.max_n, general_diagonals).values(), *tiniest()])
        wanted = (case for case in found if min_n <= case.n <= OPTIONS.max_n)
        return sorted(wanted, key=lambda case: (bits_in(case.B), case.primes))

    return CaseSource("listed", "chosen cases", [keys], reduce=partial(reduce, min_n=min_n))


def bits_in(matrix):
    return sum(entry.bit_length() for row in matrix for entry in row)


def in_seeded_parts(draw_part, total):
    """So many cases, as the parts of a source. `draw_part(seed, count)` gives those of one part."""
    return [
        partial(draw_part, f"{OPTIONS.seed or 0}/{start}", min(PART_SIZE, total - start))
        for start in range(0, total, PART_SIZE)
    ]


def in_bulk(*, min_n=1, general_diagonals=False):
    """As many as the profile says, from the run's seed. Each part has its smallest first."""

    def part(seed, count):
        found = bulk(seed, count, OPTIONS.max_n, general_diagonals, CONSTANTS)
        return (case for case in found if case.n >= min_n)

    every = in_seeded_parts(part, OPTIONS.scale.bulk)
    return CaseSource("bulk", "in bulk", every, reduce=partial(reduce, min_n=min_n))


def with_long_operands(*, min_n=1, costly=False):
    """One for every four cases in bulk, from the run's seed. Each part has its smallest first.

    A `costly` operation takes a power modulo each long prime, and gets a tenth as many. So do all
    of the reference's, which test every prime that they are given.
    """
    total = OPTIONS.scale.bulk // 4
    if costly or OPTIONS.target is None:
        total = max(total // 10, 10)

    def part(seed, count):
        found = [case for case in long_operands(seed, count, OPTIONS.max_n) if case.n >= min_n]
        return sorted(found, key=lambda case: case.n * prod(case.primes).bit_length())

    every = in_seeded_parts(part, total)
    return CaseSource("bulk", "with long operands", every, reduce=partial(reduce, min_n=min_n))


def with_long_divisions():
    """Half as many as the cases in bulk. The reference gets a twentieth of those."""
    total = OPTIONS.scale.bulk // 2
    if OPTIONS.target is None:
        total = max(total // 20, 10)
    every = in_seeded_parts(long_divisions, total)
    return CaseSource("bulk", "long divisions", every, reduce=reduce)


def all_small(level, *, min_n=1, general_diagonals=False):
    """Every prime list, key or message of the profile's small world."""
    limits = OPTIONS.scale.general_world if general_diagonals else OPTIONS.scale.world
    world = World({n: top for n, top in limits.items() if n <= OPTIONS.max_n}, general_diagonals)
    asked = world._replace(limits={n: top for n, top in world.limits.items() if n >= min_n})
    every = [partial(asked.cases, lists, level) for lists in asked.parts(level)]
    noun = f"small {level}" + " with any diagonals" * general_diagonals
    return CaseSource("exhaustive", noun, every, str(world))


def all_small_with_every_d():
    limits = {n: top for n, top in OPTIONS.scale.world.items() if n > 2}
    limits |= {1: OPTIONS.scale.general_world[2], **OPTIONS.scale.general_world}
    world = World({n: limits[n] for n in sorted(limits) if n <= OPTIONS.max_n}, True)
    every = [partial(with_every_d, lists) for lists in world.parts("messages")]
    noun = "small messages for any d and diagonals"
    return CaseSource("exhaustive", noun, every, str(world).replace("d = 1", "any d"))
