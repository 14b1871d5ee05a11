"""Isolating a prime from its multiples, with gcds and trial division alone."""

from collections.abc import Iterable

from gmpy2 import gcd, mpz, next_prime, primorial, remove

from ..scheme import Vector
from ..validation import is_prime

TRIAL_LIMIT = 2**16
SMALL_PRIMES = primorial(TRIAL_LIMIT)


def prime_multiples(diagonal: Vector) -> list[int]:
    """A multiple of each p_k from B's diagonal. The last is 0, which says nothing.

    p_k divides every entry after the k-th and not the k-th itself, so it drops out of the
    running gcd exactly there.
    """
    multiples = []
    running = mpz(0)
    for entry in reversed(diagonal):
        common = gcd(running, entry)
        multiples.append(running // common)
        running = common
    return multiples[::-1]


def coprime_part(number: int, other: int) -> int:
    """The largest divisor of a positive number that shares no factor with `other`."""
    while (other := gcd(number, other)) > 1:
        number = remove(number, other)[0]
    return number


def small_factors(number: int) -> dict[int, int]:
    """The exponents of the primes below 2¹⁶, and then whatever is left over."""
    found = {}
    q = 1
    left = gcd(number, SMALL_PRIMES)
    while left > 1:
        q = int(left if q * q > left else next_prime(q))
        if left % q == 0:
            left //= q
            number, found[q] = remove(number, q)
    return found | {int(number): 1} if number > 1 else found


def prime_in(multiple: int, small: int) -> int:
    """What is left once the primes in the primorial `small` are divided out.

    If nothing is left, the prime sought was among them: the largest that is ≡ 3 (mod 4).
    """
    rest = int(coprime_part(multiple, small))
    if rest > 1:
        return rest
    return max((q for q in small_factors(multiple) if q % 4 == 3), default=1)


def possible_primes(factors: Iterable[int]) -> list[int]:
    """Those that a key could have. The largest comes first, as it is the likeliest."""
    return sorted((q for q in factors if q % 4 == 3 and is_prime(q)), reverse=True)
