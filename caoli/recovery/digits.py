"""The plaintext by trying each digit in turn, which asks little of B and needs no elimination."""

from collections.abc import Iterator

from gmpy2 import gcd, invert, is_square, isqrt

from ..scheme import Matrix, dot
from .divisors import coprime_part


class Digits:
    """plaintext.py makes one for a key, and asks it about each block."""

    def __init__(self, B: Matrix) -> None:
        self._B = B
        self._moduli = _moduli(B)
        self._inverses = [invert(B[k][k], m) if m else 0 for k, m in enumerate(self._moduli)]

    def find(self, y: int, tries: int) -> list[int]:
        """The block, or its digits up to the first that is not found in so many tries."""
        x: list[int] = []
        for k, (row, modulus, inverse) in enumerate(zip(self._B, self._moduli, self._inverses)):
            # This digit t adds b t² + 2 c t to y. The later ones add a multiple of the modulus.
            b = row[k]
            c = dot(row, x)
            if modulus:
                found = _solutions(c * inverse % modulus, y * inverse % modulus, modulus, tries)
                t = next(found, None)
            else:
                t = int(isqrt(c * c + b * y) - c) // b
            if t is None:
                break
            y -= (b * t + 2 * c) * t
            if y < 0 or (y and not modulus):
                break
            x.append(t)
        return x


def _solutions(c: int, rest: int, modulus: int, tries: int) -> Iterator[int]:
    """Of t² + 2 c t ≡ rest, least first."""
    if c:
        twice = 2 * c
        return (t for t in range(tries) if (t + twice) * t % modulus == rest)
    # With no linear term, stepping through t² reaches much further than stepping through t.
    squares = (rest + step * modulus for step in range(tries))
    return (int(isqrt(square)) for square in squares if is_square(square))


def _moduli(B: Matrix) -> list[int]:
    """For each k, a multiple of p_k that divides every later row and is coprime to b_kk.

    The last is 0, which asks for equality.
    """
    moduli = [0]
    common = 0
    for k in reversed(range(len(B) - 1)):
        common = gcd(common, *B[k + 1])
        moduli.append(coprime_part(common, B[k][k]))
    return moduli[::-1]
