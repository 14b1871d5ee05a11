"""How the commands read keys and ciphertexts, and decrypt them."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ..errors import CaoLiError, InvalidCiphertext
from ..files import formats
from ..files.ciphertext import Ciphertext, diagonal, fingerprint, to_bytes
from ..files.numbers import Text
from ..files.pasted import blocks
from ..integers import decimal
from ..scheme import Vector
from .common import progress
from .streams import say

Plaintext = bytes | list[Vector]
NUMBERS = re.compile(r"[\s\[(]*\d[\s\d,;\])]*|0[xX][0-9a-fA-F]+")


def read_key(path: str, text: Text | None = None, *, has_blocks: bool = False) -> formats.Key:
    """If the file has the blocks too, it is audited when they are read."""
    with progress("Reading the key"):
        text = text or formats.read_text(path)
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
    with progress("Reading the ciphertext"):
        text = text or formats.read_text(path)
        with formats.about(path):
            return formats.parse_ciphertext(text)


def open_ciphertext(
    path: str, ciphertext: Ciphertext | Text, key: formats.Key, decrypt: Callable[[int], Vector]
) -> Plaintext:
    decrypt_all = partial(_decrypt_all, decrypt)
    with formats.about(path):
        if isinstance(ciphertext, Text):
            judge = blocks.Judge(decrypt, diagonal(key))
            is_option = path in ("--block", "--ciphertext") and ciphertext.data.isdigit()
            note = partial(_note, path) if not is_option else lambda _: None
            return blocks.read(ciphertext, judge, decrypt_all, note)
        if ciphertext.key not in (None, fingerprint(key)):
            raise InvalidCiphertext("it was encrypted for a different key")
        digits = decrypt_all(ciphertext.blocks)
        if ciphertext.length is None or ciphertext.d is None:
            return digits
        return to_bytes(digits, key.n, ciphertext.d, ciphertext.length)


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
