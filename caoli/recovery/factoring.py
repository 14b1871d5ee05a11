"""Factoring with a bounded effort, the cheapest step first.

The effort is counted in estimated milliseconds, so runs end alike. The clock is for the numbers,
and the machines, on which the estimates are far out.
"""

import time
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from ..validation import is_prime
from . import flint_child
from .divisors import small_factors

BUDGET = 8000
SECONDS = 9
SIEVE_BITS = 192  # The quadratic sieve takes three seconds at this size.
# Elliptic curves look for factors of this many bits first, and then of a few more each time.
FIRST_BITS = 24
MORE_BITS = 4
# The estimates are fitted to FLINT 3 on one core of a server.
CURVE_WORK_A_MILLISECOND = 231_000
SIEVE_WORK_A_MILLISECOND = 180
CURVE_OVERHEAD_BITS = 128
CURVE_GROWTH = Fraction(11, 5)  # For each MORE_BITS.


class Step(NamedTuple):
    cost: int
    composite: int
    bits: int | None  # What size of factor to look for. None asks for all of them.


class Factoring:
    """What is known of some numbers' factors. `deepen` learns more, the cheapest way first."""

    def __init__(
        self,
        budget: int = BUDGET,
        sieve_bits: int = SIEVE_BITS,
        progress: Callable[[int, int], None] = lambda spent, budget: None,
        split: Callable[[int, int | None, float], Counter[int] | None] = flint_child.split,
    ) -> None:
        self.difficulty = "too hard to factor"  # What an error says of the obstacle.
        self._budget = budget
        self._sieve_bits = sieve_bits
        self._progress = progress
        self._take = split
        self._spent = 0
        self._began = 0.0  # By the clock, at the first step.
        self._pieces: dict[int, dict[int, int]] = {}  # For each number that has been split.
        self._next_bits: dict[int, int] = {}  # For each composite that has not.

    def by_curves_alone(self, share: Fraction) -> "Factoring":
        """Another, with its own clock and this share of a budget. It takes nothing from ours."""
        return Factoring(int(self._budget * share), 0, self._progress, self._take)

    def pieces(self, number: int) -> Counter[int]:
        """The factors found so far, with their exponents. Some may still be composite."""
        number = int(number)
        if number not in self._pieces and number not in self._next_bits:
            self._split(number, small_factors(number), FIRST_BITS)
        if number in self._next_bits:
            return Counter([number])
        found: Counter[int] = Counter()
        for piece, times in self._pieces[number].items():
            inner = {piece: 1} if is_prime(piece) else self.pieces(piece)
            found.update({factor: exponent * times for factor, exponent in inner.items()})
        return found

    def primes(self, number: int) -> Counter[int]:
        """The prime factors found so far, with their exponents."""
        return Counter({p: times for p, times in self.pieces(number).items() if is_prime(p)})

    def obstacle(self) -> int | None:
        """The smallest number that still needs factoring."""
        return min(self._next_bits, default=None)

    def deepen(self, *, only_to_finish: bool = False) -> bool:
        """Take one step, unless the budget allows none. The sieve alone is sure to finish."""
        step = min(map(self._step, self._next_bits), default=None)
        if step is None or (only_to_finish and step.bits):
            return False
        self._began = self._began or time.monotonic()
        deadline = self._began + SECONDS
        seconds = deadline - time.monotonic()
        # A sieve that is stopped leaves its file behind, so it begins only if it can finish.
        is_late = seconds * 1000 <= (0 if step.bits else step.cost)
        if is_late or self._spent + (step.cost if step.bits else 0) > self._budget:
            return False
        self._progress(self._spent, self._budget)
        pieces = self._take(step.composite, step.bits, seconds)
        if pieces is None and time.monotonic() < deadline:
            self.difficulty = "unfactored: FLINT failed, as it does if it cannot write in /tmp"
            self._sieve_bits = 0
            if not step.bits:
                return True
        self._spent += step.cost
        bits = self._next_bits.pop(step.composite) + MORE_BITS
        self._split(step.composite, pieces or {step.composite: 1}, bits)
        return True

    def _split(self, number: int, pieces: dict[int, int], next_bits: int) -> None:
        for piece in pieces:
            if not is_prime(piece) and piece not in self._pieces:
                self._next_bits.setdefault(piece, next_bits)
        if number not in self._next_bits:
            self._pieces[number] = pieces

    def _step(self, composite: int) -> Step:
        size = composite.bit_length()
        bits = self._next_bits[composite]
        if size <= self._sieve_bits:
            return Step(2 ** (size // 10) // SIEVE_WORK_A_MILLISECOND, composite, None)
        size += CURVE_OVERHEAD_BITS
        work = size * isqrt(size) * CURVE_GROWTH ** len(range(0, bits, MORE_BITS))
        return Step(work // CURVE_WORK_A_MILLISECOND, composite, bits)
