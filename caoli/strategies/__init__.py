"""Hypothesis strategies for the scheme. Every value is valid by construction.

They favour the edges, and shrink to the least failing prime, entry, digit or d.

This file has the public ones, and arguments.py checks what they are given. parts.py draws prime
lists, matrices and keys, from the integers that numbers.py draws. aims.py has the edges at which a
list may aim.
"""

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from ..cases.limits import LARGEST_N
from ..cases.long_primes import primes_from
from ..keys import PublicKey, RecoveredKey, SecretKey
from ..validation import Matrix, Vector
from . import numbers, parts
from .arguments import require

__all__ = [
    "keys",
    "keys_with_cofactor",
    "messages",
    "prime_lists",
    "primes",
    "triangular_matrices",
]


def primes(*, min_value: int = 3) -> st.SearchStrategy[int]:
    """Primes ≡ 3 (mod 4), from the first that is at least `min_value` up to about 2,048 bits."""
    require("min_value", min_value, 0)
    return numbers.starts.map(lambda start: next(primes_from(start, min_value)))


def prime_lists(*, min_n: int = 1, max_n: int = 16, d: int = 1) -> st.SearchStrategy[Vector]:
    """Distinct primes ≡ 3 (mod 4) in any order, for which β ≥ 1."""
    require("min_n", min_n, 1)
    require("max_n", max_n, min_n, LARGEST_N)
    require("d", d, 1)
    return parts.prime_lists(min_n, max_n, d)


def triangular_matrices(
    *, n: int, bound: int, general_diagonals: bool = False
) -> st.SearchStrategy[Matrix]:
    """Invertible lower-triangular n × n matrices with entries 0 … bound."""
    require("n", n, 1, LARGEST_N)
    require("bound", bound, 1)
    return parts.triangular_matrices(n, bound, general_diagonals)


def keys(
    *, min_n: int = 1, max_n: int = 16, d: int | None = None, general_diagonals: bool = False
) -> st.SearchStrategy[SecretKey]:
    """Secret keys. With `general_diagonals`, diagonal entries range over 1 … β."""
    lists = prime_lists(min_n=min_n, max_n=max_n, d=1 if d is None else d)
    return parts.key_parts(lists, d, general_diagonals).map(_key)


def keys_with_cofactor(*, c: int | None = None) -> st.SearchStrategy[SecretKey]:
    """Keys with d_i = c·p_i at one position, for a small or a large p_i. By default c is 2 … 20."""
    if c is not None:
        require("c", c, 1, LARGEST_N - 3)
    return parts.key_parts(parts.prime_lists_with_cofactor(c or 2, c or 20), 1).map(_key)


def messages(key: SecretKey | PublicKey | RecoveredKey) -> st.SearchStrategy[Vector]:
    """Blocks of n digits 0 … d."""
    if key.d is None:
        raise InvalidArgument("the key does not say what d is")
    return parts.vectors(key.n, 0, key.d)


def _key(drawn: parts.KeyParts) -> SecretKey:
    return SecretKey(*drawn)
