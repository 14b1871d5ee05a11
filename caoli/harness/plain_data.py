"""A finding as JSON text, which is how it travels from a worker to the controller.

Reading it makes only the classes that the reader names, so a worker cannot run code there.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, SupportsIndex


def to_text(value: object, classes: Sequence[type]) -> str:
    """An instance of a subclass travels as the first of these classes that it belongs to."""
    return json.dumps(_encoded(value, tuple(classes)))


def from_text(text: str, classes: Sequence[type]) -> Any:
    return _decoded(json.loads(text), {each.__name__: each for each in classes})


def _encoded(value: Any, classes: tuple[type, ...]) -> object:
    """A plain value, or a list of a tag and its content."""
    if value is None or type(value) in (str, bool, float):
        return value
    if isinstance(value, classes):
        kind = next(each for each in classes if isinstance(value, each))
        return [kind.__name__, *(_encoded(part, classes) for part in _parts(value, kind))]
    if isinstance(value, bytes):
        return ["bytes", value.hex()]
    if isinstance(value, Mapping):
        return ["dict", *(_encoded(pair, classes) for pair in value.items())]
    if isinstance(value, Iterable) and not isinstance(value, str):
        tag = "list" if isinstance(value, list) else "tuple"
        return [tag, *(_encoded(item, classes) for item in value)]
    if isinstance(value, SupportsIndex):
        return ["int", hex(value)]  # Python limits the length of decimal numbers.
    return str(value)


def _parts(value: Any, kind: type) -> Iterable[object]:
    """What `_made` needs to make it again."""
    if is_dataclass(kind):
        return [getattr(value, field.name) for field in fields(kind)]
    if issubclass(kind, tuple):
        return tuple(value)
    return [dict(value) if issubclass(kind, Mapping) else "".join(str(value))]


def _decoded(value: Any, classes: Mapping[str, type]) -> Any:
    if not isinstance(value, list):
        return value
    tag, *content = value
    parts = [_decoded(each, classes) for each in content]
    match tag:
        case "int":
            return int(parts[0], 16)
        case "bytes":
            return bytes.fromhex(parts[0])
        case "dict":
            return dict(parts)
        case "list":
            return parts
        case "tuple":
            return tuple(parts)
        case _:
            return _made(classes[tag], parts)


def _made(kind: type, parts: list[object]) -> object:
    if is_dataclass(kind):
        return kind(**{field.name: part for field, part in zip(fields(kind), parts)})
    return kind(*parts)
