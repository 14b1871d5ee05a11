"""Nothing that a person wrote, and no finished mark, is ever lost: it is in the table or a backup.

Each thing that must be kept is a word of its own, which is sought in the files' text.
"""

import csv
import io
import os
import tempfile
from collections import Counter
from contextlib import chdir, suppress
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from caoli import CaoLiError
from caoli.grading.marks import Mark
from caoli.grading.marks_file import MarksFile
from caoli.harness.options import Options

TABLE = Path("marks.csv")
NAMES = st.lists(
    st.sampled_from(["ann.py", "bob.py", "=cy.py", "Łucja.py"]), min_size=1, unique=True
)
ENCODINGS = ("utf-8-sig", "utf-16", "cp1250")
PLACES = st.integers(0, 11)


def text_of(data):
    for encoding in ENCODINGS:
        if encoding != "utf-16" or data.startswith(b"\xff\xfe"):
            with suppress(UnicodeError):
                return data.decode(encoding)
    return ""


class Class(RuleBasedStateMachine):
    """Several graders and one teacher share a table. The checks are replaced by `finish`."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.inside = chdir(self.folder.name)
        self.inside.__enter__()
        self.numbers = count()
        self.words = set()
        self.backups = set()
        self.runs = []  # Each with the names that it has yet to finish.

    def teardown(self):
        self.inside.__exit__()
        self.folder.cleanup()

    def new_word(self, start):
        self.words.add(word := f"<{start}{next(self.numbers)}>")
        return word

    def rows(self):
        text = text_of(TABLE.read_bytes())
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))

    def save_as_a_person(self, data):
        """What they overwrite themselves is not ours to keep."""
        TABLE.write_bytes(data)
        self.words = {word for word in self.words if word in self.everything()}

    def write(self, rows, encoding="utf-8-sig", delimiter=","):
        csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
        self.save_as_a_person(file.getvalue().encode(encoding))

    def everything(self):
        return "".join(text_of(path.read_bytes()) for path in Path().iterdir())

    @rule(names=NAMES, is_update=st.booleans(), force=st.booleans(), keygen=st.booleans())
    def start(self, names, is_update, force, keygen):
        with suppress(CaoLiError):
            run = MarksFile(str(TABLE), names, force, is_update, Options(keygen=keygen))
            run.begin()
            self.runs.append((run, names))

    @precondition(lambda self: self.runs)
    @rule(which=PLACES)
    def finish(self, which):
        run, names = self.runs[which % len(self.runs)]
        run.save(Mark(names.pop(), {"bound": "holds"}, True, f"λ; {self.new_word('mark')}"))
        if not names:
            self.stop(which, is_killed=False)

    @precondition(lambda self: self.runs)
    @rule(which=PLACES, is_killed=st.booleans())
    def stop(self, which, is_killed):
        run, _ = self.runs.pop(which % len(self.runs))
        if not is_killed:
            with suppress(CaoLiError):
                run.end()

    @precondition(lambda self: TABLE.exists())
    @rule(row=PLACES, column=PLACES)
    def edit(self, row, column):
        """In any cell below the header, one of ours too."""
        rows = self.rows()
        cells = rows[1 + row % (len(rows) - 1)] if len(rows) > 1 else []
        cells += [""] * (column + 1 - len(cells))
        cells[column] = self.new_word("późno")
        self.write(rows)

    @precondition(lambda self: TABLE.exists())
    @rule(heading=st.sampled_from(["Grade", "Problem", "Passed"]))
    def add_a_column(self, heading):
        header, *rows = self.rows()
        self.write([[heading, *header], *([self.new_word("późno"), *row] for row in rows)])

    @precondition(lambda self: TABLE.exists())
    @rule(encoding=st.sampled_from(ENCODINGS), delimiter=st.sampled_from(",;\t"))
    def save_again(self, encoding, delimiter):
        with suppress(UnicodeError):
            self.write(self.rows(), encoding, delimiter)

    @rule()
    def damage(self):
        self.save_as_a_person(self.new_word("notes").encode())

    @invariant()
    def nothing_is_lost(self):
        everything = self.everything()
        assert not [word for word in self.words if word not in everything]

    @invariant()
    def no_line_of_a_backup_is_lost(self):
        backups = [path.read_bytes() for path in Path().glob("*.bak*")]
        lines = {line for data in backups for line in text_of(data).splitlines()}
        assert self.backups <= lines
        self.backups = lines
        assert max(Counter(backups).values(), default=1) == 1


@pytest.mark.parametrize("examples", [60, pytest.param(1500, marks=pytest.mark.fuzz)])
def test_nothing_is_lost(monkeypatch, examples):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # It would take most of the time.
    chosen = settings(max_examples=examples, stateful_step_count=30)
    run_state_machine_as_test(Class, settings=chosen)
