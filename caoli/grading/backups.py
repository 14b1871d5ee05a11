"""The backups of a table: FILE.bak is the latest, and FILE.bak.1 the oldest. None is lost."""

import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from ..errors import FileError
from ..files.output import Output


class Backups:
    """A `MarksFile` has one. Its methods raise FileError if they cannot write."""

    def __init__(self, table: str) -> None:
        self._table = table
        self.latest = f"{table}.bak"
        self._set_aside: tuple[str, bytes] | None = None  # That file, and what we wrote there.

    def keep(self, data: bytes) -> None:
        """Make this the latest backup. An equal one is moved there, and not made again."""
        if _holds(self.latest, data):
            return
        equal = next((name for name in self._numbered().values() if _holds(name, data)), None)
        try:
            if os.path.lexists(self.latest):
                os.rename(self.latest, self._next_name())
            if equal:
                os.rename(equal, self.latest)
                return
        except OSError as error:
            raise FileError(f"{self.latest}: cannot be renamed: {error.strerror}") from None
        self._write(Output(self.latest, force=False, private=True), data)

    def set_aside(self, marks: bytes) -> str:
        """Keep marks that the table lacks, and say where. A run has one such file, which grows."""
        for name in (self.latest, *self._numbered().values()):
            if _holds(name, marks):
                return name
        is_still_ours = self._set_aside is not None and _holds(*self._set_aside)
        name = self._set_aside[0] if self._set_aside and is_still_ours else self._next_name()
        self._write(Output(name, force=is_still_ours, private=True), marks)
        self._set_aside = name, marks
        return name

    def _write(self, backup: Output, data: bytes) -> None:
        backup.write([data])
        with suppress(OSError):
            shutil.copymode(self._table, backup.name)

    def _numbered(self) -> dict[int, str]:
        folder, name = os.path.split(self.latest)
        # marks.csv.bak.12
        pattern = re.compile(rf"{re.escape(name)}\.([1-9][0-9]{{0,8}})")
        with suppress(OSError):
            found = filter(None, map(pattern.fullmatch, os.listdir(folder or os.curdir)))
            return {int(each[1]): os.path.join(folder, each[0]) for each in found}
        return {}

    def _next_name(self) -> str:
        number = max(self._numbered(), default=0) + 1
        while os.path.lexists(f"{self.latest}.{number}"):  # A folder may forbid listing it.
            number += 1
        return f"{self.latest}.{number}"


def _holds(name: str, data: bytes) -> bool:
    """A link is no backup, since it may lead to the table itself."""
    with suppress(OSError):
        is_file = os.path.isfile(name) and not os.path.islink(name)
        return is_file and os.path.getsize(name) == len(data) and Path(name).read_bytes() == data
    return False
