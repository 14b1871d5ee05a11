"""Prime lists with d_i ≠ p_i, which chance almost never gives. docs/mathematics.md explains."""

from functools import lru_cache
from itertools import count, islice
from math import prod

from gmpy2 import is_prime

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
    λ_i ≡ 1 (mod c_i·p_i).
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
