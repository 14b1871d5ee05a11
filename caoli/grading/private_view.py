"""A folder in which one submission can run as it would here, without touching what others use.

The view has the whole file system below one temporary folder. What survey.py has chosen is a copy,
and all else is a link to the real thing. So relative paths lead where they did:

    view/home/ann/course/class/bob/hw.py  a copy, as is all else below the current folder, course/
    view/home/ann/course/hw.py            the same copy by its bare name, as in Bob's own run
    view/home/ann/course/latest           a link to class/, which leads to the view's own
    view/home/ann/notes                   a link to /home/ann/notes
"""

import os
import shutil
from collections.abc import Sequence, Set
from contextlib import suppress
from pathlib import Path

from . import places
from .survey import Listings, Survey, can_be_copied


class PrivateView:
    """A `VerifyRun` makes one in `root`, without the `hidden` files. Or it raises OSError."""

    def __init__(
        self,
        root: Path,
        submission: str,
        surveys: Sequence[Survey],
        listings: Listings,
        hidden: Set[Path],
    ) -> None:
        self.root = root
        self.folder = self._inside(Path.cwd())
        self.submission = f"{root}{submission}" if os.path.isabs(submission) else submission
        folders = places.folders_on_the_way(submission).union(*(each.folders for each in surveys))
        copies = set(filter(can_be_copied, [places.resolved(submission)]))
        copies = copies.union(*(each.copies for each in surveys)) - hidden
        # In this order, nothing is written through a link if two spellings are one entry.
        for folder in sorted(folders):
            self._inside(folder).mkdir(exist_ok=True)
        for file in copies:
            with suppress(FileNotFoundError):  # It has gone since the survey.
                if not self._inside(file).exists():
                    shutil.copy2(file, self._inside(file))
        for folder in folders:
            self._link_the_rest(folder, listings, hidden)
        self._add_bare_names(self._inside(places.own_folder(submission)))

    def _inside(self, path: Path) -> Path:
        return self.root / path.relative_to(path.anchor)

    def _link_the_rest(self, folder: Path, listings: Listings, hidden: Set[Path]) -> None:
        """A link of the teacher's leads to the view's own image of its target."""
        image = self._inside(folder)
        done = {*os.listdir(image), *(path.name for path in hidden if path.parent == folder)}
        for name, is_link in listings.of(folder).items():
            if name not in done:
                entry = os.path.join(folder, name)
                target = self._inside(places.resolved(entry)) if is_link else entry
                with suppress(FileExistsError):
                    os.symlink(target, os.path.join(image, name))

    def _add_bare_names(self, own: Path) -> None:
        """Put what is beside the submission into the current folder too, unless the name is taken.

        A file has both names. A folder is made twice, since `rmtree` and `rglob` refuse a link.
        """
        for entry in list(own.iterdir()) if own.is_dir() and own != self.folder else ():
            bare = self.folder / entry.name
            if os.path.lexists(bare):
                continue
            if entry.is_symlink() or self.folder.is_relative_to(entry):
                bare.symlink_to(entry)
            elif entry.is_dir():
                shutil.copytree(entry, bare, symlinks=True, copy_function=_name_again)
            else:
                _name_again(str(entry), str(bare))


def _name_again(file: str, name: str) -> None:
    try:
        os.link(file, name)
    except OSError:  # Some file systems have no hard links.
        shutil.copy2(file, name)
