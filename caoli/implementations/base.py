"""What a property sees of any implementation, and the reference as one."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from .. import reference
from ..integers import lists, tuples
from . import snippets
from .answers import Answers
from .host import blame
from .protocol import OPERATIONS, Call, Exchange, NoAnswer


class Implementation:
    """Each operation is a method that returns tuples of ints, or raises NoAnswer or Declined."""

    latest: Exchange | None = None
    hurried = False
    answers: Answers

    def __getattr__(self, operation: str) -> Callable[..., Any]:
        if operation not in OPERATIONS:
            raise AttributeError(operation)
        return lambda *arguments: self.ask(Call(operation, arguments))

    def __repr__(self) -> str:
        return "implementation"

    def ask(self, call: Call) -> Any:
        __tracebackhide__ = True
        exchange = self.latest = Exchange(call)
        try:
            exchange.result = self._answer(exchange)
        except NoAnswer as fault:
            exchange.fault = fault
            raise
        return exchange.result

    def _answer(self, exchange: Exchange) -> Any:
        raise NotImplementedError

    def may_have(self, operation: str) -> bool:
        return True

    def earlier_calls(self) -> list[Call]:
        """What was asked between the last fresh start and the latest call."""
        return []

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        raise NotImplementedError

    def close(self) -> None:
        """The next call makes a fresh start."""


class InProcess(Implementation):
    """Functions in this process. This is how the reference is checked."""

    def __init__(self, module: Any = reference) -> None:
        self._module, self.answers = module, Answers()

    def _answer(self, exchange: Exchange) -> Any:
        __tracebackhide__ = True
        function = getattr(self._module, exchange.call.operation)
        try:
            return tuples(function(*lists(exchange.call.arguments)))
        except Exception as error:
            folder = os.path.dirname(getattr(self._module, "__file__", ""))
            raise NoAnswer(blame.describe(error, folder)) from error

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.python(["import caoli.reference as mine"], earlier, exchange)
