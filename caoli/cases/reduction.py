"""Making a failing case small. Hypothesis shrinks only what it has drawn itself."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import isqrt

from ..scheme import Matrix, Vector
from .case import Case
from .pool import primes_from
from .search import next_prime
from .triangles import cells, identity, room

Move = Callable[[Case], Iterator[Case]]
# For one move in a round. A number that only creeps down would otherwise use up the effort.
TURNS = 4


def reduce(case: Case, fails: Callable[[Case], bool], min_n: int = 1) -> Case:
    """Take any simpler valid case that still fails, until none does. `fails` bounds the effort."""
    tried, before = {case}, None

    def still_fails(other: Case) -> bool:
        is_simpler = other not in tried and other.n >= min_n and _size(other) < _size(case)
        tried.add(other)
        return is_simpler and other.is_valid() and fails(other)

    while case is not before:
        before = case
        for move in _moves(case):
            for _ in range(TURNS):
                if not (found := next(filter(still_fails, move(case)), None)):
                    break
                case = found
    return case


def _size(case: Case) -> tuple[int, int, int]:
    numbers = [*case.primes, case.d, *case.x, *(e for row in (*case.P1, *case.P2) for e in row)]
    return case.n, sum(number.bit_length() for number in numbers), sum(numbers)


def _moves(case: Case) -> Iterator[Move]:
    """The boldest first. One for a place that has since been dropped gives nothing."""
    yield from (
        _fewer_positions,
        _plainer_matrices,
        _plainer_digits,
        _least_primes,
        _quotient_alone,
    )
    for i in range(case.n):
        yield from (partial(_smaller_prime, i), partial(_smaller_digit, i))
    yield _smaller_d
    for i, j in [*cells(case.n), *((i, i) for i in range(case.n))]:
        yield from (partial(_smaller_entry, name, i, j) for name in ("P1", "P2"))


def _fewer_positions(case: Case) -> Iterator[Case]:
    everything, half = range(case.n), case.n // 2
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
        yield replace(plain, P1=_capped(case.P1, most), P2=_capped(case.P2, most))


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
    for smaller in (*_below(root), root) if quotient.bit_length() < 200 else ():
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
    for start in _below(case.primes[i]) if i < case.n else ():
        yield _with_primes(case, [*case.primes[:i], start, *case.primes[i + 1 :]])


def _smaller_digit(i: int, case: Case) -> Iterator[Case]:
    for digit in _below(case.x[i]) if i < case.n else ():
        yield Case(case.primes, case.P1, case.P2, case.d, (*case.x[:i], digit, *case.x[i + 1 :]))


def _smaller_d(case: Case) -> Iterator[Case]:
    """Alone, or with primes that keep each quotient."""
    for d in filter(None, [max(case.x), *_below(case.d)]):
        lower = Case(case.primes, case.P1, case.P2, d, tuple(min(t, d) for t in case.x))
        yield lower
        yield _with_primes(lower, [i * (i + 1) * d * q for i, q in enumerate(case.quotients, 1)])


def _smaller_entry(name: str, i: int, j: int, case: Case) -> Iterator[Case]:
    P = getattr(case, name)
    for entry in _below(P[i][j]) if i < case.n else ():
        changed = (*P[:i], (*P[i][:j], entry, *P[i][j + 1 :]), *P[i + 1 :])
        P1, P2 = (changed, case.P2) if name == "P1" else (case.P1, changed)
        yield Case(case.primes, P1, P2, case.d, case.x)


def _below(value: int) -> list[int]:
    """Smaller numbers, least first, that keep its high or its low end, or are round."""
    bits = value.bit_length()
    top = 1 << bits >> 1
    found = {0, 1, value // 10, value - 1, top + 1}
    for length in {bits // 8, bits // 4, bits // 2, bits * 3 // 4, bits - 8, bits - 1}:
        if length > 0:
            found |= {
                value >> bits - length,
                value % 2**length,
                2**length,
                top + value % 2**length,
                10 ** (length * 3 // 10),
            }
    return sorted(number for number in found if 0 <= number < value)


def _with_primes(case: Case, starts: list[int]) -> Case:
    """The next primes from the starts, with d, the entries and the digits cut down to fit."""
    primes: Vector = ()
    for i, start in enumerate(starts, 1):
        primes = (*primes, next(p for p in primes_from(start, i * (i + 1)) if p not in primes))
    d = min(case.d, room(primes))
    beta = isqrt(room(primes) // d)
    x = tuple(min(digit, d) for digit in case.x)
    return Case(primes, _capped(case.P1, beta), _capped(case.P2, beta), d, x)


def _largest_entry(case: Case) -> int:
    return max(map(max, (*case.P1, *case.P2)))


def _capped(P: Matrix, most: int) -> Matrix:
    return tuple(tuple(min(entry, most) for entry in row) for row in P)
