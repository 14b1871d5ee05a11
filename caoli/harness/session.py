"""Running the installed claims under pytest, sealed off from the folder that we are in."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from ..errors import CaoLiError
from ..implementations.process import SAFE_PATH_MARK
from ..reports.records import Report
from . import claims_package
from .controller import CONTROLLER, Controller

SEALED = [
    *(
        "--noconftest",
        "--disable-plugin-autoload",
        "-p",
        "no:cacheprovider",
        "-p",
        "no:faulthandler",
    ),
    *("-p", "xdist", "-p", "hypothesispytest", "-p", "caoli.harness.plugin"),
    *("--max-worker-restart=0", "--maxschedchunk=1", "-q", "--disable-warnings"),
    *("--caoli-no-ledger", "-s", "--pyargs", claims_package()),
]


class _Observer:
    controller: Controller | None = None
    interrupted = False

    def __init__(self, update: Callable[[int, int], None]) -> None:
        self._update = update

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self.controller = session.config.pluginmanager.get_plugin(CONTROLLER)

    def pytest_runtest_logfinish(self) -> None:
        if self.controller:
            self._update(len(self.controller.ledger.finished), self.controller.ledger.total)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.interrupted = excinfo.type is KeyboardInterrupt  # xdist stops with a subclass.


def run(
    arguments: list[str],
    extra: list[str],
    update: Callable[[int, int], None] = lambda done, total: None,
    plugins: Sequence[object] = (),
) -> tuple[Report, int]:
    """The report and the exit status. Pytest's own output is shown only with `extra` arguments."""
    observer, said, errors = _Observer(update), io.StringIO(), io.StringIO()
    with _sealed() as folder, redirect_stdout(said), redirect_stderr(errors):
        own = [f"--config-file={folder / 'pytest.ini'}", f"--basetemp={folder / 'temporary'}"]
        if any(argument.startswith("--tx") for argument in extra):
            own[0] = f"--config-file={os.devnull}"  # The one empty file that every machine has.
        own += extra or ["--tb=line"]
        status = pytest.main([*SEALED, *arguments, *own], [observer, *plugins])
    if extra:
        lines = said.getvalue().splitlines(keepends=True)
        sys.stderr.writelines(line for line in lines if not line.startswith("INTERNALERROR>"))
    report = observer.controller and observer.controller.report
    if report:
        if observer.interrupted:
            return report, 130
        if status == pytest.ExitCode.USAGE_ERROR or (report["problems"] and not status):
            return report, 2
        return report, int(status != 0)
    if observer.interrupted:
        raise KeyboardInterrupt
    if status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        raise CaoLiError("no claim was selected, so nothing was checked")
    complaint = errors.getvalue().strip() or said.getvalue().strip().rpartition("\n")[2]
    raise CaoLiError(complaint.removeprefix("ERROR: ").replace("INTERNALERROR>", "pytest stopped:"))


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
