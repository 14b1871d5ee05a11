"""Slips in a file of claims that pytest lets pass, and after which a false statement would hold."""

import ast
import inspect
from collections.abc import Iterator
from contextlib import suppress
from types import ModuleType
from weakref import WeakSet

import pytest

from .claims import CaseSource, Claim, SourceForRun
from .shards import Mistake

_sound = WeakSet[ModuleType]()  # The files that have been checked, and have no such slip.
Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


def refuse_misspelt_markers(test: pytest.Item) -> None:
    """They are known by what they were given, so a marker of the user's own is left alone."""
    has_claim = test.get_closest_marker("claim") is not None
    for marker in test.iter_markers():
        if marker.name in ("claim", "also", "parametrize"):
            continue
        lists = (each if isinstance(each, list) else [each] for each in marker.args)
        for value in (value for values in lists for value in values):
            if isinstance(value, SourceForRun | CaseSource):
                raise _misspelt(test, marker, "also")
            if isinstance(value, Claim) and not has_claim:
                raise _misspelt(test, marker, "claim")


def _misspelt(test: pytest.Item, marker: pytest.Mark, meant: str) -> Exception:
    return Mistake(
        f"{test.name} has the marker `{marker.name}`, which does nothing: write `{meant}`"
    )


def refuse_tests_that_cannot_fail(module: ModuleType) -> None:
    """In the whole file of a claim's test. Once it is imported, only its text still shows them."""
    if module in _sound:
        return
    tree = tree_of(module)
    for node in ast.walk(tree):
        if isinstance(node, ast.Assert) and isinstance(node.test, ast.Tuple) and node.test.elts:
            raise Mistake(
                f"line {node.lineno} asserts a tuple, which is always true: remove its parentheses"
            )
    for first, second in _defined_twice(tree, is_marked=hasattr(module, "pytestmark")):
        raise Mistake(
            f"{first.name} is defined on lines {first.lineno} and {second.lineno}, so the first "
            "would never run: rename one"
        )
    _sound.add(module)


def tree_of(module: ModuleType) -> ast.Module:
    """It is empty if the module has no source."""
    with suppress(OSError, TypeError, SyntaxError):
        return ast.parse(inspect.getsource(module))
    return ast.parse("")


def _defined_twice(
    scope: ast.Module | ast.ClassDef, is_marked: bool
) -> Iterator[tuple[Definition, Definition]]:
    """Each test that may have a marker, with the later definition that takes its name."""
    earlier: dict[str, Definition] = {}
    for node in scope.body:
        if not isinstance(node, Definition):
            continue
        if node.name in earlier:
            yield earlier[node.name], node
        may_be_marked = is_marked or bool(node.decorator_list)
        if isinstance(node, ast.ClassDef):
            yield from _defined_twice(node, may_be_marked)
        if node.name.startswith("Test") or (may_be_marked and node.name.startswith("test")):
            earlier[node.name] = node
