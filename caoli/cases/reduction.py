"""Making a failing case small. Hypothesis shrinks only what it has drawn itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from ..scheme import Vector
from .case import Case
from .domain import Domain
from .from_primes import fitted
from .long_primes import primes_from
from .matrices import capped, cells, identity
from .moving import primes_like
from .prime_search import QUICK_BITS, next_prime
from .round_primes import family_of

Move = Callable[[Case], Iterator[Case]]
# For one move in a round. A number that only creeps down would otherwise use up the effort.
TURNS = 4
FIRST_PRIMES = 12  # So many are each tried at a position, since failures need not come in a range.
ANY_CASE = Domain(general_diagonals=True)


def reduce(case: Case, fails: Callable[[Case], bool], domain: Domain = ANY_CASE) -> Case:
    """Take a simpler case of the domain that fails, until none does. `fails` bounds the effort."""
    search = _Search(case, fails, domain)
    while search.make_moves(_moves):
        pass
    return search.case


def reduce_fully(case: Case, fails: Callable[[Case], bool], domain: Domain) -> Case:
    """Then also bring each number to its least. That takes many tries, so they must be cheap."""
    search = _Search(case, fails, domain)
    while search.make_moves(_moves) or search.make_moves(_last_moves) or search.bisect():
        pass
    return search.case


def size(case: Case) -> tuple[int, int, int, Vector]:
    """The simpler of two cases has the lesser size."""
    numbers = [*case.primes, case.d, *case.x, *(e for row in (*case.P1, *case.P2) for e in row)]
    return case.n, sum(number.bit_length() for number in numbers), sum(numbers), case.primes


class _Search:
    """Each reduction makes one. Its public methods say whether they found a simpler `case`."""

    def __init__(self, case: Case, fails: Callable[[Case], bool], domain: Domain) -> None:
        self.case = case
        self._fails = fails
        self._domain = domain
        self._tried = {case}

    def make_moves(self, moves: Callable[[Case], Iterator[Move]]) -> bool:
        before = self.case
        for move in moves(self.case):
            for _ in range(TURNS):
                if not any(map(self._takes, move(self.case))):
                    break
        return self.case is not before

    def bisect(self) -> bool:
        before = self.case
        for i, p in enumerate(before.primes):
            if p.bit_length() <= QUICK_BITS:
                self._bisect(partial(_with_prime, i), self._domain.least(i + 1), p)
        if not self._domain.d:
            self._bisect(_with_d, 1, self.case.d)
        for i in range(before.n):
            self._bisect(partial(_with_digit, i), 0, self.case.x[i])
        for name, i, j in _entries(before.n):
            with_entry = partial(_with_entry, name, i, j)
            self._bisect(with_entry, int(i == j), getattr(self.case, name)[i][j])
        return self.case is not before

    def _bisect(self, with_number: Callable[[int, Case], Case], least: int, failing: int) -> None:
        while least < failing:
            middle = (least + failing) // 2
            other = with_number(middle, self.case)
            # The next prime from the middle may be the one that the case has already.
            if other == self.case or self._takes(other):
                failing = middle
            else:
                least = middle + 1

    def _takes(self, other: Case) -> bool:
        domain = self._domain
        if other.n < domain.min_n or not domain.is_short_enough(max(other.primes)):
            return False
        if domain.d or domain.min_bits:
            other = self._raised_into_the_domain(other)
        if other in self._tried:
            return False
        self._tried.add(other)
        if size(other) < size(self.case) and other.is_valid() and self._fails(other):
            self.case = other
            return True
        return False

    def _raised_into_the_domain(self, other: Case) -> Case:
        domain = self._domain
        return fitted(replace(other, d=domain.d or other.d), primes_like(other.primes, domain))


def _entries(n: int) -> list[tuple[str, int, int]]:
    """The places of both matrices: those below the diagonal, and then those on it."""
    places = [*cells(n), *((i, i) for i in range(n))]
    return [(name, i, j) for i, j in places for name in ("P1", "P2")]


def _moves(case: Case) -> Iterator[Move]:
    """The boldest first. One for a place that has since been dropped gives nothing.

    A huge case has too many numbers to try each at many sizes. So every entry is first tried at 0,
    which takes one call, and which is what shortens B most.
    """
    yield _fewer_positions
    yield _plainer_matrices
    yield _plainer_digits
    yield _least_primes
    yield _quotient_alone
    yield partial(_shorter_round_primes, range(case.n))
    for name, i, j in _entries(case.n):
        if i != j:
            yield partial(_without_entry, name, i, j)
    for i in range(case.n):
        yield partial(_shorter_round_primes, [i])
        yield partial(_smaller_prime, i)
        yield partial(_smaller_digit, i)
    yield _smaller_d
    for name, i, j in _entries(case.n):
        yield partial(_smaller_entry, name, i, j)


def _last_moves(case: Case) -> Iterator[Move]:
    yield _merged_positions
    yield _primes_in_order
    for i in range(case.n):
        yield partial(_first_primes, i)


def _merged_positions(case: Case) -> Iterator[Case]:
    """One prime takes the place of two, which keeps M as large."""
    for i in range(case.n - 1):
        merged = case.primes[i] * case.primes[i + 1]
        if merged.bit_length() <= QUICK_BITS:
            yield _with_primes(case, [*case.primes[:i], merged, *case.primes[i + 2 :]])


def _primes_in_order(case: Case) -> Iterator[Case]:
    yield _with_primes(case, sorted(case.primes))


def _first_primes(i: int, case: Case) -> Iterator[Case]:
    if i < case.n:
        for p in islice(primes_from(0, (i + 1) * (i + 2)), FIRST_PRIMES):
            yield _with_prime(i, p, case)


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
        yield _with_prime(i, start, case)


def _smaller_digit(i: int, case: Case) -> Iterator[Case]:
    if i >= case.n:
        return
    for digit in _below(case.x[i]):
        yield _with_digit(i, digit, case)


def _smaller_d(case: Case) -> Iterator[Case]:
    """Alone, or with primes that keep each quotient."""
    for d in filter(None, [max(case.x), *_below(case.d)]):
        lower = _with_d(d, case)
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
        yield _with_entry(name, i, j, 0, case)


def _smaller_entry(name: str, i: int, j: int, case: Case) -> Iterator[Case]:
    if i < case.n:
        for entry in _below(getattr(case, name)[i][j]):
            yield _with_entry(name, i, j, entry, case)


def _with_prime(i: int, start: int, case: Case) -> Case:
    return _with_primes(case, [*case.primes[:i], start, *case.primes[i + 1 :]])


def _with_d(d: int, case: Case) -> Case:
    return Case(case.primes, case.P1, case.P2, d, tuple(min(digit, d) for digit in case.x))


def _with_digit(i: int, digit: int, case: Case) -> Case:
    return Case(case.primes, case.P1, case.P2, case.d, (*case.x[:i], digit, *case.x[i + 1 :]))


def _with_entry(name: str, i: int, j: int, entry: int, case: Case) -> Case:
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
