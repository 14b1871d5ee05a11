"""Counting each operation's different inputs, on disk so that a long run's memory stays flat."""

import sqlite3
from collections.abc import Iterable

from ...reports.records import InputCounts
from ..findings import Finding


class Census:
    """The ledger gives it each finding as that comes, and asks for the counts at the end."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # A temporary file, which SQLite removes.
        self._database.execute("CREATE TABLE inputs (shard, operation, is_declined, digest)")
        self._numbers: dict[str, int] = {}  # A short number for each shard's node id.

    def take(self, node_id: str, finding: Finding) -> None:
        """Note the finding's inputs, which it then no longer holds."""
        shard = self._numbers.setdefault(node_id, len(self._numbers))
        for is_declined, inputs in enumerate([finding.checked_inputs, finding.declined_inputs]):
            for operation, digests in inputs.items():
                rows = [(shard, operation, is_declined, digest) for digest in digests]
                self._database.executemany("INSERT INTO inputs VALUES (?, ?, ?, ?)", rows)
            inputs.clear()

    def counts(self, node_ids: Iterable[str]) -> dict[str, InputCounts]:
        """Over these shards alone."""
        shards = ", ".join(str(self._numbers[node_id]) for node_id in node_ids)
        rows = self._database.execute(
            f"""SELECT operation, SUM(NOT is_declined), SUM(is_declined) FROM (
                SELECT DISTINCT operation, is_declined, digest FROM inputs WHERE shard IN ({shards})
            ) GROUP BY operation ORDER BY operation"""
        )
        return {
            operation: InputCounts(checked=checked, declined=declined)
            for operation, checked, declined in rows
        }

    def close(self) -> None:
        self._database.close()
