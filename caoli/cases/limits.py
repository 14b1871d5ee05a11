"""How far the cases reach."""

from typing import NamedTuple

MAX_N = 23  # Unless --max-n says otherwise.
LARGEST_N = 64
# What --max-bits may be: the length of the prime 3, and that of the longest stored prime.
LEAST_BITS = 2
MOST_BITS = 2049
# Where machine integers, and the integers in a float, run out.
WORD_BITS = (8, 16, 31, 32, 53, 63, 64)
WORD_EDGES = [2**bits + step for bits in WORD_BITS for step in (-1, 0, 1)]


class Reach(NamedTuple):
    """Of small_values.py: for each n, the largest value of which every choice is tried."""

    digits: dict[int, int]  # Of a message, with the least d that allows it.
    d: dict[int, int]  # Each with all its messages.
    entries: dict[int, int]  # Of a pair of matrices.
    one_prime: int  # Each prime below this is a key by itself, with all its digits.


def within_limit(bits: int, max_bits: int | None) -> int:
    """This length, or --max-bits if that is given and is less."""
    return bits if max_bits is None else min(bits, max_bits)
