"""This `bound` looks at the last prime alone."""

from math import isqrt, prod


def lambdas(primes):
    others = [prod(primes) // p for p in primes]
    return [m * pow(m, p - 2, p) for m, p in zip(others, primes)]


def bound(primes, d):
    n = len(primes)
    return isqrt(primes[-1] // (n * (n + 1) * d))
