"""Isolating a prime from its multiples, with gcds and trial division alone."""

from gmpy2 import gcd, mpz, next_prime, remove

from .scheme import Vector


def prime_multiples(diagonal: Vector) -> list[int]:
    """A multiple of each p_k from B's diagonal. The last is 0, which says nothing.

    p_k divides every entry after the k-th and not the k-th itself, so it drops out of the
    running gcd exactly there.
    """
    multiples, running = [], mpz(0)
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


def prime_in(multiple: int, small: int) -> int:
    """What is left once the primes in the primorial `small` are divided out.

    If nothing is left, the prime sought was among them: the largest that is ≡ 3 (mod 4).
    """
    rest = int(coprime_part(multiple, small))
    if rest > 1:
        return rest
    q = 1
    while multiple > 1:
        q = int(next_prime(q))
        multiple, times = remove(multiple, q)
        if times and q % 4 == 3:
            rest = q
    return rest
