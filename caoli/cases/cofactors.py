"""Prime lists with d_i ≠ p_i, which chance almost never gives. docs/mathematics.md explains."""

from fractions import Fraction
from functools import lru_cache
from itertools import count, islice
from math import gcd, prod

from gmpy2 import is_prime

from ..scheme import Vector
from .last_prime import Wish, with_last

TARGETS = (3, 7, 11, 19, 43, 1019, 2**31 - 1, 2**61 - 1, 2**127 - 1, 2**521 - 1)
# Several cofactors in one key are pairwise coprime, and n exceeds their product.
SEVERAL = ((2, 3), (2, 5), (3, 4), (2, 7), (3, 5), (2, 9))
SEVERAL_TARGETS = ((1019, 1031), (2**61 - 1, 1019), (2**31 - 1, 2**127 - 1))
# The lists that are built below end in a long prime. For --max-bits, these were found by trying
# sets of short primes. A set has the cofactor c about once in c^(n−1), so c stops at 8.
SHORT = (
    (3, 11, 43, 59),  # d_1 = 2·3
    (7, 19, 31, 47),  # d_1 = 2·7
    (3, 19, 43, 79, 107),  # d_1 = 3·3
    (11, 23, 43, 67, 83),  # d_3 = 3·43
    (43, 47, 67, 103, 107, 127),  # d_4 = 3·103
    (7, 47, 131, 151, 163, 199, 211, 223),  # d_1 = 3·7
    (7, 31, 59, 67, 107, 127),  # d_2 = 4·31
    (3, 11, 19, 47, 67, 71, 103, 211),  # d_1 = 5·3
    (7, 11, 47, 59, 103, 127, 167, 227),  # d_3 = 5·47
    (23, 43, 83, 103, 107, 167, 191, 239, 251),  # d_3 = 6·83
    (3, 23, 67, 107, 127, 163, 223, 307, 379, 491),  # d_1 = 7·3
    (47, 103, 107, 151, 179, 227, 263, 307, 383, 491),  # d_8 = 7·307
    (167, 263, 379, 743, 907, 991, 1039, 1187, 1279, 1291, 1499),  # d_2 = 8·263
    (31, 67, 79, 107, 127, 179, 199, 227, 251),  # d_1 = 2·31 and d_5 = 3·127
)
# As from `primes_with_false_cofactor`, with n = 23.
SHORT_FALSE_COFACTOR = (
    *(1303, 587, 683, 727, 739, 787, 859, 911, 967, 971, 1051, 1151),
    *(1171, 1231, 1471, 1499, 1523, 1579, 1823, 1951, 1987, 2003, 1907),
)


def with_cofactors(primes: Vector, cofactors: dict[int, int]) -> tuple[int, ...] | None:
    """`cofactors` has a c for some places, from 0 and with the last. They must be pairwise coprime.

    There is no such list if the primes are too few or too small for Σ m_j'/p_j to come near k, the
    product of the cofactors.
    """
    n = len(primes) + 1
    k = prod(cofactors.values())
    wishes: dict[int, Wish] = {}
    missing = k - Fraction(1, 2)  # From the sum. The last prime's own term makes up the half.
    # A prime with a cofactor chooses first, and takes an extreme inverse. Then come the small ones,
    # which have few choices.
    has_spare_prime = n > k + len(cofactors)
    for i, p in sorted(enumerate(primes), key=lambda each: (each[0] not in cofactors, each[1])):
        share = missing / (len(primes) - len(wishes))
        if i in cofactors:
            share = Fraction(0 if has_spare_prime else 1)
        c = cofactors.get(i, 1)
        inverse = _inverse_near(round(share * p), p, c, k, n)
        if inverse is None:
            return None
        wishes[p] = Wish(p, inverse, c)
        missing -= Fraction(inverse, p)
    return with_last([wishes[p] for p in primes]) if 2 * abs(missing) < 1 else None


def _inverse_near(target: int, p: int, c: int, k: int, n: int) -> int | None:
    """An m' that the other cofactors divide, and that lets λ be 1 modulo this one."""
    others = k // c
    nearest = min(target, p - 1) // others
    multiples = (others * each for each in range(nearest - 2 * c, nearest + 2 * c))
    allowed = [m for m in multiples if 0 < m < p and gcd(m, c) == 1]
    if c % 4 == 0:  # λ is m' times n − 1 primes, each of which is 3 modulo 4.
        allowed = [m for m in allowed if m * 3 ** (n - 1) % 4 == 1]
    return min(allowed, key=lambda m: abs(m - target), default=None)


def size_for(cofactors: tuple[int, ...]) -> int:
    k = prod(cofactors)
    n = k + len(cofactors) + 1
    # If 4 | c, then λ ≡ 1 (mod 4) at that position, which fixes the parity of n.
    return n + any(c % 4 == 0 and k // c * 3 ** (n - 1) % 4 != 1 for c in cofactors)


@lru_cache(maxsize=1024)
def primes_with_cofactors(cofactors: tuple[int, ...], targets: tuple[int, ...]) -> tuple[int, ...]:
    """A prime list that starts with the targets, where d_i = c_i·p_i for each.

    Choose each m_j' as a multiple of every c_i with i ≠ j, so that Σ m_j'/p_j rounds up to
    k = Π c_i. The last prime then solves the congruences that make those the inverses, and
    λ_i ≡ 1 (mod c_i·p_i). The vectors have these lists, so the choice of the m_j' cannot change.
    """
    n = size_for(cofactors)
    k = prod(cofactors)
    between = n - len(targets) - 1
    candidates = count(max(4 * k * n, n * (n + 1)) | 3, 4)
    middle = list(islice((q for q in candidates if is_prime(q) and q not in targets), between))
    wishes = [Wish(p, k // c, c) for c, p in zip(cofactors, targets)]
    wishes += [Wish(q, q * (2 * k - 1) // (2 * between * k) * k) for q in middle]
    return with_last(wishes)


def primes_with_false_cofactor(n: int) -> tuple[int, ...]:
    """d_1 = p_1, but the gcd stays at 2p_1 until it has taken λ_n.

    λ_1 is odd and the m_j' between are 2. So Σ λ_j = M + 1, which leaves λ_n odd.
    """
    first, *middle = islice(filter(is_prime, count(n * (n + 1) | 3, 4)), n - 1)
    return with_last([Wish(first, 1, c=2), *(Wish(q, 2) for q in middle)])
