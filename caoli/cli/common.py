"""What the commands share: progress on a terminal, and the options for output."""

import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import TypeVar

from ..display import printable
from ..validation import before_test

T = TypeVar("T")
SLOW_TEST_BITS = 4096


def declare_force(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace files that exist")


def declare_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="default: standard output"
    )
    declare_force(parser)


@contextmanager
def progress(label: str) -> Iterator[Callable[..., None]]:
    """Yields update(done, total), which may take a new label too. Until then, the bar pulses."""
    if not sys.stderr.isatty():
        yield lambda done, total, label=label: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    # A label may have a file's name, which is no markup.
    words = TextColumn("{task.description}", markup=False)
    columns = (words, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(
        *columns,
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task(label, total=None)
        # Drawing the bar takes a thread, which GMP and FLINT hold up while they work.
        due = 0.0

        def update(done: int, total: int, label: str = label) -> None:
            nonlocal due
            if refresh := time.monotonic() > due:
                due = time.monotonic() + 0.1
            bar.update(
                task, completed=done, total=total, description=printable(label), refresh=refresh
            )

        def before_a_test(bits: int) -> None:
            if bits > SLOW_TEST_BITS:
                testing = f"{label}: primality test {next(tests)}, of {bits:,} bits"
                bar.update(task, description=testing, refresh=True)

        tests = count(1)
        watching = before_test.set(before_a_test)
        try:
            bar.refresh()
            yield update
        finally:
            before_test.reset(watching)


def track(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    with progress(label) as update:
        for done, item in enumerate(items, 1):
            yield item
            update(done, total)
