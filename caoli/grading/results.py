"""What a run of `caoli grade` writes and prints."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import CaoLiError, FileError
from ..files.output import require_distinct, write_all
from ..harness import target
from ..harness.options import Options
from ..harness.report_files import ReportFiles, empty_report
from ..implementations.external import split_command, split_words
from ..reports.records import Report
from ..reports.terminal import Terminal
from . import marks
from .marks_file import MarksFile
from .report_names import report_files
from .submission import PLACEHOLDER, Submission

NOT_GRADED = "not graded: the run was stopped first, or has not finished"


class Results:
    """cli/grade.py makes one from its flags. That refuses bad usage, and touches no file."""

    def __init__(self, options: Namespace) -> None:
        self._shared = shared = Options.parsed(options)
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

    def record(self, number: int, report: Report, has_passed: bool) -> None:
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
