"""Words for what can go wrong on our side of a run. The ledger keeps it out of every verdict."""

import errno
import sys

from ..errors import CaoLiError
from ..implementations.protocol import CannotWrite


class Fatal(str):
    """The sentence of a problem whose exit status is 2: the run cannot be done as it is."""


ASSERTIONS_OFF = Fatal(
    "assertions are switched off by -O or PYTHONOPTIMIZE, so nothing can be checked"
)
NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
NO_MORE = (errno.EMFILE, errno.ENFILE, errno.EAGAIN)  # Of open files, or of processes.
# With less, a process stops in many ways that do not name memory: a library or a thread fails.
AMPLE_MEMORY = 2**29
# With less, no run can finish, and a worker whose thread fails to start would never end.
LEAST_MEMORY = 2**27
MAKE_ROOM = "Free some space, name another folder in TMPDIR, or raise `ulimit -f`"


def of_the_machine(error: BaseException) -> str:
    """A sentence, if the error shows that this process lacked something. Or else none."""
    number = error.errno if isinstance(error, OSError) else None
    if isinstance(error, MemoryError) or number == errno.ENOMEM:
        return no_memory()
    if isinstance(error, CannotWrite):
        return Fatal(f"the harness could not write {error}. {MAKE_ROOM}")
    if number in NO_ROOM:
        return Fatal(f"the harness could not write a temporary file: {error}. {MAKE_ROOM}")
    if number in NO_MORE:
        return f"the harness met a limit of the system: {error}"
    return ""


def of_a_test(error: BaseException) -> str:
    """A sentence, if a test's error says nothing of its claim. Or else none."""
    from hypothesis.errors import FailedHealthCheck  # The other commands do not load Hypothesis.

    if isinstance(error, FailedHealthCheck):
        return f"a health check of Hypothesis's stopped a test: {error}"
    return of_the_machine(error)


def of_an_error(error: BaseException) -> str:
    """The problem for an error that ends the run. A bug of ours has none, and is left to raise."""
    if problem := of_the_machine(error):
        return problem
    words = f"{type(error).__name__}: {error}"
    if _is_short_of_memory(words):
        return no_memory()
    return (
        f"the harness could not write or open a file: {error}" if isinstance(error, OSError) else ""
    )


def of_a_stop(words: str) -> str:
    """The problem for a worker, a file of claims or pytest that stopped with these words."""
    return no_memory() if _is_short_of_memory(words) else words


def require_memory() -> None:
    if 0 < _memory_limit() < LEAST_MEMORY:
        raise CaoLiError(no_memory())


def _is_short_of_memory(words: str) -> bool:
    return "MemoryError" in words or 0 < _memory_limit() < AMPLE_MEMORY


def _memory_limit() -> int:
    """In bytes, as `ulimit -v` sets it, or 0."""
    if sys.platform == "win32":
        return 0
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return 0 if limit == resource.RLIM_INFINITY else limit


def no_memory() -> Fatal:
    advice = "free some, or give -n 0 for one process"
    if limit := _memory_limit():
        advice = f"`ulimit -v` allows {limit >> 20:,} MB, so raise that"
    return Fatal(f"the harness ran out of memory: {advice}")
