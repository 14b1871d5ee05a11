"""Declaring a claim, and turning its properties into pytest tests."""

from collections.abc import Callable, Sequence
from typing import Any

from hypothesis import strategies as st

from . import world
from .evidence import Evidence, Exhaustive, Listed, Measured, Property, Symbolic, Witnessed
from .findings import ClaimText
from .sampling import Cases, Sampled

Test = Callable[..., None]


class Claim(ClaimText):
    """A claim. Each method decorates a property, which becomes one kind of its evidence."""

    def sampled(
        self, inputs: Cases | st.SearchStrategy[Any], *, and_all: world.Level | None = None
    ) -> Callable[[Property], Test]:
        """Check drawn inputs and, with `and_all`, the whole small world down to that level."""

        def decorate(check: Property) -> Test:
            evidence: list[Evidence] = [Sampled(self, check, inputs)]
            if and_all:
                assert isinstance(inputs, Cases)
                evidence.append(Exhaustive(self, check, and_all, inputs.min_n))
            return _test(*evidence)

        return decorate

    def listed(self, cases: Sequence[Any], noun: str) -> Callable[[Property], Test]:
        """Check each of some chosen cases."""
        return lambda check: _test(Listed(self, check, cases, noun))

    def symbolic(self, part: str = "") -> Callable[[Property], Test]:
        """`check(n)` proves the claim, or the named part of it, for all values at that n."""
        return lambda check: _test(Symbolic(self, check, part))

    def witness(self, check: Property) -> Test:
        """`check()` evaluates the statement on one example, and returns a Witness."""
        return _test(Witnessed(self, check))

    def measured(self, check: Property) -> Test:
        """`check(tally)` returns a measured Share with its prediction."""
        return _test(Measured(self, check))


def _test(*evidence: Evidence) -> Test:
    def test(job: Any, run_job: Callable[[Any], None]) -> None:
        run_job(job)

    vars(test).update(evidence=evidence)
    return test
