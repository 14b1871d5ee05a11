"""Standard streams that are closed, full or unbuffered."""

import io
import os
import sys
from typing import TextIO


def prepare() -> None:
    # A closed descriptor would go to the next file opened. These stand-ins fail as it would,
    # except that of standard error, since there is nowhere left to complain.
    if sys.stdin is None:
        _stand_in(os.O_WRONLY)
    if sys.stdout is None:
        sys.stdout = _text(_stand_in(os.O_RDONLY))
    if sys.stderr is None:
        sys.stderr = _text(_stand_in(os.O_WRONLY))
    if isinstance(sys.stdout, io.TextIOWrapper):
        if isinstance(sys.stdout.buffer, io.RawIOBase) and sys.stdout is sys.__stdout__:
            sys.stdout = _text(1, sys.stdout.encoding)  # Unbuffered, it would ignore a short write.
        else:
            sys.stdout.reconfigure(errors="backslashreplace")


def settle() -> None:
    """Drop what cannot be written, or Python would try again as it exits, and complain."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _stand_in(mode: int) -> int:
    os.set_inheritable(descriptor := os.open(os.devnull, mode), True)
    return descriptor


def _text(descriptor: int, encoding: str = "utf-8") -> TextIO:
    return open(descriptor, "w", encoding=encoding, errors="backslashreplace", closefd=False)
