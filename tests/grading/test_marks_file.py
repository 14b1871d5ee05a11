"""The table of `caoli grade --csv`, when it is replaced and when it is updated."""

import csv
import io
import os
import sys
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


def begun(*names, is_update=True, force=False, **options):
    table = MarksFile("marks.csv", names, force, is_update, Options(**options))
    table.begin()
    return table


def passed(name, problem=""):
    return Mark(name, {"bound": "holds"}, True, problem)


def save(*names, problem="", **options):
    table = begun(*names, **options)
    for name in names:
        table.save(passed(name, problem))
    table.end()


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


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


def test_no_backup_is_overwritten_and_none_is_made_twice():
    Path("marks.csv").write_bytes(RELEASED)
    Path("marks.csv.bak").write_text("my own notes")
    begun("ann.py", is_update=False)  # It is interrupted, and so is the next.
    begun("ann.py", sys.executable, is_update=False)
    for _ in range(3):
        save("ann.py", is_update=False)
    ann = Path("marks.csv").read_bytes()
    kept = {"marks.csv.bak.1": b"my own notes", "marks.csv.bak.2": RELEASED}
    assert files() == {"marks.csv": ann, "marks.csv.bak": ann, **kept}
    Path("marks.csv").write_bytes(RELEASED)
    save("ann.py")
    assert sorted(files().values()) == sorted([files()["marks.csv"], ann, *kept.values()])
    assert files()["marks.csv.bak"] == RELEASED


@pytest.mark.parametrize("is_update", [False, True])
def test_a_save_changes_only_the_row_that_has_finished(is_update):
    table = begun("ann.py", "bob.py", is_update=is_update)
    table.save(passed("ann.py"))
    edited = Path("marks.csv").read_bytes().replace(b"yes,", b"no,copied")
    Path("marks.csv").write_bytes(edited)
    save("cy.py")
    table.save(passed("bob.py"))
    table.end()
    rows = [
        ROWS[0],
        ["ann.py", *MENDED[:-2], "no", "copied"],
        ["bob.py", *MENDED],
        ["cy.py", *MENDED],
    ]
    assert Path("marks.csv").read_bytes() == written(rows)


def test_a_table_that_cannot_be_read_at_a_save_costs_no_mark():
    table = begun("ann.py", "bob.py", "cy.py")
    waiting = Path("marks.csv").read_bytes()
    Path("marks.csv").write_bytes(b"half a fi")
    table.save(passed("ann.py"))
    Path("marks.csv").write_bytes(waiting)
    table.save(passed("bob.py"))
    assert Path("marks.csv").read_bytes().count(b"yes") == 2
    Path("marks.csv").write_bytes(b"half a fi")
    table.save(passed("cy.py"))
    with pytest.raises(CaoLiError, match=r"This run's marks are in marks\.csv\.bak\.1"):
        table.end()
    assert (files()["marks.csv"], files()["marks.csv.bak.1"].count(b"yes")) == (b"half a fi", 3)


@pytest.mark.parametrize(
    ("encoding", "remark"),
    [
        ("cp1250", "późno"),
        ("cp1251", "поздно"),
        ("mac_roman", "très"),
        ("gbk", "迟"),
        ("shift_jis", "表"),
    ],
)
def test_a_guessed_encoding_is_never_left(encoding, remark):
    header, ann = [*ROWS[0], "remark"], [*ROWS[1], remark]
    Path("marks.csv").write_bytes(old := written([header, ann], encoding))
    with pytest.raises(CaoLiError, match=r"letter Ł .* Save the table as UTF-8"):
        MarksFile("marks.csv", ["Łucja.py"], False, True, Options())
    assert files() == {"marks.csv": old}
    save("ann.py", problem="λ … é")
    mended = ["ann.py", *MENDED[:-1], r"\u03bb ... \xe9", remark]
    assert files()["marks.csv"] == written([header, mended], encoding)
    save("Łucja.py", force=True)
    assert "Łucja.py".encode() in files()["marks.csv"]


def test_a_table_that_is_converted_during_a_run_is_kept():
    table = begun("ann.py", "Łucja.py", force=True)
    Path("marks.csv").write_bytes(old := written([[*ROWS[0], "późno"]], "cp1250"))
    table.save(passed("Łucja.py"))
    assert files()["marks.csv.bak"] == old


def test_utf_16_keeps_its_byte_order():
    Path("marks.csv").write_bytes(b"\xfe\xff" + written(ROWS[:1], "utf-16-be"))
    save("李.py")
    assert files()["marks.csv"] == b"\xfe\xff" + written([ROWS[0], ["李.py", *MENDED]], "utf-16-be")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Problem,Passed,submission,passed,problem|3b,May,a,no,x", "3b,May,a,yes,,holds"),
        ("Submission,Bound,Passed,Problem|a,failed,late,x", "a,holds,yes,"),
        ("submission,bound,Passed,problem|a,failed,no,x", "a,holds,yes,"),
        ('submission,bound,passed,problem,"passed; why"|a,,,,x', "a,holds,yes,,x"),
    ],
)
def test_our_columns_are_told_from_the_teachers(before, after):
    Path("marks.csv").write_text(before.replace("|", "\n"))
    save("a", only="bound")
    assert Path("marks.csv").read_text().splitlines()[1] == after


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("submission,passed,passed|a,no,May", "cannot tell whether"),
        ("submission,Passed,PASSED|a,no,no", "cannot tell whether"),
        ("submission,passed,Problem|a,no,3b", "cannot tell whether"),
        ("submission,bound,passed,problem;Grade|a,holds,yes,;1,5", "stand in one cell"),
        ('"submission,bound,passed,problem";Grade|"a,holds,yes,";1,5', "stand in one cell"),
        ("Name\tsubmission,bound,passed|Ann\ta,holds,yes", "stand in one cell"),
    ],
)
def test_columns_that_cannot_be_told_are_refused(table, cause):
    Path("marks.csv").write_text(table.replace("|", "\n"))
    with pytest.raises(CaoLiError, match=cause):
        save("a")
    assert os.listdir() == ["marks.csv"]


def test_an_update_changes_only_its_own_rows():
    Path("marks.csv").write_bytes(RELEASED)
    save("late.py", "=bob.py", unicodedata.normalize("NFD", "./Zoë.py"))
    rows = [*ROWS[:2], ["Zoë.py", *MENDED], ["'=bob.py", *MENDED], ["late.py", *MENDED]]
    assert Path("marks.csv").read_bytes() == written(rows, "utf-8-sig")
    assert files()["marks.csv.bak"] == RELEASED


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
