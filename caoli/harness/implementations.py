"""The code under test: a module in this process, or someone else's code in a child process."""

import json
import re
import shlex
import shutil
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import CaoLiError
from ..integers import lists, literal, strings
from . import host
from .process import NoAnswer, Process

LEAST_IMPORT_SECONDS = 10
REMEMBERED_CALLS = 2000


class Call(NamedTuple):
    operation: str
    arguments: Sequence[Any]

    def __str__(self) -> str:
        return f"{self.operation}({', '.join(map(literal, self.arguments))})"

    def request(self) -> str:
        named = dict(zip(host.OPERATIONS[self.operation], strings(self.arguments)))
        return json.dumps({"op": self.operation, "args": named})


class Unsupported(BaseException):
    """The implementation lacks this operation. Not an Exception, as it is no failure to shrink."""


class Mismatch(AssertionError):
    """A call gave the wrong result, or none."""

    def __init__(self, call: Call, expected: Any, accept: Callable[[Any], bool], actual: str):
        super().__init__(f"{call.operation} {actual}")
        self.call, self.expected, self.accept, self.actual = call, expected, accept, actual
        self.timed_out = False
        self.earlier: list[Call] = []


class Implementation:
    """Calls an object's functions in this process. This is how the reference is checked."""

    def __init__(self, module: Any) -> None:
        self._module = module
        self.hurried = False

    def expect(
        self, operation: str, *arguments: Any, gives: Any, also: Callable[[Any], bool] | None = None
    ) -> Any:
        """Call an operation and return its result, which must be `gives` or pass `also`."""
        expected = lists(gives)

        def accept(result: Any) -> bool:
            return result == expected or (also is not None and also(result))

        return self._judge(Call(operation, arguments), expected, accept)

    def _judge(self, call: Call, expected: Any, accept: Callable[[Any], bool]) -> Any:
        try:
            result = self.call(call)
        except NoAnswer as error:
            mismatch = Mismatch(call, expected, accept, str(error))
            mismatch.timed_out = error.timed_out
            raise mismatch from None
        if not accept(result):
            raise Mismatch(call, expected, accept, f"returned {literal(result)}")
        return result

    def call(self, call: Call) -> Any:
        if not hasattr(self._module, call.operation):
            raise Unsupported(call.operation)
        try:
            result = getattr(self._module, call.operation)(*lists(call.arguments))
            return host.result_of(call.operation, result)
        except Exception as error:
            raise NoAnswer(host.describe(error)) from None

    def confirm(self, mismatch: Mismatch) -> bool:
        """Whether the failure is there again from a fresh start."""
        return True

    def snippet(self, calls: Sequence[Call]) -> str:
        return _python_snippet(["from caoli.reference import *"], "", calls)

    def close(self) -> None:
        pass


class Command(Implementation):
    """An executable that speaks the protocol. It is restarted after a crash or a hang."""

    def __init__(self, command: Sequence[str], time_limit: float) -> None:
        super().__init__(None)
        self._command, self._time_limit = command, time_limit
        self._process: Process | None = None
        self._history: deque[Call] = deque(maxlen=REMEMBERED_CALLS)
        self._start_seconds = 0.0

    def call(self, call: Call) -> Any:
        fresh, began = self._process is None, time.monotonic()
        # While a failure is shrunk, hangs are many: wait a tenth as long. `confirm` waits in full.
        seconds = self._time_limit
        if self.hurried:
            seconds = seconds / 10 + fresh * self._start_seconds
        try:
            self._process = self._process or self._start()
            self._history.append(call)
            answer = self._process.ask(call.request().encode() + b"\n", seconds)
        except NoAnswer:
            self._stop(0)
            raise
        if fresh:
            self._start_seconds = time.monotonic() - began
        if answer.get("unsupported") is True:
            raise Unsupported(call.operation)
        if answer.get("error") is not None:
            raise NoAnswer(self._describe_error(str(answer["error"])))
        return _decode(answer.get("result"))

    def _judge(self, call: Call, expected: Any, accept: Callable[[Any], bool]) -> Any:
        try:
            return super()._judge(call, expected, accept)
        except Mismatch as mismatch:
            mismatch.earlier = list(self._history)[:-1]
            raise

    def confirm(self, mismatch: Mismatch) -> bool:
        """Also cuts `mismatch.earlier` down to the calls that the failure needs before it."""
        earlier, mismatch.earlier = mismatch.earlier, []
        if self._fails_after([], mismatch):
            return True
        if mismatch.timed_out or not earlier or not self._fails_after(earlier, mismatch):
            return False
        deadline = time.monotonic() + self._time_limit
        while len(earlier) > 1 and time.monotonic() < deadline:
            halves = earlier[: len(earlier) // 2], earlier[len(earlier) // 2 :]
            half = next((calls for calls in halves if self._fails_after(calls, mismatch)), None)
            if half is None:
                break
            earlier = half
        mismatch.earlier = earlier
        self._fails_after(earlier, mismatch)  # What it returns may depend on the history too.
        return True

    def _fails_after(self, earlier: Sequence[Call], mismatch: Mismatch) -> bool:
        self.close()
        for call in earlier:
            try:
                self.call(call)
            except (NoAnswer, Unsupported):
                continue
        try:
            self._judge(mismatch.call, mismatch.expected, mismatch.accept)
        except Mismatch as again:
            mismatch.actual, mismatch.timed_out = again.actual, again.timed_out
            return True
        return False

    def snippet(self, calls: Sequence[Call]) -> str:
        requests = " ".join(shlex.quote(call.request()) for call in calls)
        return f"printf '%s\\n' {requests} | {shlex.join(self._command)}"

    def close(self) -> None:
        self._stop(0.2)

    def _start(self) -> Process:
        return Process(self._command)

    def _stop(self, grace: float) -> None:
        if self._process:
            self._process.close(grace)
        self._process = None
        self._history.clear()

    def _describe_error(self, text: str) -> str:
        return f"answered with the error: {text}"


class PythonModule(Command):
    """A module or .py file, served by `host.py`."""

    def __init__(self, target: str, time_limit: float, coverage: Sequence[str] = ()) -> None:
        super().__init__([sys.executable, "-B", "-P", host.__file__, target, *coverage], time_limit)
        self._target, self._measured = target, bool(coverage)
        self._hello: dict[str, Any] = {}

    def source_file(self) -> str | None:
        """Load the module, and raise CaoLiError if there is nothing in it to check."""
        if host.is_file(self._target) and not Path(self._target).is_file():
            raise CaoLiError(f"{self._target}: no such file")
        try:
            self._start().close()
        except NoAnswer as error:
            raise CaoLiError(f"{self._target} {error}") from None
        if not self._hello["operations"]:
            raise CaoLiError(no_operations(self._target))
        return self._hello["file"] and str(self._hello["file"])

    def call(self, call: Call) -> Any:
        self._process = self._process or self._start()
        if call.operation not in self._hello["operations"]:
            raise Unsupported(call.operation)
        return super().call(call)

    def snippet(self, calls: Sequence[Call]) -> str:
        if host.is_file(self._target):
            path = Path(self._target).resolve()
            lines = [
                "import runpy, sys, types",
                f"sys.path.insert(0, {str(path.parent)!r})",
                f"mine = types.SimpleNamespace(**runpy.run_path({str(path)!r}))",
            ]
        else:
            lines = [f"import {self._target} as mine"]
        return _python_snippet(lines, "mine.", calls)

    def close(self) -> None:
        self._stop(LEAST_IMPORT_SECONDS if self._measured else 0)

    def _start(self) -> Process:
        process = super()._start()
        try:
            hello = process.ask(b"", max(self._time_limit, LEAST_IMPORT_SECONDS))
            if "error" in hello:
                raise NoAnswer(hello["error"])
        except NoAnswer as error:
            process.close()
            raise NoAnswer(f"could not be imported: it {error}") from None
        self._hello = hello["result"]
        return process

    def _describe_error(self, text: str) -> str:
        return text


def split_command(command: str) -> list[str]:
    """Split as a shell would, though no shell runs it."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise CaoLiError(f"cannot read the command: {error}") from None
    if not words or not shutil.which(words[0]):
        raise CaoLiError(f"{words[0] if words else command!r} is not an executable")
    return words


def no_operations(name: str) -> str:
    return f"{name} has none of the eight operations: {', '.join(host.OPERATIONS)}"


def _python_snippet(lines: list[str], prefix: str, calls: Sequence[Call]) -> str:
    *earlier, last = (f"{prefix}{call}" for call in calls)
    return "\n".join([*lines, *earlier, f"print({last})"])


def _decode(value: Any, depth: int = 0) -> Any:
    if isinstance(value, list) and depth < 4:
        return [_decode(item, depth + 1) for item in value]
    if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
        return lists(value)
    shown = json.dumps(value) if isinstance(value, str | float | bool | None) else str(value)
    raise NoAnswer(f"answered {shown:.200} where an integer in a decimal string belongs")
