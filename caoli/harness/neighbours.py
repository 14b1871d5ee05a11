"""Importing the files of --claims so that each sees its own neighbours, and no other file's.

This module is a pytest plugin, which is loaded only for such a run.
"""

import os
import sys
from collections.abc import Generator, Sequence
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

import pytest

from . import undocumented


def pytest_sessionstart(session: pytest.Session) -> None:
    neighbours = Neighbours(session.config)
    session.config.pluginmanager.register(neighbours)
    session.config.add_cleanup(neighbours.close)


class Neighbours:
    """A pytest plugin. Before a file is imported or a test of it runs, it moves to that folder.

    Python has one table of modules. So the modules that one folder has brought in are taken out of
    it, and are put back when that folder's turn comes again.
    """

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._files: set[Path] = set()
        self._folder: Path | None = None  # The current one.
        self._put_aside: dict[Path, dict[str, ModuleType]] = {}  # For each folder so far.
        self._libraries = set(sys.modules)
        self._patch = pytest.MonkeyPatch()
        self._patch.setattr(sys, "dont_write_bytecode", True)  # Nothing is left in the folders.
        self._patch.setattr(sys, "meta_path", [self, *sys.meta_path])
        self._patch.setattr(sys, "path", list(sys.path))
        self._first_place = len(sys.path)  # A neighbour hides no library.

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        if isinstance(collector, pytest.Module):
            self._files.add(collector.path)
            self._move_to(collector.path.parent)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        self._move_to(item.path.parent)
        return (yield)

    def close(self) -> None:
        """A later session in this process imports the files afresh."""
        self._take_out_the_neighbours()
        for name, module in list(sys.modules.items()):
            if name not in self._libraries and _place_of(module) in self._files:
                del sys.modules[name]
        self._patch.undo()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Python asks this. pytest names my.guess.py my_guess, and cannot find it to rewrite it."""
        for file in self._files:
            is_named = name.rpartition(".")[2] == file.stem.replace(".", "_")
            if "." in file.stem and is_named and list(path or ()) == [str(file.parent)]:
                return undocumented.rewritten_spec(self._config, name, file)
        return None

    def _move_to(self, folder: Path) -> None:
        if folder == self._folder:
            return
        if self._folder:
            self._put_aside[self._folder] = self._take_out_the_neighbours()
        self._folder = folder
        sys.modules.update(self._put_aside.setdefault(folder, {}))
        later = [each for each in sys.path[self._first_place :] if each != str(folder)]
        sys.path[self._first_place :] = [str(folder), *later]

    def _take_out_the_neighbours(self) -> dict[str, ModuleType]:
        folders = {*self._put_aside, *map(_above_the_packages, self._put_aside)}
        tops = set()
        for name in sys.modules.keys() - self._libraries:
            place = _place_of(sys.modules[name])
            if "." not in name and place and place.parent in folders:
                tops.add(name)
        names = [name for name in sys.modules if name.partition(".")[0] in tops]
        return {name: sys.modules.pop(name) for name in names}


def _place_of(module: ModuleType) -> Path | None:
    """Its file, or a package's folder."""
    spec = getattr(module, "__spec__", None)
    if not isinstance(spec, ModuleSpec):
        return None
    place = next(iter(spec.submodule_search_locations or ()), spec.origin)
    return Path(os.path.abspath(place)) if place and os.sep in place else None


def _above_the_packages(folder: Path) -> Path:
    """pytest names a file in a package from there, so two packages of one name would clash."""
    while (folder / "__init__.py").is_file() and folder != folder.parent:
        folder = folder.parent
    return folder
