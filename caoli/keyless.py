"""The plaintext where the key cannot be had, digit by digit from B alone."""

from collections.abc import Iterator
from functools import lru_cache

from gmpy2 import gcd, invert, is_square, isqrt

from . import validation
from .errors import NotRecovered
from .factors import coprime_part
from .keys import PublicKey, as_public
from .scheme import Matrix, dot

TRIES_PER_DIGIT = 2**16


def decrypt_without_key(public: PublicKey | Matrix, y: int) -> tuple[int, ...]:
    """The block x with x B xᵀ = y, for any diagonals. Raises NotRecovered if none is found.

    It always succeeds for digits below 65,536 and for n = 1, and nearly always for n = 2.
    """
    public = as_public(public)
    rest = validation.integer(y, "the ciphertext", 0)
    x: list[int] = []
    for k, (row, modulus) in enumerate(zip(public.B, _cached_moduli(public.B))):
        # This digit t adds b t² + 2 c t to y. The later ones add a multiple of the modulus.
        b, c = row[k], dot(row, x)
        t = next(_digits(b, c, rest, modulus), None)
        if t is None or (public.d is not None and t > public.d):
            break
        rest -= (b * t + 2 * c) * t
        if rest < 0:
            break
        x.append(t)
    else:
        return tuple(x)
    raise NotRecovered(f"without the key, no value was found for digit {k + 1} of the block")


def _digits(b: int, c: int, rest: int, modulus: int) -> Iterator[int]:
    """Solutions of b t² + 2 c t ≡ rest, least first. The modulus 0 asks for equality."""
    if not modulus:
        t = int(isqrt(c * c + b * rest) - c) // b
        return iter([t] if (b * t + 2 * c) * t == rest else [])
    inverse = invert(b, modulus)
    c, rest = c * inverse % modulus, rest * inverse % modulus
    if c:
        return (t for t in range(TRIES_PER_DIGIT) if (t + 2 * c) * t % modulus == rest)
    # With no linear term, stepping through t² reaches much further than stepping through t.
    squares = (rest + step * modulus for step in range(TRIES_PER_DIGIT))
    return (int(isqrt(square)) for square in squares if is_square(square))


def _moduli(B: Matrix) -> list[int]:
    """For each k, a multiple of p_k that divides every later row and is coprime to b_kk."""
    moduli, common = [0], 0
    for k in reversed(range(len(B) - 1)):
        common = gcd(common, *B[k + 1])
        moduli.append(coprime_part(common, B[k][k]))
    return moduli[::-1]


_cached_moduli = lru_cache(maxsize=1)(_moduli)  # The blocks of a file share one key.
