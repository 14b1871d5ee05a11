"""One submission of `caoli grade`'s, and the run of `caoli verify` that checks it."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Container, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ..files.private_view import PrivateView
from ..harness.options import Options
from ..implementations.family import Family
from ..reports.records import Report
from .report_files import UNFINISHED, empty_report

PLACEHOLDER = "{}"
VERIFY = (sys.executable, "-P", "-m", "caoli", "verify")


def options_for(path: str, template: Sequence[str] | None, shared: Options) -> Options:
    """Those that check this submission. `template` has the words of --command."""
    if template is None:
        return replace(shared, against=path)
    # A program would take -x.js for an option, and would be sought on PATH if it had no folder.
    if path.startswith(("-", "@")) or (template[0] == PLACEHOLDER and os.sep not in path):
        path = os.path.join(os.curdir, path)
    words = [word.replace(PLACEHOLDER, path) for word in template]
    return replace(shared, against_command=shlex.join(words))


class Check:
    """A run of `caoli verify` in progress. `caoli grade` waits until it is over, and closes it.

    It runs one copy of the code, in a private view of the folders. So its report depends neither on
    the number of cores nor on what the rest of the class does meanwhile.
    """

    def __init__(
        self, path: str, template: Sequence[str] | None, shared: Options, hidden: Container[Path]
    ) -> None:
        self._options = options_for(path, template, shared)
        with ExitStack() as stack:
            temporary = TemporaryDirectory(prefix="caoli-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(temporary)).resolve()
            self._view = view = PrivateView(folder / "view", path, hidden)
            self._json = folder / "report.json"
            self._errors = folder / "errors"
            (folder / "tmp").mkdir()
            arguments = options_for(view.submission, template, shared).arguments()
            with self._errors.open("wb") as errors:
                self._family = Family(
                    [*VERIFY, *arguments, "-n0", f"--json={self._json}"],
                    view.folder,
                    {**os.environ, "PWD": view.folder, "TMPDIR": str(folder / "tmp")},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=errors,
                )
            stack.callback(self._family.end)
            self.close = stack.pop_all().close

    @property
    def status(self) -> int | None:
        """That of `caoli verify`, once it has ended."""
        return self._family.child.poll()

    def report(self) -> Report:
        """With the true paths, in place of those in the view."""
        with suppress(OSError, ValueError):
            root = json.dumps(str(self._view.root)).strip('"')
            report: Report = json.loads(self._json.read_text().replace(root, ""))
            if report["problems"] != [UNFINISHED]:
                return report
        return empty_report(self._options, self._why_no_report())

    def _why_no_report(self) -> str:
        status = self.status or 0
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        said = ""
        with suppress(OSError):
            said = self._errors.read_text(errors="replace").strip().rpartition("\n")[2]
        return f"its check {ending} before it could report. {said}".strip()
