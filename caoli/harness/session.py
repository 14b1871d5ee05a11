"""Running the installed claims under pytest, sealed off from the folder that we are in."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout

import pytest

from ..errors import CaoLiError
from . import claims_package
from .ledger import Record
from .plugin import RECORD, Controller
from .process import SAFE_PATH_MARK

SEALED = [
    *(f"--config-file={os.devnull}", "--noconftest", "--disable-plugin-autoload"),
    *("-p", "xdist", "-p", "caoli.harness.plugin", "-p", "no:cacheprovider"),
    *("--assert=plain", "--max-worker-restart=0", "--maxschedchunk=1", "-q", "--disable-warnings"),
    *("--no-ledger", "-s", "--pyargs", claims_package()),
]


class _Observer:
    controller: Controller | None = None
    interrupted = False

    def __init__(self, update: Callable[[int, int], None]) -> None:
        self._update = update

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self.controller = session.config.pluginmanager.get_plugin(RECORD)

    def pytest_runtest_logfinish(self) -> None:
        if self.controller:
            self._update(self.controller.ledger.finished, self.controller.ledger.total)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.interrupted = excinfo.type is KeyboardInterrupt  # xdist stops with a subclass.


def run(
    arguments: list[str], extra: list[str], update: Callable[[int, int], None]
) -> tuple[Record, int]:
    """The report and the exit status. Pytest's own output is shown only with `extra` arguments."""
    observer, said, errors = _Observer(update), io.StringIO(), io.StringIO()
    with _sealed_environment(), redirect_stdout(said), redirect_stderr(errors):
        status = pytest.main([*SEALED, *arguments, *extra], [observer])
    if extra:
        lines = said.getvalue().splitlines(keepends=True)
        sys.stderr.writelines(line for line in lines if not line.startswith("INTERNALERROR>"))
    report = observer.controller and observer.controller.report
    if report:
        if observer.interrupted:
            return report, 130
        return report, 2 if status == pytest.ExitCode.USAGE_ERROR else int(status != 0)
    if observer.interrupted:
        raise KeyboardInterrupt
    if status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        raise CaoLiError("no claim was selected, so nothing was checked")
    complaint = errors.getvalue().strip() or said.getvalue().strip().rpartition("\n")[2]
    raise CaoLiError(complaint.removeprefix("ERROR: ").replace("INTERNALERROR>", "pytest stopped:"))


@contextmanager
def _sealed_environment() -> Iterator[None]:
    before = dict(os.environ)
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
        os.environ.pop(name, None)
    os.environ.setdefault("PYTHONSAFEPATH", SAFE_PATH_MARK)  # A local random.py must not load.
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
