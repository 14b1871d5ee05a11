"""Hypothesis strategies for the scheme. Every value is valid by construction.

They favour the edges, and shrink to keys that can be checked by hand.
"""

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from ..keys import PublicKey, RecoveredKey, SecretKey
from ..validation import Matrix, Vector
from . import _drafts, _genes
from ._drafts import MAX_N, constructed, drafts, ordinary

__all__ = [
    "keys",
    "keys_with_cofactor",
    "messages",
    "prime_lists",
    "primes",
    "triangular_matrices",
]


def primes(*, min_value: int = 3) -> st.SearchStrategy[int]:
    """Primes ≡ 3 (mod 4), from the first that is at least `min_value` up to 600 bits."""
    _require("min_value", min_value, 0)
    return _drafts.genomes(_genes.HEADER + 1).map(
        lambda genome: _genes.Genes(genome).prime(min_value, min_value, ())
    )


def prime_lists(*, min_n: int = 1, max_n: int = MAX_N, d: int = 1) -> st.SearchStrategy[Vector]:
    """Distinct primes ≡ 3 (mod 4) in any order, for which β ≥ 1."""
    _require_sizes(min_n, max_n, d)
    return drafts(ordinary(min_n, max_n, d)).map(lambda draft: draft.primes)


def triangular_matrices(
    *, n: int, bound: int, general_diagonals: bool = False
) -> st.SearchStrategy[Matrix]:
    """Invertible lower-triangular n × n matrices with entries 0 … bound."""
    _require("n", n, 1, _drafts.LARGEST_N)
    _require("bound", bound, 1)

    def build(genome: bytes) -> Matrix:
        genes = _genes.Genes(genome)
        return tuple(genes.row(i, n, bound, general_diagonals) for i in range(n))

    return _drafts.genomes(_genes.HEADER + n * (n + 1) // 2).map(build)


def keys(
    *, min_n: int = 1, max_n: int = MAX_N, d: int | None = None, general_diagonals: bool = False
) -> st.SearchStrategy[SecretKey]:
    """Secret keys. With `general_diagonals`, diagonal entries range over 1 … β."""
    _require_sizes(min_n, max_n, 1 if d is None else d)
    return drafts(ordinary(min_n, max_n, d, general_diagonals)).map(_key)


def keys_with_cofactor(*, c: int | None = None) -> st.SearchStrategy[SecretKey]:
    """Keys with d_i = c·p_i at one position, for a small or a large p_i. By default c is 2 … 20."""
    if c is None:
        return drafts(constructed()).map(_key)
    _require("c", c, 1, _drafts.LARGEST_N - 3)
    return drafts(constructed(c, c)).map(_key)


def messages(key: SecretKey | PublicKey | RecoveredKey) -> st.SearchStrategy[Vector]:
    """Blocks of n digits 0 … d."""
    n, d = key.n, key.d
    if d is None:
        raise InvalidArgument("the key does not say what d is")

    def build(genome: bytes) -> Vector:
        genes = _genes.Genes(genome)
        return tuple(genes.digit(d) for _ in range(n))

    return _drafts.genomes(_genes.HEADER + n).map(build)


def _key(draft: _drafts.Draft) -> SecretKey:
    return SecretKey(draft.primes, draft.P1, draft.P2, draft.d)


def _require_sizes(min_n: int, max_n: int, d: int) -> None:
    _require("min_n", min_n, 1)
    _require("max_n", max_n, min_n, _drafts.LARGEST_N)
    _require("d", d, 1)


def _require(name: str, value: object, least: int, most: int | None = None) -> None:
    if not isinstance(value, int) or value < least or (most is not None and value > most):
        limits = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InvalidArgument(f"{name}={value!r} must be an integer {limits}")
