"""What `caoli attack` has found, as JSON and as text. docs/commands.md lists the fields."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import recovery
from ..display import matrix_lines, printable, spelt_text
from ..integers import decimal, strings
from ..keys import RecoveredKey
from ..scheme import Vector
from .reading import Plaintext


@dataclass
class AttackResult:
    """attack.py fills one in as it goes, so that what was found is shown even if a step fails."""

    key: RecoveredKey | None = None
    other_keys: list[RecoveredKey] = field(default_factory=list)  # With the same B and another P.
    second_prime: int | None = None  # For n = 2, where the key was not recovered.
    lambdas: Vector = ()  # These two come from the paper's method alone.
    gcds: Vector = ()
    plaintext: Plaintext | None = None
    problems: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"primes": None, "P": None}
        if self.lambdas:
            fields["lambdas"] = strings(self.lambdas)
            fields["gcds"] = strings(self.gcds)
        if self.second_prime:
            fields["known_primes"] = [{"i": 2, "prime": decimal(self.second_prime)}]
        if self.key:
            fields |= _key_fields(self.key)
            others = recovery.other_primes(self.key)
            fields["other_primes"] = [{"i": i, "prime": decimal(q)} for i, q in others]
            fields["other_keys"] = [_key_fields(other) for other in self.other_keys]
        if self.plaintext is not None:
            fields |= _plaintext_fields(self.plaintext)
        if self.problems:
            fields["error"] = ". ".join(self.problems)
        return fields

    def as_lines(self) -> Iterator[str]:
        yield from _numbered("λ", self.lambdas)
        yield from _numbered("d", self.gcds)
        if self.second_prime:
            yield f"p_2 = {decimal(self.second_prime)}"
            yield "That is the one candidate. Without p_1, it cannot be checked against all of B."
        if self.key:
            yield from _numbered("p", self.key.primes)
            yield from matrix_lines("P", self.key.P)
            for i, q in recovery.other_primes(self.key):
                yield f"The primes are ambiguous: p_{i} = {q} gives the same B."
        for other in self.other_keys:
            primes = ", ".join(strings(other.primes))
            yield f"Another key gives the same B, with the primes {primes}:"
            yield from matrix_lines("P", other.P)
        if self.plaintext is not None:
            yield from _plaintext_lines(self.plaintext)


def _numbered(symbol: str, values: Vector) -> Iterator[str]:
    for i, value in enumerate(values, 1):
        yield f"{symbol}_{i} = {decimal(value)}"


def _key_fields(key: RecoveredKey) -> dict[str, Any]:
    return {"primes": strings(key.primes), "P": strings(key.P)}


def _plaintext_fields(plaintext: Plaintext) -> dict[str, Any]:
    if isinstance(plaintext, bytes):
        fields: dict[str, Any] = {"plaintext_hex": plaintext.hex()}
        if (text := _decoded(plaintext)) is not None:
            fields["plaintext_text"] = text
    else:
        fields = {"plaintext": strings(plaintext)}
        if text := spelt_text(plaintext):
            fields["digits_as_text"] = text
    return fields


def _plaintext_lines(plaintext: Plaintext) -> Iterator[str]:
    if not isinstance(plaintext, bytes):
        for x in plaintext:
            yield f"x = {' '.join(map(decimal, x))}"
        if text := spelt_text(plaintext):
            yield f"As text: {printable(text)}"
    elif (text := _decoded(plaintext)) is not None:
        yield f"Plaintext: {printable(text)}"
    else:
        yield f"Plaintext, in hex (--output writes the bytes): {plaintext.hex()}"


def _decoded(data: bytes) -> str | None:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return None
