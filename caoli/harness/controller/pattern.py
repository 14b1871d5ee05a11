"""Which inputs fail: one plain condition that every wrong input meets, and most right ones do not.

This module only counts. probe.py asks the code, and gives it the cases that were right and wrong.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from ...cases.case import Case
from ...integers import brief, decimal, flattened

# A condition must be too well met to be chance: if the wrong inputs were picked at random, they
# would all meet it less often than this. It is small because about a hundred are tried.
CHANCE = Fraction(1, 10**5)
EXACT_BELOW = 100  # A larger threshold is rounded down to a power of two or of ten.
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# The operations whose arguments settle each part of a case. No other part can matter to one.
PRIMES = {"lambdas", "bound", "public_key", "decrypt", "algorithm_a", "gcds", "recover"}
ALL = PRIMES | {"encrypt"}
LAMBDAS = ALL - {"bound"}
D = {"bound"}
FACTORS = {"public_key", "decrypt"}
P = {"public_key", "decrypt", "algorithm_a", "recover"}
B = {"public_key", "encrypt", "algorithm_a", "recover"}
X = {"encrypt", "decrypt"}
Z = {"decrypt"}
GCDS = {"gcds", "recover"}


class Measure(NamedTuple):
    """A number that a case has. Its conditions are that this is large or, if worded, small."""

    operations: set[str]
    of: Callable[[Case], int]
    large: str
    small: str = ""


class Condition(NamedTuple):
    operations: set[str]
    is_met: Callable[[Case], bool]
    words: str  # They follow "all with".


def _below_diagonal(*matrices: Sequence[Sequence[int]]) -> list[int]:
    return [entry for matrix in matrices for i, row in enumerate(matrix) for entry in row[:i]]


def _cofactors(case: Case) -> list[int]:
    return [d_i // p for d_i, p in zip(case.gcds, case.primes)]


def _inexact_primes(case: Case) -> list[int]:
    """Those with d_i ≠ p_i."""
    return [p for d_i, p in zip(case.gcds, case.primes) if d_i != p]


def _commute(case: Case) -> bool:
    return Case(case.primes, case.P2, case.P1, case.d, case.x).P == case.P


# Where two conditions fit equally well, the earlier one is given.
CONDITIONS = [
    Condition(ALL, lambda case: case.n == 1, "n = 1"),
    Condition(ALL, lambda case: case.n == 2, "n = 2"),
    Condition(PRIMES, lambda case: list(case.primes) != sorted(case.primes), "primes out of order"),
    Condition(PRIMES, lambda case: 3 in case.primes, "the prime 3"),
    Condition(GCDS, lambda case: bool(_inexact_primes(case)), "some dᵢ ≠ pᵢ"),
    Condition(GCDS, lambda case: len(_inexact_primes(case)) > 1, "dᵢ ≠ pᵢ at several positions"),
    Condition(
        GCDS,
        lambda case: any(p < case.n for p in _inexact_primes(case)),
        "dᵢ ≠ pᵢ at a prime below n",
    ),
    Condition(GCDS, lambda case: min(case.primes) < case.n, "a prime below n"),
    Condition(FACTORS, lambda case: not _commute(case), "P₁P₂ ≠ P₂P₁"),
    Condition(P, lambda case: any(case.P[i][i] > 1 for i in range(case.n)), "a diagonal above 1"),
    Condition(FACTORS, lambda case: 0 in _below_diagonal(case.P1, case.P2), "a 0 below a diagonal"),
    Condition(P, lambda case: 0 in _below_diagonal(case.P), "a 0 below the diagonal of P"),
    Condition(B, lambda case: 0 in flattened(case.B), "a 0 in B"),
    Condition(X, lambda case: not any(case.x), "the message 0"),
    Condition(X, lambda case: 0 in case.x, "a digit 0"),
    Condition(Z, lambda case: 0 in case.z, "some zₖ = 0"),
    Condition(D, lambda case: case.quotients[0] > min(case.quotients), "β not set by p₁"),
    Condition(D, lambda case: case.quotients[-1] > min(case.quotients), "β not set by pₙ"),
    Condition(D, lambda case: case.beta**2 == min(case.quotients), "⌊β²⌋ a square"),
    Condition(D, lambda case: (case.beta + 1) ** 2 == min(case.quotients) + 1, "⌊β²⌋ + 1 a square"),
    Condition(ALL, lambda case: case.n % 2 == 0, "an even n"),
    Condition(ALL, lambda case: case.n % 2 == 1, "an odd n"),
]
MEASURES = [
    Measure(ALL, lambda case: case.n, "n ≥ {}", "n ≤ {}"),
    Measure(PRIMES, lambda case: max(case.primes), "a prime of {} or more"),
    Measure(PRIMES, lambda case: min(case.primes), "every prime {} or more", "a prime up to {}"),
    Measure(D, lambda case: case.d, "d ≥ {}", "d ≤ {}"),
    Measure(D, lambda case: case.beta, "⌊β⌋ ≥ {}", "⌊β⌋ ≤ {}"),
    Measure(X, lambda case: max(case.x), "a digit of {} or more"),
    Measure(P, lambda case: max(_below_diagonal(case.P), default=0), "an entry of P of {} or more"),
    Measure(
        FACTORS,
        lambda case: max(_below_diagonal(case.P1, case.P2), default=0),
        "an entry of P₁ or P₂ of {} or more",
    ),
    Measure(LAMBDAS, lambda case: max(case.lambdas), "a λᵢ of {} or more"),
    Measure(LAMBDAS, lambda case: prod(case.primes), "a product of the primes of {} or more"),
    Measure(B, lambda case: max(map(max, case.B)), "an entry of B of {} or more"),
    Measure(Z, lambda case: max(case.z), "some zₖ of {} or more"),
    Measure(X, lambda case: case.y, "y ≥ {}"),
    Measure(GCDS, lambda case: max(_cofactors(case)), "some dᵢ/pᵢ of {} or more"),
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
    for condition in _met_by_all(operation, [*wrong, *shown]):
        without = sum(not condition.is_met(case) for case in right)
        if without > most_without:
            best = condition
            most_without = without
    if best is None or Fraction(total - most_without, total) ** len(wrong) > CHANCE:
        return ""
    return (
        f"wrong on {len(wrong):,} of {total:,} further inputs, all with {best.words}; "
        f"right on all {most_without:,} without"
    )


def _met_by_all(operation: str, cases: Sequence[Case]) -> Iterator[Condition]:
    for condition in CONDITIONS:
        if operation in condition.operations and all(map(condition.is_met, cases)):
            yield condition
    for measure in MEASURES:
        if operation in measure.operations:
            yield from _thresholds(measure, list(map(measure.of, cases)))


def _thresholds(measure: Measure, values: list[int]) -> Iterator[Condition]:
    """The tightest conditions on the measure that all these values meet."""
    for least, text in _rounded_down(min(values)):
        yield _at_least(measure, least, text)
    if measure.small:
        most = max(values)
        words = measure.small.format(brief(most))
        yield Condition(measure.operations, lambda case: measure.of(case) <= most, words)


def _at_least(measure: Measure, least: int, text: str) -> Condition:
    words = measure.large.format(text)
    return Condition(measure.operations, lambda case: measure.of(case) >= least, words)


def _rounded_down(value: int) -> Iterator[tuple[int, str]]:
    """Round numbers up to the value, each with its text."""
    if value < EXACT_BELOW:
        yield value, str(value)
        return
    for base, exponent in ((2, value.bit_length() - 1), (10, len(decimal(value)) - 1)):
        yield base**exponent, f"{base}{str(exponent).translate(SUPERSCRIPTS)}"
