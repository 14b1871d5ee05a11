"""The chosen keys of a domain: ours moved into it, and the edges that must be built afresh."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import prod
from random import Random

from ..scheme import Vector
from .case import Case
from .chosen import chosen
from .cofactors import with_cofactors
from .domain import Domain
from .from_primes import above, full, scattered
from .last_prime import with_inverses
from .matrices import room
from .moving import TINY, moved_in, primes_like
from .small_world import tiniest

SIZES = 4  # So many n, from the least on, get keys of their own.
COFACTORS = ((2,), (3,), (4,), (5,), (6,), (2, 3), (9,), (3, 4))
LONGEST_BUILT = 2600  # In bits. The search for a longer last prime takes seconds.
# Under a limit on the bits, a built prime is too long. These cofactors come often enough by chance.
LIKELY_COFACTORS = (3, 4)
TRIES_FOR_A_COFACTOR = 5000
PRIMES_TO_TRY = 24


@lru_cache(maxsize=8)
def chosen_in(domain: Domain) -> list[Case]:
    """No two are alike. The domain must not be empty."""
    ours = chosen(domain.largest_n, bool(domain.general_diagonals), domain.bit_limit).values()
    found = [moved_in(case, domain) for case in ours]
    # Our own keys have every edge of a domain that only leaves out n = 1.
    if domain.d or domain.min_bits or domain.min_n > 2:
        found += [moved_in(case, domain, keeps_quotients=True) for case in ours]
        for primes in filter(domain.has_primes, _lists_at_edges(domain)):
            for d in [domain.d] if domain.d else [1, room(primes)]:
                found += [full(primes, d), scattered(primes, d)]
    return list(dict.fromkeys([*found, *filter(domain.has, tiniest())]))


def _lists_at_edges(domain: Domain) -> Iterator[Vector]:
    for n in range(domain.min_n, min(domain.min_n + SIZES - 1, domain.largest_n) + 1):
        least = above(map(domain.least, range(1, n + 1)))
        yield from (least, least[::-1])
        if others := _before_a_built_prime(n - 1, domain):
            yield from (with_inverses(others, [end] * (n - 1)) for end in (1, -1))
    for wanted in COFACTORS:
        others = _before_a_built_prime(max(prod(wanted), domain.min_n - 1), domain)
        if primes := others and with_cofactors(others, dict(enumerate(wanted))):
            yield from (primes, primes[::-1])
    if domain.max_bits:
        for c in LIKELY_COFACTORS:
            yield from _found_by_chance(c, domain)


def _ordinary_primes(count: int, domain: Domain) -> Vector:
    """They look random, and are about as short as the domain allows."""
    unlike = above(range(TINY, TINY + count))
    return primes_like(unlike, replace(domain, min_n=count, max_n=None))


def _before_a_built_prime(count: int, domain: Domain) -> Vector:
    """There are none if the domain has no room for one more, as long as these together."""
    bits = count * domain.least(count).bit_length()
    has_room = 0 < count < domain.largest_n and bits <= (domain.max_bits or bits)
    return _ordinary_primes(count, domain) if has_room and bits <= LONGEST_BUILT else ()


def _found_by_chance(c: int, domain: Domain) -> Iterator[Vector]:
    """One list in which some d_i is c p_i, if the tries find one."""
    n = max(c + 2, domain.min_n)
    if n > domain.largest_n or n * domain.least(n).bit_length() > 2 * LONGEST_BUILT:
        return
    count = min(PRIMES_TO_TRY, replace(domain, max_n=None).largest_n)
    stock = _ordinary_primes(max(count, n), domain)
    rng = Random(c)
    for _ in range(TRIES_FOR_A_COFACTOR):
        primes = tuple(sorted(rng.sample(stock, n)))
        gcds = Case(primes, (), (), 1, ()).gcds
        if any(d_i == c * p for d_i, p in zip(gcds, primes)):
            yield primes
            return
