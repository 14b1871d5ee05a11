"""Which inputs fail: one plain condition that every wrong input meets, and most right ones do not.

This module only counts. probe.py asks the code, and gives it the cases that were right and wrong.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...cases.case import Case
from ...implementations.operations import EIGHT, Operation
from ...integers import brief, decimal, flattened

# A condition must be too well met to be chance: if the wrong inputs were picked at random, they
# would all meet it less often than this. It is small because about a hundred are tried.
CHANCE = Fraction(1, 10**5)
EXACT_BELOW = 100  # A larger threshold is rounded down to a power of two or of ten.
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# A condition that more of the inputs meet says nothing of the wrong ones.
MOST_MEETING = Fraction(9, 10)


class Measure(NamedTuple):
    """A number that a case has. Its conditions are that this is large or, if worded, small."""

    about: str  # The value that it is taken from. Only an operation that involves that gets it.
    of: Callable[[Case], int]
    large: str
    small: str = ""


class Condition(NamedTuple):
    about: str
    is_met: Callable[[Case], bool]
    words: str  # They follow "all with".


def _below_diagonal(*matrices: Sequence[Sequence[int]]) -> list[int]:
    return [entry for matrix in matrices for i, row in enumerate(matrix) for entry in row[:i]]


def _cofactors(case: Case) -> list[int]:
    return [d_i // p for d_i, p in zip(case.gcds, case.primes)]


def _inexact_primes(case: Case) -> list[int]:
    """The primes for which d_i ≠ p_i."""
    return [p for d_i, p in zip(case.gcds, case.primes) if d_i != p]


def _commute(case: Case) -> bool:
    return Case(case.primes, case.P2, case.P1, case.d, case.x).P == case.P


# Where two conditions fit equally well, the earlier one is given.
CONDITIONS = [
    Condition("n", lambda case: case.n == 1, "n = 1"),
    Condition("n", lambda case: case.n == 2, "n = 2"),
    Condition(
        "primes", lambda case: list(case.primes) != sorted(case.primes), "primes out of order"
    ),
    Condition("primes", lambda case: 3 in case.primes, "the prime 3"),
    Condition("gcds", lambda case: bool(_inexact_primes(case)), "some dᵢ ≠ pᵢ"),
    Condition("gcds", lambda case: len(_inexact_primes(case)) > 1, "dᵢ ≠ pᵢ at several positions"),
    Condition(
        "gcds",
        lambda case: any(p < case.n for p in _inexact_primes(case)),
        "dᵢ ≠ pᵢ at a prime below n",
    ),
    Condition("primes", lambda case: min(case.primes) < case.n, "a prime below n"),
    Condition("P1", lambda case: not _commute(case), "P₁P₂ ≠ P₂P₁"),
    Condition("P", lambda case: any(case.P[i][i] > 1 for i in range(case.n)), "a diagonal above 1"),
    Condition("P1", lambda case: 0 in _below_diagonal(case.P1, case.P2), "a 0 below a diagonal"),
    Condition("P", lambda case: 0 in _below_diagonal(case.P), "a 0 below the diagonal of P"),
    Condition("B", lambda case: 0 in flattened(case.B), "a 0 in B"),
    Condition("x", lambda case: not any(case.x), "the message 0"),
    Condition("x", lambda case: 0 in case.x, "a digit 0"),
    Condition("z", lambda case: 0 in case.z, "some zₖ = 0"),
    Condition("d", lambda case: case.quotients[0] > min(case.quotients), "β not set by p₁"),
    Condition("d", lambda case: case.quotients[-1] > min(case.quotients), "β not set by pₙ"),
    Condition("d", lambda case: case.beta**2 == min(case.quotients), "⌊β²⌋ a square"),
    Condition(
        "d", lambda case: (case.beta + 1) ** 2 == min(case.quotients) + 1, "⌊β²⌋ + 1 a square"
    ),
    Condition("n", lambda case: case.n % 2 == 0, "an even n"),
    Condition("n", lambda case: case.n % 2 == 1, "an odd n"),
]
MEASURES = [
    Measure("n", lambda case: case.n, "n ≥ {}", "n ≤ {}"),
    Measure("primes", lambda case: max(case.primes), "a prime of {} or more"),
    Measure("primes", lambda case: min(case.primes), "every prime {} or more", "a prime up to {}"),
    Measure("d", lambda case: case.d, "d ≥ {}", "d ≤ {}"),
    Measure("d", lambda case: case.beta, "⌊β⌋ ≥ {}", "⌊β⌋ ≤ {}"),
    Measure("x", lambda case: max(case.x), "a digit of {} or more"),
    Measure(
        "P", lambda case: max(_below_diagonal(case.P), default=0), "an entry of P of {} or more"
    ),
    Measure(
        "P1",
        lambda case: max(_below_diagonal(case.P1, case.P2), default=0),
        "an entry of P₁ or P₂ of {} or more",
    ),
    Measure("lambdas", lambda case: max(case.lambdas), "a λᵢ of {} or more"),
    Measure("M", lambda case: case.M, "a product of the primes of {} or more"),
    Measure("B", lambda case: max(map(max, case.B)), "an entry of B of {} or more"),
    Measure("z", lambda case: max(case.z), "some zₖ of {} or more"),
    Measure("y", lambda case: case.y, "y ≥ {}"),
    Measure("gcds", lambda case: max(case.gcds), "a dᵢ of {} or more"),
    Measure("gcds", lambda case: max(_cofactors(case)), "some dᵢ/pᵢ of {} or more"),
]


def describe(
    operation: str, wrong: Sequence[Case], right: Sequence[Case], shown: Sequence[Case] = ()
) -> str:
    """One sentence with its counts, or none.

    `shown` has the failing cases of the report. They must meet the condition too, but are not
    counted, since they are not among the further inputs.
    """
    total = len(wrong) + len(right)
    if not wrong:
        return ""
    if not right:
        return f"wrong on all {total:,} further inputs"
    best = None
    most_without = len(right) // 2  # Of the right inputs, more than these must not meet it.
    for condition in _met_by_all(EIGHT[operation], [*wrong, *shown], right):
        without = sum(not condition.is_met(case) for case in right)
        if without > most_without:
            best = condition
            most_without = without
    meeting = total - most_without
    share = Fraction(meeting, total)
    if best is None or share > MOST_MEETING or share ** len(wrong) > CHANCE:
        return ""
    right_with = f"{meeting - len(wrong):,}" if meeting > len(wrong) else "none"
    return (
        f"wrong on {len(wrong):,} of {total:,} further inputs, all with {best.words}; right on "
        f"all {most_without:,} without that, and on {right_with} of the {meeting:,} with it"
    )


def why_none(wrong: int, total: int) -> str:
    """Why `describe` has given no sentence."""
    if not wrong:
        return f"it was right on all {total:,} further inputs, so the fault is rare"
    return (
        f"it was wrong on {wrong:,} of {total:,} further inputs, but no condition sets those apart"
    )


def _met_by_all(
    operation: Operation, wrong: Sequence[Case], right: Sequence[Case]
) -> Iterator[Condition]:
    for condition in CONDITIONS:
        if operation.involves(condition.about) and all(map(condition.is_met, wrong)):
            yield condition
    for measure in MEASURES:
        if operation.involves(measure.about):
            yield from _thresholds(measure, wrong, right)


def _thresholds(
    measure: Measure, wrong: Sequence[Case], right: Sequence[Case]
) -> Iterator[Condition]:
    """The tightest conditions on the measure that all the wrong inputs meet."""
    values = list(map(measure.of, wrong))
    if min(values) > 1:  # "Of 1 or more" is met by nearly any input.
        least, words = _lower_bound(measure, min(values), map(measure.of, right))
        yield Condition(measure.about, lambda case: measure.of(case) >= least, words)
    if measure.small:
        most = max(values)
        words = measure.small.format(brief(most))
        yield Condition(measure.about, lambda case: measure.of(case) <= most, words)


def _lower_bound(measure: Measure, least_wrong: int, right: Iterable[int]) -> tuple[int, str]:
    """A round number up to the least wrong value, and the condition in words."""
    if least_wrong < EXACT_BELOW:
        return least_wrong, measure.large.format(least_wrong)
    powers = [_power(2, least_wrong.bit_length() - 1), _power(10, len(decimal(least_wrong)) - 1)]
    (lower, lower_text), (higher, higher_text) = sorted(powers)
    words = measure.large.format(higher_text)
    values = [least_wrong, *right]
    below = max((value for value in values if value < higher), default=higher)
    if below < lower:  # No input lies between the two, so nothing speaks for one of them.
        above = min(value for value in values if value >= higher)
        words += f" (or {lower_text}: none was seen between {brief(below)} and {brief(above)})"
    return higher, words


def _power(base: int, exponent: int) -> tuple[int, str]:
    return base**exponent, f"{base}{str(exponent).translate(SUPERSCRIPTS)}"
