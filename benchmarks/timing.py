"""What the benchmarks share. They print Markdown, and fail on a missed target."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAST_RELEASE = "931db65"  # Version 1.5.0.


@cache
def release() -> str:
    """A folder from which the last release can be imported, taken from git."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    command = ["git", "archive", LAST_RELEASE, "caoli", "properties"]
    archive = subprocess.check_output(command, cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    Path(folder, "properties").rename(Path(folder, "caoli", "properties"))
    return folder


def best_seconds(work: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(repeats))


def run_caoli(*arguments: object, source: str = "", status: int = 0) -> tuple[float, float]:
    """Seconds, and the peak MB of its largest process."""
    command = [sys.executable, "-P", "-m", "caoli", *map(str, arguments)]
    began = time.perf_counter()
    environment = {**os.environ, "PYTHONPATH": source} if source else None
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment
    )
    _, ending, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(ending)
    if process.returncode != status:
        raise SystemExit(f"{command} exited with status {process.returncode}")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 977)


def header(*names: str) -> None:
    print()
    row(*names)
    print("|" + "--:|" * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(figure, cells)) + " |", flush=True)


def figure(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"


def finish(targets: dict[str, bool]) -> None:
    print()
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    raise SystemExit(not all(targets.values()))
