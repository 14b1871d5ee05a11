"""Immutable keys. A key that exists is valid, and holds tuples of plain ints."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from gmpy2 import mpz

from . import scheme, validation
from .errors import InvalidCiphertext, InvalidParameter
from .integers import brief, literal
from .scheme import Matrix, Vector


def _store(key: object, **values: object) -> None:
    """Replace a frozen key's fields with their checked forms."""
    vars(key).update(values)


def _describe(key: Any) -> str:
    """Like a dataclass's repr, which would raise past 4,300 digits."""
    values = {field.name: getattr(key, field.name) for field in fields(key)}
    shown = (f"{name}={literal(value)}" for name, value in values.items() if value is not None)
    return f"{type(key).__name__}({', '.join(shown)})"


def _optional(d: int | None) -> int | None:
    return None if d is None else validation.integer(d, "d", 1)


@dataclass(frozen=True, repr=False)
class PublicKey:
    """The matrix B, and the largest digit d where that is known."""

    B: Matrix
    d: int | None = None

    def __repr__(self) -> str:
        return _describe(self)

    def __post_init__(self) -> None:
        _store(self, B=validation.symmetric(self.B), d=_optional(self.d))

    @property
    def n(self) -> int:
        return len(self.B)

    def encrypt(self, x: Iterable[int]) -> int:
        """The ciphertext of one block of n digits."""
        x = validation.vector(x, "the message", self.n)
        if self.d is not None and max(x) > self.d:
            raise InvalidParameter(f"the digit {brief(max(x))} is past d = {brief(self.d)}")
        return scheme.encrypt(self.B, x)


def as_public(key: PublicKey | Matrix) -> PublicKey:
    """A plain matrix stands for the key that it is."""
    return key if isinstance(key, PublicKey) else PublicKey(key)


class _Trapdoor:
    """What follows from the primes and P, however they were come by."""

    primes: Vector
    P: Matrix
    d: int | None

    def __repr__(self) -> str:
        return _describe(self)

    @property
    def n(self) -> int:
        return len(self.primes)

    @cached_property
    def lambdas(self) -> tuple[int, ...]:
        return tuple(map(int, scheme.lambdas(self.primes)))

    @cached_property
    def public_key(self) -> PublicKey:
        B = scheme.public_matrix(scheme.lambdas(self.primes), self.P)
        return PublicKey(B, self.d)

    def decrypt(self, y: int) -> tuple[int, ...]:
        """The block that encrypts to y. Raises InvalidCiphertext if there is none."""
        y = validation.integer(y, "the ciphertext", 0)
        x = scheme.decrypt(self.primes, self.P, mpz(y))  # Or GMP converts y for each prime.
        in_range = min(x) >= 0 and (self.d is None or max(x) <= self.d)
        if not in_range or scheme.diagonal_form(self.lambdas, scheme.transform(self.P, x)) != y:
            raise InvalidCiphertext(f"no message encrypts to {brief(y)} under this key")
        return tuple(x)


@dataclass(frozen=True, repr=False)
class SecretKey(_Trapdoor):
    """The paper's secret key. Diagonal entries may exceed 1."""

    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int

    def __post_init__(self) -> None:
        primes = validation.primes(self.primes)
        d = validation.integer(self.d, "d", 1)
        beta = validation.bound(primes, d)
        P1 = validation.factor(self.P1, "P1", len(primes), beta)
        P2 = validation.factor(self.P2, "P2", len(primes), beta)
        _store(self, primes=primes, P1=P1, P2=P2, d=d, P=tuple(map(tuple, scheme.product(P1, P2))))

    @property
    def bound(self) -> int:
        """⌊β⌋."""
        return scheme.bound(self.primes, self.d)


@dataclass(frozen=True, repr=False)
class RecoveredKey(_Trapdoor):
    """The primes and P = P_1 P_2: all that B gives away, and all that decryption needs."""

    primes: Vector
    P: Matrix
    d: int | None = None

    def __post_init__(self) -> None:
        primes = validation.primes(self.primes)
        d = _optional(self.d)
        P = validation.product(self.P, len(primes), validation.bound(primes, d or 1))
        _store(self, primes=primes, P=P, d=d)
