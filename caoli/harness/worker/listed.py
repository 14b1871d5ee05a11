"""Running a @given test on cases that Hypothesis did not draw, and by Hypothesis's rules.

The test is called as pytest would call it, with one explicit example. The cases share that example
and are called directly, which is many times faster, until one shows that it needs its own.
"""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import pytest
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from ...cases.domain import Domain
from ...cases.reduction import reduce_fully
from ..failed_case import Arguments
from ..shrinking import Stop
from .given_test import Body, GivenTest
from .own_example import OwnExample
from .watch import TEST_FAILURES, Watch

Fails = Callable[[Any], bool]
Reduce = Callable[[Any, Fails], object]


class ListedCases:
    """supply.py makes one for a shard of `also`, and sampled.py to make a drawn case smaller."""

    def __init__(self, test: GivenTest, watch: Watch, seed: str, others: Arguments) -> None:
        """`others` has a value for each drawn argument but `case` and those of `st.data()`."""
        self._test = test
        self._watch = watch
        self._others = others
        self._own_example = OwnExample(test.settings, seed)
        self._needs_own_example = bool(test.data_names)

    def check(self, cases: Iterable[object]) -> None:
        """Up to the first that fails."""
        self._with_the_test(lambda fails: any(map(fails, cases)))

    def make_small(self, reduce: Reduce | None, domain: Domain | None) -> None:
        """Go on from the watch's latest failure. Afterwards, that has Hypothesis's notes."""
        failures = self._watch.failures
        if "case" not in failures[-1].arguments:
            return
        if domain and not failures[-1].blames_a_call:
            reduce = partial(reduce_fully, domain=domain)
        if reduce:
            with suppress(Stop):
                self._with_the_test(partial(reduce, failures[-1].arguments["case"]))
        # Someone's code is not asked again here: the controller decides how its calls fail.
        if not (failures[-1].blames_a_call or hasattr(failures[-1].error, "__notes__")):
            self._replay(failures[-1].arguments["case"])

    def _with_the_test(self, job: Callable[[Fails], object]) -> None:
        """Give the job a function that says whether a case fails."""
        __tracebackhide__ = True
        if self._test.has_executor:
            job(self._fails_in_a_call_of_its_own)
            return

        def stand_in(body: Body, drawn: Arguments) -> None:
            __tracebackhide__ = True
            job(partial(self._fails, body))

        self._test.run_once(stand_in, {})

    def _fails_in_a_call_of_its_own(self, case: object) -> bool:
        failures_before = len(self._watch.failures)

        def stand_in(body: Body, drawn: Arguments) -> None:
            self._fails(body, case)

        self._test.run_once(stand_in, {})
        return len(self._watch.failures) > failures_before

    def _fails(self, body: Body, case: object) -> bool:
        __tracebackhide__ = True
        arguments = {"case": case, **self._others}
        return self._watch.fails(arguments, partial(self._run, body, arguments))

    def _run(self, body: Body, arguments: Arguments) -> None:
        __tracebackhide__ = True
        if not self._needs_own_example:
            try:
                _refuse_to_await(body(arguments))
                return
            except InvalidArgument:  # As for a second `target` in one example.
                self._needs_own_example = True

        def with_draws(data: st.DataObject) -> None:
            __tracebackhide__ = True
            _refuse_to_await(body({**arguments, **dict.fromkeys(self._test.data_names, data)}))

        if self._watch.failures:
            self._own_example.search(with_draws)
        else:
            self._own_example.try_once(with_draws)

    def _replay(self, case: object) -> None:
        """Hypothesis adds what `note` was told only to an error that it sees."""
        if self._test.data_names:
            return

        def stand_in(body: Body, drawn: Arguments) -> None:
            __tracebackhide__ = True
            self._watch.one_case(drawn, partial(body, drawn))

        with suppress(*TEST_FAILURES):
            self._test.run_once(stand_in, {"case": case, **self._others})


def _refuse_to_await(result: object) -> None:
    if inspect.iscoroutine(result):
        result.close()
        pytest.fail("a test with `also` cannot be async: call asyncio.run in a plain one")
