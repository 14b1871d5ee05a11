"""Serves a Python implementation over the JSON-lines protocol, in a process of its own.

Run as a script: host.py MODULE_OR_FILE [COVERAGE_FOLDER PATTERN]. It imports nothing of caoli's.
Its first line says which file it loaded and the functions there, or why loading failed.
"""

import importlib
import importlib.util
import json
import numbers
import operator
import os
import sys
import traceback
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any

OPERATIONS = {
    "lambdas": ("primes",),
    "bound": ("primes", "d"),
    "public_key": ("primes", "P1", "P2"),
    "encrypt": ("B", "x"),
    "decrypt": ("primes", "P1", "P2", "y"),
    "algorithm_a": ("B",),
    "gcds": ("lambdas",),
    "recover": ("B",),
}
MAX_ITEMS = 10_000


class NotIntegers(Exception):
    pass


def result_of(operation: str, value: Any) -> Any:
    """What an operation returned, as lists of plain ints."""
    if operation in ("algorithm_a", "recover") and isinstance(value, tuple | list):
        return [_plain(part, 1 + (i > 0)) for i, part in enumerate(value)]
    return _plain(value, 2 if operation == "public_key" else 1)


def _plain(value: Any, depth: int) -> Any:
    """Any library's integers in any ordered containers, which should nest `depth` deep."""
    if type(value) is int:
        return value
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars, SymPy's matrices
        is_vector = depth == 1 and len(shape := getattr(value, "shape", ())) == 2 and 1 in shape
        value = [entry for row in value.tolist() for entry in row] if is_vector else value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping | Set) and depth > -2:
        items = [_plain(item, depth - 1) for item in islice(value, MAX_ITEMS)]
        if len(items) == MAX_ITEMS:
            raise NotIntegers("a sequence without end")
        return items
    if isinstance(value, numbers.Rational) and value.denominator == 1:
        return int(value.numerator)
    try:
        return operator.index(value)
    except TypeError:
        kind = type(value).__name__
        raise NotIntegers(f"{value!r:.200}, which is a {kind} and not an integer") from None


def describe(error: BaseException) -> str:
    """What went wrong, and at which line of the implementation."""
    if isinstance(error, NotIntegers):
        return f"returned {error}"
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and "importlib" not in frame.filename
    ]
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"raised {type(error).__name__}: {error}{where}"


def is_file(target: str) -> bool:
    return target.endswith(".py") or os.sep in target


def load(target: str) -> ModuleType:
    if not is_file(target):
        sys.path.insert(0, os.getcwd())
        return importlib.import_module(target)
    path = Path(target).resolve()
    sys.path.insert(0, str(path.parent))
    spec = importlib.util.spec_from_file_location("implementation_under_test", path)
    if spec is None or spec.loader is None:
        raise ImportError("not a Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _convert(value: Any, leaf: type) -> Any:
    return [_convert(item, leaf) for item in value] if isinstance(value, list) else leaf(value)


def answer(module: ModuleType, request: dict[str, Any]) -> dict[str, Any]:
    operation = request["op"]
    arguments = [_convert(request["args"][name], int) for name in OPERATIONS[operation]]
    try:
        result = result_of(operation, getattr(module, operation)(*arguments))
        return {"result": _convert(result, str)}
    except NotImplementedError:
        return {"unsupported": True}
    except BaseException as error:  # sys.exit() is the implementation's fault too.
        return {"error": describe(error)}


def serve(target: str) -> None:
    # The protocol moves to private descriptors, so the implementation may print and read freely.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    try:
        module = load(target)
    except BaseException as error:
        print(json.dumps({"error": describe(error)}), file=answers, flush=True)
        return
    offered = [name for name in OPERATIONS if callable(getattr(module, name, None))]
    hello = {"file": getattr(module, "__file__", None), "operations": offered}
    print(json.dumps({"result": hello}), file=answers, flush=True)
    for line in requests:
        print(json.dumps(answer(module, json.loads(line))), file=answers, flush=True)


def main(target: str, coverage_folder: str = "", *include: str) -> None:
    sys.set_int_max_str_digits(0)
    sys.argv = [target]
    if not coverage_folder:
        return serve(target)
    from coverage import Coverage

    data_file = os.path.join(coverage_folder, "data")
    coverage = Coverage(data_file, True, branch=True, config_file=False, include=include)
    with coverage.collect():
        serve(target)
    coverage.save()


if __name__ == "__main__":
    main(*sys.argv[1:])
