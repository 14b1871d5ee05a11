"""Making a result of any library's types into ints and lists."""

import itertools
from collections.abc import Iterator
from typing import Any

# How deeply each result's lists nest, or those of each of its parts.
DEPTHS: dict[str, int | list[int]] = {
    "lambdas": 1,
    "bound": 0,
    "public_key": 2,
    "encrypt": 0,
    "decrypt": 1,
    "algorithm_a": [1, 2],
    "gcds": 1,
    "recover": [1, 2],
    "keygen": [1, 2, 2],
}
MAX_ITEMS = 10_000  # As in `plain`, which snippets copy and so must stand alone.


def plain(value: object, depth: int | list[int], most: int = 10_000) -> object:
    """Any library's integers, exact fractions and ordered containers, as ints and lists."""
    if hasattr(value, "tolist"):
        value = value.tolist()
        is_matrix = isinstance(value, list) and all(isinstance(row, list) for row in value)
        if depth == 1 and is_matrix and isinstance(value, list) and value:
            is_vector = 1 in (len(value), len(value[0]))
            value = [entry for row in value for entry in row] if is_vector else value
    if hasattr(value, "numerator") and getattr(value, "denominator", None) == 1:
        return int(value.numerator)
    unordered = isinstance(value, str | set | frozenset) or hasattr(value, "keys")
    if hasattr(value, "__iter__") and not unordered and depth != -3:
        depths = [*depth, *[2] * most] if isinstance(depth, list) else itertools.repeat(depth - 1)
        return [plain(item, d) for item, d in itertools.islice(zip(value, depths), most)]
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
