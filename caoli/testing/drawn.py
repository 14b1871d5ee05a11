"""The cases that Hypothesis draws. The run's options set their reach, as a profile would."""

from functools import cache

from hypothesis import assume, event
from hypothesis import strategies as st

from ..cases.bit_limit import shortened
from ..cases.case import Case
from ..cases.edges import edges_of
from ..cases.matrices import room
from ..harness.options import Options
from ..harness.run import current_run
from ..strategies import parts, prime_lists
from ..validation import Vector

# As `general_diagonals`, this means that the run's --general-diagonals decides.
IF_ASKED = "if asked"
# Hypothesis checks a new strategy before it draws from it, so each is made only once.
cached_prime_lists = cache(prime_lists)


def has_general_diagonals(general_diagonals: bool | str, options: Options) -> bool:
    return options.general_diagonals if general_diagonals == IF_ASKED else bool(general_diagonals)


@st.composite
def cases(
    draw: st.DrawFn,
    primes: st.SearchStrategy[Vector] | None = None,
    *,
    min_n: int = 1,
    d: int | None = None,
    general_diagonals: bool | str = False,
) -> Case:
    """A key and a message. `strategies.keys` draws the same, but has the reference check it."""
    options = current_run().options
    if primes is None:
        primes = cached_prime_lists(min_n=min_n, max_n=max(options.largest_n, min_n), d=d or 1)
    if options.max_bits is not None:
        fitting = tuple(shortened(draw(primes), options.max_bits))
        assume(room(fitting) >= (d or 1))
        primes = st.just(fitting)
    key = parts.draw_key(draw, primes, d, has_general_diagonals(general_diagonals, options))
    case = Case(*key, x=parts.draw_vector(draw, len(key.primes), 0, key.d))
    for edge in edges_of(case):
        event(edge)
    return case
