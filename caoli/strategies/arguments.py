"""Checking the arguments of a strategy. Not a public interface."""

from hypothesis.errors import InvalidArgument


def require(name: str, value: object, least: int, most: int | None = None) -> None:
    if not isinstance(value, int) or value < least or (most is not None and value > most):
        limits = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InvalidArgument(f"{name}={value!r} must be an integer {limits}")
