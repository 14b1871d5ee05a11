"""Keys and ciphertexts as versioned JSON, and the choice between that and bare numbers."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import cache
from typing import Any

from ..errors import CaoLiError, FileError, InvalidCiphertext, InvalidParameter
from ..integers import decimal, flattened
from ..keys import PublicKey, RecoveredKey, SecretKey
from . import source
from .ciphertext import Ciphertext, diagonal
from .numbers import Text, not_an_integer, quoted
from .pasted import key as pasted
from .pasted.audit import Audit
from .pasted.plain import Plain

VERSION = 1
Key = pasted.Key
FORMATS: dict[str, type[Key | Ciphertext]] = {
    "caoli-public-key": PublicKey,
    "caoli-secret-key": SecretKey,
    "caoli-recovered-key": RecoveredKey,
    "caoli-ciphertext": Ciphertext,
}
# How deeply the lists of each numeric field nest.
DEPTHS = {"d": 0, "length": 0, "primes": 1, "blocks": 1, "B": 2, "P": 2, "P1": 2, "P2": 2}
# Any of these shows that damaged JSON was one of our files.
OUR_FIELDS = re.compile(rb'"(?:format|version|key|length)"')
# The start of {"format": …}, after any comments or a Markdown fence. {"438", "115"} is a list.
JSON_OBJECT = re.compile(rb'((?>(?:\s++|(?:#|//|```).*)*))\{\s*(?:"[^0-9]|\}|$)')


@contextmanager
def about(path: str) -> Iterator[None]:
    """Name the file in any complaint about its contents."""
    try:
        yield
    except (FileError, InvalidParameter, InvalidCiphertext) as error:
        raise FileError(f"{label(path)}: {error}") from None


def label(path: str) -> str:
    return "standard input" if path == "-" else path or "''"


def read_text(path: str) -> Text:
    with about(path):
        return Text(source.as_text(source.read_bytes(path)))


def parse_key(text: Text, note: Callable[[str], None] | None) -> Key:
    """`note` is told of any long number that is no part of a pasted key."""
    document = _document(text)
    if "format" in document:
        return _key_from_json(document, text)
    try:
        key, plain, spans = _foreign_key(document, text)
    except CaoLiError as error:
        raise type(error)(f"{error}. {pasted.WAY_OUT}") from None
    if note:
        least_digits = len(decimal(min(diagonal(key))))
        for said in Audit(plain, spans, least_digits).notes():
            note(said)
    return key


def _foreign_key(document: dict[str, Any], text: Text) -> tuple[Key, Plain, list[tuple[int, int]]]:
    """A key in a file that is none of ours, with the plain text and the key's places in that."""
    if not _is_rows(document.get("B")):
        key, sheet, spans = pasted.read(text)
        return key, sheet.plain, spans
    key = _key_from_json(document | {"format": "caoli-public-key", "version": str(VERSION)}, text)
    plain = Plain(text)
    return key, plain, _places_by_value(key, plain)


def _places_by_value(key: Key, plain: Plain) -> list[tuple[int, int]]:
    """The JSON parser keeps no places, so these are of each number that equals one of the key's."""
    own = set(flattened([getattr(key, field.name) or 0 for field in fields(key)]))
    numbers = re.finditer(rb"\d\w*+", plain.data)
    return [number.span() for number in numbers if plain.integer(number[0]) in own]


def _key_from_json(document: dict[str, Any], text: Text) -> Key:
    key = _from_json(document, text)
    if isinstance(key, Ciphertext):
        raise FileError("it is a ciphertext, not a key")
    return key


def parse_ciphertext(text: Text) -> Ciphertext | Text:
    """Bare numbers come back as they are, since it takes the key to read them."""
    if "format" not in (document := _document(text)):
        return text
    ciphertext = _from_json(document, text)
    if not isinstance(ciphertext, Ciphertext):
        raise FileError("it is a key, not a ciphertext")
    if ciphertext.d == 0 or (ciphertext.length is not None and ciphertext.d is None):
        raise FileError('"d" must be at least 1')
    return ciphertext


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, list) for row in value)


def to_json(value: Key | Ciphertext) -> Iterator[bytes]:
    """The file, in pieces: a matrix row or a block to a line."""
    name = next(name for name, kind in FORMATS.items() if type(value) is kind)
    digits: Callable[[int], str] = cache(decimal) if isinstance(value, PublicKey) else decimal

    def inline(item: Any) -> str:
        if isinstance(item, int):
            return f'"{digits(item)}"'
        return f"[{', '.join(map(inline, item))}]"

    yield f'{{\n  "format": "{name}",\n  "version": {VERSION}'.encode()
    for field in sorted(fields(value), key=lambda field: DEPTHS.get(field.name, 0)):
        content = getattr(value, field.name)
        if content is None:
            continue
        yield f',\n  "{field.name}": '.encode()
        if DEPTHS.get(field.name):
            yield b"["
            separator = ""
            for item in content:
                yield f"{separator}\n    {inline(item)}".encode()
                separator = ","
            yield b"\n  ]"
        else:
            yield (json.dumps(content) if isinstance(content, str) else inline(content)).encode()
    yield b"\n}\n"


def _document(text: Text) -> dict[str, Any]:
    """The JSON object, or an empty one. Damage is an error only in a file that has a format."""
    if not (start := JSON_OBJECT.match(text.outline)):
        return {}
    outline = text.outline
    if start[1].strip():  # Comments, or a Markdown fence.
        outline = b"\n" * start[1].count(b"\n") + outline[start.end(1) :].rstrip(b"`\n ")
    try:
        # Numbers stay text, for `Text` to judge. Latin-1 takes any byte, at one byte each.
        document: dict[str, Any] = json.loads(
            outline.decode("latin-1"),
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_distinct_fields,
        )
    except json.JSONDecodeError as error:
        if not OUR_FIELDS.search(outline):
            return {}
        column = len(text.whole(outline[error.pos - error.colno + 1 : error.pos])) + 1
        place = f"line {error.lineno}, column {column}"
        raise FileError(f"{place}: the JSON is damaged or cut off ({error.msg})") from None
    except RecursionError:
        raise FileError(f"the JSON nests deeper than the limit of {source.MAX_NESTING}") from None
    return document


def _from_json(document: dict[str, Any], text: Text) -> Key | Ciphertext:
    if not (kind := FORMATS.get(str(document.get("format")))):
        raise FileError(f'"format" must be one of {", ".join(FORMATS)}')
    if document.get("version") not in (str(VERSION), f"{VERSION}.0"):
        found = quoted(str(document.get("version", "missing")).encode(errors="replace"))
        raise FileError(f"its format version is {found}, and this caoli reads version {VERSION}")
    values: dict[str, Any] = {}
    for field in fields(kind):
        content = document.pop(field.name, None)
        if content is None and field.default is not None:
            raise FileError(f'the field "{field.name}" is missing')
        if content is not None and field.name in DEPTHS:
            content = _integers(content, DEPTHS[field.name], f'"{field.name}"', text)
        values[field.name] = content
    return kind(**values)


def _distinct_fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for name, content in pairs:
        if document.setdefault(name, content) is not content:
            raise FileError(f"the field {quoted(name.encode(errors='replace'))} is given twice")
    return document


def _integers(content: Any, depth: int, place: str, text: Text) -> Any:
    if not depth:
        if not isinstance(content, str):
            raise FileError(f"{place} must be an integer in a string")
        piece = content.strip().encode(errors="replace")
        try:
            number = text.integer(piece)
        except FileError as error:
            raise FileError(f"{place}: {error}") from None
        if number is None:
            raise not_an_integer(place, piece)
        return number
    if not isinstance(content, list):
        raise FileError(f"{place} must be a list")
    if len(content) > source.MAX_N and place != '"blocks"':
        raise FileError(f"{place} is longer than the limit of n = {source.MAX_N}")
    noun = "row" if depth == 2 else "entry"
    for i, item in enumerate(content):  # In place, so that each string is freed as it is read.
        content[i] = _integers(item, depth - 1, f"{place}, {noun} {i + 1}", text)
    return content
