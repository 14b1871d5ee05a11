"""From rows of integers to a public key, with the place of whatever is wrong."""

from collections.abc import Sequence
from statistics import mode

from ..errors import FileError
from ..integers import brief, decimal
from ..keys import PublicKey
from ..scheme import Matrix
from .bare import Row
from .source import MAX_N

SPREADSHEET_DIGITS = 15


def public_key(rows: list[Row]) -> PublicKey:
    rows = _without_labels(rows)
    if not rows:
        raise FileError("the matrix is empty")
    n = mode(len(row.numbers) for row in rows)
    for i, (line, numbers) in enumerate(rows, 1):
        if len(numbers) != n:
            fault = "cut off" if i == len(rows) and len(numbers) < n else "ragged"
            raise FileError(
                f"line {line}: the matrix is {fault}: row {i} has {len(numbers)} entries, not {n}"
            )
    if len(rows) != n:
        fault = "cut off, or a row is damaged" if len(rows) < n else "not square"
        raise FileError(
            f"the matrix is {fault}: lines {rows[0].line} to {rows[-1].line} "
            f"hold {len(rows)} rows of {n} entries"
        )
    if n > MAX_N:
        raise FileError(f"the matrix is larger than the limit of n = {MAX_N}")
    return PublicKey([row.numbers for row in rows])


def _without_labels(rows: list[Row]) -> list[Row]:
    """Drop a header row and a first column that only count 0, 1, 2 … or 1, 2, 3 …."""

    def counts(numbers: list[int]) -> bool:
        steps = [number - i for i, number in enumerate(numbers)]
        return len(steps) > 1 and set(steps) in ({0}, {1})

    if len(rows) > 2 and len(rows) == len(rows[0].numbers) + 1 and counts(rows[0].numbers):
        rows = rows[1:]
    wide = all(len(row.numbers) == len(rows) + 1 for row in rows)
    if wide and counts([row.numbers[0] for row in rows]):
        rows = [Row(line, numbers[1:]) for line, numbers in rows]
    return rows


def refuse_if_damaged(B: Matrix) -> None:
    """For a matrix that gave no key: name the damage that well-formed numbers can hide."""
    if len(B) == 1:
        return
    entries = [entry for row in B for entry in row]
    if (at := _first_rounded(entries)) is not None:
        i, j = divmod(at, len(B))
        raise FileError(
            f"row {i + 1}, column {j + 1}: {brief(entries[at])} and every other long entry is zero "
            f"after {SPREADSHEET_DIGITS} digits: a spreadsheet has rounded them. "
            "Export the numbers again, as text"
        )
    # A key's B is positive definite. Losing digits from its last entry spoils that.
    if any(B[-1][-1] * B[j][j] <= B[-1][j] ** 2 for j in (0, len(B) - 2)):
        raise FileError(
            f"row {len(B)}, column {len(B)}: {brief(B[-1][-1])} is too small for the rest "
            "of the matrix: the file is cut off, or is not a public key"
        )


def _first_rounded(numbers: Sequence[int]) -> int | None:
    """The first number too long for a spreadsheet, if all such end in a spreadsheet's zeros."""
    long = [i for i, number in enumerate(numbers) if number >= 10**SPREADSHEET_DIGITS]
    tails = (decimal(numbers[i])[SPREADSHEET_DIGITS:] for i in long)
    return long[0] if long and not any(tail.strip("0") for tail in tails) else None
