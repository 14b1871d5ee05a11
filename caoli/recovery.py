"""The whole key from B, nearly always in O(n²) operations. docs/mathematics.md has the proofs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from secrets import randbits
from typing import NamedTuple

from gmpy2 import gcd, gcdext, mpz, primorial

from . import attack, diagonals, scheme
from .errors import InvalidParameter, NotRecovered
from .factoring import Factoring
from .factors import prime_in, prime_multiples
from .keys import PublicKey, RecoveredKey, as_public
from .scheme import Matrix, Vector, dot
from .validation import MAX_PRIME_BITS, is_prime

# A wrong key passes the check with probability at most 2 / 2**CHECK_BITS.
CHECK_BITS = 64
NOT_B = "B only looks like a key: the primes and P it yields do not give B back"


class Probe(NamedTuple):
    """y = v B vᵀ for a random v. The right key gives the same y."""

    v: Vector
    y: int


def recover(public: PublicKey | Matrix) -> RecoveredKey:
    """The primes and P, checked against all of B. Raises NotRecovered if they cannot be had."""
    return next(all_keys(as_public(public), Factoring()))


def all_keys(public: PublicKey, factoring: Factoring) -> Iterator[RecoveredKey]:
    """The key and, where diagonals exceed 1, any other that turns up with the same B."""
    if public.n == 1:
        raise NotRecovered("n = 1: λ_1 = 1 for every prime, so B says nothing about p_1")
    try:
        d, P, probe = quadratic_route(public.B)
        return iter([_checked(primes_from_gcds(d), P, public.d, probe)])
    except NotRecovered:
        return _general_keys(public, factoring)


def quadratic_route(B: Matrix) -> tuple[list[int], Matrix, Probe]:
    """The paper's d_1 … d_n and P, without elimination. B must have unit diagonals."""
    n = len(B)
    diagonal = [mpz(row[k]) for k, row in enumerate(B)]
    g = [gcd(h, b - 1) for h, b in zip(prime_multiples(diagonal), diagonal)]
    if min(g) < 3:
        raise NotRecovered
    P, probe = _reduce_rows(B, g)

    # d_k = gcd(g_k, λ_1 … λ_(k−1)). A g_k that is prime can fall no further,
    # so a few λ from the bottom nearly always settle them all.
    lam, unsettled = [diagonal[-1]], list(range(n))
    for k in reversed(range(n - 1)):
        lam.insert(0, diagonal[k] - dot(lam, (row[k] ** 2 for row in P[k + 1 :])))
        for l in unsettled:
            if l > k:
                g[l] = gcd(g[l], lam[0])
        unsettled = [l for l in unsettled if not is_prime(int(g[l]))]
        if not unsettled:
            break
    return [int(d_k) for d_k in g], P, probe


def primes_from_gcds(d: Vector) -> list[int]:
    """d_i / p_i is below n, so trial division finishes the paper's attack."""
    small = primorial(len(d))
    return [prime_in(d_i, small) for d_i in d]


def _general_keys(public: PublicKey, factoring: Factoring) -> Iterator[RecoveredKey]:
    tried, found, refusal = set(), False, NotRecovered(NOT_B)
    while True:
        for primes in diagonals.candidates(public.B, factoring):
            if primes not in tried:
                tried.add(primes)
                try:
                    yield _with_primes(public, primes)
                    found = True
                except NotRecovered as error:
                    refusal = error
        # For n = 2, a second key would have its p_1 in what is not yet factored.
        if (found and public.n > 2) or not factoring.deepen(only_to_finish=found):
            break
    if not found and (obstacle := factoring.obstacle()):
        bits, limit = obstacle.bit_length(), f"past the limit of {MAX_PRIME_BITS:,} for a prime"
        raise NotRecovered(
            "B is not a public key, or its diagonals exceed 1 and hide a prime in a number of "
            f"{bits:,} bits, which is {limit if bits > MAX_PRIME_BITS else 'too hard to factor'}"
        )
    if not found:
        raise refusal


def _with_primes(public: PublicKey, primes: Vector) -> RecoveredKey:
    """b_kj ≡ p_kk p_kj (mod p_k)."""
    residues, probe = _reduce_rows(public.B, primes)
    P = []
    for k, (p, row) in enumerate(zip(primes, residues)):
        _, inverse, _ = gcdext(scheme.root(row[k], p), p)  # With a wrong p there may be none.
        P.append([b * inverse % p for b in row])
    return _checked(primes, P, public.d, probe)


def _reduce_rows(B: Matrix, moduli: Vector) -> tuple[Matrix, Probe]:
    """B's lower triangle with row k reduced by the k-th modulus, and a probe of all of B.

    One pass does both, because converting an entry for GMP costs more than either.
    """
    v = [mpz(randbits(CHECK_BITS)) for _ in B]
    residues, y = [], 0
    for k, (row, modulus) in enumerate(zip(B, moduli)):
        lower = list(map(mpz, row[: k + 1]))
        residues.append([b % modulus for b in lower] + [0] * (len(B) - k - 1))
        y += v[k] * (2 * dot(lower, v) - lower[k] * v[k])  # B is symmetric.
    return residues, Probe(v, y)


def _checked(primes: Vector, P: Matrix, d: int | None, probe: Probe) -> RecoveredKey:
    try:
        key = RecoveredKey(primes, P, d)
    except InvalidParameter as error:
        raise NotRecovered(f"B only looks like a key: {error}") from None
    if scheme.diagonal_form(key.lambdas, scheme.transform(P, probe.v)) != probe.y:
        raise NotRecovered(NOT_B)
    return key


def other_primes(key: RecoveredKey) -> list[tuple[int, int]]:
    """Each (i, q) such that q in place of p_i is as valid and gives the same B. i starts at 1.

    Both q and p_i are then below n, so keys with larger primes have none.
    """
    if min(key.primes) >= key.n:
        return []
    found = []
    for i, d_i in enumerate(attack.gcds(key.lambdas)):
        for q in range(3, key.n, 4):
            if d_i % q == 0 and q != key.primes[i]:
                with suppress(InvalidParameter):
                    other = replace(key, primes=(*key.primes[:i], q, *key.primes[i + 1 :]))
                    if other.lambdas == key.lambdas:
                        found.append((i + 1, q))
    return found
