"""Where the paths that `caoli grade` is given really lead. No other part of it resolves a link."""

import glob
import os
import unicodedata
from contextlib import suppress
from pathlib import Path


def resolved(path: str | Path) -> Path:
    return Path(os.path.realpath(path))


def place_of(path: str) -> Path:
    """Its entry in its real folder. The entry itself may be a link."""
    if os.path.basename(path) in ("", os.curdir, os.pardir):
        return resolved(path)
    return resolved(Path(path).parent) / Path(path).name


def own_folder(path: str) -> Path:
    """The one in which a submission's author ran it: the file's, or else the folder itself."""
    if is_a_name(path):
        return Path.cwd()
    real = resolved(path)
    return real if os.path.isdir(real) else real.parent


def is_a_name(path: str) -> bool:
    """Whether it is a bare word for a file here, as ann is for ann.py, and Ann for Ann.class.

    Python and Java take that file even if a plain folder of the name stands beside it.
    """
    is_taken = os.path.isfile(path) or os.path.exists(os.path.join(path, "__init__.py"))
    return path.isidentifier() and not is_taken and has_a_file_with_an_ending(path)


def has_a_file_with_an_ending(path: str) -> bool:
    return any(map(os.path.isfile, glob.iglob(f"{glob.escape(path)}.*")))


def folders_on_the_way(path: str) -> set[Path]:
    """Each real folder that the path leads through, with all above those."""
    steps = {resolved(step) for step in Path(path).parents} | {own_folder(path)}
    return {each for step in steps for each in (step, *step.parents) if os.path.isdir(each)}


def identity(path: str) -> str:
    """What all spellings of one submission share. macOS ignores a name's case and Unicode form."""
    place = path
    ignores_case = False
    with suppress(OSError, ValueError):  # A table's row may name what is not there, or cannot be.
        place = str(place_of(path))
        ignores_case = os.path.samefile(place, place.swapcase())
    return unicodedata.normalize("NFC", place.casefold() if ignores_case else place)
