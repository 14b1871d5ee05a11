"""The run of `caoli verify` that checks one submission of `caoli grade`'s."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence, Set
from contextlib import ExitStack, suppress
from pathlib import Path

from ..harness.report_files import UNFINISHED, empty_report
from ..implementations.family import Family
from ..reports.records import Report
from . import places
from .private_view import PrivateView
from .submission import Submission, options_for
from .survey import Listings, Survey

VERIFY = (sys.executable, "-P", "-m", "caoli", "verify")
SECONDS_TO_REPORT = 10  # For a check that has been told to stop.
# A socket's path has at most 104 bytes, and multiprocessing makes one 32 bytes below TMPDIR.
LONGEST_TMPDIR = 60


class VerifyRun:
    """A run of `caoli verify` in progress. `caoli grade` waits until it is over, and closes it.

    It runs one copy of the code, in a private view of the folders. So its report depends neither on
    the number of cores nor on what the rest of the class does meanwhile. Raises OSError if it
    cannot be started.
    """

    def __init__(
        self,
        submission: Submission,
        surveys: Sequence[Survey],
        listings: Listings,
        hidden: Set[Path],
    ) -> None:
        self._submission = submission
        self._max_time: float | None = None  # The --max-time that has stopped it, if any.
        self.met_a_full_folder = False  # Whether the temporary folder was full while it ran.
        with ExitStack() as stack:
            folder = places.resolved(stack.enter_context(_temporary("caoli-")))
            scratch = stack.enter_context(_temporary("", _short_temporary_folder()))
            view = PrivateView(folder / "view", submission.path, surveys, listings, hidden)
            self._root = view.root
            self._json = folder / "report.json"
            self._errors = folder / "errors"
            options = options_for(view.submission, submission.template, submission.shared)
            with self._errors.open("wb") as errors:
                self._family = Family(
                    [*VERIFY, *options.arguments(), "-n0", f"--json={self._json}"],
                    str(view.folder),
                    {**os.environ, "PWD": str(view.folder), "TMPDIR": scratch},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=errors,
                )
            stack.callback(self._family.end)
            self._began = time.monotonic()
            self.close = stack.pop_all().close

    @property
    def status(self) -> int | None:
        """The exit status of `caoli verify`, once it has ended."""
        return self._family.child.poll()

    def stop_after(self, max_time: float) -> None:
        """If its time is up, interrupt it, so that it reports what it has found."""
        late = time.monotonic() - self._began - max_time
        if late > 0 and self._max_time is None and self.status is None:
            self._max_time = max_time
            self._family.child.terminate()
        elif late > SECONDS_TO_REPORT:
            self._family.child.kill()

    def report(self) -> Report:
        report = self._written_report()
        if self._max_time is None or self.status == 0:
            return report or empty_report(self._submission.options, self._why_no_report())
        stopped = f"its check was stopped after {self._max_time:g} s, by --max-time"
        if report is None:
            return empty_report(self._submission.options, stopped)
        report["problems"] = [stopped, *report["problems"]]
        report["complete"] = False
        return report

    def _written_report(self) -> Report | None:
        """With the true paths, in place of those in the view."""
        with suppress(OSError, ValueError):
            root = json.dumps(str(self._root)).strip('"')
            report: Report = json.loads(self._json.read_text().replace(root, ""))
            if report["problems"] != [UNFINISHED]:
                return report
        return None

    def _why_no_report(self) -> str:
        status = self.status or 0
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        said = ""
        with suppress(OSError):
            said = self._errors.read_text(errors="replace").strip().rpartition("\n")[2]
        return f"its check {ending} before it could report. {said}".strip()


def _temporary(prefix: str, parent: str | None = None) -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=prefix, dir=parent, ignore_cleanup_errors=True)


def _short_temporary_folder() -> str:
    usual = tempfile.gettempdir()
    is_long = len(os.fsencode(usual)) > LONGEST_TMPDIR
    return "/tmp" if is_long and os.access("/tmp", os.W_OK) else usual
