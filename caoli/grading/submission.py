"""One submission of `caoli grade`'s: what it is, and what its author would call things."""

import os
import re
import shlex
import sys
import tempfile
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..harness.options import Options
from ..implementations.host import blame, loading
from ..reports.records import Report
from . import places

PLACEHOLDER = "{}"
IS_A_FOLDER = "It is a folder: if it only holds submissions, name its files."
# A shell passes on a pattern that matches nothing as it is: clas/*/hw.py
GLOB = re.compile(r"[*?\[]")


def options_for(path: str, template: Sequence[str] | None, shared: Options) -> Options:
    """The options of `caoli verify` that check this path. `template` has the words of --command."""
    if template is None:
        return replace(shared, against=path)
    # A program would take -x.js for an option, and would be sought on PATH if it had no folder.
    if path.startswith(("-", "@")) or (template[0] == PLACEHOLDER and os.sep not in path):
        path = os.path.join(os.curdir, path)
    words = [word.replace(PLACEHOLDER, path) for word in template]
    return replace(shared, against_command=shlex.join(words))


class Submission:
    """`caoli grade` makes one for each path that it is given."""

    def __init__(self, path: str, template: Sequence[str] | None, shared: Options) -> None:
        self.path = path
        self.template = template
        self.shared = shared
        self.options = options_for(path, template, shared)
        self.folder = places.own_folder(path)

    def why_absent(self) -> str:
        """A sentence if nothing is found by this path or name, or else none."""
        path = self.path
        if self.template is not None:
            words = (
                word.replace(PLACEHOLDER, path) for word in self.template if PLACEHOLDER in word
            )
            is_there = any(map(os.path.exists, [path, *words])) or places.is_a_name(path)
        elif places.is_a_name(path) and os.path.exists(f"{path}.py"):
            is_there = True
        elif os.path.isdir(path) and not os.path.exists(os.path.join(path, "__init__.py")):
            return f"{path} is a folder and no package: name its files, as in {self._its_files()}"
        else:
            is_there = os.path.exists(path) or (not loading.is_path(path) and _is_a_module(path))
        return "" if is_there else f"{path}: no such file"

    @property
    def may_be_known_to_its_program(self) -> bool:
        """Java finds a class, and `python -m` a module, where we would not look."""
        return self.template is not None and not GLOB.search(self.path)

    def own_cause(self, report: Report) -> str:
        """If it could not start, and the way out is by `grade`'s arguments, a sentence for that."""
        if report["claims"] or not report["problems"]:
            return ""
        if self.template and os.path.isdir(self.path) and not places.is_a_name(self.path):
            return f"{IS_A_FOLDER} {report['problems'][0]}"
        is_python = places.resolved(self.path).suffix in (".py", ".ipynb", ".sage")
        if self.template is None and os.path.isfile(self.path) and not is_python:
            return f"{self.path} is no .py file. For another language, give --command"
        return ""

    def _its_files(self) -> str:
        has_files = any(Path(self.path).glob("*.py"))
        return os.path.join(shlex.quote(self.path), "*.py" if has_files else "*/*.py")

    def for_its_author(self, report: Report) -> Report:
        """The report as if it were made in the submission's own folder, on another machine."""
        names = self._authors_paths() | self._authors_commands()
        # Each is replaced only as a whole path, or as the whole first folders of one.
        longest_first = sorted(names, key=len, reverse=True)
        choices = (re.escape(it) + ("" if it[-1] == "/" else r"(?![\w-])") for it in longest_first)
        pattern = re.compile(rf"(?<![\w./-])(?:{'|'.join(choices)})")

        def renamed(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: renamed(each) for key, each in value.items()}
            if isinstance(value, str):
                return pattern.sub(lambda found: names[found[0]], value)
            return value

        copy = deepcopy(report)
        copy["against"] = self._authors_options().target
        copy["command"] = renamed(report["command"])
        copy["problems"] = list(map(renamed, report["problems"]))
        for claim in copy["claims"]:
            claim["reason"] = renamed(claim["reason"])
            claim["failure"] = renamed(claim["failure"])
        return copy

    def _authors_options(self) -> Options:
        """The options by which its author would name the code, in its own folder."""
        path = os.path.basename(self.path) or os.curdir
        if os.path.exists(self.path) and not places.is_a_name(self.path):
            path = os.path.relpath(places.resolved(self.path), self.folder)
        template = self.template and list(map(_without_folders, self.template))
        return options_for(path, template, Options())

    def _authors_commands(self) -> dict[str, str]:
        """For each way in which a report names the code, the way that its author would."""
        teachers = options_for(self.path, self.template, Options())
        authors = self._authors_options()
        names = {shlex.join(teachers.arguments()): shlex.join(authors.arguments())}
        if self.template or os.sep in self.path:  # A bare name may be an ordinary word too.
            names[str(teachers.target)] = str(authors.target)
        return names

    def _authors_paths(self) -> dict[str, str]:
        """For each path of the teacher's machine, what stands for it. A later one wins."""
        own = self.folder
        above = own.parents[:-1]
        elsewhere = [Path.home(), *map(Path, (tempfile.gettempdir(), sys.prefix, blame.CAOLI))]
        names = {str(path): "…" for path in (*elsewhere, Path(sys.base_prefix), *above)}
        names |= {f"{Path.cwd()}/": "", sys.executable: "python", f"{own}/": "", str(own): "."}
        is_folder = os.path.isdir(self.path) and not places.is_a_name(self.path)
        given = self.path if is_folder else os.path.dirname(self.path)
        names |= {os.path.join(given, name): name for name in _entries(own)}
        names.pop(os.sep, None)
        # A message may have a path as Python writes a string, or as an address.
        as_strings = {repr(path)[1:-1]: name for path, name in names.items()}
        as_addresses = {f"file://{quote(os.fsencode(path))}": name for path, name in names.items()}
        # A snippet may import the code's package from a folder above its own.
        for_imports = {repr(str(folder)): repr(os.path.relpath(folder, own)) for folder in above}
        return names | as_strings | as_addresses | for_imports


def _entries(folder: Path) -> list[str]:
    return os.listdir(folder) if os.path.isdir(folder) and os.access(folder, os.R_OK) else []


def _without_folders(word: str) -> str:
    return os.path.basename(word) if os.path.isabs(word) else word


def _is_a_module(name: str) -> bool:
    """Whether `verify --against` might import it. Nothing is imported here."""
    top = name.partition(".")[0]
    is_here = os.path.exists(f"{top}.py") or os.path.isdir(top)
    return is_here or (top.isidentifier() and (top in sys.modules or bool(find_spec(top))))
