"""Answering the JSON-lines protocol. The first line says what was loaded, or why nothing was."""

import json
import os
import sys
from collections.abc import Container, Iterable
from types import FunctionType, ModuleType
from typing import Any

from . import blame, loading, results


def serve(target: str, shapes: dict[str, Any], at_start: Container[str]) -> None:
    """`shapes` has the name of each operation, and the shape of its result."""
    # The protocol moves to private descriptors, so the implementation may print and read freely.
    requests = os.fdopen(os.dup(0))
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(message: dict[str, Any]) -> None:
        answers.write(json.dumps(message) + "\n")
        answers.flush()

    folder = loading.folder_of(target)
    try:
        module, statements = loading.load(target, at_start)
    except BaseException as error:
        send({"error": blame.describe_loading(error, folder)})
        return
    folder = os.path.dirname(getattr(module, "__file__", None) or "")
    send({"result": {"loading": statements, **_contents(module, folder, shapes)}})
    for line in requests:
        request = json.loads(line)
        answer = _answer(module, folder, request, shapes[request["op"]])
        if _has_imported_caoli():
            answer["imports_caoli"] = True
        send(answer)


def _has_imported_caoli() -> bool:
    """The host itself has not, and a caoli.py of the author's own does not count."""
    return (getattr(sys.modules.get("caoli"), "__file__", None) or "").startswith(blame.CAOLI)


def _contents(module: ModuleType, folder: str, wanted: Iterable[str]) -> dict[str, Any]:
    """The fields of `module.Loaded`, but for the first."""
    files = {name: vars(each).get("__file__") for name, each in _modules()}
    own_files = {name: file for name, file in files.items() if file and blame.is_own(file, folder)}
    names = []
    for name, value in list(getattr(module, "__dict__", {}).items()):
        if callable(value) and getattr(value, "__module__", None) in own_files:
            names.append(name)
            if isinstance(value, type):
                names += [f"{name}.{member}" for member in vars(value)]
    values = {name: getattr(module, name) for name in wanted if hasattr(module, name)}
    operations = [name for name, value in values.items() if callable(value)]
    top_package = sys.modules[module.__name__.partition(".")[0]]
    return {
        "file": getattr(module, "__file__", None),
        "package": list(getattr(top_package, "__path__", [])),
        "sources": sorted(set(own_files.values())),
        "operations": operations,
        "borrowed": [name for name in operations if _is_caolis(values[name])],
        "not_functions": {
            name: type(value).__name__ for name, value in values.items() if not callable(value)
        },
        "names": names,
    }


def _is_caolis(function: Any) -> bool:
    """Whether it is one of caoli's own functions, perhaps behind `partial` or `cache`."""
    if isinstance(function, FunctionType):
        return function.__code__.co_filename.startswith(blame.CAOLI)
    inner = getattr(function, "func", None) or getattr(function, "__wrapped__", None)
    return isinstance(inner, FunctionType) and _is_caolis(inner)


def _modules() -> list[tuple[str, ModuleType]]:
    """Without the lazy ones, which would load as they are looked at."""
    return [(name, each) for name, each in list(sys.modules.items()) if type(each) is ModuleType]


def _answer(module: ModuleType, folder: str, request: dict[str, Any], shape: Any) -> dict[str, Any]:
    arguments = _with_any_digits(_convert, list(request["args"].values()), int)
    try:
        result = getattr(module, request["op"])(*arguments)
        unusual = not results.is_ordinary(result)
        result = results.plain(result, shape) if unusual else result
        if unusual and (flaw := _with_any_digits(next, results.flaws(result), None)):
            shown = _with_any_digits(repr, result)
            return {"error": f"returned {shown}, but {flaw}", "unusual": True}
        return {"result": _with_any_digits(_convert, result, str), "unusual": unusual}
    except NotImplementedError:
        return {"unsupported": True}
    except BaseException as error:  # sys.exit() is the implementation's fault too.
        return {"error": blame.describe(error, folder)}


def _with_any_digits(function: Any, *arguments: Any) -> Any:
    """Lift Python's limit for the protocol alone. The implementation keeps its own."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return function(*arguments)
    finally:
        sys.set_int_max_str_digits(limit)


def _convert(value: Any, leaf: type) -> Any:
    if type(value) not in (list, tuple):
        return leaf(value)
    return [leaf(item) if type(item) in (int, str) else _convert(item, leaf) for item in value]
