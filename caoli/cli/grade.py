"""`caoli grade`. It runs `caoli verify` on each submission, and judges nothing itself."""

import os
import secrets
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CaoLiError, FileError
from ..files.output import require_distinct, write_all
from ..harness import options as run_options
from ..harness import problems
from ..reports import marks
from ..reports.terminal import Terminal
from . import cores
from .common import declare_force
from .marks_file import MarksFile
from .report_files import ReportFiles, empty_report

if TYPE_CHECKING:
    from ..reports.records import Report

NOT_GRADED = "not graded: the run was stopped first, or has not finished"


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a submission: Python, unless --command is given")
    add("--command", metavar="TEMPLATE", help="for another language, as in --command 'java {}'")
    add("--csv", metavar="FILE", help="write the table as CSV; - is standard output")
    add("--update", action="store_true", help="with --csv: change only these submissions' rows")
    add(
        "--reports",
        metavar="DIR",
        help="write each submission's report here, as a page and as JSON",
    )
    run_options.declare_the_check(add)
    add(
        "--max-time",
        type=run_options.seconds,
        metavar="SECONDS",
        help="for the whole check of one submission (default: no limit)",
    )
    cores.declare_workers(parser, "submissions to check at once (default: one a core)")
    declare_force(parser)


def run(options: Namespace) -> int:
    """check a whole class, and print one table"""
    from .grading import Grading

    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    results = _Results(options)
    results.withdraw_earlier_marks()
    try:
        grading = Grading(results.submissions, options.max_time, results.record)
        grading.check_all(max(cores.workers(options.workers, len(options.files)), 1))
    except OSError as error:
        raise CaoLiError(problems.of_an_error(error)) from None
    finally:
        results.show()
    if grading.lacked_room:
        return 2
    return 0 if all(mark.has_passed for mark in results.marks) else 1


class _Results:
    """The table and the reports of one run. Making it refuses bad usage, and touches no file."""

    def __init__(self, options: Namespace) -> None:
        from ..harness import target
        from .class_reports import report_files
        from .submission import Submission

        self._shared = shared = run_options.Options.parsed(options)
        template = None if options.command is None else _words_of(options.command)
        self.submissions = [Submission(path, template, shared) for path in options.files]
        target.check_options(self.submissions[0].options)
        if options.update and options.csv is None:
            raise CaoLiError("--update needs --csv, to say which table")
        if all(submission.why_absent() for submission in self.submissions):
            raise CaoLiError(f"{self.submissions[0].why_absent()}. There is nothing to grade")
        self._csv = None
        self._files = [ReportFiles(None, None, options.force)] * len(self.submissions)
        with _new_folder(options.reports):
            if options.csv is not None:
                self._csv = MarksFile(options.csv, options.force, options.update, shared)
            if options.reports is not None:
                self._files = report_files(self.submissions, options.reports, options.force)
            self._outputs = [output for files in self._files for output in files.outputs]
            tables = self._csv.outputs if self._csv else []
            require_distinct([*self._outputs, *tables], options.files)
        verdicts = dict.fromkeys(shared.operations, "not-run")
        self.marks = [marks.Mark(path, verdicts, False, NOT_GRADED) for path in options.files]

    def withdraw_earlier_marks(self) -> None:
        """Rule 3 of a verdict: however the run ends, no submission of it has an earlier mark."""
        if self._csv:
            self._csv.save(self.marks)
        write_all({output: [] for output in self._outputs if not output.is_stream})
        for submission, files in zip(self.submissions, self._files):
            files.write(empty_report(submission.options, NOT_GRADED))

    def record(self, number: int, report: "Report", has_passed: bool) -> None:
        self.marks[number] = marks.mark_of(self.submissions[number].path, report, has_passed)
        self._files[number].write(report)
        if self._csv:
            self._csv.save(self.marks)

    def show(self) -> None:
        """The last step, also of an interrupted run."""
        shared = self._shared
        if self._csv and self._csv.output.is_stream:
            self._csv.write_stream(self.marks)
            if self._csv.output.descriptor == 1:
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


@contextmanager
def _new_folder(name: str | None) -> Iterator[None]:
    """Make the folder if it is named, since the table may be in it. A refusal removes it again."""
    folder = Path(name or os.curdir)
    missing = [each for each in (folder, *folder.parents) if not os.path.exists(each)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{name}: it cannot be made a folder: {error.strerror}") from None
    try:
        yield
    except CaoLiError:
        for each in missing:
            with suppress(OSError):
                each.rmdir()
        raise
