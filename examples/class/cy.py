"""This has no `lambdas`, and its `bound` counts i from 0."""

from math import isqrt


def bound(primes, d):
    return min(isqrt(p // (i * (i + 1) * d)) for i, p in enumerate(primes))
