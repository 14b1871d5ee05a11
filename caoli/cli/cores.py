"""How many processes to run at once."""

import os
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..harness.options import whole_number

# xdist's own variable comes first, and then Python's, which is read here for any version.
VARIABLES = ("PYTEST_XDIST_AUTO_NUM_WORKERS", "PYTHON_CPU_COUNT")
OWN_GROUPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")


def declare_workers(parser: ArgumentParser, words: str) -> None:
    def count(text: str) -> int | None:
        return None if text == "auto" else whole_number(0)(text)

    parser.add_argument("-n", dest="workers", type=count, metavar="WORKERS", help=words)


def workers(given: int | None, most_useful: int) -> int:
    """What -n says. Or else one for each usable core, but no more than the work can use."""
    return min(usable_cores(), most_useful) if given is None else given


def usable_cores() -> int:
    for name in VARIABLES:
        with suppress(ValueError):  # Such as PYTHON_CPU_COUNT=default.
            return max(int(os.environ.get(name, "")), 1)
    if hasattr(os, "sched_getaffinity"):
        return min([len(os.sched_getaffinity(0)), *_quotas()])
    return os.cpu_count() or 1


def _quotas() -> Iterator[int]:
    """The cores that each of our control groups allows, such as a container's, rounded up."""
    for folder in _group_folders():
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # Versions 2 and 1.
            # "150000 100000" is a core and a half. No limit is written as "max" or as -1.
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0:
                    yield -(-quota // period)


def _group_folders() -> Iterator[Path]:
    """A quota on any group above ours binds us too."""
    with suppress(OSError, ValueError):
        for line in OWN_GROUPS.read_text().splitlines():  # 0::/user.slice or 4:cpu,cpuacct:/docker
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (GROUPS / controllers / each for each in (group, *group.parents))
