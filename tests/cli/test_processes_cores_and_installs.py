"""caoli is a good guest, and ordinary surroundings get ordinary behaviour."""

import os
import pty
import signal
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import pytest
from support import B, bound_that, eventually, has_ended, module

from caoli import CaoLiError
from caoli.cli import cores, simulate
from caoli.harness import session, target
from caoli.harness.options import Options
from caoli.implementations.host import blame
from caoli.implementations.process import Process, Surroundings

# Each starts a helper that has left the process group, and prints its id.
ESCAPES = """import os, subprocess, sys, time
print(os.getpid(), file=open("pids", "a"), flush=True)
wait = ["sh", "-c", "echo $$ >> pids; exec sleep 600"]
subprocess.Popen(wait, process_group=0, env={"PATH": "/bin:/usr/bin"})
subprocess.Popen(wait, start_new_session=True, env={"PATH": "/bin:/usr/bin"})
orphan = f"import subprocess; subprocess.Popen({wait}, start_new_session=True)"
subprocess.run([sys.executable, "-c", orphan])
time.sleep(600)
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")


@pytest.fixture
def helpers():
    """Waits for their ids. Any that a failing test leaves are ended, as is the code."""
    pids = []

    def helpers():
        eventually(lambda: Path("pids").exists() and len(Path("pids").read_text().split()) == 4)
        pids.extend(map(int, Path("pids").read_text().split()))
        return pids

    yield helpers
    for pid in pids:
        if not has_ended(pid):
            os.kill(pid, signal.SIGKILL)


@on_linux
def test_no_helper_outlives_the_code(helpers):
    process = Process([sys.executable, module(ESCAPES)], Surroundings.current())
    pids = helpers()
    process.close()
    eventually(lambda: all(map(has_ended, pids)))


@on_linux
def test_no_helper_outlives_a_caoli_that_is_killed(start, helpers):
    """With its whole process group, which the watchdog must therefore have left."""
    source = (
        "import sys, time; from caoli.implementations.process import Process, Surroundings; "
        "kept = Process([sys.executable, 'mine.py'], Surroundings.current()); time.sleep(600)"
    )
    module(ESCAPES)
    caoli = start([sys.executable, "-c", source])
    pids = helpers()
    os.killpg(caoli.pid, signal.SIGKILL)
    eventually(lambda: all(map(has_ended, pids)))


@pytest.fixture
def sixteen_cores(monkeypatch):
    for name in cores.VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(16), raising=False)
    monkeypatch.setattr(cores, "OWN_GROUPS", Path(module("0::/a/b\n4:cpu,cpuacct:/c", "cgroup")))
    monkeypatch.setattr(cores, "GROUPS", Path("groups"))


@pytest.mark.parametrize(
    ("variables", "files", "count"),
    [
        ({}, {"a/b/cpu.max": "max 100000"}, 16),
        ({"PYTEST_XDIST_AUTO_NUM_WORKERS": "3", "PYTHON_CPU_COUNT": "5"}, {}, 3),
        ({"PYTHON_CPU_COUNT": "5"}, {}, 5),
        ({"PYTHON_CPU_COUNT": "default"}, {"cpu.max": "150000 100000"}, 2),
        ({}, {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        (
            {},
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            1,
        ),
    ],
)
@pytest.mark.usefixtures("sixteen_cores")
def test_the_cores_follow_the_variables_and_the_quota(monkeypatch, variables, files, count):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    for name, content in files.items():
        module(content, f"groups/{name}")
    assert cores.usable_cores() == count


@pytest.mark.parametrize(("flag", "workers"), [("--seed=1", 4), ("--profile=deep", 16), ("-n9", 9)])
@pytest.mark.usefixtures("sixteen_cores")
def test_verify_starts_no_more_workers_than_the_work_can_use(caoli, monkeypatch, flag, workers):
    def refuse(arguments, *others, **keywords):
        raise CaoLiError(arguments[-1])

    monkeypatch.setattr(session, "run", refuse)
    assert caoli("verify", flag).err == f"caoli: -n={workers}\n"


@pytest.mark.usefixtures("sixteen_cores")
def test_simulate_starts_no_more_workers_than_it_can(monkeypatch):
    assert simulate._workers(Namespace(keys=600, workers=None)) == 3
    monkeypatch.setattr(sys, "platform", "win32")
    assert simulate._workers(Namespace(keys=10**6, workers=128)) == 61


def test_a_key_that_is_typed_is_shown_and_ends_at_one_ctrl_d():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "caoli", "attack", "-"]
    with subprocess.Popen(command, stdin=terminal, stdout=subprocess.PIPE, stderr=terminal) as run:
        try:
            os.write(screen, f"{B}\n\x04".encode())
            assert run.communicate(timeout=20)[0].startswith(b"p_1 = 1019")
        finally:
            run.kill()
    shown = os.read(screen, 10**4).decode()
    os.close(screen)
    os.close(terminal)
    assert shown.startswith(str(B))
    assert "Reading " not in shown.replace("Reading the key", "")


@pytest.mark.parametrize("first_line", ["#!/bin/sh", "#!/usr/bin/env sh"])
def test_windows_line_ends_are_named_as_the_cause(first_line):
    Path("mine.sh").write_bytes(f"{first_line}\r\nread line\r\n".encode())
    Path("mine.sh").chmod(0o755)
    with pytest.raises(CaoLiError, match=r"mine.sh has Windows line ends \(CRLF\)"):
        target.check(Options(against_command="./mine.sh"))


@pytest.mark.parametrize(
    ("file", "is_own"),
    [
        ("/home/ann/mine.py", True),
        ("/home/ann/lib/util.py", True),
        ("/elsewhere/util.py", True),
        ("/home/ann/.pyenv/lib/python3.11/fractions.py", False),
        ("/home/ann/.venv/lib/python3.11/site-packages/sympy/core.py", False),
    ],
)
def test_python_may_be_installed_below_the_authors_folder(monkeypatch, file, is_own):
    monkeypatch.setattr(blame, "STANDARD", Path("/home/ann/.pyenv/lib/python3.11"))
    assert blame.is_own(file, "/home/ann") == is_own
    assert blame.is_own("/v/site-packages/mine/util.py", "/v/site-packages/mine")


@pytest.mark.parametrize(
    ("sign", "advice"),
    [
        ("pipx_metadata.json", "pipx inject caoli numpy"),
        ("uv-receipt.toml", "uv tool install --with numpy "),
    ],
)
def test_the_advice_for_a_missing_package_needs_no_pip(monkeypatch, sign, advice):
    module("", f"caoli/{sign}")
    monkeypatch.setattr(sys, "prefix", "caoli")
    assert advice in blame.describe(ModuleNotFoundError("absent", name="numpy.linalg"), "")


@pytest.mark.skipif(sys.version_info < (3, 12), reason="coverage has one core here")
def test_claims_run_under_a_coverage_core_that_cannot_switch_contexts(monkeypatch):
    monkeypatch.setenv("COVERAGE_CORE", "sysmon")
    monkeypatch.setenv("PYTHONWARNINGS", "error,ignore:No data")
    verify = ["caoli", "verify", "-n0", "-k", "entry-bound and exhaustive", "--profile=quick"]
    against = [f"--against={bound_that('if d < 0: return 0')}", "--against-coverage"]
    command = [sys.executable, "-m", "coverage", "run", "--include=none", "-m", *verify, *against]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "mine.py: lines none" in done.stdout
