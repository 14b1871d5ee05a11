"""The cases that Hypothesis draws. The run's options set their reach, as a profile would."""

from functools import cache, lru_cache

from hypothesis import assume, event
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from ..cases.bit_limit import shortened
from ..cases.case import Case
from ..cases.domain import Domain
from ..cases.edges import edges_of
from ..cases.limits import LARGEST_N, LEAST_BITS, MOST_BITS
from ..cases.moving import primes_like
from ..harness import domains
from ..harness.domains import IF_ASKED as IF_ASKED
from ..harness.run import current_run
from ..strategies import parts, prime_lists
from ..strategies.arguments import require
from ..validation import Vector

# Hypothesis checks a new strategy before it draws from it, so each is made only once.
cached_prime_lists = cache(prime_lists)


def cases(
    primes: st.SearchStrategy[Vector] | None = None,
    *,
    min_n: int = 1,
    max_n: int | None = None,
    d: int | None = None,
    min_bits: int | None = None,
    max_bits: int | None = None,
    general_diagonals: bool | str = False,
) -> st.SearchStrategy[Case]:
    """A key and a message. The bits are those of every prime.

    The sources in the test's `also` keep to the same arguments. A list from `primes` that does not
    meet them is left out. `strategies.keys` draws the same keys, but has the reference check them.
    """
    domain = Domain(min_n, max_n, d, min_bits, max_bits, general_diagonals)
    require_a_key(domain)
    return _strategy(domain, primes)


@lru_cache(maxsize=64)  # A composite strategy may ask at each draw.
def _strategy(domain: Domain, primes: st.SearchStrategy[Vector] | None) -> st.SearchStrategy[Case]:
    strategy = cases_in(domain, primes)
    domains.KNOWN[strategy] = domains.Drawn(domain, is_whole=primes is None)
    return strategy


def require_a_key(domain: Domain) -> None:
    """Raises InvalidArgument, with the cause, unless some valid key meets these arguments."""
    require("min_n", domain.min_n, 1, LARGEST_N)
    for name, least, most in (
        ("max_n", 1, LARGEST_N),
        ("d", 1, None),
        ("min_bits", 1, MOST_BITS),
        ("max_bits", LEAST_BITS, None),
    ):
        if getattr(domain, name) is not None:
            require(name, getattr(domain, name), least, most)
    if domain.is_empty:
        raise InvalidArgument(f"there are no such cases: {domain.why_empty()}")


@st.composite
def cases_in(draw: st.DrawFn, domain: Domain, lists: st.SearchStrategy[Vector] | None) -> Case:
    domains.end_a_trial_draw(domain)
    options = current_run().options
    within = domains.in_run(domain, options)
    assume(not within.is_empty)
    if lists is None:
        lists = cached_prime_lists(min_n=within.min_n, max_n=within.largest_n, d=within.d or 1)
        primes = tuple(primes_like(shortened(draw(lists), within.bit_limit), within))
    else:
        primes = tuple(shortened(draw(lists), options.max_bits))
        assume(domain.has_primes(primes))
    key = parts.draw_key_with(draw, primes, within.d, bool(within.general_diagonals))
    case = Case(*key, x=parts.draw_vector(draw, len(primes), 0, key.d))
    for edge in edges_of(case):
        event(edge)
    return case
