"""Writing files whole or not at all, and never over another unasked."""

import os
import secrets
import signal
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..display import printable
from ..errors import FileError

MAX_REPORT_BYTES = 2**28
MOST_LINKS = 40  # Linux follows no longer a chain of symbolic links.
INTERRUPTS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
    if hasattr(signal, name)
]


class Output:
    """A place to write. It is checked when made, so that no long work ends in a refusal.

    `-` is standard output. With `is_earlier`, a file that it recognises is replaced without
    `force`, and so is an empty one.
    """

    def __init__(
        self,
        name: str,
        force: bool,
        *,
        private: bool = False,
        is_earlier: Callable[[bytes], bool] | None = None,
    ) -> None:
        if os.path.basename(name) in ("", os.curdir, os.pardir):
            raise FileError(f"{name!r} is not the name of a file: it is empty, or names a folder")
        self.name = name
        self._force = force  # Whether a file that is there may be replaced.
        self._private = private  # Whether only its owner may read it.
        try:
            self._path = Path(os.path.realpath(name))
            self._draft = self._path.parent / f".caoli-{secrets.token_hex(8)}"
            self._backup = self._draft.with_suffix(".old")
            self.descriptor = _descriptor(name)
            is_device = Path(name).is_char_device() or Path(name).is_fifo()
            self.is_stream = self.descriptor is not None or is_device
            if not self.is_stream:
                self._check(is_earlier)
        except OSError as error:
            raise self._failure(error) from None

    def _check(self, is_earlier: Callable[[bytes], bool] | None) -> None:
        path = self._path
        if path.is_dir():
            raise FileError(f"{self.name}: it is a folder")
        if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise FileError(f"{self.name}: its folder does not exist, or cannot be written")
        if os.path.lexists(path) and not path.is_file():
            raise FileError(f"{self.name}: it is not an ordinary file")
        if path.exists() and not self._force:
            size = path.stat().st_size
            is_short = size <= MAX_REPORT_BYTES
            if not (is_earlier and is_short and (size == 0 or is_earlier(path.read_bytes()))):
                raise self._exists()
            self._force = True

    def _exists(self) -> FileError:
        return FileError(f"{self.name}: it exists already; --force replaces it")

    def _failure(self, error: OSError) -> FileError:
        name = "standard output" if self.name == "-" else self.name
        return FileError(f"{name}: cannot be written: {error.strerror}")

    def write(self, pieces: Iterable[bytes]) -> None:
        write_all({self: pieces})

    def _write_stream(self, pieces: Iterable[bytes]) -> None:
        with ExitStack() as stack:
            if self.descriptor == 1:
                sys.stdout.flush()
                stream = sys.stdout.buffer
            else:  # Opening /dev/fd/N by its name would empty a file that N appends to.
                where = self.name if self.descriptor is None else os.dup(self.descriptor)
                stream = stack.enter_context(open(where, "wb"))
            if stream.isatty():
                pieces = (
                    printable(piece.decode(errors="backslashreplace")).encode() for piece in pieces
                )
            stream.writelines(pieces)
            stream.flush()

    def _write_draft(self, pieces: Iterable[bytes]) -> None:
        replaced = self._path.stat() if self._force and self._path.exists() else None
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
        mode = 0o600 if self._private or replaced else 0o666
        with open(os.open(self._draft, flags, mode), "wb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if replaced:
            mode = replaced.st_mode & (0o600 if self._private else 0o777)
            with suppress(OSError, AttributeError):
                os.chown(self._draft, replaced.st_uid if os.geteuid() == 0 else -1, replaced.st_gid)
            # What the old group was allowed must not pass to another.
            is_same_group = self._draft.stat().st_gid == replaced.st_gid
            self._draft.chmod(mode if is_same_group else mode & 0o707)

    def _publish(self) -> None:
        if not self._force:
            # A link fails if the name was taken meanwhile. Some file systems have no links.
            with suppress(OSError):
                return os.link(self._draft, self._path)
            if self._path.exists():
                raise self._exists()
        elif self._path.exists():
            try:
                os.link(self._path, self._backup)
            except OSError:
                os.replace(self._path, self._backup)
        os.replace(self._draft, self._path)

    def _restore(self, published: bool) -> None:
        if self._backup.exists():
            os.replace(self._backup, self._path)
        elif published:
            self._path.unlink()


def write_all(contents: dict[Output, Iterable[bytes]]) -> None:
    """All the files appear, or none does. What a stream was sent cannot be taken back."""
    files = [output for output in contents if not output.is_stream]
    try:
        for output in sorted(contents, key=lambda output: output.is_stream):
            write = output._write_stream if output.is_stream else output._write_draft
            write(contents[output])
        with _uninterrupted():
            for done, output in enumerate(files):
                try:
                    output._publish()
                except (OSError, FileError):
                    for other in files[: done + 1]:
                        other._restore(published=other is not output)
                    raise
            for output in files:
                output._force = True  # The file is ours now, so it may be written again.
    except OSError as error:
        raise output._failure(error) from None
    finally:
        with _uninterrupted():
            for output in files:
                with suppress(OSError):
                    output._draft.unlink(missing_ok=True)
                    if output._path.exists():
                        output._backup.unlink(missing_ok=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off signals. Blocking them would not do, as the progress bar's thread would take them."""
    waiting: list[int] = []
    before = {
        each: signal.signal(each, lambda number, _: waiting.append(number)) for each in INTERRUPTS
    }
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
        for number in waiting[:1]:
            signal.raise_signal(number)


def _descriptor(name: str) -> int | None:
    """N, if the name leads to /dev/fd/N as /dev/stdout does, or to standard output's own file."""
    if name == "-":
        return 1
    path = os.path.abspath(name)
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(MOST_LINKS):
        folder, last = os.path.split(path)
        if os.path.realpath(folder) == descriptors and last.isdecimal() and os.path.lexists(path):
            return int(last)
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.realpath(folder), os.readlink(path))
    standard_output = _identity(1)
    return 1 if standard_output is not None and _identity(name) == standard_output else None


def _identity(file: str | int) -> object:
    """What two names of one ordinary file share. Devices and pipes have none."""
    try:
        status = os.stat(file)
    except OSError:
        return os.path.realpath(file) if isinstance(file, str) else None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def require_distinct(outputs: Iterable[Output | None], inputs: Iterable[str | None] = ()) -> None:
    """No output may be another output, or an input, even with --force."""
    seen = {_identity(0 if name == "-" else name) for name in inputs if name}
    for output in filter(None, outputs):
        if identity := _identity(output.name if output.descriptor is None else output.descriptor):
            if identity in seen:
                raise FileError(f"{output.name}: the same file is named twice")
            if output.descriptor is None:
                seen.add(identity)
