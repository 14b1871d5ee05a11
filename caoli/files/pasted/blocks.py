"""The blocks of a ciphertext in a bare text. The key is the judge."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...errors import CaoLiError, FileError
from ...integers import brief
from ...scheme import Vector
from ..numbers import Text, fault, not_an_integer, quoted
from . import labels
from . import page as bare
from .names import is_ciphertext, is_parameter
from .page import SMALL, Page, Row
from .squares import sort_out

# What programs write where a number is missing.
MISSING = re.compile(
    rb"(?i)#.*|err(?::\d+|or)?|[-+]?(?:nan|inf(?:inity)?)|<?n/?a>?|[-?]"
    rb"|null|none|nil|missing|undefined"
)
MOST_NOTES = 5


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
    """The plaintext, by the first reading of the text in which every block decrypts."""
    try:
        reading = _Reading(Page(text), judge)
        plaintext = decrypt_all(reading.blocks)
    except CaoLiError as error:
        problems = [str(error)]
        with suppress(FileError):
            for cause, page in bare.other_readings(text):
                problems.append(cause)
                with suppress(CaoLiError):
                    if not (reading := _Reading(page, judge)).notes:
                        return decrypt_all(reading.blocks)
        raise type(error)("; ".join(filter(None, dict.fromkeys(problems)))) from None
    for said in reading.notes[:MOST_NOTES]:
        note(said)
    if len(reading.notes) > MOST_NOTES:
        note(f"{len(reading.notes) - MOST_NOTES:,} more notes like these are not shown")
    return plaintext


class _Reading:
    """Each integer is a block, or provably is not, or has a note."""

    def __init__(self, page: Page, judge: Judge) -> None:
        self._page, self._judge = page, judge
        self.notes: list[str] = []
        rows = self._rows_beside_the_key()
        self._families = self._families_of_blocks(rows)
        data = self._data(rows)
        if not data:
            raise FileError("it has no blocks" if page.text.outline.strip() else "it is empty")
        labels.refuse_gaps(data)
        above = next((row for row in reversed(rows) if row.line < data[0].line), None)
        self.blocks = labels.without_labels(data, above, judge.accepts, self.notes.append)
        for line, aside in page.asides:
            shouts = re.fullmatch(rb"#[^\sa-z]{2,}", aside)  # It may be an error code.
            if shouts and data[0].line < line < data[-1].line:
                raise not_an_integer(f"line {line}", aside)
            if shouts or any(map(judge.accepts, self._inside(aside))):
                self.notes.append(f"line {line}: passed over {quoted(aside)}, a comment or a label")

    def _rows_beside_the_key(self) -> list[Row]:
        """The key must go first, since its diagonal entries are blocks."""
        of_key: set[int] = set()
        for B, rows, spare in sort_out(self._page)[0]:
            diagonal = [row[i] for i, row in enumerate(B)]
            is_key = rows[0].family == b"b" or diagonal == list(self._judge.diagonal)
            if is_key and not is_ciphertext(rows[0].family):
                of_key |= set(map(id, rows)) - {id(row) for row in spare}
        # A spreadsheet pads with rows of empty cells. One alone is a missing block.
        rows = [row for row in self._page.rows if row.cells == [b""] or set(row.cells) != {b""}]
        return [_named_by_first_word(row) for row in rows if id(row) not in of_key]

    def _families_of_blocks(self, rows: list[Row]) -> set[bytes]:
        """No name, the names of ciphertexts, and any other that a block bears."""
        named: set[bytes] = set()
        for row in rows:
            is_new = row.name and row.family not in named and not is_parameter(row.family)
            if is_new and row.numbers and (is_ciphertext(row.family) or self._has_block(row)):
                named.add(row.family)
        is_alone = not named and not any(
            row.numbers and not (row.name or row.is_text) for row in rows
        )
        if is_alone:  # With nothing else on offer, a block may go by any name.
            named = {row.family for row in rows if row.name and self._could_be_blocks(row)}
        if len(named) > (not is_alone) and not all(map(is_ciphertext, named)):
            names = ", ".join(map(quoted, sorted(named)[:MOST_NOTES]))
            self.notes.append(f"took the values named {names} for blocks")
        return {b"", *named, *(row.family for row in rows if is_ciphertext(row.family))}

    def _has_block(self, row: Row) -> bool:
        return any(map(self._judge.accepts, row.numbers))

    def _could_be_blocks(self, row: Row) -> bool:
        least = SMALL if is_parameter(row.family) else 0
        return any(y >= least and (not y or self._judge.accepts(y)) for y in row.numbers[:1])

    def _data(self, rows: list[Row]) -> list[Row]:
        data: list[Row] = []
        interruption: Row | None = None
        for row in rows:
            same_value = bool(data) and row.value == data[-1].value
            if self._is_data(row, same_value):
                if interruption and row.name in (b"", interruption.name):
                    raise interruption.refusal(0)
                data.append(row)
                interruption = None
            elif (same_value and row.bracketed) or _is_empty_block(row, data):
                raise row.refusal(0)
            else:
                self._pass_over(row)
                stands_between = data and not row.name and row.line > data[-1].line
                interruption = row if stands_between else None
        return data

    def _is_data(self, row: Row, same_value: bool) -> bool:
        if row.is_text or not row.numbers or row.family not in self._families:
            return False
        if not row.name or is_ciphertext(row.family) or same_value:
            return True
        # In a history, %3 may be a list of something else. A lone number must be a block.
        return not row.bracketed or self._has_block(row) or not any(row.numbers)

    def _pass_over(self, row: Row) -> None:
        """Refuse a row that may be a damaged block, and note any number that may be a whole one."""
        among_blocks = row.family in self._families
        has_prose = any(word[:1].isalpha() and not MISSING.fullmatch(word) for word in row.words)
        is_sentence = has_prose and (len(row.cells) > 2 or len(row.words) > 1)
        only_zeros = not (row.words or row.bracketed or any(row.numbers))
        for i, cell in enumerate(row.cells):
            word = cell if isinstance(cell, bytes) else b""
            numbers = [cell] if isinstance(cell, int) else list(self._inside(word))
            large = max((y for y in numbers if y >= min(self._judge.diagonal)), default=0)
            valid = max(filter(self._judge.accepts, numbers), default=0)
            is_damaged = word and (MISSING.fullmatch(word) or fault(word) or large > SMALL)
            if among_blocks and is_damaged and not is_sentence:
                raise row.refusal(i)
            if among_blocks and valid > SMALL:
                raise FileError(
                    f"{row.place(i)}: {brief(valid)} is a block of this key, but stands among "
                    "words. Put it on a line of its own, or put # before the line"
                )
            if valid or (only_zeros and cell == 0) or (large and not is_parameter(row.family)):
                what = "which is a block of this key" if valid else "as no part of the ciphertext"
                self.notes.append(f"line {row.line}: passed over {brief(valid or large)}, {what}")

    def _inside(self, words: bytes) -> Iterator[int]:
        runs = re.findall(rb"0[xX][0-9a-fA-F]+|\d+", words)
        return filter(None, map(self._page.text.integer, runs))


def _is_empty_block(row: Row, data: list[Row]) -> bool:
    follows_its_like = bool(data) and row.family == data[-1].family
    return row.cells == [b""] and (not row.name or follows_its_like)


def _named_by_first_word(row: Row) -> Row:
    """`y1 123` and `ciphertext,123` say as much as `y1 = 123`."""
    match row.cells:
        case [bytes(word), int(y), *rest] if not row.name and y > SMALL and row.words == [word]:
            if re.fullmatch(rb"(?i)(?:y|c|ct|block|ciphertext)_?\d{0,6}", word):
                return replace(row, name=word, cells=[y, *rest])
    return row
