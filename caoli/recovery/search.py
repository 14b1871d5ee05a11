"""The keys behind B, by the cheapest way that finds one."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from math import isqrt

from .. import attack
from ..errors import InvalidParameter, NotRecovered
from ..keys import PublicKey, RecoveredKey, as_public
from ..scheme import Matrix, Vector
from ..validation import MAX_PRIME_BITS
from .check import NOT_B, checked, with_primes
from .diagonals import Corner
from .factoring import Factoring
from .pairs import Pair
from .quadratic import primes_from_gcds, quadratic_route

# The diagonal isolates every prime but the last few, so at first only these rows are eliminated.
CORNER = 4
# Past this n, a key with unit diagonals has a rival very seldom, and looking would slow it down.
LAST_N_WITH_RIVALS = 16


def recover(public: PublicKey | Matrix) -> RecoveredKey:
    """Primes and a P that give all of B. Raises NotRecovered if they cannot be had."""
    return next(all_keys(as_public(public), Factoring()))


def all_keys(public: PublicKey, factoring: Factoring) -> Iterator[RecoveredKey]:
    """A key, and any other that turns up with the same B.

    One with unit diagonals comes first. Of those that one step finds, the roomiest comes first.
    """
    if public.n == 1:
        raise NotRecovered("n = 1: λ_1 = 1 for every prime, so B says nothing about p_1")
    try:
        d, P, probe = quadratic_route(public.B)
        key = checked(primes_from_gcds(d), P, public.d, probe)
    except NotRecovered:
        return _general_keys(public, factoring)
    return chain([key], _rivals(public, key) if key.n <= LAST_N_WITH_RIVALS else ())


def largest_d(key: RecoveredKey) -> int:
    """The key that allows the largest d decrypts whatever another with the same B does."""
    # p_ij is a sum of i − j + 1 products, each of at most β².
    products = (-(-row[j] // (i - j + 1)) for i, row in enumerate(key.P) for j in range(i + 1))
    beta = isqrt(max(products) - 1) + 1
    return min(p // (i * (i + 1) * beta**2) for i, p in enumerate(key.primes, 1))


class _Trials:
    """The searches below put their candidates to one of these, which checks each list once."""

    def __init__(self, public: PublicKey, *tried: Vector) -> None:
        self.found = False
        self.refusal = NotRecovered(NOT_B)  # Why the latest candidate was no key.
        self._public = public
        self._tried = set(tried)

    def keys(self, candidates: Iterable[Vector]) -> list[RecoveredKey]:
        """The roomiest first."""
        keys = []
        for primes in candidates:
            if primes not in self._tried:
                self._tried.add(primes)
                try:
                    keys.append(with_primes(self._public, primes))
                    self.found = True
                except NotRecovered as error:
                    self.refusal = error
        return sorted(keys, key=largest_d, reverse=True)


def _rivals(public: PublicKey, key: RecoveredKey) -> Iterator[RecoveredKey]:
    """Those that trial division shows. A key in hand is no reason to factor."""
    if public.n == 2:
        candidates = Pair(public.B).by_trial()
    else:
        candidates = Corner(public.B, CORNER).candidates(Factoring())
    yield from _Trials(public, key.primes).keys(candidates)


def _general_keys(public: PublicKey, factoring: Factoring) -> Iterator[RecoveredKey]:
    trials = _Trials(public)
    if public.n > CORNER:
        by_trial = Factoring()
        yield from trials.keys(Corner(public.B, CORNER).candidates(by_trial))
        if trials.found:
            return
        if not by_trial.obstacle():
            raise trials.refusal
    search: Pair | Corner
    if public.n == 2:
        search = Pair(public.B)
        yield from trials.keys(chain(search.by_trial(), search.candidates(factoring)))
        steps = search.through_N_1(factoring)
        while not trials.found and (candidates := next(steps, None)) is not None:
            yield from trials.keys(candidates)
    else:
        search = Corner(public.B, public.n)
    while True:
        yield from trials.keys(search.candidates(factoring))
        # For n = 2, a second key would have its p_1 in what is not yet factored.
        if (trials.found and public.n > 2) or not factoring.deepen(only_to_finish=trials.found):
            break
    if not trials.found:
        raise _hidden(factoring) or trials.refusal


def _hidden(factoring: Factoring) -> NotRecovered | None:
    if not (obstacle := factoring.obstacle()):
        return None
    bits = obstacle.bit_length()
    limit = f"past the limit of {MAX_PRIME_BITS:,} for a prime"
    return NotRecovered(
        "B is not a public key, or its diagonals exceed 1 and hide a prime in a number of "
        f"{bits:,} bits, which is {limit if bits > MAX_PRIME_BITS else factoring.difficulty}"
    )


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
