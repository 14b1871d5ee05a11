"""The sources of cases for the marker `also`. The run's options set their size and their reach."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, get_args

from ..cases.bit_limit import fits
from ..cases.bulk import bulk
from ..cases.case import Case
from ..cases.chosen import chosen
from ..cases.reduction import reduce
from ..cases.small_world import PART_SIZE, Level, World, tiniest
from ..harness.claims import CaseSource, SourceForRun
from ..harness.options import Options
from ..harness.run import Run
from ..scheme import Matrix
from . import guard
from .drawn import has_general_diagonals

Arguments = ParamSpec("Arguments")
Part = Callable[[], Iterable[Case]]


def source(
    make: Callable[Concatenate[Run, Arguments], CaseSource],
) -> Callable[Arguments, SourceForRun]:
    """A claim names the source with its other arguments. The plugin supplies the first, `run`."""

    @wraps(make)
    def named(*values: Arguments.args, **keywords: Arguments.kwargs) -> SourceForRun:
        guard.join_the_running_pytest()
        return SourceForRun(lambda run: make(run, *values, **keywords))

    return named


def every_source(*, min_n: int = 1, general_diagonals: bool = False) -> list[SourceForRun]:
    """The chosen keys, the cases in bulk and the small messages: `also(*every_source())`."""
    sources = [
        chosen_keys(min_n=min_n, general_diagonals=general_diagonals),
        in_bulk(min_n=min_n, general_diagonals=general_diagonals),
        all_small("messages", min_n=min_n),
    ]
    if general_diagonals:  # That world is smaller, so it does not take the other's place.
        sources.append(all_small("messages", min_n=min_n, general_diagonals=True))
    return sources


def reducer(options: Options, min_n: int = 1) -> Callable[[Any, Callable[[Any], bool]], Case]:
    return partial(reduce, min_n=min_n, max_bits=options.max_bits)


@source
def chosen_keys(run: Run, *, min_n: int = 1, general_diagonals: bool | str = False) -> CaseSource:
    """Fixed keys at the edges. The shortest come first, so the first to fail is the one to show."""
    options = run.options
    general = has_general_diagonals(general_diagonals, options)

    def keys() -> list[Case]:
        at_edges = chosen(options.largest_n, general, options.max_bits).values()
        tiny = (case for case in tiniest() if fits(case.primes, options.max_bits))
        found = dict.fromkeys([*at_edges, *tiny])
        wanted = (case for case in found if min_n <= case.n <= options.largest_n)
        return sorted(wanted, key=lambda case: (_bits_in(case.B), case.primes))

    return CaseSource("listed", "chosen cases", [keys], reduce=reducer(options, min_n))


def _bits_in(matrix: Matrix) -> int:
    return sum(entry.bit_length() for row in matrix for entry in row)


def in_seeded_parts(
    draw_part: Callable[[str, int], Iterable[Case]], total: int, options: Options
) -> list[Part]:
    """So many cases, as the parts of a source. `draw_part(seed, count)` gives those of one part."""
    return [
        partial(draw_part, f"{options.seed or 0}/{start}", min(PART_SIZE, total - start))
        for start in range(0, total, PART_SIZE)
    ]


@source
def in_bulk(run: Run, *, min_n: int = 1, general_diagonals: bool | str = False) -> CaseSource:
    """As many as the profile says, from the run's seed. Each part has its smallest first."""
    options = run.options
    general = has_general_diagonals(general_diagonals, options)

    def part(seed: str, count: int) -> Iterator[Case]:
        found = bulk(seed, count, options.largest_n, general, run.constants, options.max_bits)
        return (case for case in found if case.n >= min_n)

    every = in_seeded_parts(part, options.scale.bulk, options)
    return CaseSource("bulk", "in bulk", every, reduce=reducer(options, min_n))


def world_within(limits: dict[int, int], general_diagonals: bool, options: Options) -> World:
    """`limits` has, for each n, the number that the primes are below."""
    kept = {n: limits[n] for n in sorted(limits) if n <= options.largest_n}
    if options.max_bits is not None:
        kept = {n: min(top, 2**options.max_bits) for n, top in kept.items()}
    return World(kept, general_diagonals)


@source
def all_small(
    run: Run, level: Level, *, min_n: int = 1, general_diagonals: bool = False
) -> CaseSource:
    """Every one of the "prime lists", "keys" or "messages" of the profile's small world."""
    if level not in get_args(Level):
        raise ValueError(f"all_small takes one of {get_args(Level)}, and not {level!r}")
    scale = run.options.scale
    limits = scale.general_world if general_diagonals else scale.world
    world = world_within(limits, general_diagonals, run.options)
    asked = world._replace(limits={n: top for n, top in world.limits.items() if n >= min_n})
    every = [partial(asked.cases, lists, level) for lists in asked.parts(level)]
    noun = f"small {level}"
    if general_diagonals:
        noun += " with any diagonals"
    return CaseSource("exhaustive", noun, every, str(world))
