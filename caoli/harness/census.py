"""Counting each operation's different inputs, on disk so that a long run's memory stays flat."""

import sqlite3
from collections import Counter

from ..reports.records import Inputs
from .findings import Finding


class Census:
    def __init__(self) -> None:
        self._database = sqlite3.connect("")
        self._database.execute("CREATE TABLE seen (input TEXT PRIMARY KEY) WITHOUT ROWID")
        self._checked, self._declined = Counter[str](), Counter[str]()

    def take(self, finding: Finding) -> None:
        """Count the finding's inputs, which it then no longer holds."""
        for operation, digests in finding.checked_inputs.items():
            self._checked[operation] += self._new("+", digests)
        for operation, digests in finding.declined_inputs.items():
            self._declined[operation] += self._new("-", digests)
        finding.checked_inputs, finding.declined_inputs = {}, {}

    def counts(self) -> dict[str, Inputs]:
        return {
            name: Inputs(checked=self._checked[name], declined=self._declined[name])
            for name in sorted(self._checked + self._declined)
        }

    def close(self) -> None:
        self._database.close()

    def _new(self, sign: str, digests: list[str]) -> int:
        rows = [(sign + digest,) for digest in digests]
        with self._database as database:
            return database.executemany("INSERT OR IGNORE INTO seen VALUES (?)", rows).rowcount
