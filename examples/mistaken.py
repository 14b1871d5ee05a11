"""A `bound` that looks right. Try: caoli verify --against mistaken.py"""

from math import sqrt


def bound(primes, d):
    return int(min(sqrt(p / (i * (i + 1) * d)) for i, p in enumerate(primes, 1)))
