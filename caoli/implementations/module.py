"""Someone else's Python code, served by `host/` in a child process."""

import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import CaoLiError
from . import snippets
from .answers import Answers
from .external import Command
from .host import blame, loading
from .process import Process
from .protocol import OPERATIONS, Call, Exchange, NoAnswer

LEAST_IMPORT_SECONDS = 10
SCRIPT = os.path.join(blame.HOST, "__main__.py")


class Loaded(NamedTuple):
    """What the host says of the code. `sources` and `names` are the author's own."""

    loading: list[str]
    file: str | None
    package: list[str]
    sources: list[str]
    operations: list[str]
    names: list[str]

    def near_misses(self) -> dict[str, str]:
        """For an operation that is absent, a name that may have been meant for it."""
        spelt = {_bare(name): name for name in reversed(self.names) if name not in OPERATIONS}
        misses = {}
        for operation in OPERATIONS.keys() - self.operations:
            for word, name in spelt.items():
                close = get_close_matches(word, map(_bare, OPERATIONS), 1, 0.8)
                if word == _bare(operation):
                    misses[operation] = name
                elif close == [_bare(operation)] or _bare(operation) in word:
                    misses.setdefault(operation, name)
        return {operation: misses[operation] for operation in OPERATIONS if operation in misses}


def _bare(name: str) -> str:
    return name.rpartition(".")[2].lower().replace("_", "")


class PythonModule(Command):
    """A module, a .py file or a package's folder. The requests that it answers go to `log`."""

    error_prefix = ""

    def __init__(self, target: str, time_limit: float, answers: Answers, log: Path | None) -> None:
        super().__init__([], time_limit, answers)
        self._target, self._log = target, log

    def may_have(self, operation: str) -> bool:
        self._running()
        return operation in self._loaded.operations

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.python(self._loaded.loading, earlier, exchange)

    def _start(self) -> Process:
        process, self._loaded = start(self._target, self._time_limit)
        return process

    def _send(self, call: Call, request: bytes) -> dict[str, Any]:
        answer = super()._send(call, request)
        if self._log:
            with self._log.open("ab") as log:
                log.write(request)
        return answer


def start(target: str, time_limit: float, *coverage_settings: str) -> tuple[Process, Loaded]:
    process = Process([sys.executable, "-B", "-P", SCRIPT, target, *coverage_settings])
    try:
        hello = process.ask(b"", max(time_limit, LEAST_IMPORT_SECONDS))
    except NoAnswer as error:
        process.close()
        raise NoAnswer(f"could not be imported: it {error}\n{blame.GUARD}") from None
    except BaseException:
        process.close()
        raise
    if "error" in hello:
        process.close()
        raise NoAnswer(f"could not be imported: it {hello['error']}")
    return process, Loaded(**hello["result"])


def try_loading(target: str, time_limit: float) -> Loaded:
    """Raises CaoLiError with the reason that it cannot be loaded."""
    if loading.is_path(target) and (reason := _why_not_python(Path(target))):
        raise CaoLiError(f"{target}: {reason}")
    try:
        process, loaded = start(target, time_limit)
    except NoAnswer as error:
        raise CaoLiError(f"{target} {error}") from None
    process.close(Command.grace)
    return loaded


def _why_not_python(path: Path) -> str | None:
    try:
        if path.is_dir():
            is_package = (path / "__init__.py").exists()
            return None if is_package else "a folder needs an __init__.py; or name a file in it"
        source = path.read_bytes()
    except FileNotFoundError:
        return "no such file"
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if path.suffix == ".ipynb" or (source.lstrip().startswith(b"{") and b'"nbformat"' in source):
        return f"it is a Jupyter notebook: {blame.NOTEBOOK}"
    if path.suffix == ".sage":
        return f"it is a Sage file: {blame.SAGE}"
    if path.resolve().suffix != ".py":
        return "it is no .py file. For another language, give --against-command"
    return None
