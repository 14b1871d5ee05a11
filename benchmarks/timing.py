"""What the benchmarks share. They print Markdown, and fail on a missed target."""

import os
import subprocess
import sys
import time
from collections.abc import Callable


def best_seconds(work: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(repeats))


def run_caoli(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak MB of its largest process."""
    command = [sys.executable, "-P", "-m", "caoli", *map(str, arguments)]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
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
