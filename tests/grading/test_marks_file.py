"""The table of `caoli grade --csv`, when it is replaced and when it is updated."""

import csv
import io
import os
import unicodedata
from pathlib import Path

import pytest
from support import SAMPLES

from caoli import CaoLiError
from caoli.grading.marks import Mark
from caoli.grading.marks_file import MarksFile
from caoli.harness.options import Options

RELEASED = (SAMPLES / "marks.csv").read_bytes()  # By version 1.4.0, of ann.py, Zoë.py and =bob.py.
ROWS = list(csv.reader(io.StringIO(RELEASED.decode("utf-8-sig"))))
MENDED = ["not-run", "holds", *["not-run"] * 6, "yes", ""]


def save(*names, is_update=True, **options):
    rows = [Mark(name, {"bound": "holds"}, True, "") for name in names]
    MarksFile("marks.csv", False, is_update, Options(**options)).save(rows)


def written(rows, encoding="utf-8", **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue().encode(encoding)


def test_a_replaced_table_is_kept_and_its_other_rows_are_told_of(capsys):
    Path("marks.csv").write_bytes(RELEASED)
    os.chmod("marks.csv", 0o640)
    save("./ann.py", is_update=False)
    assert Path("marks.csv.bak").read_bytes() == RELEASED
    assert os.stat("marks.csv.bak").st_mode & 0o777 == 0o640
    assert "had 2 other rows, which marks.csv.bak has now" in capsys.readouterr().err
    save("ann.py", is_update=False)
    assert capsys.readouterr().err == ""


def test_a_file_of_the_teachers_is_not_taken_for_the_backup():
    Path("marks.csv").write_bytes(RELEASED)
    Path("marks.csv.bak").write_text("my own notes")
    with pytest.raises(CaoLiError, match=r"marks\.csv\.bak: it exists already"):
        save("ann.py", is_update=False)


def test_an_update_changes_only_its_own_rows():
    Path("marks.csv").write_bytes(RELEASED)
    save("late.py", "=bob.py", unicodedata.normalize("NFD", "./Zoë.py"))
    rows = [*ROWS[:2], ["Zoë.py", *MENDED], ["'=bob.py", *MENDED], ["late.py", *MENDED]]
    assert Path("marks.csv").read_bytes() == written(rows, "utf-8-sig")
    assert os.listdir() == ["marks.csv"]


@pytest.mark.parametrize(
    ("encoding", "dialect"),
    [
        ("cp1252", {"delimiter": ";"}),
        ("utf-16", {"delimiter": "\t"}),
        ("utf-8", {"lineterminator": "\n"}),
        ("utf-8-sig", {"delimiter": ";", "lineterminator": "\r"}),
    ],
)
def test_a_spreadsheets_table_keeps_its_form_and_what_was_added(encoding, dialect):
    added = ["Grade", "=1+1", "très\r\nbien; really", "7,5"]
    header, ann, zoe, bob = ([cell, *row] for cell, row in zip(added, ROWS))
    bob[1] = "=bob.py"
    rows = [["Week 3"], [], header, bob, [], zoe, ann, ["=SUM(A4:A7)"]]
    Path("marks.csv").write_bytes(written(rows, encoding, **dialect))
    with pytest.raises(CaoLiError, match="--update changes only this run's rows"):
        save("Zoë.py", is_update=False)
    save("Zoë.py", "=bob.py")
    zoe[2:] = bob[2:] = MENDED
    assert Path("marks.csv").read_bytes() == written(rows, encoding, **dialect)


def test_a_column_is_added_after_all_others_and_a_new_letter_is_not_lost():
    Path("marks.csv").write_text("submission,passed\nann.py,no,a note")
    save("李.py", only="bound")
    assert Path("marks.csv").read_bytes().decode("utf-8-sig").splitlines() == [
        "submission,passed,,bound,problem",
        "ann.py,no,a note,,",
        "李.py,yes,,holds,",
    ]


def test_a_damaged_table_is_refused_at_its_line():
    Path("marks.csv").write_bytes(RELEASED + b'"cy.py,holds\r\ndee.py,holds\r\n')
    with pytest.raises(CaoLiError, match="line 5 cannot be read"):
        save("ann.py")
