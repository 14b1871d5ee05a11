"""The key as a judge of numbers. It can prove that one is a block, so we need not guess."""

from collections.abc import Callable

from ...errors import CaoLiError
from ...integers import decimal
from ...scheme import Matrix, Vector
from .sheet import SMALL


class Judge:
    """The commands make one for each pasted ciphertext. It decrypts a number only once."""

    def __init__(self, decrypt: Callable[[int], Vector], diagonal: Vector) -> None:
        self.diagonal = list(diagonal)  # B's. Each of its entries is a block.
        self.least = min(diagonal)  # No block but 0 is below this.
        self.least_digits = len(decimal(self.least))
        # What is left of the least block, if it loses a digit.
        self._shortest: int = 10 ** max(self.least_digits - 2, 0)
        self._decrypt = decrypt
        self._messages: dict[int, Vector | None] = {}

    def accepts(self, y: int) -> bool:
        """Whether y is a block other than 0."""
        if y < self.least:
            return False
        if y not in self._messages:
            try:
                self._messages[y] = self._decrypt(y)
            except CaoLiError:
                self._messages[y] = None
        return self._messages[y] is not None

    def message(self, y: int) -> Vector:
        """Raises the key's own error if y is no block."""
        return self._messages.get(y) or self._decrypt(y)

    def is_beyond_chance(self, y: int) -> bool:
        """Whether a number that the key accepts can hardly be anything but a block.

        A small one may be a year or a page. One of B's diagonal may be there as a part of the key.
        """
        return y > SMALL and y not in self.diagonal

    def is_long(self, number: int) -> bool:
        """Whether it is too long for a year or a page, and at most a digit short of a block."""
        return number > SMALL and number >= self._shortest

    def is_too_short(self, number: int) -> bool:
        """Whether it cannot even be a block that has lost a digit."""
        return number < self._shortest

    def owns(self, B: Matrix) -> bool:
        """Whether a symmetric matrix is this key's. Its entries sum to the block of (1, …, 1)."""
        diagonal = [row[i] for i, row in enumerate(B)]
        return diagonal == self.diagonal and self.accepts(sum(map(sum, B)))
