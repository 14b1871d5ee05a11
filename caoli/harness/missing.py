"""Accounting for a claim with no test, and for a marked test that pytest does not collect."""

import inspect
from collections.abc import Generator, Iterator
from typing import Any

import pytest

from .claims import Claim, declared_in
from .shards import SHARD, Shard, shard_of

NO_TEST = "no test has this claim: give one the marker `claim`"
NOT_COLLECTED = (
    "pytest collects only a function named test…, or such a method of a class named Test… that has "
    "no __init__"
)


class Missing(pytest.Item):
    """It stands for the test, and is skipped. So the claim has a row, which -k can select."""

    def __init__(self, *, claim: Claim, cause: str, name: str, **others: Any) -> None:
        shard = Shard(claim, "listed", "")
        super().__init__(name=f"{name}[{shard}]", **others)
        self.stash[SHARD] = shard
        self._cause = cause

    def runtest(self) -> None:
        pytest.skip(self._cause)


class MissingTests:
    """A pytest plugin, in every process. It adds its items before any are deselected."""

    def __init__(self) -> None:
        self._files: list[pytest.Module] = []  # Those that have been imported.

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        # A doctest's collector is a subclass, and does not import its file as a test's.
        if type(collector) is pytest.Module and report.passed:
            self._files.append(collector)
        return report

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None]:
        # Then pytest has left tests out already, as it was asked to.
        is_partial = config.getoption("--lf", False) or any("::" in each for each in config.args)
        if not is_partial:
            items += self._missing(items)
        yield

    def _missing(self, items: list[pytest.Item]) -> list[pytest.Item]:
        collected: set[object] = {getattr(item, "function", None) for item in items}
        for item in items:
            collected.update(getattr(getattr(item, "cls", None), "__mro__", ()))
        missing: list[pytest.Item] = [
            Missing.from_parent(file, name=name, claim=claim, cause=NOT_COLLECTED)
            for file in self._files
            for name, test in _defined_in(file.obj, file.obj.__name__)
            for claim in _claims_on(test)
            if test not in collected
        ]
        tested = {shard.claim.id for shard in map(shard_of, [*items, *missing]) if shard}
        for file in self._files:
            for claim in declared_in(file.obj):
                if claim.id not in tested:
                    missing.append(Missing.from_parent(file, name="", claim=claim, cause=NO_TEST))
        return missing


def _defined_in(scope: object, module_name: str, prefix: str = "") -> Iterator[tuple[str, object]]:
    """Its own functions and classes, and those of its classes."""
    for name, value in vars(scope).items():
        if isinstance(value, staticmethod | classmethod):
            value = value.__func__
        is_class = inspect.isclass(value)
        if (is_class or inspect.isfunction(value)) and value.__module__ == module_name:
            yield prefix + name, value
            if is_class and value.__qualname__ == prefix + name:
                yield from _defined_in(value, module_name, f"{prefix}{name}.")


def _claims_on(test: object) -> list[Claim]:
    """pytest keeps the markers of a function or a class in its `pytestmark`."""
    marks = vars(test).get("pytestmark", [])
    markers = marks if isinstance(marks, list | tuple) else [marks]
    values = (value for each in markers if each.name == "claim" for value in each.args)
    return [value for value in values if isinstance(value, Claim)]
