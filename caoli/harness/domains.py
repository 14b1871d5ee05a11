"""Finding a test's domain from its strategy, and what a run's options leave of it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from hypothesis import HealthCheck, Phase, given, reject, settings
from hypothesis import strategies as st

from ..cases.domain import Domain
from ..cases.limits import MAX_N
from .options import Options

# As `general_diagonals`, this means that the run's --general-diagonals decides.
IF_ASKED = "if asked"
TRIAL_DRAWS = 20


class Drawn(NamedTuple):
    """What is known of the cases that a strategy draws."""

    domain: Domain = Domain()
    # Whether it draws from the whole domain. A user's own strategy may allow less.
    is_whole: bool = False


# `cases` enters each strategy that it returns.
KNOWN: WeakKeyDictionary[st.SearchStrategy[Any], Drawn] = WeakKeyDictionary()
_reached = ContextVar[set[Domain] | None]("caoli domains", default=None)


def drawn_by(strategy: st.SearchStrategy[Any]) -> Drawn:
    """A strategy that is built on one `cases`, as by `filter` or `composite`, has its domain."""
    if strategy not in KNOWN:
        KNOWN[strategy] = _by_trial(strategy)
    return KNOWN[strategy]


def _by_trial(strategy: st.SearchStrategy[Any]) -> Drawn:
    @settings(
        settings.get_profile("ci"),
        max_examples=TRIAL_DRAWS,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def draw(value: object) -> None:
        pass

    # A fault of the strategy is reported when its own test runs.
    with _noting_domains() as reached, suppress(Exception):
        draw()
    return Drawn(reached.pop()) if len(reached) == 1 else Drawn()


@contextmanager
def _noting_domains() -> Iterator[set[Domain]]:
    reached: set[Domain] = set()
    token = _reached.set(reached)
    try:
        yield reached
    finally:
        _reached.reset(token)


def end_a_trial_draw(domain: Domain) -> None:
    """`cases` calls this before it draws. Outside `drawn_by`, it does nothing."""
    reached = _reached.get()
    if reached is not None:
        reached.add(domain)
        reject()


def in_run(domain: Domain, options: Options) -> Domain:
    """Within --max-n and --max-bits. It may be empty."""
    return _within(domain, options.max_n, options.max_bits, options.general_diagonals)


@lru_cache(maxsize=256)  # A strategy asks at each draw.
def _within(domain: Domain, max_n: int, max_bits: int | None, is_asked: bool) -> Domain:
    if max_n == MAX_N:  # Nobody has asked for that limit, so a domain may pass it.
        max_n = domain.max_n or max(max_n, domain.min_n)
    general = is_asked if domain.general_diagonals == IF_ASKED else bool(domain.general_diagonals)
    return replace(
        domain,
        max_n=min(max_n, domain.max_n or max_n),
        max_bits=min(filter(None, (domain.max_bits, max_bits)), default=None),
        general_diagonals=general,
    )


def why_out_of_reach(domain: Domain, options: Options) -> str:
    """If the run's options leave no key of the domain, a sentence that names the one to raise."""
    within = in_run(domain, options)
    if not within.is_empty:
        return ""
    if options.max_n < domain.min_n and options.max_n != MAX_N:
        return f"it needs n ≥ {domain.min_n}, and --max-n allows no such key"
    return f"it needs {domain}, and --max-bits allows no such key"
