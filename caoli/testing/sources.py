"""The sources of cases for the marker `also`.

Each keeps to its own arguments, and else to those of the test's `cases`. The run's options set its
size and its reach.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypedDict, Unpack, get_args

from ..cases import small_lists
from ..cases.bulk import bulk, smallest_first
from ..cases.case import Case
from ..cases.domain import Domain
from ..cases.domain_edges import chosen_in
from ..cases.moving import moved_in
from ..cases.prime_search import QUICK_BITS
from ..cases.reduction import reduce
from ..cases.small_values import small_values
from ..cases.small_world import PART_SIZE, Level, World
from ..harness import domains
from ..harness.claims import CaseSource, SourceForRun
from ..harness.options import Options
from ..harness.run import Run
from ..scheme import Matrix
from . import guard
from .drawn import require_a_key

Arguments = ParamSpec("Arguments")
Part = Callable[[], Iterable[Case]]
NO_CASES = CaseSource("listed", "", [])


class DomainArguments(TypedDict, total=False):
    """As for `cases`. One that is left out is taken from the test's `cases`."""

    min_n: int
    max_n: int | None
    d: int | None
    min_bits: int | None
    max_bits: int | None
    general_diagonals: bool | str


def source(
    make: Callable[Concatenate[Run, Arguments], CaseSource],
) -> Callable[Arguments, SourceForRun]:
    """A claim names the source with its other arguments. The plugin supplies the first, `run`."""

    @wraps(make)
    def named(*values: Arguments.args, **keywords: Arguments.kwargs) -> SourceForRun:
        guard.join_every_pytest()
        return SourceForRun(lambda run: make(run, *values, **keywords))

    return named


def every_source(**arguments: Unpack[DomainArguments]) -> list[SourceForRun]:
    """The chosen keys, the cases in bulk and all that is small: `also(*every_source())`."""
    unit: DomainArguments = {**arguments, "general_diagonals": False}
    return [
        chosen_keys(**arguments),
        in_bulk(**arguments),
        all_small("prime lists", **arguments),
        _with_small_values(**arguments),
        all_small("messages", **unit),
        _small_with_any_diagonals(**arguments),  # That world is smaller, so it comes beside.
    ]


def _domain(run: Run, arguments: DomainArguments) -> Domain:
    """Raises InvalidArgument if no run could have a key of it. In this run, it may be empty."""
    if unknown := arguments.keys() - DomainArguments.__annotations__:
        names = ", ".join(DomainArguments.__annotations__)
        raise TypeError(f"a source of cases takes no {min(unknown)}=, but only {names}")
    domain = replace(run.domain, **arguments)
    require_a_key(domain)
    return domains.in_run(domain, run.options)


def reducer(options: Options, min_n: int = 1) -> Callable[[Any, Callable[[Any], bool]], Case]:
    """For a source of ours that follows no test's domain."""
    return partial(reduce, domain=Domain(min_n, max_bits=options.max_bits))


@source
def chosen_keys(run: Run, **arguments: Unpack[DomainArguments]) -> CaseSource:
    """Fixed keys at the edges. The shortest come first, so the first to fail is the one to show."""
    domain = _domain(run, arguments)
    if domain.is_empty:
        return NO_CASES

    def keys() -> list[Case]:
        return sorted(chosen_in(domain), key=lambda case: (_bits_in(case.B), case.primes))

    smaller = partial(reduce, domain=domain)
    return CaseSource("listed", "chosen cases", [keys], reduce=smaller, domain=domain)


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
def in_bulk(run: Run, **arguments: Unpack[DomainArguments]) -> CaseSource:
    """As many as the profile says, from the run's seed. Each part has its smallest first."""
    domain = _domain(run, arguments)
    if domain.is_empty:
        return NO_CASES
    general = bool(domain.general_diagonals)

    def part(seed: str, count: int) -> list[Case]:
        ours = bulk(seed, count, domain.largest_n, general, run.constants, domain.bit_limit)
        moved = (moved_in(case, domain, keeps_quotients=i % 2 == 1) for i, case in enumerate(ours))
        return smallest_first(dict.fromkeys(moved))

    every = in_seeded_parts(part, run.options.scale.bulk, run.options)
    smaller = partial(reduce, domain=domain)
    return CaseSource("bulk", "in bulk", every, reduce=smaller, domain=domain)


def limits_within(limits: dict[int, int], domain: Domain) -> dict[int, int]:
    """`limits` has, for each n, the number that the primes are below."""
    kept = {n: limits[n] for n in sorted(limits) if n <= domain.largest_n}
    if domain.bit_limit is not None:
        kept = {n: min(top, 2**domain.bit_limit) for n, top in kept.items()}
    return kept


@source
def all_small(run: Run, level: Level, **arguments: Unpack[DomainArguments]) -> CaseSource:
    """Every one of the small "prime lists", or of the "keys" or "messages" of the small world."""
    if level not in get_args(Level):
        raise ValueError(f"all_small takes one of {get_args(Level)}, and not {level!r}")
    domain = _domain(run, arguments)
    # Someone else's code answers many times more slowly, and so gets only the small world's lists.
    if level == "prime lists" and run.options.target is None:
        return _small_lists(run.options, domain)
    return _small_world(run.options, domain, level)


@source
def _small_with_any_diagonals(run: Run, **arguments: Unpack[DomainArguments]) -> CaseSource:
    domain = _domain(run, arguments)
    return _small_world(run.options, domain, "messages") if domain.general_diagonals else NO_CASES


@source
def _with_small_values(run: Run, **arguments: Unpack[DomainArguments]) -> CaseSource:
    domain = _domain(run, arguments)
    if domain.is_empty or domain.least(1).bit_length() > QUICK_BITS:
        return NO_CASES
    part = partial(small_values, run.options.scale.values, domain, f"{run.options.seed or 0}")
    return CaseSource("bulk", "with small values", [part], domain=domain)


def _small_world(options: Options, domain: Domain, level: Level) -> CaseSource:
    limits = options.scale.general_world if domain.general_diagonals else options.scale.world
    world = World(limits_within(limits, domain), domain)
    every = [partial(world.cases, lists, level) for lists in world.parts(level)]
    noun = f"small {level}"
    if domain.general_diagonals:
        noun += " with any diagonals"
    return CaseSource("exhaustive", noun, every, str(world), domain=domain)


def _small_lists(options: Options, domain: Domain) -> CaseSource:
    limits = limits_within(options.scale.prime_lists, domain)
    limits = {n: top for n, top in limits.items() if n >= domain.min_n}
    every = [
        partial(small_lists.cases, lists, domain, f"{options.seed or 0}/{number}")
        for number, lists in enumerate(small_lists.parts(limits, domain))
    ]
    noun = f"small prime lists ({small_lists.in_words(limits)}; the rest of a case only varies)"
    return CaseSource("exhaustive", noun, every, domain=domain)
