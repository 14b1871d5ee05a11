"""The fourth stage: the key among the rows. B is the symmetric square.

    Public key           gives B = [[438, 115], [115, 115]], and the places of its entries
    438 115
    115 115
    y = [783, 115, 115, 438]

Where there is none, flaws.py says what is wrong with the likeliest rows.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from math import gcd, isqrt
from typing import NamedTuple

from ...errors import CaoLiError, FileError, NotRecovered
from ...integers import decimal, tuples
from ...keys import PublicKey, RecoveredKey, SecretKey
from ...recovery import Factoring, all_keys, second_prime
from ...scheme import Matrix
from ..numbers import FLOATS_ARE_EXACT_BELOW, Text, fault, not_an_integer
from ..source import MAX_N
from .flaws import likeliest_rows
from .names import is_b, is_ciphertext
from .plain import Plain
from .repairs import Repair, groupings, repairs
from .sheet import SMALL, Row, Sheet, Span, numbers_of, spans_of
from .squares import Square, is_symmetric, tables

MAX_TOKENS = 8 * MAX_N**2
MOST_JOINS_TRIED = 50  # Each is sought in the whole text.
Key = PublicKey | SecretKey | RecoveredKey
WAY_OUT = "A whole key is always read if its rows stand alone in a file, one to a line"
LONG_OR_ZERO = re.compile(rb"\d{5,}+|(?<![\w.])0(?![\w.])")


class FoundKey(NamedTuple):
    key: Key
    sheet: Sheet  # The reading of the text that gave it.
    spans: list[Span]  # The places that it was read from.


def read(text: Text) -> FoundKey:
    """As the text stands, or else by another reading that proves right."""
    plain = Plain(text)
    problems = []
    sheet: Sheet | None
    try:
        sheet = Sheet(plain, most_tokens=MAX_TOKENS)
        if secret := _secret_key(sheet):
            return secret
    except CaoLiError as error:
        problems.append(str(error))
        sheet = None
    if sheet and (found := _public_key(sheet)):
        return _regrouped(found) or found
    for repair in repairs(text, plain):
        if found := _proved(repair):
            return found
        if repair.plain.joins and _makes_a_twin(repair):
            problems.append(repair.cause)
    try:
        if sheet:
            return _by_digits_alone(sheet) or _as_laid_out(sheet)
    except CaoLiError as error:
        problems.insert(0, str(error))
    raise FileError("; ".join(dict.fromkeys(problems)))


def _makes_a_twin(repair: Repair) -> bool:
    """Whether a long number that it joins stands twice, as each entry off B's diagonal does."""
    joined = islice(repair.joined_numbers(), MOST_JOINS_TRIED)
    return any(
        each > SMALL and repair.plain.data.count(decimal(each).encode()) > 1 for each in joined
    )


def found_again(sheet: Sheet, key: Key) -> FoundKey:
    """The same key's places in another reading of its text."""
    found = _public_key(sheet)
    if not found or found.key != key:
        raise FileError("this reading loses the key")
    return found


def _rows_named(sheet: Sheet, name: bytes) -> list[Row]:
    return [row for row in sheet.rows if row.numbers and row.name.strip(b" :=\"'") == name]


def _stated_d(sheet: Sheet) -> int | None:
    stated = numbers_of(_rows_named(sheet, b"d"))
    return stated[0] if len(stated) == 1 and stated[0] else None


def _found(sheet: Sheet, B: Matrix, spans: list[Span]) -> FoundKey:
    if len(B) > MAX_N:
        raise FileError(f"the matrix is larger than the limit of n = {MAX_N}")
    return FoundKey(PublicKey(B, _stated_d(sheet)), sheet, spans)


def _secret_key(sheet: Sheet) -> FoundKey | None:
    """The repr of one of ours."""
    primes = numbers_of(_rows_named(sheet, b"primes"))
    if not primes or _rows_named(sheet, b"B"):
        return None
    rows = [_rows_named(sheet, name) for name in (b"P1", b"P2", b"P", b"primes", b"d")]
    P1, P2, P = ([row.numbers for row in matrix] for matrix in rows[:3])
    d = _stated_d(sheet)
    spans = [span for some in rows for span in spans_of(some)]
    if P1 and P2 and d:
        return FoundKey(SecretKey(primes, P1, P2, d), sheet, spans)
    if P:
        return FoundKey(RecoveredKey(primes, P, d), sheet, spans)
    return None


def _public_key(sheet: Sheet) -> FoundKey | None:
    squares = [square for table in tables(sheet) for square in table.squares(_is_key)]
    if not squares:
        return _in_panels(sheet)
    squares = _likeliest(squares)
    B, rows = squares[0]
    for rival in squares:
        if rival.B != B:
            lines = f"{rows[0].line} and {rival.rows[0].line}"
            raise FileError(
                f"it is ambiguous: two different symmetric matrices start at lines {lines}"
            )
    # A square among many more numbers is more likely a chance than the key.
    if len(numbers_of(sheet.rows)) > 3 * len(B) ** 2 and not _is_key(B):
        return _in_panels(sheet)
    _refuse_floats(sheet, B, rows)
    return _found(sheet, B, spans_of(rows))


def _likeliest(squares: list[Square]) -> list[Square]:
    """Blocks may form a square by chance. Each test sets some aside, unless it would take all."""

    def preferring(test: Callable[[Square], bool]) -> list[Square]:
        return list(filter(test, squares)) or squares

    squares = preferring(
        lambda square: square.is_laid_out_as_matrix or not is_ciphertext(square.family)
    )
    if any(square.B != squares[0].B for square in squares):  # A proof is slow for a large key.
        squares = preferring(lambda square: is_b(square.family) or _is_key(square.B))
    largest = max(squares, key=lambda square: len(square.B))
    squares = preferring(lambda square: square is largest or not square.is_part_of(largest))
    return preferring(lambda square: is_b(square.family) or square.is_laid_out_as_matrix)


def _refuse_floats(sheet: Sheet, B: Matrix, rows: list[Row]) -> None:
    """One full stop may end a key. More are the points of floats, unless the key proves exact."""
    stopped = [
        row for row in rows[:-1] if row.ends_in_point and row.numbers[-1] >= FLOATS_ARE_EXACT_BELOW
    ]
    if stopped and not _is_key(B):
        start, end = stopped[0].spans[-1]
        place = stopped[0].place(len(stopped[0].cells) - 1)
        raise not_an_integer(place, sheet.plain.data[start:end])


def _in_panels(sheet: Sheet) -> FoundKey | None:
    """A wide matrix may have been printed a few columns at a time."""
    rows = [row for table in tables(sheet) if not any(table.squares(_is_key)) for row in table.rows]
    n = isqrt(len(numbers_of(rows)))
    B = [numbers_of(rows[i::n]) for i in range(n)]
    if n < 2 or not is_symmetric(B) or any(row.words for row in rows):
        return None
    _refuse_floats(sheet, B, rows)
    return _found(sheet, B, spans_of(rows))


def _regrouped(found: FoundKey) -> FoundKey | None:
    """The pieces of "2,538  473" may form a square by chance. Then it is no key."""
    assert isinstance(found.key, PublicKey)
    B = found.key.B
    if B[0][0] >= 1000 or _is_key(B):
        return None
    return next(filter(None, map(_proved, groupings(found.sheet.plain))), None)


def _proved(repair: Repair) -> FoundKey | None:
    with suppress(CaoLiError):
        sheet = Sheet(repair.plain, repair.grouping, MAX_TOKENS)
        if secret := _secret_key(sheet):
            return secret
        found = _public_key(sheet)
        if found and isinstance(found.key, PublicKey):
            B = found.key.B
            # A wrong join would spoil the factor λ_2 that the last row of a 2 × 2 key has.
            is_well_joined = repair.plain.joins and len(B) == 2 and gcd(*B[1]) > SMALL
            if is_well_joined or _is_key(B):
                return found
    return None


def _by_digits_alone(sheet: Sheet) -> FoundKey | None:
    """For a layout that we do not know, or a key in comments, but not for a spoilt entry."""
    words = (word for row in sheet.rows for word in row.words)
    if any(fault(word) and re.search(rb"\d{5}", word) for word in words):
        return None
    numbers = list(LONG_OR_ZERO.finditer(sheet.plain.data))
    column = Plain(Text(b"\n".join(sheet.plain.whole(number[0]) for number in numbers)))
    found = _public_key(Sheet(column, most_tokens=MAX_TOKENS))
    if not (found and isinstance(found.key, PublicKey) and _is_key(found.key.B)):
        return None
    spans = [numbers[column.line_at(start) - 1].span() for start, _ in found.spans]
    return _found(sheet, found.key.B, spans)


def _is_key(B: Matrix) -> bool:
    """As far as shows without factoring. Symmetry does not vouch for the diagonal."""
    return _is_key_remembered(tuples(B))


@lru_cache(maxsize=8)  # A file may repeat its key before each block.
def _is_key_remembered(B: Matrix) -> bool:
    factoring = Factoring(budget=-1)
    with suppress(NotRecovered):
        return any(all_keys(PublicKey(B), factoring))
    return bool(second_prime(B, factoring) if len(B) == 2 else factoring.obstacle())


def _as_laid_out(sheet: Sheet) -> FoundKey:
    """The likeliest rows as they stand. Unless n = 1, this or PublicKey says why they fail."""
    B, rows = likeliest_rows(sheet)
    return _found(sheet, B, spans_of(rows))
