"""Writing files whole or not at all, and never over another unasked."""

import os
import secrets
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..errors import FileError

MAX_REPORT_BYTES = 2**26


class Output:
    """A place to write. It is checked when made, so that no long work ends in a refusal.

    `-` is standard output. An empty file, or one that contains `mark`, is an earlier report
    of the same kind, and is replaced without `force`.
    """

    def __init__(
        self, name: str, force: bool, *, private: bool = False, mark: bytes | None = None
    ) -> None:
        self.name, self._force, self._private = name, force, private
        self._path = Path(os.path.realpath(name))
        self._draft = self._path.parent / f".caoli-{secrets.token_hex(8)}"
        try:
            self._is_stream = name == "-" or Path(name).is_char_device() or Path(name).is_fifo()
            if not self._is_stream:
                self._check(mark)
        except OSError as error:
            raise self._failure(error) from None

    def _check(self, mark: bytes | None) -> None:
        path = self._path
        if path.is_dir():
            raise FileError(f"{self.name}: it is a folder")
        if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise FileError(f"{self.name}: its folder does not exist, or cannot be written")
        if path.exists() and not self._force:
            size = path.stat().st_size
            if not mark or size > MAX_REPORT_BYTES or (size and mark not in path.read_bytes()):
                raise self._exists()
            self._force = True

    def _exists(self) -> FileError:
        return FileError(f"{self.name}: it exists already; --force replaces it")

    def _failure(self, error: OSError) -> FileError:
        return FileError(f"{self.name}: cannot be written: {error.strerror}")

    def write(self, pieces: Iterable[bytes]) -> None:
        write_all({self: pieces})

    def _write_draft(self, pieces: Iterable[bytes]) -> None:
        if self.name == "-":
            sys.stdout.flush()
            sys.stdout.buffer.writelines(pieces)
            sys.stdout.buffer.flush()
        elif self._is_stream:
            with open(self.name, "wb") as stream:
                stream.writelines(pieces)
        else:
            flags, mode = os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if self._private else 0o666
            with open(os.open(self._draft, flags, mode), "wb") as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())

    def _publish(self) -> None:
        if self._is_stream:
            return
        if not self._force:
            # A link fails if the name was taken meanwhile. Some file systems have no links.
            with suppress(OSError):
                return os.link(self._draft, self._path)
            if self._path.exists():
                raise self._exists()
        os.replace(self._draft, self._path)


def write_all(contents: dict[Output, Iterable[bytes]]) -> None:
    """No file appears until all of them are written."""
    try:
        for output, pieces in contents.items():
            output._write_draft(pieces)
        for output in contents:
            output._publish()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise output._failure(error) from None
    finally:
        for output in contents:
            with suppress(OSError):
                output._draft.unlink()


def require_distinct(*names: str | None) -> None:
    """Two outputs, or an output and an input, must not be one file, even with --force."""
    seen: set[str] = set()
    for name in names:
        if name and name != "-" and not Path(name).is_char_device():
            if (path := os.path.realpath(name)) in seen:
                raise FileError(f"{name}: the same file is named twice")
            seen.add(path)
