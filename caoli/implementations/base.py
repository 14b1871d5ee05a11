"""What a property sees of any implementation, and the reference as one."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from .. import reference
from ..integers import lists, tuples
from . import snippets
from .host import blame
from .operations import OPERATIONS
from .protocol import Call, Declined, Exchange, NoAnswer, Raised


class Implementation:
    """The value of the `implementation` fixture. Each worker has one.

    A property calls its operations, as in `implementation.bound(primes, d)`. Each returns tuples
    of ints, or raises NoAnswer or Declined. The other methods are for the harness.
    """

    # Advice for the author, if a call runs out of time.
    time_out_hint = ""
    # What it means if no input of an operation was answered.
    all_declined = "every input was declined"

    def __init__(self) -> None:
        # Several claims put the same fixed cases to one operation. While this is set, an answer
        # that has passed is taken from memory.
        self.may_recall = False
        # The latest calls. The harness clears them before each case.
        self.exchanges: deque[Exchange] = deque(maxlen=1000)
        # While a failure is made small, hangs may be many, and so each is given less time.
        self.has_short_limit = False
        # For each operation of someone else's code, in seconds. The short limit must allow for it.
        self.fastest_answers: dict[str, float] = {}
        # Whether someone's Python code has imported caoli, at its top or in any call so far.
        self.imports_caoli = False

    def __getattr__(self, operation: str) -> Callable[..., Any]:
        if operation not in OPERATIONS:
            raise AttributeError(operation)
        return lambda *arguments: self.ask(Call(operation, arguments))

    def __repr__(self) -> str:
        return "implementation"

    def ask(self, call: Call) -> Any:
        __tracebackhide__ = True
        exchange = Exchange(call)
        self.exchanges.append(exchange)
        try:
            exchange.result = self._answer(exchange)
        except NoAnswer as fault:
            exchange.fault = fault
            raise
        return exchange.result

    def exchange(self, call: Call) -> Exchange:
        """Make the call, and return what came of it in place of raising."""
        with suppress(NoAnswer, Declined):
            self.ask(call)
        return self.exchanges.pop()

    def _answer(self, exchange: Exchange) -> Any:
        raise NotImplementedError

    def may_have(self, operation: str) -> bool:
        return True

    def earlier_calls(self) -> list[Call]:
        """What this process was asked before the latest call."""
        return []

    def has_spare_answer(self) -> bool:
        """Whether it has written an answer that was not asked for."""
        return False

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        raise NotImplementedError

    def close(self) -> None:
        """End its process. The next call starts a new one."""


class InProcess(Implementation):
    """Functions in this process. This is how the reference is checked."""

    def __init__(self, module: Any = reference) -> None:
        super().__init__()
        self._module = module

    def _answer(self, exchange: Exchange) -> Any:
        __tracebackhide__ = True
        function = getattr(self._module, exchange.call.operation)
        try:
            return tuples(function(*lists(exchange.call.arguments)))
        except MemoryError:  # It is this process that lacks it.
            raise
        except Exception as error:
            folder = os.path.dirname(getattr(self._module, "__file__", ""))
            raise Raised(blame.describe(error, folder)) from error

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.python(["import caoli.reference as mine"], earlier, exchange)
