"""The blocks of a ciphertext in a bare text. The key is the judge."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import NamedTuple

from ...errors import CaoLiError, FileError
from ...integers import brief
from ...scheme import Matrix, Vector
from ..numbers import Text, fault, not_an_integer
from . import labels
from .audit import Audit, places
from .names import is_ciphertext, is_parameter
from .page import SMALL, Page, Row, numbers_of, repairs
from .squares import runs, squares

# What programs write where a number is missing.
MISSING = re.compile(
    rb"(?i)#.*|err(?::\d+|or)?|[-+]?(?:nan|inf(?:inity)?)|<?n/?a>?|[-?]"
    rb"|null|none|nil|missing|undefined"
)
CUT_TEX = re.compile(rb"\$\d+")  # Alone, it is what a cut leaves of a number in dollars.
PROSE = re.compile(rb"[A-Za-z\x80-\xff]{2}")


class Judge(NamedTuple):
    decrypt: Callable[[int], Vector]
    diagonal: Vector  # B's. No block but 0 is below the least of it.

    def accepts(self, y: int) -> bool:
        """Whether y is a block other than 0."""
        with suppress(CaoLiError):
            return y >= min(self.diagonal) and bool(self.decrypt(y))
        return False


def read(
    text: Text,
    judge: Judge,
    decrypt_all: Callable[[Sequence[int]], list[Vector]],
    note: Callable[[str], None],
) -> list[Vector]:
    """The plaintext. Each number that could be a block is one, is the key's, or is named."""

    def by(page: Page, is_repair: bool) -> list[Vector]:
        rows, entries = _beside_the_key(page, judge)
        data = _data(page, rows, judge)
        plaintext = decrypt_all(blocks := numbers_of(data))
        audit = Audit(text, min(judge.diagonal), blocks, entries)
        if is_repair and not audit.is_clean:
            raise FileError("a repair may not make a number vanish")
        zeros = {row.line for row in data if 0 in row.numbers}
        lines = places([*audit.lines, *zeros]) + ", beside the key" * bool(entries)
        note(f"read {len(blocks):,} block{'s' * (len(blocks) > 1)}, from {lines}")
        if zeros:
            note(f"{places(zeros)}: took 0 for a block, though a label may look the same")
        doubtful = (row for row in rows if 0 in row.numbers and not is_parameter(row.family))
        if passed := {row.line for row in doubtful} - zeros:
            note(f"{places(passed)}: passed over 0, as a label or a line of source")
        for said in audit.notes:
            note(said)
        return plaintext

    try:
        return by(Page(text), is_repair=False)
    except CaoLiError as error:
        problems = [str(error)]
        with suppress(FileError):
            for cause, page in repairs(text):
                problems.append(cause)
                with suppress(CaoLiError):
                    return by(page, is_repair=True)
        raise type(error)("; ".join(filter(None, dict.fromkeys(problems)))) from None


def _beside_the_key(page: Page, judge: Judge) -> tuple[list[Row], list[int]]:
    """The other rows, and the key's entries. It must go first, since its diagonal is blocks."""

    def is_ours(B: Matrix) -> bool:  # Its entries add up to the block for x = (1, …, 1).
        return [row[i] for i, row in enumerate(B)] == diagonal and judge.accepts(sum(map(sum, B)))

    diagonal, of_key, entries = list(judge.diagonal), set[int](), list[int]()
    short = min(*diagonal, max(SMALL, min(diagonal) // 100))  # Not a block that lost a digit.
    filled = [row for row in page.rows if row.numbers]  # A list alone is never the key.
    is_column = not any(row.numbers[1:] or row.name or row.after_gap for row in filled[1:])
    for B, rows in (square for run in runs(page) for square in squares(run, is_ours)):
        is_blocks = is_ciphertext(rows[0].family) or len(B) != len(rows) == len(filled)
        is_blocks |= is_column and all(map(judge.accepts, filter(None, numbers_of(rows))))
        if rows[0].family == b"b" or (is_ours(B) and not is_blocks):
            entries += numbers_of(rows) * is_ours(B)
            first, last = page.rows.index(rows[0]), page.rows.index(rows[-1])
            for side in (page.rows[:first][::-1], page.rows[last + 1 :]):  # A size, or d.
                rows += takewhile(lambda row: 0 < row.largest < short, side)
            of_key |= set(map(id, rows))
    # A spreadsheet pads with rows of empty cells. One alone is a missing block.
    rows = [row for row in page.rows if row.numbers or row.words or row.cells == [b""]]
    return [row for row in rows if id(row) not in of_key], entries


def _data(page: Page, rows: list[Row], judge: Judge) -> list[Row]:
    """The rows of blocks. Between two of them, words may stand only before a new name."""
    families, least = _families(rows, judge), min(judge.diagonal)
    worded = {row.line for row in rows if row.words and _has_prose(row)}
    worded |= {line for line, aside in page.asides if aside[:1].isalpha()}
    calls = {row.value for row in rows if row.brackets and row.line in worded}
    unnamed = {row.line for row in rows if not (row.name or row.brackets or row.words)}

    def is_long(row: Row) -> bool:
        """Under a tiny key, a year in a title is as long as a block."""
        y = row.largest
        return y >= least and (y > SMALL or row.line not in worded or judge.accepts(y))

    long = [row for row in rows if row.family in families and not row.is_text and is_long(row)]
    lists, names = {row.value for row in long if row.brackets}, {row.family for row in long}
    filled = {row.value for row in rows if row.brackets and row.largest}

    def is_aside(row: Row) -> bool:
        """A title, a line of source, or a value of another kind."""
        if row.is_text or not row.numbers or row.family not in families:
            return True
        if row.value in lists or is_long(row) or not (long or row.largest or row.value in filled):
            return False
        if row.name and row.family in names and (row.brackets or not lists):
            return bool(row.brackets and row.largest) and not is_ciphertext(row.family)
        if row.cells == [0] and re.fullmatch(rb"\D+", row.name):  # As in c = 0.
            return row.line + 1 not in unnamed
        return row.line in worded or row.value in calls

    data, interruption = list[Row](), None
    for row in rows:
        goes_on = data and (row.value == data[-1].value if row.brackets else row.cells == [b""])
        if not is_aside(row):
            if interruption and row.name in (b"", interruption.name):
                raise interruption.refusal(0)
            data.append(row)
        elif (goes_on and row.family == data[-1].family) or (row.cells == [b""] and not row.name):
            raise row.refusal(0)
        elif row.family in families:
            _refuse_if_damaged(row, page.text, judge)
        interruption = row if data and not row.name and row.line > data[-1].line else None
    if not data:
        raise FileError("it has no blocks outside comments" if page.text.data else "it is empty")
    for line, aside in page.asides:  # These may be error codes.
        if data[0].line < line < data[-1].line and re.fullmatch(rb"#[^\sa-z]{2,}", aside):
            raise not_an_integer(f"line {line}", aside)
    labels.refuse_gaps(data)
    above = next((row for row in reversed(rows) if row.line < data[0].line), None)
    return labels.without_labels(data, above, judge.accepts)


def _families(rows: list[Row], judge: Judge) -> set[bytes]:
    """No name, and those of ciphertexts. If a block bears another, all but a short number's."""
    known = {b"", *(row.family for row in rows if is_ciphertext(row.family))}
    others = [row for row in rows if row.family not in known]
    free = [row for row in others if not is_parameter(row.family)]
    if any(map(judge.accepts, numbers_of(free))):
        long = max(min(judge.diagonal), SMALL)
        kept = (r for r in free if not r.numbers or r.largest >= long or judge.accepts(r.largest))
        return known | {row.family for row in kept}
    if any(row.numbers and row.family in known and not row.words for row in rows):
        return known
    # With nothing else on offer, a block may go by any name.
    valid = {row.family for row in others if row.largest > SMALL and judge.accepts(row.largest)}
    return known | valid | {row.family for row in free if row.numbers[:1] == [0]}


def _refuse_if_damaged(row: Row, text: Text, judge: Judge) -> None:
    is_sentence = _has_prose(row) and (len(row.cells) > 2 or len(row.words) > 1)
    for i, cell in enumerate(row.cells):
        word, y = (cell, 0) if isinstance(cell, bytes) else (b"", cell)
        y = max([y, *filter(None, map(text.integer, re.findall(rb"0x[0-9a-fA-F]+|\d+", word)))])
        is_damaged = MISSING.fullmatch(word) or fault(word) or y >= max(min(judge.diagonal), SMALL)
        is_cut = row.cells == [word] and CUT_TEX.fullmatch(word)
        if is_cut or (word and is_damaged and not is_sentence):
            raise row.refusal(i)
        if y > SMALL and judge.accepts(y):
            raise FileError(
                f"line {row.line}, entry {i + 1}: {brief(y)} is a block of this key, but stands "
                "among words. Put it on a line of its own, or put # before the line"
            )


def _has_prose(row: Row) -> bool:
    return any(PROSE.match(word) and not MISSING.fullmatch(word) for word in row.words)
