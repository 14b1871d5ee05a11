"""Factoring with a bounded effort. FLINT does the work, and is imported only when there is some.

The effort is counted in estimated milliseconds, never by a clock, so every run ends alike.
"""

import os
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from .factors import small_factors
from .validation import is_prime

BUDGET = 8000
# The quadratic sieve takes three seconds at this size. It aborts if it cannot write in /tmp.
SIEVE_BITS = 192 if os.name != "posix" or os.access("/tmp", os.W_OK) else 0
# Elliptic curves look for factors of this many bits first, and then of a few more each time.
FIRST_BITS, MORE_BITS = 24, 4
# The estimates are fitted to FLINT 3 on one core of a server.
CURVE_WORK_A_MILLISECOND, SIEVE_WORK_A_MILLISECOND = 231_000, 180
CURVE_OVERHEAD_BITS, CURVE_GROWTH = 128, Fraction(11, 5)  # The growth is for each MORE_BITS.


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
    ) -> None:
        self._budget, self._sieve_bits, self._progress = budget, sieve_bits, progress
        self._spent = 0
        self._pieces: dict[int, dict[int, int]] = {}
        self._next_bits: dict[int, int] = {}  # For each composite that has not been split.

    def primes(self, number: int) -> Counter[int]:
        """The prime factors found so far, with their exponents."""
        number = int(number)
        if number not in self._pieces and number not in self._next_bits:
            self._split(number, small_factors(number), FIRST_BITS)
        found: Counter[int] = Counter()
        for piece, times in self._pieces.get(number, {}).items():
            inner = {piece: 1} if is_prime(piece) else self.primes(piece)
            found.update({p: exponent * times for p, exponent in inner.items()})
        return found

    def obstacle(self) -> int | None:
        """The smallest number that still needs factoring."""
        return min(self._next_bits, default=None)

    def deepen(self, *, only_to_finish: bool = False) -> bool:
        """Take one step, unless the budget allows none. The sieve alone is sure to finish."""
        step = min(map(self._step, self._next_bits), default=None)
        if step is None or (only_to_finish and step.bits):
            return False
        if self._spent + (step.cost if step.bits else 0) > self._budget:
            return False
        self._progress(self._spent, self._budget)
        from flint import fmpz

        number = fmpz(step.composite)
        pieces = number.factor_smooth(step.bits, proved=0) if step.bits else number.factor()
        self._spent += step.cost
        bits = self._next_bits.pop(step.composite) + MORE_BITS
        found = Counter(int(piece) for piece, times in pieces for _ in range(times))
        self._split(step.composite, found, bits)
        return True

    def _split(self, number: int, pieces: dict[int, int], next_bits: int) -> None:
        for piece in pieces:
            if not is_prime(piece) and piece not in self._pieces:
                self._next_bits.setdefault(piece, next_bits)
        if number not in self._next_bits:
            self._pieces[number] = pieces

    def _step(self, composite: int) -> Step:
        size, bits = composite.bit_length(), self._next_bits[composite]
        if size <= self._sieve_bits:
            return Step(2 ** (size // 10) // SIEVE_WORK_A_MILLISECOND, composite, None)
        size += CURVE_OVERHEAD_BITS
        work = size * isqrt(size) * CURVE_GROWTH ** len(range(0, bits, MORE_BITS))
        return Step(work // CURVE_WORK_A_MILLISECOND, composite, bits)
