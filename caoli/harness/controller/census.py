"""Counting each operation's different inputs, on disk so that a long run's memory stays flat."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ...implementations.protocol import CannotWrite
from ...reports.records import InputCounts
from .. import problems
from ..findings import Finding


class Census:
    """The ledger gives it each finding as that comes, and asks for the counts at the end."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # A temporary file, which SQLite removes.
        self._database.execute("CREATE TABLE inputs (shard, operation, is_declined, digest)")
        self.problem = ""  # Why the counts are lost, if the file could not be written.
        self._numbers: dict[str, int] = {}  # A short number for each shard's node id.

    def take(self, node_id: str, finding: Finding) -> None:
        """Note the finding's inputs, which it then no longer holds."""
        shard = self._numbers.setdefault(node_id, len(self._numbers))
        for is_declined, inputs in enumerate([finding.checked_inputs, finding.declined_inputs]):
            for operation, digests in inputs.items():
                rows = [(shard, operation, is_declined, digest) for digest in digests]
                with self._noting_a_problem():
                    self._database.executemany("INSERT INTO inputs VALUES (?, ?, ?, ?)", rows)
            inputs.clear()

    def counts(self, node_ids: Iterable[str]) -> dict[str, InputCounts]:
        """Over these shards alone."""
        shards = ", ".join(str(self._numbers[node_id]) for node_id in node_ids)
        query = f"""SELECT operation, SUM(NOT is_declined), SUM(is_declined) FROM (
            SELECT DISTINCT operation, is_declined, digest FROM inputs WHERE shard IN ({shards})
        ) GROUP BY operation ORDER BY operation"""
        rows = []
        with self._noting_a_problem():
            rows = self._database.execute(query).fetchall()
        return {
            operation: InputCounts(checked=checked, declined=declined)
            for operation, checked, declined in rows
        }

    @contextmanager
    def _noting_a_problem(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            cause = CannotWrite(f"its count of different inputs, so those are too low: {error}")
            self.problem = self.problem or problems.of_the_machine(cause)

    def close(self) -> None:
        self._database.close()
