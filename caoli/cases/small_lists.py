"""Every ordered list of small primes, each with one case.

The λ, the gcds and β depend on the primes alone. So these lists reach much further than the small
world, which tries every matrix and message. Here d, the matrices and the message only vary.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from math import isqrt
from random import Random

from ..scheme import Matrix, Vector
from .case import Case
from .domain import Domain
from .matrices import cells, room, triangular
from .small_world import PART_SIZE, prime_lists

# A part draws so many matrices for each n and β, and as many messages for each n and d. Its cases
# combine them, which is much cheaper than drawing each afresh.
VARIANTS = 32


def parts(limits: dict[int, int], domain: Domain) -> list[Sequence[Vector]]:
    """The domain's lists, smallest first. `limits` has, for each n, what the primes are below."""
    lists = [primes for n, limit in limits.items() for primes in prime_lists(n, limit)]
    if domain.d or domain.min_bits:
        lists = list(filter(domain.has_primes, lists))
    return [lists[start : start + PART_SIZE] for start in range(0, len(lists), PART_SIZE)]


def in_words(limits: dict[int, int]) -> str:
    """As in: below 1,000 for n = 1, 2; 200 for n = 3."""
    ranges = [
        f"{limit:,} for n = {', '.join(map(str, sizes))}"
        for limit, sizes in groupby(limits, limits.__getitem__)
    ]
    return f"below {'; '.join(ranges)}"


def cases(lists: Sequence[Vector], domain: Domain, seed: str) -> Iterator[Case]:
    rng = Random(seed)

    @cache
    def matrix(n: int, beta: int, variant: int) -> Matrix:
        diagonal = [rng.randint(1, beta) if domain.general_diagonals else 1 for _ in range(n)]
        return triangular([rng.randint(0, beta) for _ in cells(n)], diagonal)

    @cache
    def message(n: int, d: int, variant: int) -> Vector:
        return tuple(rng.randint(0, d) for _ in range(n))

    def below(limit: int) -> int:
        return rng.getrandbits(32) % limit

    for primes in lists:
        n = len(primes)
        most = room(primes)
        d = domain.d or 1 + below(1 + below(1 + below(most)))  # A large d would leave β = 1.
        beta = isqrt(most // d)
        P1 = matrix(n, beta, below(VARIANTS))
        P2 = matrix(n, beta, below(VARIANTS))
        yield Case(primes, P1, P2, d, message(n, d, below(VARIANTS)))
