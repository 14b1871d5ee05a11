"""A folder in which one submission can run as it would here, without touching what others use.

The view has the whole file system below one temporary folder, as links. Only the current folder
and the submission's are real folders, with copies of their small files. So relative paths lead
where they did, and a scratch.json in either folder is the submission's own:

    view/home/ann/class/alice.py    a copy, and so is a scratch.json that was there before
    view/home/ann/class/data        a link to /home/ann/class/data
    view/home/ann/notes             a link to /home/ann/notes
"""

import os
import shutil
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

LARGEST_COPY = 2**18  # Bytes. A larger file is a link, since each submission gets a view.


class PrivateView:
    """`caoli grade` makes one for each submission, in `root`. It leaves out the `hidden` files."""

    def __init__(self, root: Path, submission: str, hidden: Container[Path]) -> None:
        self.root = root
        place = Path(submission)
        own = {Path.cwd(), Path(os.path.realpath(place if os.path.isdir(place) else place.parent))}
        own = set(filter(os.path.isdir, own))
        real = {*own, *(parent for folder in own for parent in folder.parents)}
        for folder in sorted(real):
            self._inside(folder).mkdir()
        for folder in real:
            for entry in _entries(folder):
                if entry not in real and entry not in hidden:
                    _mirror(entry, self._inside(entry), may_copy=folder in own)
        self.folder = str(self._inside(Path.cwd()))
        self.submission = str(self._inside(place)) if place.is_absolute() else submission

    def _inside(self, path: Path) -> Path:
        return self.root / path.relative_to(path.anchor)


def _entries(folder: Path) -> list[Path]:
    with suppress(PermissionError):  # We may be allowed through a folder, and not to list it.
        return list(folder.iterdir())
    return []


def _mirror(entry: Path, image: Path, may_copy: bool) -> None:
    with suppress(PermissionError, FileNotFoundError):
        if (
            may_copy
            and not entry.is_symlink()
            and entry.is_file()
            and entry.stat().st_size <= LARGEST_COPY
        ):
            shutil.copy2(entry, image)
            # A temporary folder may forbid running programs.
            if os.access(image, os.X_OK) == os.access(entry, os.X_OK):
                return
    image.unlink(missing_ok=True)
    image.symlink_to(entry)
