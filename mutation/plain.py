"""A correct implementation as a student might write it. mistakes.py spoils copies of it."""

import math
import random

memory = {}


def matmul(A, B):
    return [[sum(a * b for a, b in zip(row, col)) for col in zip(*B)] for row in A]


def transpose(A):
    return [list(col) for col in zip(*A)]


def wrap(value, bits):
    """A signed machine integer."""
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def crt_basis(primes):
    M = math.prod(primes)
    return [M // p * pow(M // p, -1, p) for p in primes]


def lambdas(primes):
    return crt_basis(primes)


def bound(primes, d):
    squares = [p // (i * (i + 1) * d) for i, p in enumerate(primes, 1)]
    return math.isqrt(min(squares))


def public_key(primes, P1, P2):
    lam, P = crt_basis(primes), matmul(P1, P2)
    return matmul(transpose(P), [[l * entry for entry in row] for l, row in zip(lam, P)])


def encrypt(B, x):
    terms = [x[i] * B[i][j] * x[j] for i in range(len(x)) for j in range(len(x))]
    return sum(terms)


def decrypt(primes, P1, P2, y):
    x, product = [], matmul(P1, P2)
    for p, row in zip(primes, product):
        r = pow(y, (p + 1) // 4, p)
        z = min(r, p - r)
        x.append((z - sum(a * b for a, b in zip(row, x))) // row[len(x)])
    return x


def eliminate(B):
    n = len(B)
    for i in range(n - 2, -1, -1):
        for j in range(n - 1, i, -1):
            ratio = B[j][i] // B[j][j]
            B[i] = [a - ratio * b for a, b in zip(B[i], B[j])]
    return [B[i][i] for i in range(n)], [[a // B[i][i] for a in B[i]] for i in range(n)]


def algorithm_a(B):
    return eliminate(B)


def all_gcds(lam):
    return [math.gcd(lam[i] - 1, *lam[:i], *lam[i + 1 :]) for i in range(len(lam))]


def gcds(lambdas):
    return all_gcds(lambdas)


def clean(d, n):
    small = None
    for q in range(2, n):
        while d % q == 0:
            d //= q
            small = q if q % 4 == 3 else small
    return d if d > 1 else small


def recover(B):
    lam, P = eliminate(B)
    primes = [clean(d, len(B)) for d in all_gcds(lam)]
    return primes, P


def is_prime(p):
    """Miller-Rabin, which is this short for p ≡ 3 (mod 4)."""
    return all(a % p == 0 or pow(a, p // 2, p) in (1, p - 1) for a in range(2, 42))


def keygen(n, bits, d):
    chosen = []
    while len(chosen) < n:
        p = random.randrange(2 ** (bits - 1), 2**bits) | 3
        if is_prime(p) and p not in chosen:
            chosen.append(p)
    beta = bound(chosen, d)

    def entry(i, j):
        return 0 if j > i else random.randint(1 if i == j else 0, beta)

    P1, P2 = ([[entry(i, j) for j in range(n)] for i in range(n)] for _ in range(2))
    return chosen, P1, P2
