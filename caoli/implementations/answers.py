"""Answers that have been checked, so that no worker asks the same listed question again.

They are on disk, where the workers of one machine share them and a long run's memory stays flat.
"""

import marshal
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

FILE = "answers.sqlite"
# The result, or None if the input was declined, and whether its types were unusual.
Answer = tuple[object, bool]


def create(folder: str) -> None:
    with suppress(sqlite3.Error), closing(sqlite3.connect(Path(folder, FILE))) as database:
        _prepare(database)


def _prepare(database: sqlite3.Connection) -> None:
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("CREATE TABLE answers (digest BLOB PRIMARY KEY, answer BLOB) WITHOUT ROWID")


class Answers:
    """Only inside `in_use` is anything recalled or kept. If the disk fails, the code is asked."""

    def __init__(self, folder: str = "") -> None:
        is_shared = folder and Path(folder, FILE).exists()
        self._path = str(Path(folder, FILE)) if is_shared else ""
        self._database: sqlite3.Connection | None = None
        self._new: dict[bytes, Answer] | None = None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """What is answered inside is kept, unless `discard` is called or an error leaves it."""
        self._new = {}
        try:
            with suppress(sqlite3.Error):
                self._connection().execute("BEGIN")  # One lock serves all the reading.
            try:
                yield
            finally:
                with suppress(sqlite3.Error):
                    self._connection().rollback()
            rows = [(digest, marshal.dumps(answer)) for digest, answer in (self._new or {}).items()]  # type: ignore[arg-type]
            with suppress(sqlite3.Error), self._connection() as database:
                database.executemany("INSERT OR IGNORE INTO answers VALUES (?, ?)", rows)
        finally:
            self.discard()

    def discard(self) -> None:
        self._new = None

    def recall(self, digest: bytes) -> Answer | None:
        if self._new is None or digest in self._new:
            return self._new[digest] if self._new else None
        with suppress(sqlite3.Error):
            query = "SELECT answer FROM answers WHERE digest = ?"
            for (stored,) in self._connection().execute(query, (digest,)).fetchall():
                answer: Answer = marshal.loads(stored)
                return answer
        return None

    def keep(self, digest: bytes, answer: Answer) -> None:
        if self._new is not None:
            self._new[digest] = answer

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def _connection(self) -> sqlite3.Connection:
        if not self._database:
            self._database = sqlite3.connect(self._path)  # With no path, it is this worker's own.
            self._database.execute("PRAGMA synchronous = OFF")
            if not self._path:
                _prepare(self._database)
        return self._database
