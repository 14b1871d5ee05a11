"""`caoli grade`: one table for a class, in which each row is its submission's own."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import RIGHT, eventually, has_ended, module

from caoli.cli.submission import options_for
from caoli.files.private_view import PrivateView
from caoli.harness.options import Options
from caoli.implementations.operations import EIGHT
from caoli.reports import marks

GRADE = [sys.executable, "-P", "-m", "caoli", "grade"]
QUICKLY = ["--profile=quick", "--examples=1", "--seed=1", "--max-bits=6", "--only=bound", "-n2"]


def bound_that(statement):
    imports = "import math, os, random, time"
    return f"{imports}\ndef bound(primes, d):\n    {statement}\n    return {RIGHT}\n"


# It is right only if nobody else has written either file, before it or beside it.
SCRATCH = bound_that(
    """for name in ("scratch.json", os.path.join(os.path.dirname(__file__), "scratch.json")):
        with open(name, "a+") as file:
            print(__file__[-12:], file=file)
            file.seek(0)
            assert len(set(file.readlines(999))) == 1"""
)
# Each submission, its source, the verdict on `bound`, and what its problem starts with.
CLASS = [
    ("ann/hw.py", SCRATCH, "holds", ""),
    ("ann/=1+1.py", SCRATCH, "holds", ""),
    ("bob/hw.py", bound_that("return random.randint(0, 0)"), "failed", ""),
    ("bob/random.py", "def bound(:", "not-run", "bob/random.py could not be imported"),
    ("=slow.py", bound_that("time.sleep(60)"), "timed-out", "bound gave no answer in 0.3 s"),
    ("kills.py", bound_that("os.kill(os.getppid(), 9)"), "not-run", "its check was killed"),
    ("raises.py", bound_that("1 // 0"), "failed", "bound raised ZeroDivisionError"),
    ("empty.py", "", "not-run", "Required, but not checked: bound"),
]


def rows_of(name):
    with open(name, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.mark.slow
def test_a_class_with_each_kind_of_row():
    paths = [module(source, name) for name, source, *_ in CLASS]
    options = [*QUICKLY, "--time-limit=0.3", "--require=bound", "--csv=marks.csv", "--reports=out"]
    done = subprocess.run([*GRADE, *paths, *options], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    header, *rows = rows_of("marks.csv")
    assert header == ["submission", *EIGHT, "passed", "problem"]
    for (name, _, verdict, problem), row in zip(CLASS, rows, strict=True):
        assert row[0] == ("'=slow.py" if name == "=slow.py" else name)
        assert row[1:-1] == [
            "not-run",
            verdict,
            *["not-run"] * 6,
            "yes" if verdict == "holds" else "no",
        ]
        assert row[-1].startswith(problem)
        assert bool(row[-1]) == bool(problem)
        assert [name, verdict, row[-2]] in [line.split() for line in done.stdout.splitlines()]
    assert done.stdout.endswith("2 of 8 passed, with primes of up to 6 bits. Seed 1.\n")
    assert not list(Path().rglob("scratch.json"))
    assert (
        len(list(Path("out").glob("*.html"))) == len(list(Path("out").glob("*.json"))) == len(CLASS)
    )
    failure = json.loads(Path("out/bob-hw.py.json").read_text())["claims"][0]["failure"]
    assert failure["actual"] == "returned 0"
    assert repr(os.path.abspath("bob")) in failure["snippet"]
    assert "wrong in bound" in Path("out/bob-hw.py.html").read_text()


@pytest.mark.slow
def test_an_interrupted_run_keeps_its_finished_rows_and_no_earlier_mark(
    monkeypatch, tmp_path_factory
):
    temporary = tmp_path_factory.mktemp("temporary")
    monkeypatch.setenv("TMPDIR", str(temporary))
    here = os.path.abspath("here")
    waits = f"import os, time\nprint(os.getpid(), file=open({here!r}, 'w'))\ntime.sleep(60)"
    paths = [module(bound_that("pass"), "quick.py"), module(waits, "waits.py"), "last.py"]
    earlier = [marks.Mark(path, dict.fromkeys(EIGHT, "holds"), True, "") for path in paths]
    Path("marks.csv").write_bytes(marks.as_csv(earlier, list(EIGHT)))
    module('{"format": "caoli-report", "claims": [1], "versions": {}}', "out/last.py.json")
    command = [*GRADE, *paths, *QUICKLY, "-n1", "--csv=marks.csv", "--reports=out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        eventually(lambda: os.path.exists(here) and Path(here).read_text())
        on_disk = rows_of("marks.csv")
        run.send_signal(signal.SIGQUIT)
        out, _ = run.communicate(timeout=30)
    assert run.returncode == 130
    assert rows_of("marks.csv") == on_disk
    assert [(row[-2], row[-1][:10]) for row in on_disk[1:]] == [
        ("yes", ""),
        *[("no", "not graded")] * 2,
    ]
    assert b"1 of 3 passed" in out
    assert json.loads(Path("out/last.py.json").read_text())["claims"] == []
    assert not list(temporary.iterdir())
    eventually(lambda: has_ended(int(Path(here).read_text())))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--command", "java"], "needs {}"),
        (["--command", "./absent {}"], "is not an executable"),
        (["--max-bits=1"], "no key fits"),
        (["--only=bound", "--require=all"], "--only leaves it out"),
        (["--csv=mine.py", "--force"], "named twice"),
        (["--csv=notes.csv"], "exists already"),
        (["--reports=notes.csv"], "cannot be made a folder"),
    ],
)
def test_bad_usage_touches_no_file(caoli, arguments, cause):
    module("kept")
    module("submission,my own marks\r\n", "notes.csv")
    result = caoli("grade", "mine.py", *arguments)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert Path("mine.py").read_text() == "kept"
    assert "my own" in Path("notes.csv").read_text()


@pytest.mark.parametrize(
    ("template", "path", "command"),
    [
        (["java", "{}"], "a b; $(c).java", "java 'a b; $(c).java'"),
        (["node", "{}"], "-e.js", "node ./-e.js"),
        (["{}"], "mine", "./mine"),
        (["run", "--file={}"], "x/{}", "run '--file=x/{}'"),
    ],
)
def test_a_path_is_never_parsed(template, path, command):
    assert options_for(path, template, Options()).against_command == command


def test_a_name_stays_text_in_a_spreadsheet():
    names = ["+1.py", "@a.py", " =1.py", "a\n=1.py", 'a,"b".py', "Zoë.py"]
    table = marks.as_csv(
        [marks.Mark(name, {"bound": "holds"}, True, "-1") for name in names], ["bound"]
    )
    Path("marks.csv").write_bytes(table)
    assert table.startswith(b"\xef\xbb\xbf")
    cells = [row[0] for row in rows_of("marks.csv")[1:]]
    assert cells == ["'+1.py", "'@a.py", "' =1.py", "a\\n=1.py", 'a,"b".py', "Zoë.py"]
    assert rows_of("marks.csv")[1][-1] == "'-1"


def test_relative_paths_lead_where_they_did_in_a_private_view(monkeypatch, tmp_path_factory):
    for name in ("class/mine.py", "work/scratch.json", "work/data/primes", "notes"):
        module(name, name)
    monkeypatch.chdir("work")
    view = PrivateView(tmp_path_factory.mktemp("private") / "view", "../class/mine.py", set())
    inside = Path(view.folder)
    assert (inside / view.submission).read_text() == "class/mine.py"
    assert (inside / "data/primes").read_text() == "work/data/primes"
    assert (inside / "../notes").read_text() == "notes"
    (inside / "scratch.json").write_text("changed")
    assert Path("scratch.json").read_text() == "work/scratch.json"
