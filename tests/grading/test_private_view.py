"""What a submission sees of the folders: copies within a budget, and the rest named as shared."""

import os
from pathlib import Path

import pytest
from support import module

from caoli.grading import survey
from caoli.grading.class_check import ClassCheck
from caoli.grading.private_view import PrivateView
from caoli.grading.submission import Submission
from caoli.harness.options import Options


@pytest.fixture
def view_of(tmp_path_factory):
    def view_of(path):
        listings = survey.Listings()
        folders = (Path.cwd(), Submission(path, None, Options()).folder)
        surveys = [survey.Survey(folder, listings) for folder in folders]
        root = tmp_path_factory.mktemp("private") / "view"
        return PrivateView(root, path, surveys, listings, set())

    return view_of


def is_private(view, path):
    return (view.folder / path).resolve().is_relative_to(view.root)


def test_relative_paths_lead_where_they_did(view_of, monkeypatch):
    for name in ("class/mine.py", "work/scratch.json", "work/data/primes", "notes"):
        module(name, name)
    monkeypatch.chdir("work")
    view = view_of("../class/mine.py")
    inside = view.folder
    assert (inside / view.submission).read_text() == "class/mine.py"
    assert (inside / "data/primes").read_text() == "work/data/primes"
    assert (inside / "../notes").read_text() == "notes"
    (inside / "scratch.json").write_text("changed")
    assert Path("scratch.json").read_text() == "work/scratch.json"


@pytest.mark.parametrize("path", ["../way/ann/hw.py", "{}/way/ann/hw.py", "latest.py"])
def test_no_link_leads_out_of_the_view(view_of, monkeypatch, tmp_path, path):
    for name in ("store/ann/hw.py", "store/ann/beside", "far/file", "far/folder/file", "work/a"):
        module(name, name)
    links = {"way": "store", "work/latest.py": "../way/ann/hw.py", "work/file": "../far/file"}
    links |= {"work/folder": tmp_path / "far/folder", "work/new": "../far/new", "work/loop": "loop"}
    for link, target in {**links, "store/ann/self": "."}.items():
        Path(link).symlink_to(target)
    monkeypatch.chdir("work")
    view = view_of(path.format(tmp_path))
    for name in (view.submission, "beside", "self/beside", "file", "folder/file", "new"):
        assert is_private(view, name), name
    assert (view.folder / view.submission).read_text() == "store/ann/hw.py"


def test_a_file_beside_the_code_has_its_bare_name_unless_that_is_taken(view_of):
    for name in ("ann/hw.py", "ann/primes.txt", "ann/notes", "notes"):
        module(name, name)
    inside = view_of("ann/hw.py").folder
    assert (inside / "notes").read_text() == "notes"
    (inside / "primes.txt").write_text("changed")
    assert (inside / "ann/primes.txt").read_text() == "changed"


def test_what_is_past_the_budget_can_be_read_and_is_named(view_of, monkeypatch, capsys):
    monkeypatch.setattr(survey, "MOST_BYTES", 1000)
    monkeypatch.setattr(survey, "MOST_ENTRIES", 10)
    unnamed = [".git/config", "env/pyvenv.cfg", "node_modules/a/index.js"]
    many = [f"many/{number}" for number in range(11)]
    for name in (*unnamed, *many, "output/deep/key.txt", "ann/hw.py"):
        module("small", name)
    large = [module("x" * 600, f"large{number:02}") for number in range(12)]
    view = view_of("ann/hw.py")
    assert all((view.folder / name).read_text() for name in (*unnamed, *many, *large))
    assert [name for name in (*unnamed, *many, *large) if is_private(view, name)] == ["large00"]
    assert is_private(view, "output/deep/key.txt")
    ClassCheck([Submission("ann/hw.py", None, Options())], None, print)
    names = f"many/, {', '.join(large[1:8])} and 4 more in ./"
    assert capsys.readouterr().err.partition("can change them: ")[2] == names + "\n"


def test_two_spellings_of_a_name_may_be_one_entry(view_of, monkeypatch):
    """As on macOS, where the view would be asked for both Class and class."""
    module("", "class/hw.py")
    module("", "Class/HW.py")
    inside = PrivateView._inside
    monkeypatch.setattr(
        PrivateView, "_inside", lambda view, path: inside(view, Path(str(path).lower()))
    )
    view = view_of("Class/HW.py")
    assert os.listdir(view.folder / "class")
    assert is_private(view, "class/hw.py")
