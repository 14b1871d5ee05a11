"""Serves a Python implementation over the JSON-lines protocol, in a process of its own.

Run as a script: host.py MODULE_OR_PATH [COVERAGE_SETTINGS]. It imports nothing of caoli's.
Its first line says what it loaded and how, or why loading failed.
"""

import ast
import importlib.util
import itertools
import json
import numbers
import os
import re
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

# How deeply each result's lists nest, or those of each of its parts.
DEPTHS: dict[str, int | list[int]] = {
    "lambdas": 1,
    "bound": 0,
    "public_key": 2,
    "encrypt": 0,
    "decrypt": 1,
    "algorithm_a": [1, 2],
    "gcds": 1,
    "recover": [1, 2],
    "keygen": [1, 2, 2],
}
MAX_ITEMS = 10_000  # As in `plain`, which snippets copy and so must stand alone.
SHOWN_FRAMES = 6
ALIAS = "implementation_under_test"


def plain(value: object, depth: int | list[int], most: int = 10_000) -> object:
    """Any library's integers and ordered containers, as ints and lists."""
    if hasattr(value, "tolist"):
        shape, value = getattr(value, "shape", ()), value.tolist()
        if depth == 1 and len(shape) == 2 and 1 in shape and isinstance(value, list):
            value = [entry for row in value for entry in row]
    if isinstance(value, numbers.Rational) and value.denominator == 1:
        return int(value.numerator)
    unordered = isinstance(value, str | set | frozenset) or hasattr(value, "keys")
    if hasattr(value, "__iter__") and not unordered and depth != -3:
        depths = [*depth, *[2] * most] if isinstance(depth, list) else itertools.repeat(depth - 1)
        return [plain(item, d) for item, d in itertools.islice(zip(value, depths), most)]
    return value.__index__() if hasattr(value, "__index__") else value


def _is_ordinary(value: Any) -> bool:
    return type(value) is int or (type(value) in (list, tuple) and all(map(_is_ordinary, value)))


def _flaws(value: Any) -> Iterator[str]:
    if type(value) is list:
        if len(value) == MAX_ITEMS:
            yield "it is a sequence without end"
        for item in value:
            yield from _flaws(item)
    elif type(value) is not int:
        yield f"{value!r:.200} is a {type(value).__name__} and not an integer"


def describe(error: BaseException, module: ModuleType | None) -> str:
    """What was raised and where, and then the implementation's own lines that led there."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and "importlib" not in frame.filename
    ]
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    # The printed form also has the frames of causes, and of a pool's workers.
    printed = "".join(traceback.format_exception(error))
    folder = os.path.dirname(getattr(module, "__file__", None) or __file__)
    own = dict.fromkeys(
        f"\n{Path(file).name}, {place}: {code.strip():.100}"
        for file, place, code in re.findall(r'File "(.*)", (line \d+, in .*)\n( {4}.*|)', printed)
        if file.startswith(folder) and file != __file__ and "-packages" not in file[len(folder) :]
    )
    said = traceback.format_exception_only(error)[-1].strip()
    if not isinstance(error, SyntaxError):
        with suppress(Exception):
            said = f"{type(error).__name__}: {error}"
    return f"raised {said}{where}{''.join(list(own)[-SHOWN_FRAMES:])}"


def is_path(target: str) -> bool:
    return target.endswith(".py") or os.sep in target or target in (os.curdir, os.pardir)


def loading(target: str) -> list[str]:
    """Statements that bind `mine` to the code, which the snippets then repeat.

    It is imported under its own name where it can be, so that its child processes find it too.
    """
    if not is_path(target):
        return [f"sys.path.insert(0, {os.getcwd()!r})", _import(target)]
    file = Path(target).resolve()
    file = file / "__init__.py" if file.is_dir() else file
    path = file.parent if file.name == "__init__.py" else file.with_suffix("")
    top = path
    tree = ast.parse(file.read_bytes(), file)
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


def load(statements: list[str]) -> ModuleType:
    names: dict[str, Any] = {"sys": sys}
    exec(compile("\n".join(statements), __file__, "exec"), names)
    module: ModuleType = names["mine"]
    return module


@contextmanager
def _any_digits() -> Iterator[None]:
    """Lift Python's limit for the protocol alone. The implementation keeps its own."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _convert(value: Any, leaf: type) -> Any:
    if isinstance(value, list | tuple):
        return [_convert(item, leaf) for item in value]
    return leaf(value)


def answer(module: ModuleType, request: dict[str, Any]) -> dict[str, Any]:
    with _any_digits():
        arguments = _convert(list(request["args"].values()), int)
    try:
        result = getattr(module, request["op"])(*arguments)
        unusual = not _is_ordinary(result)
        result = plain(result, DEPTHS[request["op"]]) if unusual else result
        with _any_digits():
            if unusual and (flaw := next(_flaws(result), None)):
                return {"error": f"returned {result!r}, but {flaw}", "unusual": True}
            return {"result": _convert(result, str), "unusual": unusual}
    except NotImplementedError:
        return {"unsupported": True}
    except BaseException as error:  # sys.exit() is the implementation's fault too.
        return {"error": describe(error, module)}


def serve(target: str) -> None:
    # The protocol moves to private descriptors, so the implementation may print and read freely.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    try:
        statements = loading(target)
        os.environ[ALIAS] = json.dumps(statements)
        module = load(statements)
    except BaseException as error:
        print(json.dumps({"error": describe(error, None)}), file=answers, flush=True)
        return
    hello = {
        "file": getattr(module, "__file__", None),
        "package": list(getattr(sys.modules[module.__name__.partition(".")[0]], "__path__", [])),
        "loading": statements,
        "operations": [name for name in DEPTHS if callable(getattr(module, name, None))],
    }
    print(json.dumps({"result": hello}), file=answers, flush=True)
    for line in requests:
        print(json.dumps(answer(module, json.loads(line))), file=answers, flush=True)


def _save_coverage_when_terminated(*, here_too: bool) -> None:
    """A pool terminates its workers, which would lose their lines.

    Coverage's own handler for that can interrupt coverage and deadlock. A thread cannot.
    """
    from coverage import Coverage

    start, save = Coverage.start, Coverage.save
    latest, saving = Coverage.current(), threading.RLock()

    def start_and_remember(self: Coverage) -> None:
        nonlocal latest
        start(latest := self)

    def save_alone(self: Coverage) -> None:
        with saving:
            save(self)

    def await_termination() -> None:
        signal.sigwait([signal.SIGTERM])
        with saving:
            with suppress(Exception):
                if latest:
                    save(latest)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
            signal.raise_signal(signal.SIGTERM)

    def watch() -> None:
        nonlocal saving
        saving = threading.RLock()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        threading.Thread(target=await_termination, daemon=True).start()

    Coverage.start, Coverage.save = start_and_remember, save_alone  # type: ignore[method-assign]
    os.register_at_fork(after_in_child=watch)
    if here_too:
        watch()


def main(target: str, coverage_settings: str = "") -> None:
    sys.argv = [target]
    if coverage_settings:
        from coverage import Coverage

        _save_coverage_when_terminated(here_too=False)
        Coverage(config_file=coverage_settings, auto_data=True).start()
    serve(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
elif __name__ == "__mp_main__":  # A process that the implementation has started.
    if "coverage" in sys.modules:
        _save_coverage_when_terminated(here_too=True)
    if ALIAS in os.environ.get(ALIAS, ""):  # It could not import the code by name.
        load(json.loads(os.environ[ALIAS]))
