"""The file of `caoli grade --csv`, which loses nobody's marks."""

import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..display import say
from ..errors import CaoLiError, FileError
from ..files.output import Output, write_all
from ..harness.options import Options
from . import marks, places
from .saved_table import SavedTable, is_table


class MarksFile:
    """`caoli grade` makes one before it touches any file, and saves after each submission."""

    def __init__(self, name: str, force: bool, is_update: bool, shared: Options) -> None:
        self._name = name
        self._is_update = is_update
        self._shared = shared
        self._identity = cache(places.identity)
        self._backup = None  # Until the old table has been kept there.
        self.output = Output(name, force=True)
        if self.output.is_stream and is_update:
            raise CaoLiError("--update needs a file for --csv, and not a stream")
        old = b"" if self.output.is_stream else self._read()
        if old and is_update:
            self._saved_table(old)
        elif old:
            if not (force or marks.is_csv(old)):
                or_update = ", and --update changes only this run's rows" if is_table(old) else ""
                raise FileError(f"{name}: it exists already; --force replaces it{or_update}")
            self._backup = Output(f"{name}.bak", force, private=True, is_earlier=is_table)
        self.outputs = list(filter(None, [self.output, self._backup]))

    def _read(self) -> bytes:
        try:
            return Path(self._name).read_bytes() if os.path.exists(self._name) else b""
        except OSError as error:
            raise FileError(f"{self._name}: cannot be read: {error.strerror}") from None

    def _saved_table(self, data: bytes) -> SavedTable:
        try:
            return SavedTable(data)
        except (FileError, UnicodeError) as error:
            way_out = "Save it as CSV again, or name another file"
            raise FileError(f"{self._name}: it cannot be updated: {error}. {way_out}") from None

    def save(self, rows: Sequence[marks.Mark]) -> None:
        """An update reads the file each time, so that it keeps what was saved there meanwhile."""
        if self.output.is_stream:
            return
        if self._backup:
            self._replace_the_old_table(self._backup, rows)
            self._backup = None
        elif self._is_update and (old := self._read()):
            table = self._saved_table(old)
            needed = [*self._shared.selected, "passed", "problem"]
            table.update([marks.cells_of(row) for row in rows], needed, self._identity)
            self.output.write([table.as_bytes()])
        else:
            self.output.write([marks.as_csv(rows, self._shared.operations)])

    def _replace_the_old_table(self, backup: Output, rows: Sequence[marks.Mark]) -> None:
        old = self._read()
        write_all({backup: [old], self.output: [marks.as_csv(rows, self._shared.operations)]})
        with suppress(OSError):
            shutil.copymode(self._name, backup.name)
        names = SavedTable(old).submissions().values() if is_table(old) else ()
        ours = {self._identity(marks.without_guards(marks.name_of(row))) for row in rows}
        if count := sum(self._identity(name) not in ours for name in names):
            others = "1 other row" if count == 1 else f"{count:,} other rows"
            say(f"{self._name} had {others}, which {backup.name} has now. --update keeps them")

    def write_stream(self, rows: Sequence[marks.Mark]) -> None:
        """A stream can be written only once, so this is for the end of the run."""
        table = marks.as_csv(rows, self._shared.operations)
        # A terminal would be shown each carriage return as \r.
        is_shown = self.output.descriptor == 1 and sys.stdout.isatty()
        self.output.write([table.replace(b"\r\n", b"\n") if is_shown else table])
