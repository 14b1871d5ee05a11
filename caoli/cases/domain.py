"""The domain of a claim: the cases that its statement is about."""

from dataclasses import dataclass
from functools import cached_property

from ..scheme import Vector
from .case import Case
from .limits import LARGEST_N, LEAST_BITS, MOST_BITS
from .prime_search import next_prime

# A range this wide has more primes than any key needs, at any length that we can search.
AMPLE_RANGE = 10**6


@dataclass(frozen=True)
class Domain:
    """The six arguments of `cases` and of each source of cases. None means that there is no limit.

    The bits are those of every prime.
    """

    min_n: int = 1
    max_n: int | None = None
    d: int | None = None
    min_bits: int | None = None
    max_bits: int | None = None
    general_diagonals: bool | str = False

    def __str__(self) -> str:
        """As in: n ≥ 2, d = 255, primes of at least 64 bits, unit diagonals."""
        if self.min_n == self.max_n:
            sizes = f"n = {self.min_n}"
        else:
            sizes = f"{self.min_n} ≤ n ≤ {self.max_n}" if self.max_n else f"n ≥ {self.min_n}"
        digits = f"d = {self.d}" if self.d else "any d"
        diagonals = "any" if self.general_diagonals is True else "unit"
        return f"{sizes}, {digits}, primes of {self._lengths()}, {diagonals} diagonals"

    def _lengths(self) -> str:
        if not self.max_bits:
            return f"at least {self.min_bits} bits" if self.min_bits else "any length"
        if self.min_bits == self.max_bits:
            return f"{self.max_bits} bits"
        return f"{self.min_bits or 'up'} to {self.max_bits} bits"

    def least(self, i: int) -> int:
        """What p_i must reach, to be long enough and to leave β ≥ 1."""
        return max(i * (i + 1) * (self.d or 1), 1 << (self.min_bits or LEAST_BITS) - 1)

    def is_short_enough(self, number: int) -> bool:
        return self.max_bits is None or number.bit_length() <= self.max_bits

    @property
    def bit_limit(self) -> int | None:
        """`max_bits` for our generators, which take none past their own longest prime."""
        return self.max_bits if self.max_bits and self.max_bits <= MOST_BITS else None

    @cached_property
    def largest_n(self) -> int:
        """The most primes that a key can have. If that is below `min_n`, the domain is empty."""
        most = self.max_n or LARGEST_N
        if self.max_bits is None:
            return most
        p = 0
        for i in range(1, most + 1):
            p = max(self.least(i), p + 1)
            if not self.is_short_enough(p + AMPLE_RANGE):
                p = next_prime(p) if self.is_short_enough(p) else p
            if not self.is_short_enough(p):
                return i - 1
        return most

    @property
    def is_empty(self) -> bool:
        return self.largest_n < self.min_n

    def why_empty(self) -> str:
        if self.max_n is not None and self.max_n < self.min_n:
            return f"min_n={self.min_n} is above max_n={self.max_n}"
        if (self.min_bits or 0) > (self.max_bits or 0):
            return f"min_bits={self.min_bits} is above max_bits={self.max_bits}"
        return (
            f"no key has n = {self.min_n}, d = {self.d or 1} and primes of {self._lengths()}, "
            "since the p_i must differ, and each must reach i(i+1)d"
        )

    def has_primes(self, primes: Vector) -> bool:
        """Whether some key of the domain has this list. They are taken to be primes."""
        return (
            self.min_n <= len(primes) <= (self.max_n or len(primes))
            and len(set(primes)) == len(primes)
            and self.is_short_enough(max(primes))
            and all(p >= self.least(i) for i, p in enumerate(primes, 1))
        )

    def has(self, case: Case) -> bool:
        """The case is taken to be valid."""
        if not self.has_primes(case.primes) or self.d not in (None, case.d):
            return False
        return bool(self.general_diagonals) or case.has_unit_diagonals
