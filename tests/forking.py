"""`python -m MODULE` in a process of its own, without the second that its imports would take."""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["pytest", "hypothesis", "sympy", "caoli.harness.controller.hooks"])
SECONDS = 120


def _environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}


USUAL_ENVIRONMENT = _environment()


def run_module(module, *arguments, input=""):
    """As `subprocess.run` with text, which it is if a test has changed the environment."""
    arguments = list(map(str, arguments))
    if _environment() != USUAL_ENVIRONMENT:
        command = [sys.executable, "-P", "-m", module, *arguments]
        if module == "pytest":
            command[1] = "-B"
        return subprocess.run(command, input=input, capture_output=True, text=True, timeout=SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        streams[0].write_text(input)
        process = FORKS.Process(target=_run, args=(module, arguments, streams, dict(os.environ)))
        process.start()
        process.join(SECONDS)
        process.kill()
        out, err = (stream.read_text() for stream in streams[1:])
    return subprocess.CompletedProcess(arguments, process.exitcode, out, err)


def _run(module, arguments, streams, environment):
    from hypothesis.configuration import set_hypothesis_home_dir

    os.environ.clear()
    os.environ.update(environment)
    for descriptor, stream in enumerate(streams):
        os.dup2(os.open(stream, os.O_RDWR | os.O_CREAT), descriptor)
    sys.stdin = open(0)  # noqa: SIM115
    if module == "pytest":
        set_hypothesis_home_dir(os.path.abspath(".hypothesis"))
        sys.path.insert(0, os.getcwd())
        sys.dont_write_bytecode = True  # A test may write a new file within the same second.
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__", alter_sys=True)
