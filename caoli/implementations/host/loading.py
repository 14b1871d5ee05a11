"""Importing the code as its author's Python would, in the host and in its child processes."""

import json
import os
import sys
from collections.abc import Container
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from . import importing

# Through this variable, a process that the code starts learns how the code was imported.
HANDOVER = "CAOLI_LOADING"


def is_path(target: str) -> bool:
    """Whether it names a file or a folder, such as mine.py, and not a module, such as work.mine."""
    if target.endswith((".py", ".ipynb", ".sage")) or target in (os.curdir, os.pardir):
        return True
    return os.sep in target or ("." in target and os.path.exists(target))


def folder_of(target: str) -> str:
    """Where its neighbours are."""
    path = Path(target if is_path(target) else os.curdir).resolve()
    return str(path if path.is_dir() else path.parent)


def load(target: str, at_start: Container[str]) -> tuple[ModuleType, list[str]]:
    """The module, and the statements that imported it, which the snippets then repeat.

    `at_start` has the names of the modules that Python had loaded before the host's own imports.
    """
    statements = importing.of_file(target) if is_path(target) else importing.of_module(target)
    in_the_way = _modules_in_the_way(target, at_start)
    os.environ[HANDOVER] = json.dumps([statements, in_the_way])
    _forget(in_the_way)
    return _execute(statements), statements


def load_in_child(at_start: Container[str]) -> None:
    """Prepare a process that the code has started, so that it can unpickle the code's functions."""
    statements, in_the_way = json.loads(os.environ.get(HANDOVER, "[[], []]"))
    _forget([name for name in in_the_way if name not in at_start])
    if any(importing.ALIAS in statement for statement in statements):
        _execute(statements)  # No import could find it by that name.


def _modules_in_the_way(target: str, at_start: Container[str]) -> list[str]:
    """The modules that only the host has imported, where the author has a file of that name.

    The host imports json, for example, but the author's `import json` should find their json.py.
    """
    folder = folder_of(target)
    ours = [name for name in sys.modules if "." not in name and name not in at_start]
    found = []
    for name in ours:
        neighbour = PathFinder.find_spec(name, [folder])
        if neighbour and neighbour.origin not in (None, os.path.realpath(target)):
            found.append(name)
    return found


def _forget(packages: list[str]) -> None:
    for name in list(sys.modules):
        if name.partition(".")[0] in packages:
            del sys.modules[name]


def _execute(statements: list[str]) -> ModuleType:
    namespace: dict[str, Any] = {"sys": sys}
    exec(compile("\n".join(statements), __file__, "exec"), namespace)
    module: ModuleType = namespace["mine"]
    return module
