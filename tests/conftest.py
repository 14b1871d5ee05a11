import gc
import io
import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pytest
from forking import run_module
from hypothesis import settings

from caoli.cli import OBJECTS_BETWEEN_COLLECTIONS, main
from caoli.implementations import process

gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)  # As the command does.
settings.register_profile("tests", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("tests")


class Result(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def json(self):
        return json.loads(self.data)


@pytest.fixture(autouse=True, scope="session")
def signals_are_heard():
    """A background job or nohup ignores these, and so would every command that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    """Start a command in a process group of its own, which ends with the test however that ends."""
    with ExitStack() as stack:

        def start(command):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            run = stack.enter_context(subprocess.Popen(command, process_group=0, **pipes))
            stack.callback(lambda: run.poll() is None and os.killpg(run.pid, signal.SIGKILL))
            return run

        yield start


@pytest.fixture
def quick_starts(monkeypatch):
    """For a program that never answers, on whose start we would otherwise wait for 10 s."""
    monkeypatch.setattr(process, "LEAST_START_SECONDS", 0.5)


@pytest.fixture
def caoli(capsysbinary, monkeypatch, tmp_path_factory):
    """Run a command in this process."""

    def run(*arguments, stdin=b""):
        source = tmp_path_factory.mktemp("stdin") / "data"
        source.write_bytes(stdin)
        with source.open("rb") as file:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(file))
            try:
                status = main(list(map(str, arguments)))
            except SystemExit as usage:
                status = usage.code
        out, err = capsysbinary.readouterr()
        return Result(status, out, err.decode())

    return run


@pytest.fixture
def verify():
    """Run `caoli verify` on the quick profile, in a process of its own."""

    def run(*arguments):
        done = run_module("caoli", "verify", "--profile=quick", "--seed=1", *arguments)
        assert "Traceback" not in done.stderr
        return Result(done.returncode, done.stdout.encode(), done.stderr)

    return run


@pytest.fixture
def verify_here(caoli):
    """As `verify`, but in this process and with no workers, which saves two seconds."""
    return partial(caoli, "verify", "--profile=quick", "--seed=1", "-n0")


@pytest.fixture
def suite():
    """Run plain pytest, with the plugin, on a file of one's own."""

    def run(source, *arguments):
        Path("test_mine.py").write_text(source)
        plugins = [
            "--disable-plugin-autoload",
            "-p",
            "hypothesispytest",
            "-p",
            "caoli.harness.plugin",
        ]
        options = [*plugins, "--caoli-profile=quick", *arguments]
        return run_module("pytest", *options, input="p case.n\nq\n")

    return run
