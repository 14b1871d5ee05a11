"""The code of each claim's tests as it was written, for a referee to read beside the statement."""

import ast
import inspect
from collections.abc import Iterable
from functools import cache
from types import ModuleType

import pytest
from hypothesis import is_hypothesis_test

from .domains import Drawn
from .mistakes import tree_of
from .shards import Shard, shard_of


def sources(items: Iterable[pytest.Item]) -> dict[str, str]:
    """By claim id. A test comes after a comment with its domain, and what it uses of its file."""
    tests: dict[str, dict[object, str]] = {}
    trees = cache(tree_of)
    for item in items:
        shard = shard_of(item)
        if shard and isinstance(item, pytest.Function):
            of_the_claim = tests.setdefault(shard.claim.id, {})
            if item.function not in of_the_claim:
                of_the_claim[item.function] = _listing(item, shard, trees(item.module))
    return {claim_id: "\n\n".join(each.values()) for claim_id, each in tests.items()}


def _listing(item: pytest.Function, shard: Shard, tree: ast.Module) -> str:
    comments = [f"# {item.path.name}::{item.nodeid.partition('::')[2].partition('[')[0]}"]
    if is_hypothesis_test(item.function) and shard.drawn != Drawn():
        rest = "" if shard.drawn.is_whole else ", as far as its own strategy allows"
        comments.append(f"# Its domain: {shard.drawn.domain}{rest}")
    # A method comes with its whole class, which may have its markers and its fixtures.
    outermost = item.nodeid.partition("::")[2].partition("::")[0].partition("[")[0]
    statements = _used_by(outermost, tree) or _that_make(item, tree)
    code = "\n\n".join(_text_of(statement, item.module) for statement in statements)
    return "\n".join([*comments, code or "# Its code is not in this file."])


def _that_make(item: pytest.Function, tree: ast.Module) -> list[ast.stmt]:
    """For a test that has another name in the file, as when a loop makes several."""
    function = item.function
    if is_hypothesis_test(function):
        function = function.hypothesis.inner_test
    return _used_by(inspect.unwrap(function).__name__, tree)


def _used_by(name: str, tree: ast.Module) -> list[ast.stmt]:
    """The file's statements that bind this name, and those that bind what they use, in order."""
    wanted = {name}
    found: list[ast.stmt] = []
    while more := [each for each in tree.body if each not in found and wanted & _bound_by(each)]:
        found += more
        for node in (node for statement in more for node in ast.walk(statement)):
            if isinstance(node, ast.Name):
                wanted.add(node.id)
            elif isinstance(node, ast.arg):  # It may be a fixture.
                wanted.add(node.arg)
    return sorted(found, key=lambda statement: statement.lineno)


def _bound_by(node: ast.AST) -> set[str]:
    """Among the file's globals. Imports are left out."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    if isinstance(node, ast.comprehension):
        return set()
    return set().union(*map(_bound_by, ast.iter_child_nodes(node)))


def _text_of(statement: ast.stmt, module: ModuleType) -> str:
    lines = inspect.getsourcelines(module)[0]
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
    return "".join(lines[first - 1 : statement.end_lineno]).rstrip()
