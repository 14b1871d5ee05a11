"""How the commands read keys and ciphertexts, and decrypt them."""

import gc
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from ..display import say
from ..errors import CaoLiError, InvalidCiphertext
from ..files import formats
from ..files.ciphertext import Ciphertext, diagonal, fingerprint, to_bytes
from ..files.numbers import Text
from ..files.pasted import blocks
from ..files.pasted.judge import Judge
from ..integers import decimal
from ..scheme import Vector
from .common import progress

Plaintext = bytes | list[Vector]
# What may stand on the command line in place of a file:    438    [438, 115]    0x1b6
NUMBERS = re.compile(r"[\s\[(]*\d[\s\d,;\])]*|0[xX][0-9a-fA-F]+")


def read_text(path: str) -> Text:
    """A progress bar would be drawn over what is typed, so a terminal is read without one."""
    is_typed = False
    with suppress(OSError):  # Reading it will say what is wrong.
        is_typed = os.isatty(0) if path == "-" else stat.S_ISCHR(os.stat(path).st_mode)
    with nullcontext() if is_typed else progress("Reading"):
        return formats.read_text(path)


def read_key(path: str, text: Text | None = None, *, has_blocks: bool = False) -> formats.Key:
    """If the file has the blocks too, it is audited when they are read."""
    text = text or read_text(path)
    with progress("Reading the key"), _without_collecting():
        notes: list[str] = []
        with formats.about(path):
            key = formats.parse_key(text, None if has_blocks else notes.append)
    for note in notes:
        _note(path, note)
    return key


def is_numbers(argument: str) -> bool:
    """Whether what stands in place of a file is the ciphertext itself."""
    return bool(NUMBERS.fullmatch(argument)) and not os.path.lexists(argument)


def read_ciphertext(path: str, text: Text | None = None) -> Ciphertext | Text:
    text = text or read_text(path)
    with progress("Reading the ciphertext"), formats.about(path):
        return formats.parse_ciphertext(text)


def open_ciphertext(
    path: str,
    ciphertext: Ciphertext | Text,
    key: formats.Key,
    decrypt: Callable[[int], Vector],
    *,
    has_key: bool = False,
) -> Plaintext:
    """`has_key` says that the key was read from the same text."""
    with formats.about(path):
        if isinstance(ciphertext, Text):
            return _open_pasted(path, ciphertext, Judge(decrypt, diagonal(key)), has_key)
        if ciphertext.key not in (None, fingerprint(key)):
            raise InvalidCiphertext("it was encrypted for a different key")
        digits = _decrypt_all(decrypt, ciphertext.blocks)
        if ciphertext.length is None or ciphertext.d is None:
            return digits
        return to_bytes(digits, key.n, ciphertext.d, ciphertext.length)


def _open_pasted(path: str, text: Text, judge: Judge, has_key: bool) -> list[Vector]:
    if path in ("--block", "--ciphertext") and text.data.isdigit():  # One number, and no file.
        return _decrypt_all(judge.message, [text.integer(text.outline) or 0])
    with progress("Decrypting") as update, _without_collecting():
        reading = blocks.read(text, judge, has_key=has_key, progress=update)
    for note in reading.notes:
        _note(path, note)
    return reading.messages


@contextmanager
def _without_collecting() -> Iterator[None]:
    """The reader makes many objects and no cycles. Looking for any is a third of its time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def plaintext_pieces(plaintext: Plaintext) -> Iterable[bytes]:
    if isinstance(plaintext, bytes):
        return [plaintext]
    return (f"{' '.join(map(decimal, x))}\n".encode() for x in plaintext)


def _decrypt_all(decrypt: Callable[[int], Vector], numbers: Sequence[int]) -> list[Vector]:
    digits: list[Vector] = []
    with progress("Decrypting") as update:
        for y in numbers:
            try:
                digits.append(decrypt(y))
            except CaoLiError as error:
                raise type(error)(f"block {len(digits) + 1}: {error}") from None
            update(len(digits), len(numbers))
    return digits


def _note(path: str, note: str) -> None:
    say(f"{formats.label(path)}: {note}")
