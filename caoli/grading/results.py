"""What a run of `caoli grade` writes and prints."""

import os
from argparse import Namespace
from contextlib import suppress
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


class Results:
    """cli/grade.py makes one from its flags. That refuses bad usage, and touches no file.

    It calls `begin`, has `record` told of each submission, and calls `end` however the run ends.
    """

    def __init__(self, options: Namespace) -> None:
        self._shared = shared = Options.parsed(options)
        template = None if options.command is None else _words_of(options.command)
        self.submissions = [Submission(path, template, shared) for path in options.files]
        target.check_options(self.submissions[0].options)
        if options.update and options.csv is None:
            raise CaoLiError("--update needs --csv, to say which table")
        # Until there is a sign of some submission, a typo must cost no earlier mark.
        self._has_a_sign = not all(each.why_absent() for each in self.submissions)
        may_be_known = any(each.may_be_known_to_its_program for each in self.submissions)
        if not (self._has_a_sign or may_be_known):
            raise self._nothing_to_grade()
        self._waiting: dict[int, Report] = {}  # The reports that came before such a sign.
        self._csv: MarksFile | None = None
        self._files = [ReportFiles(None, None, options.force)] * len(self.submissions)
        self._new_folders = _make_folder(options.reports)  # The table may be in it.
        try:
            self._choose_files(options)
        except CaoLiError:
            _remove(self._new_folders)
            raise
        self.marks = [marks.not_graded(path) for path in options.files]

    def _choose_files(self, options: Namespace) -> None:
        if options.csv is not None:
            self._csv = MarksFile(
                options.csv, options.files, options.force, options.update, self._shared
            )
        if options.reports is not None:
            self._files = report_files(self.submissions, options.reports, options.force)
        self._outputs = [output for files in self._files for output in files.outputs]
        require_distinct([*self._outputs, self._csv.output if self._csv else None], options.files)

    def begin(self) -> None:
        """Rule 3 of a verdict: however the run ends, no submission of it has an earlier mark."""
        if not self._has_a_sign:
            return
        if self._csv:
            self._csv.begin()
        write_all({output: [] for output in self._outputs if not output.is_stream})
        for submission, files in zip(self.submissions, self._files):
            files.write(empty_report(submission.options, marks.NOT_GRADED))

    def record(self, number: int, report: Report, has_passed: bool) -> None:
        submission = self.submissions[number]
        cause = submission.own_cause(report)
        self.marks[number] = marks.mark_of(submission.path, report, has_passed, cause)
        self._waiting[number] = report
        if not self._has_a_sign and report["claims"]:  # Its program has started.
            self._has_a_sign = True
            self.begin()
        while self._has_a_sign and self._waiting:
            number, report = self._waiting.popitem()
            if self._csv:
                self._csv.save(self.marks[number])
            self._files[number].write(report)

    def end(self) -> None:
        """Raises CaoLiError if no submission was found, or a mark could not be saved."""
        if not self._has_a_sign:
            _remove(self._new_folders)
            if len(self._waiting) == len(self.submissions):
                raise self._nothing_to_grade(self.marks[0].problem)
            return
        try:
            if self._csv:
                self._csv.end()
        finally:
            if not (self._csv and self._csv.output.descriptor == 1):
                self._print()

    def _print(self) -> None:
        shared = self._shared
        print(*marks.as_lines(self.marks, shared.selected, Terminal.of_standard_output()), sep="\n")
        passed = sum(mark.has_passed for mark in self.marks)
        limit = "" if shared.max_bits is None else f", with primes of up to {shared.max_bits} bits"
        print(f"\n{passed} of {len(self.marks)} passed{limit}. Seed {shared.seed}.")

    def _nothing_to_grade(self, problem: str = "") -> CaoLiError:
        cause = self.submissions[0].why_absent() + (f", and {problem}" if problem else "")
        return CaoLiError(f"{cause.rstrip('.')}. There is nothing to grade")


def _words_of(template: str) -> list[str]:
    words = split_words(template)
    if not any(PLACEHOLDER in word for word in words):
        raise CaoLiError("--command needs {} where each submission's path goes, as in 'java {}'")
    return words if PLACEHOLDER in words[0] else split_command(template)


def _make_folder(name: str | None) -> list[Path]:
    """Returns the folders that were made for it, innermost first."""
    folder = Path(name or os.curdir)
    missing = [each for each in (folder, *folder.parents) if not os.path.exists(each)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{name}: it cannot be made a folder: {error.strerror}") from None
    return missing


def _remove(folders: list[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
