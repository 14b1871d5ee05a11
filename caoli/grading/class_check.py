"""Checking the submissions of `caoli grade`, several at once and each in a view of its own."""

import os
import shutil
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path

from ..display import say
from ..harness import problems
from ..harness.report_files import empty_report
from ..reports.records import Report
from . import places, survey
from .submission import Submission
from .survey import Listings, Survey
from .verify_run import VerifyRun

POLL_SECONDS = 0.02
FULL_BELOW = 2**18  # Bytes that are free. With less, a check cannot write its own report.
Record = Callable[[int, Report, bool], None]  # It is told which, its report, and if it has passed.


class ClassCheck:
    """`caoli grade` makes one, which names what will be shared, and then has it check them all."""

    def __init__(
        self, submissions: Sequence[Submission], max_time: float | None, record: Record
    ) -> None:
        self.lacked_room = False  # Whether that has cost any submission its mark.
        self._submissions = submissions
        self._max_time = max_time
        self._record = record
        self._finished = 0
        self._hiding = _hiding_a_library(each.path for each in submissions)
        self._listings = Listings()
        folders = dict.fromkeys([Path.cwd(), *(each.folder for each in submissions)])
        self._surveys = {it: Survey(it, self._listings) for it in folders if os.path.isdir(it)}
        shared = (path for each in self._surveys.values() for path in each.shared)
        for line in survey.names_of(shared):
            say(f"not copied, so the submissions share these and can change them: {line}")

    def run(self, at_once: int, progress: Callable[[int, int, str], None]) -> None:
        """One that lacked room beside others is checked again alone: they may have taken it."""
        self._update = progress
        crowded_out = self._check(range(len(self._submissions)), at_once)
        self._check(crowded_out, at_once=1)

    def _check(self, numbers: Iterable[int], at_once: int) -> list[int]:
        waiting = deque(numbers)
        running: dict[int, VerifyRun] = {}
        crowded_out = []

        def lacks_room(number: int, cause: str) -> None:
            if at_once > 1:
                crowded_out.append(number)
                return
            self.lacked_room = True
            say(f"{self._submissions[number].path} was not graded: {cause}")
            self._finish_without_a_check(number, f"not graded: {cause}")

        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    number = waiting.popleft()
                    try:
                        running |= self._start(number)
                    except OSError as error:
                        lacks_room(number, _why_no_view(error))
                self._wait_for_a_moment(running)
                for number, check in list(running.items()):
                    if check.status is None:
                        continue
                    if check.status and check.met_a_full_folder:
                        lacks_room(number, f"the temporary folder was full. {problems.MAKE_ROOM}")
                    else:
                        self._finish(number, check.report(), has_passed=check.status == 0)
                    running.pop(number).close()
        finally:
            for check in running.values():
                check.close()
        return crowded_out

    def _start(self, number: int) -> dict[int, VerifyRun]:
        """Its check, unless there is nothing to run. A program may know a name that is no file."""
        submission = self._submissions[number]
        if submission.template is None and (cause := submission.why_absent()):
            self._finish_without_a_check(number, cause)
            return {}
        folders = dict.fromkeys([Path.cwd(), submission.folder])
        surveys = [self._surveys[folder] for folder in folders if folder in self._surveys]
        hidden = self._hiding - {places.place_of(submission.path), places.resolved(submission.path)}
        return {number: VerifyRun(submission, surveys, self._listings, hidden)}

    def _wait_for_a_moment(self, running: dict[int, VerifyRun]) -> None:
        names = ", ".join(self._submissions[number].path for number in running)
        self._update(self._finished, len(self._submissions), f"Grading {names}")
        time.sleep(POLL_SECONDS)
        is_full = shutil.disk_usage(tempfile.gettempdir()).free < FULL_BELOW
        for check in running.values():
            check.met_a_full_folder |= is_full
            if self._max_time is not None:
                check.stop_after(self._max_time)

    def _finish_without_a_check(self, number: int, problem: str) -> None:
        self._finish(number, empty_report(self._submissions[number].options, problem), False)

    def _finish(self, number: int, report: Report, has_passed: bool) -> None:
        self._finished += 1
        self._record(number, report, has_passed)


def _why_no_view(error: OSError) -> str:
    cause = f"its copy of the folders could not be made, or run in: {error.strerror or error}"
    return f"{cause}. {problems.MAKE_ROOM}" if error.errno in problems.NO_ROOM else cause


def _hiding_a_library(paths: Iterable[str]) -> set[Path]:
    """A submission named random.py would take that module's place for all of its neighbours."""

    def is_library(name: str) -> bool:
        is_known = name in sys.modules or name in sys.stdlib_module_names
        spec = find_spec(name) if name.isidentifier() and not is_known else None
        return is_known or (spec is not None and "-packages" in str(spec.origin))

    return {places.place_of(path) for path in paths if is_library(Path(path).stem)}
