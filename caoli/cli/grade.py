"""`caoli grade`. It runs `caoli verify` on each submission, and judges nothing itself."""

import os
import re
import secrets
import sys
import time
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CaoLiError, FileError
from ..files.output import Output, require_distinct, write_all
from ..harness import options as run_options
from ..harness import problems
from ..reports import marks
from ..reports.terminal import Terminal
from . import cores
from .common import declare_force, progress
from .report_files import ReportFiles, empty_report

if TYPE_CHECKING:
    from ..reports.records import Report

NOT_GRADED = "not graded: the run was stopped first, or has not finished"
POLL_SECONDS = 0.02
LONGEST_NAME = 60  # Of a report's file, in characters. Each may take four bytes.


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a submission: Python, unless --command is given")
    add("--command", metavar="TEMPLATE", help="for another language, as in --command 'java {}'")
    add("--csv", metavar="FILE", help="write the table as CSV; - is standard output")
    add(
        "--reports",
        metavar="DIR",
        help="write each submission's report here, as a page and as JSON",
    )
    run_options.declare_the_check(add)
    cores.declare_workers(parser, "submissions to check at once (default: one a core)")
    declare_force(parser)


def run(options: Namespace) -> int:
    """check a whole class, and print one table"""
    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    grading = _Grading(options)
    grading.withdraw_earlier_marks()
    try:
        grading.check_all(max(cores.workers(options.workers, len(options.files)), 1))
    finally:
        grading.show()
    return 0 if all(mark.has_passed for mark in grading.marks) else 1


class _Grading:
    """One run of `caoli grade`. Making it refuses bad usage, before any file is touched."""

    def __init__(self, options: Namespace) -> None:
        from ..harness import target
        from .submission import options_for

        self._paths: list[str] = options.files
        self._shared = run_options.Options.parsed(options)
        self._template = None if options.command is None else _words_of(options.command)
        self._options = [options_for(path, self._template, self._shared) for path in self._paths]
        target.check_options(self._options[0])
        self._csv = None
        if options.csv is not None:
            self._csv = Output(options.csv, options.force, is_earlier=marks.is_csv)
        self._files = _report_files(self._paths, options.reports, options.force)
        self._outputs = [output for files in self._files for output in files.outputs]
        self._outputs += filter(None, [self._csv])
        require_distinct(self._outputs, self._paths)
        self.marks: list[marks.Mark] = []

    def withdraw_earlier_marks(self) -> None:
        """Rule 3 of a verdict, for a class: however the run ends, no earlier mark is left."""
        write_all({output: [] for output in self._outputs if not output.is_stream})
        for path, options, files in zip(self._paths, self._options, self._files):
            report = empty_report(options, NOT_GRADED)
            files.write(report)
            self.marks.append(marks.mark_of(path, report, has_passed=False))
        self._save_table()

    def check_all(self, at_once: int) -> None:
        from .submission import Check

        hiding = _hiding_a_library(self._paths)
        waiting = deque(enumerate(self._paths))
        running: dict[int, Check] = {}
        try:
            with progress("Grading") as update:
                while waiting or running:
                    while waiting and len(running) < at_once:
                        number, path = waiting.popleft()
                        hidden = hiding - {_place_of(path)}
                        running[number] = Check(path, self._template, self._shared, hidden)
                    time.sleep(POLL_SECONDS)
                    for number, check in list(running.items()):
                        if check.status is not None:
                            self._record(number, check.report(), has_passed=check.status == 0)
                            running.pop(number).close()
                    update(len(self._paths) - len(waiting) - len(running), len(self._paths))
        except OSError as error:
            raise CaoLiError(problems.of_an_error(error)) from None
        finally:
            for check in running.values():
                check.close()

    def _record(self, number: int, report: "Report", has_passed: bool) -> None:
        self.marks[number] = marks.mark_of(self._paths[number], report, has_passed)
        self._files[number].write(report)
        self._save_table()

    def _save_table(self) -> None:
        if self._csv and not self._csv.is_stream:
            self._csv.write([marks.as_csv(self.marks, self._shared.operations)])

    def show(self) -> None:
        """The last step, also of an interrupted run. A stream can be written only once, so now."""
        shared = self._shared
        if self._csv:
            table = marks.as_csv(self.marks, shared.operations)
            # A terminal would be shown each carriage return as \r.
            is_shown = self._csv.descriptor == 1 and sys.stdout.isatty()
            self._csv.write([table.replace(b"\r\n", b"\n") if is_shown else table])
            if self._csv.descriptor == 1:
                return
        print(*marks.as_lines(self.marks, shared.selected, Terminal.of_standard_output()), sep="\n")
        passed = sum(mark.has_passed for mark in self.marks)
        limit = "" if shared.max_bits is None else f", with primes of up to {shared.max_bits} bits"
        print(f"\n{passed} of {len(self.marks)} passed{limit}. Seed {shared.seed}.")


def _words_of(template: str) -> list[str]:
    from ..implementations.external import split_command, split_words
    from .submission import PLACEHOLDER

    words = split_words(template)
    if not any(PLACEHOLDER in word for word in words):
        raise CaoLiError("--command needs {} where each submission's path goes, as in 'java {}'")
    return words if PLACEHOLDER in words[0] else split_command(template)


def _report_files(paths: Sequence[str], folder: str | None, force: bool) -> list[ReportFiles]:
    """class/ann/rsa.py gets class-ann-rsa.py.html. A name that is taken gets a number too."""
    if folder is None:
        return [ReportFiles(None, None, force) for _ in paths]
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{folder}: it cannot be made a folder: {error.strerror}") from None
    files = []
    taken = set()
    for path in paths:
        # Nothing in the name may lead to another folder, or trouble a shell or a link.
        stem = re.sub(r"[^\w.]+", "-", path)[-LONGEST_NAME:].strip(".-") or "submission"
        name = stem
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.casefold())
        start = os.path.join(folder, name)
        files.append(ReportFiles(f"{start}.json", f"{start}.html", force))
    return files


def _hiding_a_library(paths: Sequence[str]) -> set[Path]:
    """A submission named random.py would take that module's place for all of its neighbours."""

    def is_library(name: str) -> bool:
        is_known = name in sys.modules or name in sys.stdlib_module_names
        spec = find_spec(name) if name.isidentifier() and not is_known else None
        return is_known or (spec is not None and "-packages" in str(spec.origin))

    return {_place_of(path) for path in paths if is_library(Path(path).stem)}


def _place_of(path: str) -> Path:
    """Its entry in its real folder."""
    return Path(os.path.realpath(Path(path).parent), Path(path).name)
