"""Watching the cases of one shard: counting them, and keeping their failures for the report."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import pytest
from hypothesis.errors import UnsatisfiedAssumption

from ..cases.case import Case
from ..cases.edges import edges_of
from ..implementations.base import Implementation
from ..implementations.protocol import Declined
from .diagnosis import Attempt, Inputs
from .findings import Finding, time_out

# Making a failure small has a bounded effort. Counting calls keeps that repeatable, and the clock
# is for code that hangs or crashes.
SHRINK_CALLS = 1000
SHRINK_SECONDS = 4
FAILED = (Exception, pytest.fail.Exception)


class Enough(BaseException):
    """Leaves Hypothesis at once."""


class Trial:
    def __init__(
        self,
        finding: Finding,
        implementation: Implementation,
        tracing: Callable[[], AbstractContextManager[object]],
    ) -> None:
        self._finding, self.implementation, self._tracing = finding, implementation, tracing
        self.failures: list[Attempt] = []
        self._shrink_calls, self._shrink_seconds = 0, 0.0

    @property
    def is_spent(self) -> bool:
        return self._shrink_calls >= SHRINK_CALLS or self._shrink_seconds > SHRINK_SECONDS

    @contextmanager
    def attempt(self, inputs: Inputs) -> Iterator[None]:
        """Around one case. Those after the first failure only make it small, and do not count."""
        __tracebackhide__ = True
        finding, implementation, began = self._finding, self.implementation, time.monotonic()
        shrinking = implementation.hurried = bool(self.failures)
        implementation.latest = None
        try:
            with self._tracing():
                yield
        except Declined as declined:
            # To Hypothesis this is a pass, so shrinking never ends on a declined input.
            if not shrinking:
                finding.declined += 1
                self._note_input(finding.declined_inputs)
                calls = filter(None, (finding.smallest_declined, str(declined.args[0])))
                finding.smallest_declined = min(calls, key=len)
        except UnsatisfiedAssumption:
            finding.rejected += 1
            raise
        except FAILED as error:
            if time_out(traceback.format_exception_only(error)[0]):  # It is no fault of this case.
                self.failures = self.failures or [Attempt(error, {})]
                raise Enough from None
            if not shrinking:
                self._count()
            earlier = implementation.earlier_calls()
            self.failures.append(Attempt(error, inputs, implementation.latest, earlier))
            raise
        else:
            if not shrinking:
                self._count()
                case = inputs.get("case")
                if finding.kind in ("sampled", "listed") and isinstance(case, Case):
                    finding.edges.update(edges_of(case))
        finally:
            implementation.hurried = False
            self._shrink_calls += shrinking
            self._shrink_seconds += shrinking * (time.monotonic() - began)

    def raise_smallest(self) -> None:
        __tracebackhide__ = True
        if self.failures:
            smallest = min(self.failures, key=Attempt.size)
            if smallest.inputs:
                smallest.error.add_note(f"Failing case: {smallest.input}")
            raise smallest.error from None

    def _count(self) -> None:
        self._finding.count += 1
        self._note_input(self._finding.checked_inputs)

    def _note_input(self, inputs: dict[str, list[str]]) -> None:
        if (exchange := self.implementation.latest) and exchange.digest:
            inputs.setdefault(exchange.call.operation, []).append(exchange.digest.hex())
