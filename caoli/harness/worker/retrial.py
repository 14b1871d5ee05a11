"""Finding a failed call that fails again in a new process, and the earlier calls that it needs.

A call can fail for reasons outside itself: what the process was asked before, a busy machine, or
the short time limit of shrinking. So the call that the report shows is first made again, at the
full time limit. Other workers still run meanwhile, so controller/confirm.py has the last word.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...implementations.base import Implementation
from ...implementations.protocol import Call, CannotStart, Exchange
from ..charge import Charge
from .watch import FailedCase

KEYGEN_TRIES = 30  # keygen is random, so its fault may show only now and then.
SECONDS = 20  # For each of the searches below. Only slow code gets this far.


class Accusation(NamedTuple):
    """A failed call. If it has failed again, `exchange` is from the new process."""

    failed: FailedCase
    exchange: Exchange
    has_failed_again: bool
    earlier: Sequence[Call] = ()  # The calls that it fails only after.
    has_spare_answer: bool = False

    @property
    def charge(self) -> Charge:
        exchange = self.exchange
        right = self.failed.right_results()
        return Charge(exchange.call, right, exchange.result, exchange.timed_out, self.earlier)


def accuse(candidates: Sequence[FailedCase], implementation: Implementation) -> Accusation:
    """The first candidate that fails again or, if none does, the last. Each has an exchange."""
    *smaller, last = map(_as_it_failed, candidates)
    deadline = time.monotonic() + SECONDS
    with suppress(CannotStart):
        for accusation in smaller:
            if time.monotonic() > deadline:
                break
            if found := _with_fewest_earlier_calls(accusation, implementation):
                return found
        return _with_fewest_earlier_calls(last, implementation) or last
    return last


def _as_it_failed(failed: FailedCase) -> Accusation:
    assert failed.exchange
    return Accusation(failed, failed.exchange, has_failed_again=False)


def _with_fewest_earlier_calls(
    first: Accusation, implementation: Implementation
) -> Accusation | None:
    """By itself, or else after its earlier calls, which are halved for as long as it fails."""

    def after(earlier: Sequence[Call]) -> Accusation | None:
        charge = first.charge._replace(earlier=earlier)
        tries = KEYGEN_TRIES if charge.call.operation == "keygen" else 1
        again = next(charge.failures(implementation, tries, SECONDS), None)
        if again is None:
            return None
        return Accusation(first.failed, again, True, earlier, implementation.has_spare_answer())

    deadline = time.monotonic() + SECONDS
    found = after([])
    if not found and first.failed.earlier:
        found = after(first.failed.earlier)
    while found and len(found.earlier) > 1 and time.monotonic() < deadline:
        half = len(found.earlier) // 2
        shorter = after(found.earlier[half:]) or after(found.earlier[:half])
        if not shorter:
            break
        found = shorter
    return found
