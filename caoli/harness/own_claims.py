"""The files of `caoli verify --claims`: how pytest is to find them, and whether they can run."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from warnings import WarningMessage

import pytest

from ..errors import CaoLiError
from ..implementations.host import blame
from . import undocumented
from .claims import Claim
from .shards import shard_of

PACKAGE = Path(__file__).resolve().parents[1]
MARKER = "@pytest.mark.claim(Claim(id, place, statement))"


def arguments(files: Sequence[str]) -> list[str]:
    """For pytest. Raises CaoLiError for a name that is no Python file."""
    for file in files:
        if not os.path.exists(file):
            raise CaoLiError(f"{file}: no such file")
        if "[" in os.path.abspath(file) or "::" in os.path.abspath(file):
            raise CaoLiError(f"{file}: pytest takes no path with [ or :: in it, so rename that")
        if not (os.path.isfile(file) and file.endswith(".py")):
            raise CaoLiError(f"{file}: --claims takes a .py file, and may be given once for each")
    folder = Path(os.path.commonpath([Path(os.path.abspath(file)).parent for file in files]))
    # Each module is named by its whole path, so that it clashes with no other file or library.
    naming = ["--import-mode=importlib", f"--rootdir={folder.anchor}"]
    return ["-p", f"{__package__}.neighbours", *naming, f"--confcutdir={folder}"]


class Warnings:
    """A pytest plugin. session.py shows what it keeps: the warnings from the user's own files."""

    def __init__(self, files: Sequence[str]) -> None:
        self._folders = {Path(os.path.abspath(file)).parent for file in files}
        self.lines: dict[str, None] = {}  # In order, and each once.

    def pytest_warning_recorded(self, warning_message: WarningMessage) -> None:
        file = Path(warning_message.filename)
        is_installed = "site-packages" in file.parts or file.is_relative_to(PACKAGE)
        if is_installed or self._folders.isdisjoint(file.parents):
            return
        place = f"{os.path.relpath(file)}, line {warning_message.lineno}"
        words = str(warning_message.message).strip().partition("\n")[0]
        self.lines[f"{place}: {warning_message.category.__name__}: {words}"] = None


class Inspection:
    """A pytest plugin, for a session that only collects. session.py has one run before the claims.

    Otherwise each worker would meet a bad file by itself, and go on with the other files.
    """

    def __init__(self, files: Sequence[str]) -> None:
        self._names = {Path(os.path.abspath(file)): file for file in files}
        self._current: Path | None = None  # The file that is being collected.
        self.causes: list[str] = []  # Why the claims cannot run. The first is the one to tell.

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        self._current = collector.path

    def pytest_exception_interact(self, call: pytest.CallInfo[Any]) -> None:
        if call.excinfo:
            self.pytest_internalerror(call.excinfo)

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        """pytest calls this if the file exits as it is imported."""
        if self._current not in self._names:
            return
        name = self._names[self._current]
        if error := undocumented.error_of_importing(excinfo.value):
            what_happened = blame.describe_loading(error, str(self._current.parent))
            self.causes.insert(0, f"{name} did not load: it {what_happened}")
        else:
            self.causes.insert(0, f"{name}: {excinfo.value}")

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        claims: dict[str, Claim] = {}
        without_a_claim = dict(self._names)
        for item in session.items:
            shard = shard_of(item)
            if shard and isinstance(item, pytest.Function):
                if not item.path.samefile(item.module.__file__):
                    self.causes.append(
                        f"Python takes {self._names[item.path]} for {item.module.__file__}, "
                        "since their names are so alike: rename one"
                    )
                without_a_claim.pop(item.path, None)
                if claims.setdefault(shard.claim.id, shard.claim) != shard.claim:
                    self.causes.append(f"two claims have the id {shard.claim.id}: rename one")
        for name in without_a_claim.values():
            self.causes.append(
                f"{name} has no claim: give a function named test_… the marker {MARKER}. "
                f"To check an implementation, give --against {name}"
            )
