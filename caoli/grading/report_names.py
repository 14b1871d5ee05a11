"""The names of the reports of `caoli grade --reports`. None replaces another submission's."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from hashlib import sha256
from itertools import count, takewhile
from pathlib import Path

from ..harness.report_files import ReportFiles
from ..implementations.external import split_words
from ..reports import earlier
from . import places
from .submission import Submission

SHORT_NAME = 60  # In characters. An older report may be named by so many from a path's end.
LONGEST_NAME = 200  # In bytes. A file system allows 255.


def report_files(submissions: Sequence[Submission], folder: str, force: bool) -> list[ReportFiles]:
    """class/ann/rsa.py gets class-ann-rsa.py.html. A name that is taken gets a number too."""
    files = []
    taken: set[str] = set()
    for submission in submissions:
        owner = _owner(submission, folder)
        unused = (name for name in _names(submission, folder) if _spelling(name) not in taken)
        start = next(name for name in unused if _is_free_for(submission, owner, name))
        taken.add(_spelling(start))
        files.append(
            ReportFiles(f"{start}.json", f"{start}.html", force, submission.for_its_author, owner)
        )
    return files


def _names(submission: Submission, folder: str) -> Iterator[str]:
    """Without their endings. Those that have reports come first, so that its own is not left."""
    # Nothing in the name may lead to another folder, or trouble a shell or a link.
    whole = re.sub(r"[^\w.]+", "-", submission.path)
    short = whole[-SHORT_NAME:].strip(".-") or "submission"
    long = os.fsencode(whole.strip(".-"))[:LONGEST_NAME].decode(errors="ignore").rstrip(".-")
    stem = short if len(whole) <= SHORT_NAME else long or short

    def numbered(stem: str) -> Iterator[str]:
        yield os.path.join(folder, stem)
        yield from (os.path.join(folder, f"{stem}-{number}") for number in count(2))

    for each in dict.fromkeys([stem, short]):
        yield from takewhile(_has_a_report, numbered(each))
    yield from numbered(stem)


def _spelling(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _owner(submission: Submission, folder: str) -> str:
    """A page is the student's, so it has only this digest of its submission's path."""
    path = os.path.relpath(places.identity(submission.path), places.identity(folder + os.sep))
    return sha256(os.fsencode(path)).hexdigest()[:16]


def _read(name: str) -> bytes:
    with suppress(OSError):
        if os.path.isfile(name):
            return Path(name).read_bytes()
    return b""


def _has_a_report(start: str) -> bool:
    return earlier.is_page(_read(f"{start}.html")) or earlier.is_json_report(_read(f"{start}.json"))


def _is_free_for(submission: Submission, owner: str, start: str) -> bool:
    """Whether the name has no report, or one of this submission. `Output` guards other files."""
    if not _has_a_report(start):
        return True
    if known := earlier.owner_of_page(_read(f"{start}.html")):
        return known == owner
    data = _read(f"{start}.json")
    if not earlier.is_json_report(data):
        return False
    against = str(json.loads(data).get("against", submission.path))  # Only a damaged one has none.
    words = [against]
    with suppress(ValueError):
        words += split_words(against)  # It may be a command.
    is_named = places.identity(submission.path) in map(places.identity, filter(None, words))
    return is_named or against == submission.options.target
