"""Damage to a public key that well-formed numbers can hide."""

from collections.abc import Sequence
from contextlib import suppress

from ..errors import FileError, NotRecovered
from ..files.pasted.key import WAY_OUT
from ..integers import brief, decimal
from ..keys import PublicKey
from ..recovery import recover
from ..scheme import Matrix

SPREADSHEET_DIGITS = 15


def refuse_if_damaged(public: PublicKey) -> None:
    """A true key can show a sign of damage by chance, so one that can be recovered is let by."""
    if public.n > 1 and (sign := _sign_of_damage(public.B)):
        with suppress(NotRecovered):
            recover(public.B)
            return
        raise FileError(f"{sign}. {WAY_OUT}")


def _sign_of_damage(B: Matrix) -> str | None:
    entries = [entry for row in B for entry in row]
    if (at := _first_rounded(entries)) is not None:
        i, j = divmod(at, len(B))
        return (
            f"row {i + 1}, column {j + 1}: {brief(entries[at])} and every other long entry is zero "
            f"after {SPREADSHEET_DIGITS} digits: a spreadsheet has rounded them. "
            "Export the numbers again, as text"
        )
    # A key's B is positive definite. Losing digits from its last entry spoils that.
    if any(B[-1][-1] * B[j][j] <= B[-1][j] ** 2 for j in (0, len(B) - 2)):
        return (
            f"row {len(B)}, column {len(B)}: {brief(B[-1][-1])} is too small for the rest "
            "of the matrix: the file is cut off, or is not a public key"
        )
    return None


def _first_rounded(numbers: Sequence[int]) -> int | None:
    """The first number too long for a spreadsheet, if all such end in a spreadsheet's zeros."""
    long = [i for i, number in enumerate(numbers) if number >= 10**SPREADSHEET_DIGITS]
    tails = (decimal(numbers[i])[SPREADSHEET_DIGITS:] for i in long)
    return long[0] if long and not any(tail.strip("0") for tail in tails) else None
