"""A right submission."""

from math import isqrt, prod


def lambdas(primes):
    M = prod(primes)
    return [M // p * pow(M // p, -1, p) for p in primes]


def bound(primes, d):
    return min(isqrt(p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1))
