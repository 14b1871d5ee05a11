"""Someone else's code, in a child process."""

import os
import shlex
import shutil
import sys
import time
from collections import deque
from collections.abc import Sequence
from typing import Any

from ..errors import CaoLiError
from . import host, snippets
from .base import Exchange, Implementation
from .process import Process
from .protocol import Call, Declined, NoAnswer, decode

LEAST_IMPORT_SECONDS = 10
REMEMBERED_CALLS = 2000


class Command(Implementation):
    """An executable that speaks the protocol. It is restarted after a crash or a hang."""

    error_prefix = "answered with the error: "
    grace = 0.5  # Seconds to end by itself, and to tidy up after any processes of its own.

    def __init__(self, command: Sequence[str], time_limit: float) -> None:
        self._command, self._time_limit = command, time_limit
        self._process: Process | None = None
        self._history: deque[Call] = deque(maxlen=REMEMBERED_CALLS)
        self._start_seconds = 0.0

    def _answer(self, exchange: Exchange) -> Any:
        __tracebackhide__ = True
        answer = self._send(exchange.call)
        exchange.unusual = answer.get("unusual") is True
        if answer.get("unsupported") is True:
            raise Declined(exchange.call)
        if answer.get("error") is not None:
            raise NoAnswer(f"{self.error_prefix}{answer['error']}")
        return decode(answer.get("result"))

    def _send(self, call: Call) -> dict[str, Any]:
        fresh, began = self._process is None, time.monotonic()
        # While a failure is shrunk, hangs are many: wait a tenth as long.
        seconds = self._time_limit
        if self.hurried:
            seconds = seconds / 10 + fresh * self._start_seconds
        try:
            process = self._running()
            self._history.append(call)
            answer = process.ask(call.request().encode() + b"\n", seconds)
        except NoAnswer:
            self._stop(0)
            raise
        if fresh:
            self._start_seconds = time.monotonic() - began
        return answer

    def earlier_calls(self) -> list[Call]:
        return list(self._history)[:-1]

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.shell(self._command, earlier, exchange)

    def close(self) -> None:
        self._stop(self.grace)

    def _running(self) -> Process:
        if self._process is None:
            self._history.clear()
            self._process = self._start()
        return self._process

    def _start(self) -> Process:
        return Process(self._command)

    def _stop(self, grace: float) -> None:
        if self._process:
            self._process.close(grace)
        self._process = None


class PythonModule(Command):
    """A module, a .py file or a package's folder, served by `host.py`."""

    error_prefix = ""

    def __init__(self, target: str, time_limit: float, coverage_settings: str = "") -> None:
        command = [sys.executable, "-B", "-P", host.__file__, target, coverage_settings]
        super().__init__(command, time_limit)
        self._target = target
        self.loaded: dict[str, Any] = {}
        if coverage_settings:
            self.grace = LEAST_IMPORT_SECONDS

    def try_loading(self) -> None:
        """Fill in `loaded`, or raise CaoLiError with the reason that it cannot be."""
        target = self._target
        if host.is_path(target) and not os.path.exists(target):
            raise CaoLiError(f"{target}: no such file")
        if (
            host.is_path(target)
            and os.path.isdir(target)
            and "__init__.py" not in os.listdir(target)
        ):
            raise CaoLiError(f"{target}: a folder needs an __init__.py; or name a file in it")
        try:
            self._start().close(self.grace)
        except NoAnswer as error:
            raise CaoLiError(f"{target} {error}") from None

    def may_have(self, operation: str) -> bool:
        self._running()
        return operation in self.loaded["operations"]

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.python(self.loaded["loading"], earlier, exchange)

    def _start(self) -> Process:
        process = super()._start()
        try:
            hello = process.ask(b"", max(self._time_limit, LEAST_IMPORT_SECONDS))
            if "error" in hello:
                raise NoAnswer(hello["error"])
        except NoAnswer as error:
            process.close()
            raise NoAnswer(f"could not be imported: it {error}") from None
        self.loaded = hello["result"]
        return process


def split_command(command: str) -> list[str]:
    """Split as a shell would, though no shell runs it."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise CaoLiError(f"cannot read the command: {error}") from None
    if not words or not shutil.which(words[0]):
        raise CaoLiError(f"{words[0] if words else command!r} is not an executable")
    return words
