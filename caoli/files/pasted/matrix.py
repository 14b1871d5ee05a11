"""The key in a bare text. B is the one symmetric square; if there is none, say what is wrong."""

from collections.abc import Callable
from contextlib import suppress
from math import isqrt
from statistics import mode

from ...errors import CaoLiError, FileError, InvalidParameter
from ...integers import brief
from ...keys import PublicKey, RecoveredKey, SecretKey
from ...recovery import recover
from ..numbers import Text, fault
from ..source import MAX_N
from . import page as bare
from .names import is_ciphertext, is_parameter
from .page import SMALL, Page
from .squares import Run, Square, column_blocks, numbers_of, sort_out

MAX_TOKENS = 8 * MAX_N**2
Key = PublicKey | SecretKey | RecoveredKey


def read(text: Text, note: Callable[[str], None]) -> Key:
    try:
        return _key(Page(text, most=MAX_TOKENS), note)
    except (FileError, InvalidParameter) as error:
        problems = [str(error)]
    with suppress(FileError):
        for cause, page in bare.other_readings(text, MAX_TOKENS):
            is_joined, notes = page.text is not text, list[str]()
            problems += [cause] * is_joined
            with suppress(CaoLiError):
                key = _key(page, notes.append)
                if is_joined and isinstance(key, PublicKey):
                    recover(key.B)  # Symmetry does not vouch for the diagonal.
                if key.n > 1 and not notes:
                    return key
    raise FileError("; ".join(filter(None, problems)))


def _key(page: Page, note: Callable[[str], None]) -> Key:
    named: dict[bytes, list[list[int]]] = {}
    for row in page.rows:
        if row.name and row.numbers:
            named.setdefault(row.name.strip(b" :=\"'"), []).append(row.numbers)
    stated = [number for row in named.get(b"d", []) for number in row]
    d = stated[0] if len(stated) == 1 and stated[0] else None
    if b"primes" in named and b"B" not in named:  # The repr of one of our secret keys.
        primes = [p for row in named[b"primes"] for p in row]
        if {b"P1", b"P2"} <= named.keys() and d:
            return SecretKey(primes, named[b"P1"], named[b"P2"], d)
        if b"P" in named:
            return RecoveredKey(primes, named[b"P"], d)
    square, others = _the_square(page)
    key = PublicKey(square.B, d)
    unexplained = [*square.spare, *(row for run in others for row in run)]
    loose = [row for row in unexplained if not (row.name or row.words or row.numbers == [key.n])]
    if numbers := numbers_of(loose):
        more = f" and {len(numbers) - 1:,} more" * (len(numbers) > 1)
        note(f"line {loose[0].line}: passed over {brief(numbers[0])}{more}, outside the matrix")
    return key


def _the_square(page: Page) -> tuple[Square, list[Run]]:
    squares, others = sort_out(page)
    # Four blocks can look like a flat 2 × 2 matrix.
    squares = [
        s for s in squares if len(s.rows) > 1 or not is_ciphertext(s.rows[0].family)
    ] or squares
    if rival := next((square for square in squares if square.B != squares[0].B), None):
        lines = f"{squares[0].rows[0].line} and {rival.rows[0].line}"
        raise FileError(f"it is ambiguous: two different symmetric matrices start at lines {lines}")
    if squares:
        # A small square beside a larger table is more likely a chance than the key.
        suspects = [run for run in others if _is_larger_table(run, len(squares[0].B))]
        if not suspects:
            return squares[0], others
    elif not (suspects := others):
        raise FileError(_why_no_numbers(page))
    if square := column_blocks(others):
        return square, []
    run = max(suspects, key=_likeness)
    if len(B := _as_laid_out(run)) == 1:  # Any number is a square, so it must be the only one.
        for row in page.rows:
            is_rival = max(row.numbers, default=0) > SMALL and not is_ciphertext(row.family)
            if is_rival and row not in run:
                raise FileError(f"line {row.line}: its numbers make no symmetric square")
    return Square(B, run), [other for other in others if other is not run]


def _likeness(run: Run) -> tuple[bool, int, bool, bool]:
    """Orders runs by how likely each is to be meant for the key."""
    first = run[0]
    is_b, count = first.family == b"b", len(numbers_of(run))
    is_other = is_ciphertext(first.family) or (
        is_parameter(first.family) and count < 4 and not is_b
    )
    is_prose = len(run) == 1 and bool(first.words)
    return not (is_other or is_prose), count, is_b, not first.name


def _is_larger_table(run: Run, n: int) -> bool:
    is_table = len(run) > 1 and len(run[0].numbers) > 2 and not is_ciphertext(run[0].family)
    return is_table and len(numbers_of(run)) > n * n


def _as_laid_out(run: Run) -> list[list[int]]:
    """The rows as they stand. Unless n = 1 they are no key, and this or PublicKey says why."""
    labelled = all(isinstance(row.cells[0], bytes) for row in run)
    for row in run:
        if (row.numbers or row is not run[0]) and (i := row.flaw(labelled)) is not None:
            raise row.refusal(i)
    run = [row for row in run if row.numbers]
    rows = [row.numbers for row in run]
    n = mode(map(len, rows))
    if len(rows) == 1 and isqrt(n) ** 2 == n <= MAX_N**2:
        return [rows[0][at : at + isqrt(n)] for at in range(0, n, isqrt(n))]
    if max(n, len(rows)) > MAX_N:
        raise FileError(f"it is no symmetric square within the limit of n = {MAX_N}")
    for i, (row, numbers) in enumerate(zip(run, rows), 1):
        if len(numbers) != n:
            flaw = "cut off" if i == len(rows) and len(numbers) < n else "ragged"
            raise FileError(
                f"line {row.line}: the matrix is {flaw}: "
                f"row {i} has {len(numbers)} entries, not {n}"
            )
    if len(rows) != n:
        flaw = "cut off, or a row is damaged" if len(rows) < n else "not square"
        raise FileError(
            f"the matrix is {flaw}: lines {run[0].line} to {run[-1].line} "
            f"hold {len(rows)} rows of {n} entries"
        )
    return rows


def _why_no_numbers(page: Page) -> str:
    for row in page.rows:
        for word in row.words:
            if row.bracketed or fault(word):
                return str(row.refusal(row.cells.index(word)))
    if page.text.outline.strip(b"[](){} \t\n"):
        return "it has no row of numbers"
    return "the matrix is empty" if page.text.outline.strip() else "it is empty"
