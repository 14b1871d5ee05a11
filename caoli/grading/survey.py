"""Which files and folders a submission gets copies of, within a budget, and which stay shared."""

import heapq
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from .places import resolved

# The budget for the current folder, and again for a submission's own. Every submission pays it.
MOST_ENTRIES = 2000  # In all the subfolders.
MOST_FILES = 2000
MOST_BYTES = 2**26
SHARE_OF_FREE_SPACE = 8  # Several views stand at once, and the code needs room too.
INSTALLED_FOLDERS = ("node_modules", "site-packages", "dist-packages")
INSTALLED_SIGNS = ("pyvenv.cfg", "conda-meta")
MOST_NAMED = 8  # In one folder. Any more are counted.
MOST_FOLDERS_NAMED = 20


class Listings:
    """Each folder as it was when the run first looked, so that no view shows another."""

    def __init__(self) -> None:
        self._known: dict[Path, dict[str, bool]] = {}

    def of(self, folder: Path) -> dict[str, bool]:
        """For each name, whether it is a link. We may be let through a folder, and not list it."""
        if folder not in self._known:
            self._known[folder] = {}
            with suppress(OSError), os.scandir(folder) as entries:
                self._known[folder] = {entry.name: entry.is_symlink() for entry in entries}
        return self._known[folder]


class Survey:
    """`caoli grade` makes one of the current folder and one of each submission's, before any mark.

    Folders are taken from the top down, and then files from the smallest up. So what a large data
    set costs is its own copy, and not those of the small files beside it.
    """

    def __init__(self, top: Path, listings: Listings) -> None:
        self.folders = {top, *top.parents}  # These are real folders in a view.
        self.copies: set[Path] = set()
        self.shared: list[Path] = []  # But for hidden folders and installed packages.
        self._listings = listings
        self._entries_left = MOST_ENTRIES
        self._choose_copies(set(self._files_below(top)))

    def _files_below(self, top: Path) -> Iterator[Path]:
        waiting = [(0, 0, top)]  # By depth, and then by the number of entries.
        seen = {top}
        while waiting:
            depth, _, folder = heapq.heappop(waiting)
            if not self._open(folder):
                self.shared.append(folder)
                continue
            for name, is_link in sorted(self._listings.of(folder).items()):
                real = resolved(folder / name) if is_link else folder / name
                if not os.path.isdir(real):
                    if os.path.isdir(real.parent) and not self._open(real.parent):
                        self.shared.append(real)
                    elif os.path.lexists(real):
                        yield real
                elif real not in seen and not _needs_no_copy(folder / name):
                    seen.add(real)
                    heapq.heappush(waiting, (depth + 1, _size_of(real), real))

    def _open(self, folder: Path) -> bool:
        """Make it and those above it real folders, if the budget allows."""
        if folder in self.folders:
            return True
        closed = [each for each in (folder, *folder.parents) if each not in self.folders]
        cost = sum(map(_size_of, closed))
        if cost > self._entries_left:
            return False
        self._entries_left -= cost
        self.folders.update(closed)
        return True

    def _choose_copies(self, files: set[Path]) -> None:
        sizes = {}
        for file in files:
            with suppress(OSError):
                sizes[file] = file.stat().st_size
        bytes_left = _room_for_copies()
        for file in sorted(sizes, key=lambda file: (sizes[file], file)):
            if sizes[file] <= bytes_left and len(self.copies) < MOST_FILES and can_be_copied(file):
                bytes_left -= sizes[file]
                self.copies.add(file)
            elif not file.is_char_device():  # Such as /dev/null, which keeps nothing.
                self.shared.append(file)


def _needs_no_copy(folder: Path) -> bool:
    is_installed = any(os.path.exists(folder / sign) for sign in INSTALLED_SIGNS)
    return folder.name.startswith(".") or folder.name in INSTALLED_FOLDERS or is_installed


def _size_of(folder: Path) -> int:
    """Its entries, counted as far as the budget goes. One that cannot be listed is past that."""
    try:
        with os.scandir(folder) as entries:
            return sum(1 for _ in islice(entries, MOST_ENTRIES + 1))
    except OSError:
        return MOST_ENTRIES + 1


def _room_for_copies() -> int:
    import resource

    room = min(MOST_BYTES, shutil.disk_usage(tempfile.gettempdir()).free // SHARE_OF_FREE_SPACE)
    longest, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
    return room if longest == resource.RLIM_INFINITY else min(room, longest)


def can_be_copied(file: Path) -> bool:
    """A temporary folder may forbid running programs, and a program's copy is then of no use."""
    forbids_programs = os.statvfs(tempfile.gettempdir()).f_flag & getattr(os, "ST_NOEXEC", 0)
    is_lost = forbids_programs and os.access(file, os.X_OK)
    return os.path.isfile(file) and os.access(file, os.R_OK) and not is_lost


def names_of(shared: Iterable[Path]) -> Iterator[str]:
    """A line for each folder that has any or, if those are many, for each at the top."""
    paths = [Path(os.path.relpath(path)) for path in dict.fromkeys(shared)]
    is_brief = len({path.parent for path in paths}) > MOST_FOLDERS_NAMED
    groups: dict[Path, list[str]] = {}
    for path in paths:
        folder = Path(*path.parent.parts[:1]) if is_brief else path.parent
        groups.setdefault(folder, []).append(f"{path}{os.sep if os.path.isdir(path) else ''}")
    for folder, names in groups.items():
        more = len(names) - MOST_NAMED
        yield ", ".join(names[:MOST_NAMED]) + (
            f" and {more:,} more in {folder}/" if more > 0 else ""
        )
