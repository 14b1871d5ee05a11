"""Calling a claim's @given test, through any decorators that stand above it."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any
from unittest.mock import patch

import pytest
from hypothesis import Phase, example, settings

from .. import undocumented
from ..failed_case import Arguments

# The test's own body. It takes the drawn values by name, and has its other arguments already.
Body = Callable[[Arguments], object]
# What Hypothesis calls in place of that body. It is given the body, and the values that were drawn.
StandIn = Callable[[Body, Arguments], object]
EXECUTOR_METHODS = ("execute_example", "setup_example", "teardown_example")


class GivenTest:
    """supply.py makes one for each shard. Other shards share the test, so nothing stays changed."""

    def __init__(self, item: pytest.Function, chosen: settings) -> None:
        self.function: Any = item.function
        self.settings = chosen
        self.names = list(undocumented.strategies_of(item.function))  # Those that @given fills in.
        self.data_names = undocumented.data_names(item.function)
        # Hypothesis calls these methods of the test's class around each example.
        self.has_executor = any(hasattr(item.instance, name) for name in EXECUTOR_METHODS)
        self.fixtures: Mapping[str, object] = {}  # As pytest passes them.
        self._bound = item.obj

    def run(self, stand_in: StandIn, chosen: settings, seed: object) -> None:
        """Hypothesis runs the test as usual."""
        __tracebackhide__ = True
        with undocumented.redecorated(self.function, chosen, seed):
            self._call(stand_in)

    def run_once(self, stand_in: StandIn, values: Arguments) -> None:
        """Hypothesis draws nothing, and takes these values as its one example."""
        __tracebackhide__ = True
        once = settings(self.settings, phases=[Phase.explicit], deadline=None)
        only = example(**{**dict.fromkeys(self.names), **values})
        with undocumented.redecorated(self.function, once, seed=0, only=only):
            self._call(stand_in)

    def _call(self, stand_in: StandIn) -> None:
        __tracebackhide__ = True
        inner = self.function.hypothesis.inner_test
        parameters = inspect.signature(inner).parameters.values()
        positional = [each.name for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]

        @wraps(inner)
        def in_its_place(*values: object, **named: object) -> object:
            __tracebackhide__ = True

            arguments = dict(zip(positional, values)) | named
            spare = values[len(positional) :]

            def body(drawn: Arguments) -> object:
                __tracebackhide__ = True
                by_place = map(drawn.get, positional, values)
                by_name = {name: drawn.get(name, named[name]) for name in named} if named else {}
                result = inner(*by_place, *spare, **by_name)
                if result is not None and not inspect.isawaitable(result):
                    pytest.fail(f"a claim's test must assert, but it returned {result!r:.100}")
                return result

            return stand_in(body, {name: arguments[name] for name in self.names})

        with patch.object(self.function.hypothesis, "inner_test", in_its_place):
            self._bound(**self.fixtures)
