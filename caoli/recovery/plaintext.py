"""The plaintext where the key cannot be had."""

from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import takewhile

from .. import validation
from ..errors import NotRecovered
from ..keys import PublicKey, as_public
from ..scheme import Matrix
from .digits import Digits
from .roots import Roots

# Trying each byte is cheaper than eliminating B, and than a root modulo a long prime.
FIRST_TRIES = 2**8
# For a matrix that breaks the scheme's bounds, or primes on which the roots fail.
LAST_TRIES = 2**16


def decrypt_without_key(public: PublicKey | Matrix, y: int) -> tuple[int, ...]:
    """The block x with x B xᵀ = y, for any d and diagonals. Raises NotRecovered if none is found.

    For n ≤ 2 it always is. For larger n, a rare coincidence among the primes can prevent it.
    """
    public = as_public(public)
    x = _opener(public.B).find(validation.integer(y, "the ciphertext", 0))
    fitting = len(list(takewhile(lambda digit: public.d is None or digit <= public.d, x)))
    if fitting < public.n:
        raise NotRecovered(
            f"without the key, no value was found for digit {fitting + 1} of the block"
        )
    return tuple(x)


class _Opener:
    """What has been worked out from one B, for all the blocks of a file."""

    def __init__(self, B: Matrix) -> None:
        self._B = B
        self._digits = Digits(B)

    def find(self, y: int) -> list[int]:
        """The block, or as much of it as was found."""
        x = self._digits.find(y, FIRST_TRIES)
        if len(x) == len(self._B):
            return x
        if self._roots and (by_roots := self._roots.find(y)):
            return by_roots
        return self._digits.find(y, LAST_TRIES)

    @cached_property
    def _roots(self) -> Roots | None:
        with suppress(NotRecovered):
            return Roots(self._B)
        return None


_opener = lru_cache(maxsize=1)(_Opener)  # The blocks of a file share one key.
