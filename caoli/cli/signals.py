"""Ending a command on Ctrl-C, SIGTERM, SIGHUP or SIGQUIT, with time for it to tidy up."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..files.output import INTERRUPTS

# After one signal, others are ignored for this long. `timeout` sends two within milliseconds, and
# the second must not cut short the report of what was done. xdist may take 10 s to stop a worker.
TIDYING_SECONDS = 15


@contextmanager
def as_one_interrupt() -> Iterator[None]:
    """Inside, each of the signals raises KeyboardInterrupt. One that is ignored stays so."""
    quiet_until = 0.0

    def interrupt(*_: object) -> None:
        nonlocal quiet_until
        if time.monotonic() >= quiet_until:
            quiet_until = time.monotonic() + TIDYING_SECONDS
            raise KeyboardInterrupt

    usual = (signal.SIG_DFL, signal.default_int_handler)
    caught = [each for each in INTERRUPTS if signal.getsignal(each) in usual]
    before = {each: signal.signal(each, interrupt) for each in caught}
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
