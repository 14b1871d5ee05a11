"""Someone else's Python code, served by `host/` in a child process."""

import json
import os
import re
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import CaoLiError
from . import snippets
from .base import Implementation
from .external import GRACE_SECONDS, Command
from .first_call import MORE_TIME
from .host import blame, loading
from .operations import OPERATIONS
from .process import Process, Surroundings, start_allowance
from .protocol import Call, CannotStart, CannotWrite, Exchange, NoAnswer, TimedOut

SCRIPT = os.path.join(blame.HOST, "__main__.py")


class Loaded(NamedTuple):
    """What the host says of the code, once it has imported it."""

    loading: list[str]  # The statements that imported it.
    file: str | None
    package: list[str]  # The folders of its package, if it is in one.
    sources: list[str]  # The author's own files that it imported.
    operations: list[str]
    borrowed: list[str]  # The operations that are caoli's own functions.
    not_functions: dict[str, str]  # For an operation's name with some other value, its type.
    names: list[str]  # The author's own functions, classes and methods.

    def near_misses(self) -> dict[str, str]:
        """For an operation that is absent, a name that may have been meant for it."""
        absent = [operation for operation in OPERATIONS if operation not in self.operations]
        # A private name, such as _gcds, is a helper and was not meant for an operation.
        public = [name for name in self.names if not re.search(r"(?:^|\.)_", name)]
        others = [name for name in public if name not in OPERATIONS]
        misses = {}
        for operation in absent:
            alike = [name for name in others if _bare(name) == _bare(operation)]
            alike += [name for name in others if _resembles(name, operation)]
            if alike:
                misses[operation] = alike[0]
        return misses


def _bare(name: str) -> str:
    """Attack.public_Key becomes publickey."""
    return name.rpartition(".")[2].lower().replace("_", "")


def _resembles(name: str, operation: str) -> bool:
    closest = get_close_matches(_bare(name), map(_bare, OPERATIONS), n=1, cutoff=0.8)
    return closest == [_bare(operation)] or _bare(operation) in _bare(name)


class PythonModule(Command):
    """A module, a .py file or a package's folder. The requests that it answers go to `log`."""

    error_prefix = ""
    time_out_hint = MORE_TIME
    all_declined = Implementation.all_declined

    def __init__(self, target: str, time_limit: float, log: Path | None) -> None:
        super().__init__([], time_limit)
        self._target = target
        self._log = log

    def may_have(self, operation: str) -> bool:
        self._running()
        return operation in self._loaded.operations

    def has_spare_answer(self) -> bool:
        return False  # The host writes the answers.

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.python(self._loaded.loading, earlier, exchange)

    def _start(self) -> Process:
        process, self._loaded = start(self._target, self._time_limit, self._surroundings)
        return process

    def _ask_first(self, process: Process, request: bytes, seconds: float) -> dict[str, Any]:
        return process.ask(request, seconds)  # The host has said that its start is over.

    def _send(self, exchange: Exchange, request: bytes) -> dict[str, Any]:
        message = super()._send(exchange, request)
        self.imports_caoli |= message.get("imports_caoli") is True
        if self._log:
            self._add_to_log(self._log, request)
        return message

    def _add_to_log(self, path: Path, request: bytes) -> None:
        try:
            with path.open("ab") as log:
                log.write(request)
        except OSError as error:
            self._log = None  # The other shards can still be checked.
            raise CannotWrite(f"its log for --against-coverage, {path}: {error.strerror}") from None


def start(
    target: str, time_limit: float, surroundings: Surroundings, *coverage_settings: str
) -> tuple[Process, Loaded]:
    """A host that has imported the code. Raises CannotStart if it could not."""
    shapes = json.dumps({name: operation.shape for name, operation in OPERATIONS.items()})
    command = [sys.executable, "-B", "-P", SCRIPT, target, shapes, *coverage_settings]
    process = Process(command, surroundings)
    try:
        greeting = process.receive(start_allowance(time_limit))
    except NoAnswer as error:
        process.close()
        more_time = f"\n{MORE_TIME}" if isinstance(error, TimedOut) else ""
        cause = f"could not be imported: it {error}\n{blame.MAIN_GUARD}{more_time}"
        raise CannotStart(cause) from None
    except BaseException:
        process.close()
        raise
    if "error" in greeting:
        process.close()
        raise CannotStart(f"could not be imported: it {greeting['error']}")
    return process, Loaded(**greeting["result"])


def try_loading(target: str, time_limit: float) -> Loaded:
    """Raises CaoLiError with the reason that it cannot be loaded."""
    if loading.is_path(target) and (reason := _why_not_python(Path(target))):
        raise CaoLiError(f"{target}: {reason}")
    try:
        process, loaded = start(target, time_limit, Surroundings.current())
    except CannotStart as error:
        raise CaoLiError(f"{target} {error}") from None
    process.close(GRACE_SECONDS)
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
