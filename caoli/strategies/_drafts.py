"""Keys with a message, as bare numbers: what the properties draw."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import count, islice
from math import isqrt, prod
from typing import NamedTuple

from gmpy2 import is_prime
from hypothesis import strategies as st

from ..validation import Matrix, Vector
from ._genes import HEADER, Genes, pick

MAX_N = 16
MAX_COFACTOR = 20
LARGEST_N = 64  # Hypothesis allows an example 8 KB.
SIZE_WEIGHTS = {1: 4, 2: 9, 3: 9, 4: 5, 5: 3, 6: 2}
COFACTOR_TARGETS = (3, 3, 7, 11, 19, 43, 1019, 2**31 - 1, 2**61 - 1, 2**127 - 1, 2**521 - 1)


class Draft(NamedTuple):
    primes: Vector
    P1: Matrix
    P2: Matrix
    d: int
    x: Vector


@cache
def genomes(size: int) -> st.SearchStrategy[bytes]:
    return st.binary(min_size=size, max_size=size)


class Shape(NamedTuple):
    """What is settled before the genome is drawn: its length, and how to read it."""

    genome_size: int
    decode: Callable[[bytes], Draft]


def drafts(shapes: Sequence[Shape]) -> st.SearchStrategy[Draft]:
    """Shrinking prefers the earlier shapes."""
    indices = st.sampled_from(range(len(shapes)))

    @st.composite
    def key_and_message(draw: st.DrawFn) -> Draft:
        shape = shapes[draw(indices)]
        return shape.decode(draw(genomes(shape.genome_size)))

    return key_and_message()


def ordinary(
    min_n: int, max_n: int, d: int | None = None, general_diagonals: bool = False
) -> list[Shape]:
    return [
        Shape(_genome_size(n, general_diagonals), partial(_ordinary, n, d, general_diagonals))
        for n in range(min_n, max_n + 1)
        for _ in range(SIZE_WEIGHTS.get(n, 1))
    ]


def constructed(least: int = 2, most: int = MAX_COFACTOR) -> list[Shape]:
    """A shape for each value of d_i/p_i from `least` to `most`."""
    return [
        Shape(_genome_size(_size_for(c)) + 2, partial(_constructed, c))
        for c in range(least, most + 1)
    ]


def _genome_size(n: int, general_diagonals: bool = False) -> int:
    return HEADER + n * (n + 1) + (2 * n if general_diagonals else 0)


def _ordinary(n: int, d: int | None, general_diagonals: bool, genome: bytes) -> Draft:
    """The genome goes position by position, so cutting it short drops the last positions."""
    body, prime_bytes, rest, at = genome[HEADER:], bytearray(), bytearray(), 0
    for i in range(n):
        width = 2 + 2 * (i + general_diagonals)
        prime_bytes.append(body[at])
        rest += body[at + 1 : at + width]
        at += width
    genes = Genes(genome[:HEADER] + prime_bytes + rest)
    d = d or genes.d
    beta = genes.beta + general_diagonals
    primes: list[int] = []
    for i in range(1, n + 1):
        scale = i * (i + 1) * d
        primes.append(genes.prime(scale * beta**2, scale * (beta + 1) ** 2, primes))
    return _complete(genes, tuple(primes), d, general_diagonals)


def _complete(genes: Genes, primes: Vector, d: int, general_diagonals: bool) -> Draft:
    n = len(primes)
    beta = isqrt(min(p // (i * (i + 1) * d) for i, p in enumerate(primes, 1)))
    x, P1, P2 = [], [], []
    for i in range(n):
        x.append(genes.digit(d))
        P1.append(genes.row(i, n, beta, general_diagonals))
        P2.append(genes.row(i, n, beta, general_diagonals))
    return Draft(primes, tuple(P1), tuple(P2), d, tuple(x))


def _constructed(c: int, genome: bytes) -> Draft:
    genes = Genes(genome)
    target, *others = primes_with_cofactor(c, pick(COFACTOR_TARGETS, genes.byte()))
    positions = [i for i in range(len(others) + 1) if (i + 1) * (i + 2) < target]
    others.insert(pick(positions, genes.byte()), target)
    return _complete(genes, tuple(others), 1, False)


def _size_for(c: int) -> int:
    # When 4 | c, the last prime can be ≡ 3 (mod 4) only with an odd number of middle ones.
    return c + 2 + (c % 4 == 0)


@cache
def primes_with_cofactor(c: int, target: int) -> Vector:
    """A prime list that starts with `target` and has d_1 = c·target, which chance never gives.

    Choose m_1' = 1 and the middle m_j' as multiples of c, so that Σ m_j'/p_j rounds up to k = c.
    The last prime then solves the congruences that make them the inverses, and
    λ_1 ≡ 1 (mod c·p_1). So c divides d_1/p_1, which divides k.
    """
    n = _size_for(c)
    candidates = count(max(4 * c * n, n * (n + 1)) | 3, 4)
    middle = list(islice((q for q in candidates if is_prime(q) and q != target), n - 2))
    M = target * prod(middle)
    wanted = [(target, 1, c * target)]
    wanted += [(q, q * (2 * c - 1) // (2 * (n - 2) * c) * c, q) for q in middle]
    last, step = 0, 1
    for p, inverse, modulus in wanted:
        residue = pow(inverse * (M // p), -1, modulus)
        last += step * ((residue - last) * pow(step, -1, modulus) % modulus)
        step *= modulus
    last = next(r for r in count(last + step, step) if r % 4 == 3 and is_prime(r, 1))
    return (target, *middle, last)
