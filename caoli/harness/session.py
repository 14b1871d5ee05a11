"""Running the installed claims under pytest, sealed off from the folder that we are in."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from ..display import say, without_colours
from ..errors import CaoLiError
from ..implementations.process import SAFE_PATH_MARK
from ..reports.records import Report
from . import claims_package, own_claims, undocumented
from .controller.hooks import CONTROLLER, Controller

SEALED = [
    # Nothing of the user's is loaded, and nothing is left in their folder.
    *("--noconftest", "--disable-plugin-autoload"),
    *("-p", "no:cacheprovider", "-p", "no:faulthandler"),
    *("-p", "xdist", "-p", "hypothesispytest", "-p", "caoli.harness.plugin"),
    # Shards differ much in length, so a worker is given one at a time.
    *("--max-worker-restart=0", "--maxschedchunk=1"),
    # A worker that is stopped may get the interrupt in a finaliser, and would print a traceback.
    *("-W", "ignore::pytest.PytestUnraisableExceptionWarning"),
    *("-q", "-s", "--color=no", "--disable-warnings", "--caoli-no-ledger"),
]
MOST_WARNINGS = 20
Progress = Callable[[int, int], None]  # It is told how many shards are done, and of how many.


class _Observer:
    """A pytest plugin, through which `run` sees into the session."""

    def __init__(self, progress: Progress) -> None:
        self.controller: Controller | None = None
        self.is_interrupted = False
        self._progress = progress

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        config = session.config
        self.controller = config.pluginmanager.get_plugin(CONTROLLER)
        if config.option.keyword:
            # Selecting from no items makes a malformed -k fail here, and not in every worker.
            # It calls every plugin, and so would be unsafe in any session but this sealed one.
            config.hook.pytest_collection_modifyitems(session=session, config=config, items=[])

    def pytest_runtest_logfinish(self) -> None:
        if self.controller:
            ledger = self.controller.ledger
            self._progress(len(ledger.finished), ledger.total)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.is_interrupted = excinfo.type is KeyboardInterrupt  # xdist stops with a subclass.


def run(
    arguments: list[str],
    extra: list[str],
    progress: Progress = lambda done, total: None,
    plugins: Sequence[object] = (),
    claim_files: Sequence[str] = (),
) -> tuple[Report, int]:
    """The report, and the exit status of `caoli verify`. Raises CaoLiError if there is no report.

    `extra` has the user's own arguments for pytest. Only with those is pytest's output shown.
    """
    observer = _Observer(progress)
    warnings = own_claims.Warnings(claim_files)
    output = io.StringIO()
    errors = io.StringIO()
    with _sealed() as folder, redirect_stdout(output), redirect_stderr(errors):
        # A worker on another machine has the null device, and not our folder.
        has_gateways = any(argument.startswith("--tx") for argument in extra)
        config_file = os.devnull if has_gateways else folder / "pytest.ini"
        places = [f"--config-file={config_file}", f"--basetemp={folder / 'temporary'}"]
        places += (
            own_claims.arguments(claim_files) if claim_files else ["--pyargs", claims_package()]
        )
        everything = [*SEALED, *arguments, *places, *(extra or ["--tb=line"])]
        try:
            if claim_files:
                _require_claims(claim_files, places, warnings)
            status = pytest.main(everything, [observer, warnings, *plugins])
        except KeyboardInterrupt:  # It came outside the part of the session that pytest guards.
            observer.is_interrupted = True
            status = pytest.ExitCode.INTERRUPTED
    if extra:
        lines = output.getvalue().splitlines(keepends=True)
        sys.stderr.writelines(line for line in lines if not line.startswith("INTERNALERROR>"))
    for line in list(warnings.lines)[:MOST_WARNINGS]:
        say(f"warning: {line}")

    report = observer.controller.report if observer.controller else None
    if report is None:
        if observer.is_interrupted:
            raise KeyboardInterrupt
        raise CaoLiError(_why_no_report(status, output.getvalue(), errors.getvalue()))
    if observer.is_interrupted:
        return report, 130
    if status == pytest.ExitCode.USAGE_ERROR or (report["problems"] and not status):
        return report, 2
    return report, 1 if status else 0


def _require_claims(files: Sequence[str], places: list[str], warnings: own_claims.Warnings) -> None:
    """Raises CaoLiError if a file cannot be imported, has a mistake, or has no claim."""
    inspection = own_claims.Inspection(files)
    named = [f"--caoli-claims={file}" for file in files]
    observer = _Observer(lambda done, total: None)
    pytest.main([*SEALED, *named, *places, "--collect-only"], [inspection, observer, warnings])
    if observer.is_interrupted:
        raise KeyboardInterrupt
    if inspection.causes:
        raise CaoLiError(inspection.causes[0])
    for line in warnings.lines:  # As from a helper of the claims.
        if undocumented.ALWAYS_TRUE in line:
            raise CaoLiError(line)


def _why_no_report(status: int, output: str, errors: str) -> str:
    if status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        return "no claim was selected, so nothing was checked"
    # Under FORCE_COLOR, pytest colours a usage error whatever --color says.
    complaint = without_colours(errors).strip() or output.strip().rpartition("\n")[2]
    return complaint.removeprefix("ERROR: ").replace("INTERNALERROR>", "pytest stopped:")


@contextmanager
def _sealed() -> Iterator[Path]:
    """Yields a folder with an empty pytest.ini. It also takes what the run would leave about."""
    with TemporaryDirectory(prefix="caoli-") as folder, pytest.MonkeyPatch.context() as patch:
        for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
            patch.delenv(name, raising=False)
        # A local random.py must not load.
        patch.setenv("PYTHONSAFEPATH", os.environ.get("PYTHONSAFEPATH") or SAFE_PATH_MARK)
        patch.setenv("HYPOTHESIS_STORAGE_DIRECTORY", folder)
        Path(folder, "pytest.ini").touch()
        yield Path(folder)
