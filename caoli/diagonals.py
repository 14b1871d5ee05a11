"""The primes of a key whose diagonals exceed 1, for n ≥ 3. Heuristic: the caller checks them."""

from gmpy2 import gcd, primorial

from . import attack
from .errors import NotRecovered
from .factors import coprime_part, prime_in, prime_multiples
from .scheme import Matrix, Vector, root
from .validation import is_prime

# The diagonal isolates every prime but the last few, so only this corner is eliminated.
CORNER = 4
SMALL_PRIMES = primorial(2**16)


def find_primes(B: Matrix) -> Vector:
    n = len(B)
    top = max(n - CORNER, 0)
    pivots, _ = attack.algorithm_a(attack.rationals([row[top:] for row in B[top:]]))
    if any(pivot.denominator != 1 or pivot < 0 for pivot in pivots):
        raise NotRecovered("B is not a public key: a pivot is not a positive integer")

    # D_k ≡ p_kk² (mod p_k) for every k, and in the corner D_k = λ_k p_kk² exactly.
    D = [B[k][k] for k in range(top)] + [pivot.numerator for pivot in pivots]
    corner = range(top, n)
    multiples = prime_multiples(D)[:top] + [gcd(*D[top:k], *D[k + 1 :]) for k in corner]
    multiples = list(map(coprime_part, multiples, D))
    if min(multiples) == 1:
        raise NotRecovered("B is not a public key: its pivots do not share primes as a key's do")

    # A prime found in the corner frees its λ_k of p_kk², which cleans the other multiples.
    for k in corner:
        p = prime_in(multiples[k], SMALL_PRIMES)
        if is_prime(p):
            lam, rest = divmod(D[k], root(D[k], p) ** 2)
            if not rest:
                multiples = [m if j == k else gcd(m, lam) for j, m in enumerate(multiples)]

    primes = [prime_in(multiple, SMALL_PRIMES) for multiple in multiples]
    for k, p in enumerate(primes, 1):
        if not is_prime(p):
            raise NotRecovered(
                f"p_{k} cannot be isolated: B is not a public key, "
                "or its diagonals exceed 1 and share large factors that hide the prime"
            )
    return primes
