"""One call of FLINT, in a child process: it cannot be interrupted, and it aborts on a full disk."""

import faulthandler
import marshal
import os
import signal
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress


def split(composite: int, bits: int | None, seconds: float) -> Counter[int] | None:
    """Into primes, or into what a search for factors of `bits` bits gives. None if it fails."""
    from flint import fmpz  # Only now, as most keys never need it.

    def work() -> list[int]:
        number = fmpz(composite)
        pieces = number.factor_smooth(bits, proved=0) if bits else number.factor()
        return [int(piece) for piece, times in pieces for _ in range(times)]

    with suppress(OSError, EOFError):
        return Counter(marshal.loads(_apart(work, seconds)) if hasattr(os, "fork") else work())
    return None


def _apart(work: Callable[[], list[int]], seconds: float) -> bytes:
    """multiprocessing would refuse this in a pool's worker, and a new Python is slow to start."""
    reading, writing = os.pipe()
    with open(reading, "rb") as answer, open(writing, "wb") as outlet:
        with warnings.catch_warnings(action="ignore"):  # The child takes no other thread's lock.
            child = os.fork()
        if not child:
            try:
                _die_quietly_after(seconds)
                outlet.write(marshal.dumps(work()))
                outlet.flush()
            finally:
                os._exit(0)
        try:
            outlet.close()
            return answer.read()
        finally:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _die_quietly_after(seconds: float) -> None:
    import resource  # Like fork, it is not on Windows.

    faulthandler.disable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
