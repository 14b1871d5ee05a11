"""The key in a bare text. B is the one symmetric square; if there is none, say what is wrong."""

import re
from contextlib import suppress
from math import gcd, isqrt
from statistics import mode

from ...errors import CaoLiError, FileError, NotRecovered
from ...keys import PublicKey, RecoveredKey, SecretKey
from ...recovery import Factoring, all_keys, second_prime
from ...scheme import Matrix
from ..numbers import Text, fault
from ..source import MAX_N
from .names import is_ciphertext, is_parameter
from .page import SMALL, Page, Row, numbers_of, repairs
from .squares import is_symmetric, runs, squares
from .tokens import plain

MAX_TOKENS = 8 * MAX_N**2
Key = PublicKey | SecretKey | RecoveredKey
LONG_OR_ZERO = re.compile(rb"\d{5,}+|(?<![\w.])0(?![\w.])")


def read(text: Text) -> Key:
    """As the text stands, or else by another reading that proves right."""
    page, problems = None, []
    try:
        if key := _secret_key(first := Page(text, most=MAX_TOKENS)):
            return key
        page = first
    except CaoLiError as error:
        problems.append(str(error))
    if page and (key := _public_key(page)):
        return key
    with suppress(FileError):
        for cause, other in repairs(text, MAX_TOKENS):
            problems += [cause] * (is_joined := other.text is not text)
            with suppress(CaoLiError):
                key = _secret_key(other) or _public_key(other)
                if key and (not isinstance(key, PublicKey) or _is_key(key.B, is_joined)):
                    return key
    try:
        if page:
            return _by_digits_alone(page) or PublicKey(_as_laid_out(page), _stated_d(page))
    except CaoLiError as error:
        problems.insert(0, str(error))
    raise FileError("; ".join(filter(None, problems)))


def _named(page: Page, name: bytes) -> list[list[int]]:
    return [row.numbers for row in page.rows if row.name.strip(b" :=\"'") == name and row.numbers]


def _stated_d(page: Page) -> int | None:
    stated = [number for row in _named(page, b"d") for number in row]
    return stated[0] if len(stated) == 1 and stated[0] else None


def _secret_key(page: Page) -> Key | None:
    """The repr of one of ours."""
    if not (primes := [p for row in _named(page, b"primes") for p in row]) or _named(page, b"B"):
        return None
    P1, P2, P, d = *(_named(page, name) for name in (b"P1", b"P2", b"P")), _stated_d(page)
    if P1 and P2 and d:
        return SecretKey(primes, P1, P2, d)
    return RecoveredKey(primes, P, d) if P else None


def _public_key(page: Page) -> PublicKey | None:
    searched = [(run, squares(run, _is_key)) for run in runs(page)]
    found = [square for _, some in searched for square in some]
    # Four blocks can look like a flat 2 × 2 matrix.
    found = [it for it in found if it.rows[1:] or not is_ciphertext(it.rows[0].family)] or found
    B, rows = found[0] if found else ([], [])
    for rival in (its_rows for other, its_rows in found if other != B):
        lines = f"{rows[0].line} and {rival[0].line}"
        raise FileError(f"it is ambiguous: two different symmetric matrices start at lines {lines}")
    # A square among many more numbers is more likely a chance than the key.
    if not B or (len(numbers_of(page.rows)) > 3 * len(B) ** 2 and not _is_key(B)):
        # A wide matrix may have been printed a few columns at a time.
        rows = [row for run, some in searched if not some for row in run]
        n = isqrt(len(numbers_of(rows)))
        B = [numbers_of(rows[i::n]) for i in range(n)]
        if n < 2 or not is_symmetric(B) or any(row.words for row in rows):
            return None
    if len(B) > MAX_N:
        raise FileError(f"the matrix is larger than the limit of n = {MAX_N}")
    return PublicKey(B, _stated_d(page))


def _by_digits_alone(page: Page) -> PublicKey | None:
    """For a layout that we do not know, or a key in comments, but not for a spoilt entry."""
    if any(fault(word) and re.search(rb"\d{5}", word) for row in page.rows for word in row.words):
        return None
    numbers = map(page.text.whole, LONG_OR_ZERO.findall(plain(page.text.outline)))
    key = _public_key(Page(Text(b"\n".join(numbers)), most=MAX_TOKENS))
    return PublicKey(key.B, _stated_d(page)) if key and _is_key(key.B) else None


def _is_key(B: Matrix, is_joined: bool = False) -> bool:
    """As far as shows without factoring. Symmetry does not vouch for the diagonal."""
    if is_joined and len(B) == 2 and gcd(*B[1]) > SMALL:  # A wrong join would spoil this λ_2.
        return True
    factoring = Factoring(budget=-1)
    with suppress(NotRecovered):
        return any(all_keys(PublicKey(B), factoring))
    return bool(second_prime(B, factoring) if len(B) == 2 else factoring.obstacle())


def _as_laid_out(page: Page) -> list[list[int]]:
    """The likeliest rows as they stand. Unless n = 1, this or PublicKey says why they fail."""
    if not (run := max(runs(page), key=_likeness, default=[])):
        for row in page.rows:
            if spoilt := [word for word in row.words if row.brackets or fault(word)]:
                raise row.refusal(row.cells.index(spoilt[0]))
        if page.text.outline.strip(b"[](){} \t\n"):
            raise FileError("it has no row of numbers")
        raise FileError("the matrix is empty" if page.text.outline.strip() else "it is empty")
    labelled = all(isinstance(row.cells[0], bytes) for row in run)
    for row in run:
        if (row.numbers or row is not run[0]) and (i := row.flaw(labelled)) is not None:
            raise row.refusal(i)
    run, numbers = [row for row in run if row.numbers], numbers_of(run)
    n = mode(len(row.numbers) for row in run)
    if len(numbers) == 1:  # Any number is a square, so it must be the only one.
        for row in page.rows:
            is_rival = row.largest > SMALL and not is_ciphertext(row.family)
            if is_rival and row not in run:
                raise FileError(f"line {row.line}: its numbers make no symmetric square")
    if len(run) == 1 and isqrt(n) ** 2 == n <= MAX_N**2:
        return [numbers[at : at + isqrt(n)] for at in range(0, n, isqrt(n))]
    if max(n, len(run)) > MAX_N:
        raise FileError(f"it is no symmetric square within the limit of n = {MAX_N}")
    for i, row in enumerate(run, 1):
        if (length := len(row.numbers)) != n:
            flaw = "cut off" if i == len(run) and length < n else "ragged"
            place = f"line {row.line}: the matrix is {flaw}"
            raise FileError(f"{place}: row {i} has {length} entries, not {n}")
    if len(run) != n:
        flaw = "cut off, or a row is damaged" if len(run) < n else "not square"
        lines = f"lines {run[0].line} to {run[-1].line}"
        raise FileError(f"the matrix is {flaw}: {lines} hold {len(run)} rows of {n} entries")
    return [row.numbers for row in run]


def _likeness(run: list[Row]) -> tuple[bool, int, bool, bool]:
    """Orders runs by how likely each is to be meant for the key."""
    first, count = run[0], len(numbers_of(run))
    is_b, is_prose = first.family == b"b", len(run) == 1 and bool(first.words)
    is_setting = bool(is_parameter(first.family)) and count < 4 and not is_b
    return not (is_ciphertext(first.family) or is_setting or is_prose), count, is_b, not first.name
