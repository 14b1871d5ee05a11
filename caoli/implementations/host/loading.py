"""Importing the code as its author's Python would."""

import ast
import importlib.util
import json
import os
import sys
from collections.abc import Container
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

ALIAS = "implementation_under_test"


def is_path(target: str) -> bool:
    if target.endswith((".py", ".ipynb", ".sage")) or target in (os.curdir, os.pardir):
        return True
    return os.sep in target or ("." in target and os.path.isfile(target))


def folder_of(target: str) -> str:
    """Where its neighbours are."""
    path = Path(target if is_path(target) else os.curdir).resolve()
    return str(path if path.is_dir() else path.parent)


def load(target: str, at_start: Container[str]) -> tuple[ModuleType, list[str]]:
    """The module, and statements that bind `mine` to it, which the snippets then repeat."""
    statements = _statements(target)
    shadowed = _shadowed(target, at_start)
    os.environ[ALIAS] = json.dumps([statements, shadowed])
    _forget(shadowed)
    return _execute(statements), statements


def load_in_child(at_start: Container[str]) -> None:
    statements, shadowed = json.loads(os.environ.get(ALIAS, "[[], []]"))
    _forget([name for name in shadowed if name not in at_start])
    if any(ALIAS in statement for statement in statements):  # It cannot be imported by name.
        _execute(statements)


def _shadowed(target: str, at_start: Container[str]) -> list[str]:
    """Modules that only we have imported, where the author has a file of that name."""
    folder, shadowed = folder_of(target), []
    for name in [name for name in sys.modules if "." not in name and name not in at_start]:
        spec = PathFinder.find_spec(name, [folder])
        if spec and spec.origin not in (None, os.path.realpath(target)):
            shadowed.append(name)
    return shadowed


def _forget(names: list[str]) -> None:
    for module in [module for module in sys.modules if module.partition(".")[0] in names]:
        del sys.modules[module]


def _execute(statements: list[str]) -> ModuleType:
    names: dict[str, Any] = {"sys": sys}
    exec(compile("\n".join(statements), __file__, "exec"), names)
    module: ModuleType = names["mine"]
    return module


def _statements(target: str) -> list[str]:
    """It is imported under its own name where it can be, so that its children find it too."""
    if not is_path(target):
        return [f"sys.path.insert(0, {os.getcwd()!r})", _import(target)]
    file = Path(target).resolve()
    file = file / "__init__.py" if file.is_dir() else file
    path = file.parent if file.name == "__init__.py" else file.with_suffix("")
    top = path
    tree = ast.parse(file.read_bytes(), str(file))
    if levels := max(getattr(node, "level", 0) or 0 for node in ast.walk(tree)):
        top = file.parents[levels - 1]
        while (top.parent / "__init__.py").exists():
            top = top.parent
    parts = path.relative_to(top.parent).parts
    folders = list(dict.fromkeys(map(str, (top.parent, file.parent))))
    search = f"sys.path[:0] = {folders!r}"
    taken = parts[0] in sys.modules or importlib.util.find_spec(parts[0].partition(".")[0])
    if file.suffix == ".py" and not taken and not any("." in part for part in parts):
        return [search, _import(".".join(parts))]
    # Another module has its name, or no import can spell it.
    inner = [] if top == path and file.name != "__init__.py" else [str(file.parent)]
    name = f"{ALIAS}.{file.stem}" if inner and file.name != "__init__.py" else ALIAS
    entry = file if name == ALIAS else file.with_name("__init__.py")
    return [
        "import importlib.util",
        f"sys.path.insert(0, {str(file.parent)!r})",
        f"spec = importlib.util.spec_from_file_location({ALIAS!r}, {str(entry)!r})",
        "mine = sys.modules[spec.name] = importlib.util.module_from_spec(spec)",
        *(["spec.loader.exec_module(mine)"] if entry.exists() else []),
        *([_import(name)] if name != ALIAS else []),
    ]


def _import(name: str) -> str:
    with suppress(SyntaxError):
        if all(part.isidentifier() for part in name.split(".")):
            ast.parse(statement := f"import {name} as mine")
            return statement
    return f"import importlib; mine = importlib.import_module({name!r})"
