"""From primes to a key that has been checked against all of B."""

from secrets import randbits
from typing import NamedTuple

from gmpy2 import gcdext, mpz

from .. import scheme
from ..errors import InvalidParameter, NotRecovered
from ..keys import PublicKey, RecoveredKey
from ..scheme import Matrix, Vector, dot

# A wrong key passes the check with probability at most 2 / 2**CHECK_BITS.
CHECK_BITS = 64
NOT_B = "B only looks like a key: the primes and P it yields do not give B back"


class Probe(NamedTuple):
    """y = v B vᵀ for a random v. The right key gives the same y."""

    v: Vector
    y: int


def with_primes(public: PublicKey, primes: Vector) -> RecoveredKey:
    """b_kj ≡ p_kk p_kj (mod p_k)."""
    residues, probe = reduce_rows(public.B, primes)
    P = []
    for k, (p, row) in enumerate(zip(primes, residues)):
        _, inverse, _ = gcdext(scheme.root(row[k], p), p)  # With a wrong p there may be none.
        P.append([b * inverse % p for b in row])
    return checked(primes, P, public.d, probe)


def reduce_rows(B: Matrix, moduli: Vector) -> tuple[Matrix, Probe]:
    """B's lower triangle with row k reduced by the k-th modulus, and a probe of all of B.

    One pass does both, because converting an entry for GMP costs more than either.
    """
    v = [mpz(randbits(CHECK_BITS)) for _ in B]
    residues = []
    y = 0
    for k, (row, modulus) in enumerate(zip(B, moduli)):
        lower = list(map(mpz, row[: k + 1]))
        residues.append([b % modulus for b in lower] + [0] * (len(B) - k - 1))
        y += v[k] * (2 * dot(lower, v) - lower[k] * v[k])  # B is symmetric.
    return residues, Probe(v, y)


def checked(primes: Vector, P: Matrix, d: int | None, probe: Probe) -> RecoveredKey:
    try:
        key = RecoveredKey(primes, P, d)
    except InvalidParameter as error:
        raise NotRecovered(f"B only looks like a key: {error}") from None
    if scheme.diagonal_form(key.lambdas, scheme.transform(P, probe.v)) != probe.y:
        raise NotRecovered(NOT_B)
    return key
