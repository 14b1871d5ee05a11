"""The file of `caoli grade --csv`.

Its one rule: nothing that a person wrote, and no finished mark, is ever lost. It is in the table,
or in a backup. `_write` sees to what is overwritten, and `save` to what cannot be written.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from ..display import say
from ..errors import CaoLiError, FileError
from ..files.output import Output
from ..harness.options import Options
from . import marks, places
from .backups import Backups
from .marks import Mark
from .saved_table import SavedTable, is_table


class MarksFile:
    """`Results` makes one before it touches any file, which refuses a table that it cannot use.

    It calls `begin` once, `save` as each submission finishes, and `end` however the run ends.
    """

    def __init__(
        self, name: str, paths: Sequence[str], force: bool, is_update: bool, shared: Options
    ) -> None:
        self.output = Output(name, force=True)
        self._name = name
        self._force = force
        self._is_update = is_update
        self._shared = shared
        self._backups = Backups(name)
        self._identity = cache(places.identity)
        self._paths = paths
        self._finished: dict[str, Mark] = {}
        self._unsaved: set[str] = set()  # The finished ones that have never reached the table.
        self._set_aside: dict[str, Mark] = {}  # Those that are in a backup.
        if self.output.is_stream and is_update:
            raise CaoLiError("--update needs a file for --csv, and not a stream")
        old = b"" if self.output.is_stream else self._read()
        if old and is_update:
            self._updated(self._table(old), self._rows)
        elif old and not (force or marks.is_csv(old)):
            or_update = ", and --update changes only this run's rows" if is_table(old) else ""
            raise FileError(f"{name}: it exists already; --force replaces it{or_update}")

    @property
    def _rows(self) -> list[Mark]:
        """As far as they are known."""
        return [self._finished.get(path) or marks.not_graded(path) for path in self._paths]

    def begin(self) -> None:
        """Rule 3 of a verdict: each submission of this run loses its earlier mark."""
        if self.output.is_stream:
            return
        rows = self._rows
        with _locked(self._name):
            old = self._read()
            if old and self._is_update:
                self._write(self._updated(self._table(old), rows), replacing=old)
            else:
                self._write(self._as_csv(rows), replacing=old)
                self._tell_of_other_rows(old)

    def save(self, mark: Mark) -> None:
        self._finished[mark.submission] = mark
        self._unsaved.add(mark.submission)
        if not self.output.is_stream:
            with suppress(FileError):  # `end` tries again, and complains if it must.
                self._save_or_set_aside()

    def end(self) -> None:
        """Raises FileError if some mark has never reached the table."""
        if self.output.is_stream:
            self._write_stream()
        elif self._finished:
            self._save_or_set_aside()

    def _save_or_set_aside(self) -> None:
        with _locked(self._name):
            try:
                lacking = self._save()
            except FileError as error:
                kept = self._keep_aside(list(self._finished.values()), str(error))
                if self._unsaved:
                    raise FileError(f"{error}. This run's marks are in {kept}") from None
            else:
                self._keep_aside(lacking, f"{self._name} was changed in a row that had its mark")

    def _save(self) -> list[Mark]:
        """Read the table afresh, and write the marks that it is waiting for.

        Returns the other finished marks that it lacks, since somebody has changed their rows.
        """
        old = self._read()
        if not old:
            self._write(self._as_csv(self._rows), replacing=b"")
            self._unsaved.clear()
            return []
        table = self._table(old)
        due = [
            mark
            for path, mark in self._finished.items()
            # An editor that has saved its older copy has made a row wait again.
            if path in self._unsaved or table.has(marks.not_graded(path))
        ]
        if due:
            is_edited = any(table.would_lose_a_cell(mark) for mark in due)
            new = self._updated(table, due)
            self._write(new, replacing=old if is_edited or table.is_converted else b"")
            self._unsaved.clear()
        return [mark for mark in self._finished.values() if not table.has(mark)]

    def _write(self, new: bytes, replacing: bytes) -> None:
        """What is being replaced is kept first, unless it has only rows that were waiting."""
        if replacing == new:
            return
        if replacing and not self._holds_nothing(replacing):
            self._backups.keep(replacing)
        self.output.write([new])

    def _holds_nothing(self, data: bytes) -> bool:
        """A name that is no submission's may be something that a person has written."""
        names = marks.names_if_all_wait(data)
        return names is not None and all(it in self._paths or os.path.exists(it) for it in names)

    def _keep_aside(self, lacking: Sequence[Mark], cause: str) -> str:
        if not lacking:
            return ""
        is_first = not self._set_aside
        self._set_aside |= {mark.submission: mark for mark in lacking}
        name = self._backups.set_aside(self._as_csv(list(self._set_aside.values())))
        if is_first:
            say(f"{cause}. The marks that it may lack are kept in {name}")
        return name

    def _read(self) -> bytes:
        try:
            return Path(self._name).read_bytes() if os.path.exists(self._name) else b""
        except OSError as error:
            raise FileError(f"{self._name}: cannot be read: {error.strerror}") from None

    def _table(self, data: bytes) -> SavedTable:
        with self._naming_the_table():
            return SavedTable(data, self._identity)

    def _updated(self, table: SavedTable, rows: Sequence[Mark]) -> bytes:
        with self._naming_the_table():
            table.update(rows, needed=[*self._shared.selected, "passed", "problem"])
            return table.as_bytes(may_convert=self._force)

    @contextmanager
    def _naming_the_table(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            raise FileError(f"{self._name}: it cannot be updated: {error}") from None

    def _as_csv(self, rows: Sequence[Mark]) -> bytes:
        return marks.as_csv(rows, self._shared.operations)

    def _tell_of_other_rows(self, old: bytes) -> None:
        if not is_table(old) or self._holds_nothing(old):
            return
        if count := self._table(old).count_others(self._rows):
            others = "1 other row" if count == 1 else f"{count:,} other rows"
            backup = self._backups.latest
            say(f"{self._name} had {others}, which {backup} has now. --update keeps them")

    def _write_stream(self) -> None:
        """A stream can be written only once."""
        table = self._as_csv(self._rows)
        # A terminal would be shown each carriage return as \r.
        is_shown = self.output.descriptor == 1 and sys.stdout.isatty()
        self.output.write([table.replace(b"\r\n", b"\n") if is_shown else table])


@contextmanager
def _locked(table: str) -> Iterator[None]:
    """Against another grader's save. The file is replaced each time, so its folder has the lock."""
    import fcntl  # Windows lacks it, and is refused before this.

    with ExitStack() as stack:
        with suppress(OSError):  # Some file systems have no locks.
            folder = os.open(places.resolved(table).parent, os.O_RDONLY)
            stack.callback(os.close, folder)
            fcntl.flock(folder, fcntl.LOCK_EX)
        yield
