"""Making a result of any library's types into ints and lists."""

import itertools
from collections.abc import Iterator
from typing import Any

MAX_ITEMS = 10_000  # As in `plain`, which snippets copy and so must stand alone.


def plain(value: object, shape: str | list[str], levels: int = 6, most: int = 10_000) -> object:
    """Any library's integers, exact fractions and ordered containers, as ints and lists.

    `shape` is "integer", "vector" or "matrix", or a list of those for a result in several parts.
    For example, plain(sympy.Matrix([7, 15]), "vector") is [7, 15]. A value may contain itself or
    have no end, so this goes only so many `levels` deep, and takes at `most` so many items.
    """
    if hasattr(value, "tolist"):
        value = value.tolist()
        rows = value if shape == "vector" and isinstance(value, list) else []
        is_matrix = rows != [] and all(isinstance(row, list) for row in rows)
        if is_matrix and 1 in (len(rows), len(rows[0])):  # A vector, as one row or one column.
            value = [entry for row in rows for entry in row]
    if hasattr(value, "numerator") and getattr(value, "denominator", None) == 1:
        return int(value.numerator)
    is_unordered = isinstance(value, str | set | frozenset) or hasattr(value, "keys")
    if hasattr(value, "__iter__") and not is_unordered and levels > 0:
        parts = shape if isinstance(shape, list) else []
        others = itertools.repeat("vector" if shape == "matrix" else "integer")
        items = itertools.islice(zip(value, itertools.chain(parts, others)), most)
        return [plain(item, item_shape, levels - 1) for item, item_shape in items]
    return value.__index__() if hasattr(value, "__index__") else value


def is_ordinary(value: Any) -> bool:
    if type(value) not in (list, tuple):
        return type(value) is int
    return set(map(type, value)) == {int} or all(map(is_ordinary, value))


def flaws(value: Any) -> Iterator[str]:
    """What keeps a plain value from being an answer."""
    if type(value) is list:
        if len(value) == MAX_ITEMS:
            yield "it is a sequence without end"
        for item in value:
            yield from flaws(item)
    elif type(value) is not int:
        yield f"{value!r:.200} is a {type(value).__name__} and not an integer"
