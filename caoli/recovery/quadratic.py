"""For unit diagonals, the paper's result in O(n²) operations."""

from gmpy2 import gcd, mpz, primorial

from ..errors import NotRecovered
from ..scheme import Matrix, Vector, dot
from ..validation import is_prime
from .check import Probe, reduce_rows
from .divisors import prime_in, prime_multiples


def quadratic_route(B: Matrix) -> tuple[list[int], Matrix, Probe]:
    """The paper's d_1 … d_n and P, without elimination. B must have unit diagonals."""
    n = len(B)
    diagonal = [mpz(row[k]) for k, row in enumerate(B)]
    e = [gcd(multiple, b - 1) for multiple, b in zip(prime_multiples(diagonal), diagonal)]
    if min(e) < 3:
        raise NotRecovered
    P, probe = reduce_rows(B, e)

    # d_k = gcd(e_k, λ_1 … λ_(k−1)). A e_k that is prime can fall no further,
    # so a few λ from the bottom nearly always settle them all.
    lam = [diagonal[-1]]
    unsettled = list(range(n))
    for k in reversed(range(n - 1)):
        lam.insert(0, diagonal[k] - dot(lam, (row[k] ** 2 for row in P[k + 1 :])))
        for l in unsettled:
            if l > k:
                e[l] = gcd(e[l], lam[0])
        unsettled = [l for l in unsettled if not is_prime(int(e[l]))]
        if not unsettled:
            break
    return [int(d_k) for d_k in e], P, probe


def primes_from_gcds(d: Vector) -> list[int]:
    """d_i / p_i is below n, so trial division finishes the paper's attack."""
    small = primorial(len(d))
    return [prime_in(d_i, small) for d_i in d]
