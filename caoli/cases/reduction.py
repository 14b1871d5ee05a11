"""Making a failing case small. Hypothesis shrinks only what it has drawn itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..scheme import Vector
from .bit_limit import fits
from .case import Case
from .from_primes import fitted
from .long_primes import primes_from
from .matrices import capped, cells, identity
from .prime_search import next_prime
from .round_primes import family_of

Move = Callable[[Case], Iterator[Case]]
# For one move in a round. A number that only creeps down would otherwise use up the effort.
TURNS = 4


def reduce(
    case: Case, fails: Callable[[Case], bool], min_n: int = 1, max_bits: int | None = None
) -> Case:
    """Take any simpler valid case that still fails, until none does. `fails` bounds the effort."""
    tried = {case}

    def first_that_fails(candidates: Iterator[Case]) -> Case | None:
        for other in candidates:
            if other not in tried:
                tried.add(other)
                is_allowed = other.n >= min_n and fits(other.primes, max_bits)
                is_simpler = is_allowed and _size(other) < _size(case)
                if is_simpler and other.is_valid() and fails(other):
                    return other
        return None

    while True:
        before = case
        for move in _moves(case):
            for _ in range(TURNS):
                simpler = first_that_fails(move(case))
                if simpler is None:
                    break
                case = simpler
        if case is before:
            return case


def _size(case: Case) -> tuple[int, int, int]:
    numbers = [*case.primes, case.d, *case.x, *(e for row in (*case.P1, *case.P2) for e in row)]
    return case.n, sum(number.bit_length() for number in numbers), sum(numbers)


def _moves(case: Case) -> Iterator[Move]:
    """The boldest first. One for a place that has since been dropped gives nothing.

    A huge case has too many numbers to try each at many sizes. So every entry is first tried at 0,
    which takes one call, and which is what shortens B most.
    """
    entries = [(name, i, j) for i, j in cells(case.n) for name in ("P1", "P2")]
    yield _fewer_positions
    yield _plainer_matrices
    yield _plainer_digits
    yield _least_primes
    yield _quotient_alone
    yield partial(_shorter_round_primes, range(case.n))
    for name, i, j in entries:
        yield partial(_without_entry, name, i, j)
    for i in range(case.n):
        yield partial(_shorter_round_primes, [i])
        yield partial(_smaller_prime, i)
        yield partial(_smaller_digit, i)
    yield _smaller_d
    entries += [(name, i, i) for i in range(case.n) for name in ("P1", "P2")]
    for name, i, j in entries:
        yield partial(_smaller_entry, name, i, j)


def _fewer_positions(case: Case) -> Iterator[Case]:
    everything = range(case.n)
    half = case.n // 2
    for kept in (
        range(half),
        range(half, case.n),
        *({*everything} - {i} for i in everything[::-1]),
    ):
        places = sorted(kept)
        primes, x = (tuple(values[i] for i in places) for values in (case.primes, case.x))
        P1, P2 = (tuple(tuple(P[i][j] for j in places) for i in places) for P in (case.P1, case.P2))
        yield Case(primes, P1, P2, case.d, x)


def _plainer_matrices(case: Case) -> Iterator[Case]:
    plain = replace(case, reason="")
    unit = identity(case.n)
    yield from (replace(plain, P2=unit), replace(plain, P1=unit))
    yield replace(plain, P1=case.P, P2=unit)
    for most in _below(_largest_entry(case)):
        yield replace(plain, P1=capped(case.P1, most), P2=capped(case.P2, most))


def _plainer_digits(case: Case) -> Iterator[Case]:
    for most in _below(max(case.x)):
        yield Case(case.primes, case.P1, case.P2, case.d, tuple(min(t, most) for t in case.x))


def _least_primes(case: Case) -> Iterator[Case]:
    """The least that the entries and digits allow. Then all shorter at once, which keeps a tie."""
    beta = _largest_entry(case)
    for d in (max(*case.x, 1), case.d):
        yield _with_primes(case, [i * (i + 1) * d * beta**2 for i in range(1, case.n + 1)])
    shift = min(case.primes).bit_length()
    while shift := shift // 2:
        yield _with_primes(case, [p >> shift for p in case.primes])
        yield _with_primes(
            replace(case, d=max(case.d >> shift, 1)), [p >> shift for p in case.primes]
        )


def _quotient_alone(case: Case) -> Iterator[Case]:
    """One prime, whose quotient is as near to a smaller square, or is the one that sets β."""
    quotient = min(case.quotients)
    root = min(case.beta, case.beta + 1, key=lambda r: abs(quotient - r * r))
    offset = quotient - root**2
    if quotient.bit_length() >= 200:
        return  # The searches for primes would take too long.
    for smaller in (*_below(root), root):
        # Few quotients have a prime, so a neighbouring square or a larger d must give way.
        yield from _first_alone((r * r + offset, 1) for r in range(smaller, smaller + 400))
        yield from _first_alone((smaller**2 + offset, d) for d in range(1, 200))


def _first_alone(wishes: Iterator[tuple[int, int]]) -> Iterator[Case]:
    """For the first quotient and d that some prime has."""
    for quotient, d in wishes:
        if quotient > 0 and (p := next_prime(2 * d * quotient)) // (2 * d) == quotient:
            yield Case((p,), ((1,),), ((1,),), d, (0,))
            return


def _smaller_prime(i: int, case: Case) -> Iterator[Case]:
    if i >= case.n:
        return
    for start in _below(case.primes[i]):
        yield _with_primes(case, [*case.primes[:i], start, *case.primes[i + 1 :]])


def _smaller_digit(i: int, case: Case) -> Iterator[Case]:
    if i >= case.n:
        return
    for digit in _below(case.x[i]):
        yield Case(case.primes, case.P1, case.P2, case.d, (*case.x[:i], digit, *case.x[i + 1 :]))


def _smaller_d(case: Case) -> Iterator[Case]:
    """Alone, or with primes that keep each quotient."""
    for d in filter(None, [max(case.x), *_below(case.d)]):
        lower = Case(case.primes, case.P1, case.P2, d, tuple(min(t, d) for t in case.x))
        yield lower
        yield _with_primes(lower, [i * (i + 1) * d * q for i, q in enumerate(case.quotients, 1)])


def _shorter_round_primes(positions: Sequence[int], case: Case) -> Iterator[Case]:
    """A prime beside a round number becomes a shorter one of its family, and so keeps its shape."""
    places = {i: family_of(case.primes[i]) for i in positions if i < case.n}
    for divisor in (2, 4, 8, 16, 32, 64, 256, 2048):
        primes = list(case.primes)
        for i, place in places.items():
            if place:
                family, k = place
                at = family.ks.index(k)
                primes[i] = family.prime(family.ks[max(at - at // divisor - 1, 0)])
        yield fitted(case, tuple(primes))


def _without_entry(name: str, i: int, j: int, case: Case) -> Iterator[Case]:
    if i < case.n:
        yield _with_entry(case, name, i, j, 0)


def _smaller_entry(name: str, i: int, j: int, case: Case) -> Iterator[Case]:
    if i < case.n:
        for entry in _below(getattr(case, name)[i][j]):
            yield _with_entry(case, name, i, j, entry)


def _with_entry(case: Case, name: str, i: int, j: int, entry: int) -> Case:
    rows = list(getattr(case, name))
    rows[i] = (*rows[i][:j], entry, *rows[i][j + 1 :])
    P1, P2 = (tuple(rows), case.P2) if name == "P1" else (case.P1, tuple(rows))
    return Case(case.primes, P1, P2, case.d, case.x)


def _below(value: int) -> list[int]:
    """Smaller numbers, least first, that keep its high or its low end, or are round."""
    bits = value.bit_length()
    top = 2 ** max(bits - 1, 0)  # Its highest bit alone.
    found = {0, 1, value // 10, value - 1, top + 1}
    for length in {bits // 8, bits // 4, bits // 2, bits * 3 // 4, bits - 8, bits - 1}:
        if length > 0:
            found |= {
                value >> (bits - length),  # Its high end
                value % 2**length,  # Its low end
                top + value % 2**length,
                2**length,
                10 ** (length * 3 // 10),
            }
    return sorted(number for number in found if 0 <= number < value)


def _with_primes(case: Case, starts: list[int]) -> Case:
    """With the next new prime from each start."""
    primes: Vector = ()
    for i, start in enumerate(starts, 1):
        primes = (*primes, next(p for p in primes_from(start, i * (i + 1)) if p not in primes))
    return fitted(case, primes)


def _largest_entry(case: Case) -> int:
    return max(map(max, (*case.P1, *case.P2)))
