"""The least that can be checked: one operation. `caoli starter python` lists them all."""

from math import prod


def lambdas(primes):
    M = prod(primes)
    return [M // p * pow(M // p, -1, p) for p in primes]
