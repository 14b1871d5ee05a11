"""`caoli grade`: one table for a class, in which each row is its submission's own."""

import csv
import errno
import html
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import RIGHT, eventually, has_ended, module

from caoli import CaoLiError
from caoli.grading import marks, report_names, verify_run
from caoli.grading.submission import Submission, options_for
from caoli.harness.options import Options
from caoli.harness.report_files import empty_report
from caoli.implementations.module import try_loading
from caoli.implementations.operations import EIGHT
from caoli.reports.terminal import Terminal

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
    options = [
        *QUICKLY,
        "--max-n=2",
        "--time-limit=0.3",
        "--require=bound",
        "--csv=marks.csv",
        "--reports=out",
    ]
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
    start, monkeypatch, tmp_path_factory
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
    run = start(command)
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
        (["--update"], "needs --csv"),
        (["--update", "--csv=-"], "not a stream"),
        (["--update", "--csv=notes.csv", "--reports=new/out"], "no header with the column"),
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
    assert sorted(os.listdir()) == ["mine.py", "notes.csv"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [("clas/*/hw.py", "no such file"), ("class", "name its files, as in class/*/*.py")],
)
def test_a_run_with_no_submission_touches_nothing(caoli, path, cause):
    module("", "class/ann/hw.py")
    table = marks.as_csv([marks.Mark("class/ann/hw.py", {}, True, "")], list(EIGHT))
    Path("marks.csv").write_bytes(table)
    result = caoli("grade", path, "--csv=marks.csv", "--reports=out")
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert (sorted(os.listdir()), Path("marks.csv").read_bytes()) == (["class", "marks.csv"], table)


SERVES = """import sys
for line in sys.stdin:
    print('{"result": "0"}', flush=True)"""


@pytest.mark.slow
def test_a_name_that_is_no_path(caoli):
    module(SERVES, "library/bob.py")
    module(bound_that("pass"), "ann.py")
    module("", "ann/notes.txt")
    options = [*QUICKLY, "--max-n=1", "--max-bits=2", "--csv=marks.csv"]
    assert caoli("grade", "ann", *options).status == 0
    before = Path("marks.csv").read_bytes()
    options += ["--command", f"{sys.executable} -m {{}}", "--reports=out"]
    for typo in ("librery.bob", "librery/*.py"):
        result = caoli("grade", typo, *options)
        assert (result.status, "nothing to grade" in result.err) == (2, True)
    assert (Path("marks.csv").read_bytes(), os.path.exists("out")) == (before, False)
    assert caoli("grade", "library.cy", "library.bob", *options).status == 1
    assert [row[2] for row in rows_of("marks.csv")[1:]] == ["not-run", "failed"]
    assert len(list(Path("out").iterdir())) == 4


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


@pytest.mark.parametrize("start", ["=", "+", "-", "@", " =", '"=', "＝", "＠"])
def test_text_after_a_semicolon_is_no_formula(start):
    table = marks.as_csv([marks.Mark(f"a;{start}1.py", {}, False, f"x;{start}6*7;y")], ["bound"])
    cells = table.decode("utf-8-sig").splitlines()[1].split(";")
    assert [cell[0] for cell in cells[1:]] == ["'", "'", "y"]


def test_wide_letters_keep_the_columns_in_line():
    names = ["李明.py", "Zoe\u0308_1.py", "ann_12.py"]
    rows = [marks.Mark(name, {"bound": "holds"}, True, "") for name in names]
    _, *lines = marks.as_lines(rows, ["bound"], Terminal())
    assert [line.index("holds") for line in lines] == [10, 13, 12]


STUDENT = "Cryptography 2026, Assignment 3/{} Müller-Lüdenscheidt_1234567_assignsubmission_file_"
HAND_IN = "first attempt, with all of its many folders/homework.py"
TIDIES = """
import pathlib, shutil, tempfile
assert open("primes.txt").read() == "3 7" and open("notes.txt").read() == "the teacher's"
for data in (pathlib.Path("data"), pathlib.Path(__file__).with_name("data")):
    if data.exists():
        assert [path.name for path in data.parent.rglob("deep.bin")]
        shutil.rmtree(data)
for name in ("output/key.txt", "output/large.bin", "linked/key.txt", __file__ + ".log"):
    open(name, "w").write("mine")
pathlib.Path("output/old.txt").unlink(missing_ok=True)
assert len(tempfile.gettempdir()) < 70
"""


def checksum(top):
    entries = (path for path in sorted(top.rglob("*")) if "results" not in path.parts)
    return {str(path): path.is_file() and sha256(path.read_bytes()).digest() for path in entries}


@pytest.mark.slow
def test_a_class_as_a_course_system_delivers_it(caoli, tmp_path, monkeypatch):
    """Its path has a link, Cy's is absolute, and the names differ only far from their ends."""
    sources = {
        "Ann": TIDIES + bound_that("pass"),
        "Bob O'Neil": bound_that("return 0") + TIDIES,
        "Cy": TIDIES + "def bound(*given):\n    from caoli.reference import bound\n"
        "    if len(given[0]) > 1: raise NotImplementedError\n    return bound(*given)",
    }
    for name, source in sources.items():
        folder = Path("store", STUDENT.format(name), HAND_IN).parent
        module(source, folder / "homework.py")
        for file, text in {"primes.txt": "3 7", "notes.txt": "", "data/a/deep.bin": ""}.items():
            module(text, folder / file)
    for file in ("course/output/key.txt", "course/output/old.txt", "elsewhere/key.txt"):
        module("the teacher's", file)
    module("the teacher's", "course/notes.txt")
    module("x" * 2**21, "course/output/large.bin")
    Path("course/linked").symlink_to("../elsewhere")
    Path("course/class").symlink_to(tmp_path / "store")
    monkeypatch.chdir("course")
    ann, bob, cy = (f"class/{STUDENT.format(name)}/{HAND_IN}" for name in sources)
    before = checksum(tmp_path)
    outputs = [*QUICKLY, "--reports=results", "--csv=results/marks.csv"]
    result = caoli("grade", ann, bob, os.path.abspath(cy), *outputs)
    assert (result.status, result.err) == (1, "")
    assert checksum(tmp_path) == before
    _, *rows = rows_of("results/marks.csv")
    assert [(row[2], row[-2]) for row in rows] == [
        ("holds", "yes"),
        ("failed", "no"),
        ("holds", "yes"),
    ]
    assert re.fullmatch(
        r"bound declined \d+ of \d+ inputs. The code imports caoli, .*", rows[2][-1]
    )

    [page] = Path("results").glob("class-Cryptography-2026-Assignment-3-Bob-*.html")
    shown = html.unescape(page.read_text())
    assert not re.search(f"{tmp_path.name}|Assignment|{sys.prefix}", shown)
    repeat, snippet = (
        re.search(f"(?s){label}</dt><dd><pre>(.*?)</pre>", shown)[1]
        for label in ("Repeat", "Reproduce")
    )
    assert repeat.startswith("caoli verify --against=homework.py --only=bound")
    own = shutil.copytree(Path(bob).parent, tmp_path / "results" / "bobs own")
    module(bound_that("return 0"), own / "homework.py")
    assert subprocess.check_output([sys.executable, "-c", snippet], cwd=own) == b"0\n"

    reports = {path: path.read_bytes() for path in Path("results").glob("*.*")}
    module(bound_that("pass"), bob)
    assert caoli("grade", f"./{bob}", *outputs, "--update").status == 0
    changed = {path for path in Path("results").iterdir() if path.read_bytes() != reports.get(path)}
    assert changed == {page, page.with_suffix(".json"), *Path("results").glob("marks.csv*")}
    assert Path("results/marks.csv.bak").read_bytes() == reports[Path("results/marks.csv")]
    assert rows_of("results/marks.csv")[1:] == [rows[0], [bob, *rows[0][1:]], rows[2]]


@pytest.mark.slow
def test_slow_code_keeps_what_was_found_in_its_time(caoli, monkeypatch):
    here = os.path.abspath("here")
    source = "from caoli.reference import lambdas\n" + bound_that(
        f"open({here!r}, 'w'); time.sleep(1)"
    )
    # The time is up once `bound` has been reached, however busy the machine is.
    monkeypatch.setattr(
        verify_run, "time", SimpleNamespace(monotonic=lambda: 6 * os.path.exists(here))
    )
    options = [*QUICKLY, "--only=lambdas", "--max-time=5", "--csv=marks.csv"]
    assert caoli("grade", module(source), *options).status == 1
    [row] = rows_of("marks.csv")[1:]
    assert (row[1], row[2], row[-2]) == ("holds", "not-run", "no")
    assert row[-1].startswith("its check was stopped after 5 s, by --max-time")


@pytest.mark.slow
def test_a_view_that_cannot_be_made_costs_only_its_row(caoli, monkeypatch):
    copy = shutil.copy2

    def copy_with_little_room(file, image):
        if file.name == "large.py":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return copy(file, image)

    monkeypatch.setattr(shutil, "copy2", copy_with_little_room)
    module("", "work/notes.txt")
    paths = [
        module("", "ann/large.py"),
        module("", "bob/hw.js"),
        module("1 // 0", "ann.lee/__init__.py"),
    ]
    monkeypatch.chdir("work")
    result = caoli("grade", *(f"../{path}" for path in paths[:2]), *QUICKLY, "--csv=marks.csv")
    ann, bob = (row[-1] for row in rows_of("marks.csv")[1:])
    assert result.status == 2
    assert re.match("not graded: its copy of the folders could not be made.*No space left", ann)
    assert bob.endswith("For another language, give --command")
    monkeypatch.chdir("..")
    with pytest.raises(CaoLiError, match="ZeroDivisionError"):
        try_loading("ann.lee", 5)


def names_of_reports(*paths):
    """Each gets an empty report, as at the start of a run."""
    submissions = [Submission(module("", path), None, Options()) for path in paths]
    files = report_names.report_files(submissions, ".", force=False)
    for submission, each in zip(submissions, files):
        each.write(empty_report(submission.options, "none"))
    return [Path(each.outputs[0].name).stem for each in files]


def test_a_report_replaces_only_one_of_the_same_submission():
    assert names_of_reports("a/b.py", "a-b.py", "A b.py") == ["a-b.py", "a-b.py-2", "A-b.py-3"]
    assert names_of_reports("a-b.py") == ["a-b.py-2"]
    assert names_of_reports("a+b.py", "./a/b.py") == ["a-b.py-3", "a-b.py"]
    ann, bob = (f"{'x' * 150}/{'é' * 100}/{name}.py" for name in ("ann", "bob"))
    [start] = names_of_reports(ann)
    assert start.startswith("x" * 150)
    assert names_of_reports(bob, ann) == [f"{start}-2", start]


def test_a_report_of_version_1_4_is_known_by_its_json():
    ann, bob = (f"{name}/{'x' * 70}.py" for name in ("ann", "bob"))
    old_name = f"{'x' * 57}.py"
    report = {"format": "caoli-report", "claims": [], "versions": {}, "against": f"node {ann}"}
    module(json.dumps(report), f"{old_name}.json")
    assert names_of_reports(bob, ann) == [f"bob-{'x' * 70}.py", old_name]
