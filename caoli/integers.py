"""Integers of any length as text. Python's own `str` and `int` stop at 4,300 digits."""

from typing import Any

from gmpy2 import mpz


def decimal(number: int) -> str:
    return str(mpz(number))


def brief(number: int, longest: int = 40) -> str:
    """A number short enough for a message."""
    text = decimal(number)
    return text if len(text) <= longest else f"{text[:12]}…{text[-12:]} ({len(text)} digits)"


def literal(value: Any) -> str:
    """Nested sequences of integers as Python lists."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    return decimal(value)


def strings(value: Any) -> Any:
    """Nested sequences of integers for JSON: lists of decimal strings."""
    if isinstance(value, list | tuple):
        return [strings(item) for item in value]
    return decimal(value)


def lists(value: Any) -> Any:
    """Nested sequences of integers, or of decimal strings, as fresh lists of plain ints."""
    if isinstance(value, list | tuple):
        return [item if type(item) is int else lists(item) for item in value]
    return value if type(value) is int else int(mpz(value))


def tuples(value: Any) -> Any:
    """Nested sequences of integers, or of decimal strings, as tuples of plain ints."""
    if isinstance(value, list | tuple):
        return tuple([item if type(item) is int else tuples(item) for item in value])
    return int(mpz(value))


def flattened(value: Any) -> list[int]:
    """The integers in nested sequences, in order."""
    return [value] if isinstance(value, int) else [y for item in value for y in flattened(item)]
