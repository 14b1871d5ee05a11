"""What the properties are given: drawn cases, chosen keys, cases in bulk, and a small world.

The run's options set their reach, as a Hypothesis profile sets the number of examples.
"""

from functools import cache, partial, wraps

from hypothesis import assume, event
from hypothesis import strategies as st

from caoli.cases import cofactors
from caoli.cases.bit_limit import fits, shortened
from caoli.cases.bulk import bulk
from caoli.cases.case import Case
from caoli.cases.chosen import chosen
from caoli.cases.edges import edges_of
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.cases.matrices import room
from caoli.cases.reduction import reduce
from caoli.cases.small_world import PART_SIZE, World, tiniest, with_every_d
from caoli.harness.claims import CaseSource, SourceForRun
from caoli.harness.run import current_run
from caoli.strategies import parts, prime_lists

# As `general_diagonals`, this means that the run's --general-diagonals decides.
IF_ASKED = "if asked"


def has_general_diagonals(general_diagonals, options):
    return options.general_diagonals if general_diagonals == IF_ASKED else general_diagonals


# The strategies. Hypothesis checks a new one before it draws from it, so each is made only once.

cached_prime_lists = cache(prime_lists)


@st.composite
def cases(draw, primes=None, *, min_n=1, d=None, general_diagonals=False):
    """A key and a message. `strategies.keys` draws the same, but has the reference check it."""
    options = current_run().options
    if primes is None:
        primes = cached_prime_lists(min_n=min_n, max_n=max(options.largest_n, min_n), d=d or 1)
    if options.max_bits is not None:
        fitting = shortened(draw(primes), options.max_bits)
        assume(room(fitting) >= (d or 1))
        primes = st.just(fitting)
    key = parts.draw_key(draw, primes, d, has_general_diagonals(general_diagonals, options))
    case = Case(*key, x=parts.draw_vector(draw, len(key.primes), 0, key.d))
    for edge in edges_of(case):
        event(edge)
    return case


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


def source(make):
    """A claim names the source with its other arguments. The plugin supplies the first, `run`."""

    @wraps(make)
    def named(*values, **keywords):
        return SourceForRun(lambda run: make(run, *values, **keywords))

    return named


def reducer(options, min_n=1):
    return partial(reduce, min_n=min_n, max_bits=options.max_bits)


@source
def chosen_keys(run, *, min_n=1, general_diagonals=False):
    """Shortest first, so that the first to fail is the one to show."""
    options = run.options
    general = has_general_diagonals(general_diagonals, options)

    def keys():
        at_edges = chosen(options.largest_n, general, options.max_bits).values()
        tiny = (case for case in tiniest() if fits(case.primes, options.max_bits))
        found = dict.fromkeys([*at_edges, *tiny])
        wanted = (case for case in found if min_n <= case.n <= options.largest_n)
        return sorted(wanted, key=lambda case: (bits_in(case.B), case.primes))

    return CaseSource("listed", "chosen cases", [keys], reduce=reducer(options, min_n))


def bits_in(matrix):
    return sum(entry.bit_length() for row in matrix for entry in row)


def in_seeded_parts(draw_part, total, options):
    """So many cases, as the parts of a source. `draw_part(seed, count)` gives those of one part."""
    return [
        partial(draw_part, f"{options.seed or 0}/{start}", min(PART_SIZE, total - start))
        for start in range(0, total, PART_SIZE)
    ]


@source
def in_bulk(run, *, min_n=1, general_diagonals=False):
    """As many as the profile says, from the run's seed. Each part has its smallest first."""
    options = run.options
    general = has_general_diagonals(general_diagonals, options)

    def part(seed, count):
        found = bulk(seed, count, options.largest_n, general, run.constants, options.max_bits)
        return (case for case in found if case.n >= min_n)

    every = in_seeded_parts(part, options.scale.bulk, options)
    return CaseSource("bulk", "in bulk", every, reduce=reducer(options, min_n))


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


def world_within(limits, general_diagonals, options):
    """`limits` has, for each n, the number that the primes are below."""
    kept = {n: limits[n] for n in sorted(limits) if n <= options.largest_n}
    if options.max_bits is not None:
        kept = {n: min(top, 2**options.max_bits) for n, top in kept.items()}
    return World(kept, general_diagonals)


@source
def all_small(run, level, *, min_n=1, general_diagonals=False):
    """Every prime list, key or message of the profile's small world."""
    scale = run.options.scale
    limits = scale.general_world if general_diagonals else scale.world
    world = world_within(limits, general_diagonals, run.options)
    asked = world._replace(limits={n: top for n, top in world.limits.items() if n >= min_n})
    every = [partial(asked.cases, lists, level) for lists in asked.parts(level)]
    noun = f"small {level}"
    if general_diagonals:
        noun += " with any diagonals"
    return CaseSource("exhaustive", noun, every, str(world))


@source
def all_small_with_every_d(run):
    scale = run.options.scale
    limits = {n: top for n, top in scale.world.items() if n > 2}
    limits |= {1: scale.general_world[2], **scale.general_world}
    world = world_within(limits, True, run.options)
    every = [partial(with_every_d, lists) for lists in world.parts("messages")]
    noun = "small messages for any d and diagonals"
    return CaseSource("exhaustive", noun, every, str(world).replace("d = 1", "any d"))
