"""Telling the author what their code raised, at their own file and line."""

import json
import os
import re
import shlex
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

HOST = os.path.dirname(__file__)
CAOLI = os.path.dirname(os.path.dirname(HOST)) + os.sep
STANDARD = Path(os.__file__).resolve().parent
SHOWN_FRAMES = 6
MAIN_GUARD = (
    "Its top level runs as it is imported. Put what reads input, exits or runs for long "
    'under\n    if __name__ == "__main__":'
)
NOTEBOOK = "`jupyter nbconvert --to script` makes a .py of one; remove any % and ! lines first"
SAGE = (
    "`sage --preparse` makes a .sage.py of it, which needs a caoli installed with "
    "`sage -pip install`; or rewrite it in plain Python, where a power is **"
)

# n = int(input())
READS_INPUT = re.compile(r"\b(input|stdin|argv|getpass|dev/tty)\b")
# R.<x> = ZZ[]    [1..n]    a ^^ b
SAGE_SYNTAX = re.compile(r"\w\.<\w|\d\.\.[\w ]|\^\^")
# File "mine.py", line 3, in half
#     return Fraction(p, 0)
PRINTED_FRAME = re.compile(r'File "(.*)", (line \d+, in .*)\n( {4}.*|)')


def is_own(file: str, folder: str) -> bool:
    """Whether a file is the author's. `folder` is that of the checked file, if it is known.

    The innermost folder around it that is the author's or a library decides. So Python may be
    installed below the author's folder, and the author's package may be installed in a library.
    """
    if file.startswith((os.path.dirname(HOST) + os.sep, "<")):  # What calls the code is never it.
        return False
    if file.startswith(CAOLI):
        return (folder + os.sep).startswith(CAOLI)  # Only if it is the reference that is checked.
    own = Path(folder).resolve() if folder else None
    innermost = Path(file).parent.resolve()
    for parent in (innermost, *innermost.parents):
        if parent == own:
            return True
        if parent == STANDARD or parent.name.endswith("-packages"):
            return False
    return True


def describe(error: BaseException, folder: str) -> str:
    """What was raised and where, and then the implementation's own lines that led there."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(HOST) and "importlib" not in frame.filename
    ]
    where = _place(frames[-1].filename, frames[-1].lineno) if frames else ""
    # The printed form also has the frames of causes, and of a pool's workers.
    printed = "".join(traceback.format_exception(error))
    own = dict.fromkeys(
        f"{Path(file).name}, {place}: {code.strip():.100}"
        for file, place, code in PRINTED_FRAME.findall(printed)
        if is_own(file, folder)
    )
    return "\n".join([f"raised {_said(error)}{where}", *list(own)[-SHOWN_FRAMES:], *_python(error)])


def describe_loading(error: BaseException, folder: str) -> str:
    """What was raised, at the author's last line before it, and what would probably mend it."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(f.filename, f.lineno, f.line) for f in frames if is_own(f.filename, folder)]
    if isinstance(error, SyntaxError) and is_own(error.filename or "<", folder):
        places.append((str(error.filename), error.lineno, error.text))
    file, line, code = places[-1] if places else ("", None, "")
    code = (code or "").strip()
    lines = [f"raised {_said(error)}{_place(file, line) if file else ''}"]
    lines += [f"    {code:.100}"] if code else []
    return "\n".join([*lines, *_python(error), *_remedies(error, code), *_shadows(error, folder)])


def _said(error: BaseException) -> str:
    with suppress(Exception):  # Its __str__ may fail too.
        return f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
    return type(error).__name__


def _place(file: str, line: int | None) -> str:
    return f" ({Path(file).name}, line {line})" if line else f" ({Path(file).name})"


def _python(error: BaseException) -> Iterator[str]:
    if isinstance(error, ModuleNotFoundError):
        command = _installing(str(error.name or "PACKAGE").partition(".")[0])
        yield f"The code ran under {sys.executable}. If that is a package, add it with: {command}"
    elif isinstance(error, SyntaxError):
        yield f"The code ran under Python {sys.version.split()[0]} ({sys.executable})."


def _installing(package: str) -> str:
    """The environments of pipx and uv have no pip. Each tool leaves a file to know it by."""
    environment = Path(sys.prefix)
    if (environment / "pipx_metadata.json").exists():
        return shlex.join(["pipx", "inject", environment.name, package])
    if (environment / "uv-receipt.toml").exists():
        return shlex.join(["uv", "tool", "install", "--with", package, _source_of_caoli()])
    if not find_spec("pip"):
        return shlex.join(["uv", "pip", "install", "--python", sys.executable, package])
    return shlex.join([sys.executable, "-m", "pip", "install", package])


def _source_of_caoli() -> str:
    """Where it was installed from. It is not on PyPI, so its name alone would not do."""
    for record in Path(CAOLI).parent.glob("caoli-*.dist-info/direct_url.json"):
        with suppress(OSError, ValueError, KeyError):
            origin = json.loads(record.read_text())
            return f"git+{origin['url']}" if "vcs_info" in origin else str(origin["url"])
    return "PATH_OF_CAOLI"


def _remedies(error: BaseException, code: str) -> Iterator[str]:
    if isinstance(error, EOFError | SystemExit) or READS_INPUT.search(code):
        yield MAIN_GUARD
    elif code.startswith(("%", "!", "get_ipython(")):
        yield "That line works only in a notebook: remove it."
    elif isinstance(error, SyntaxError) and SAGE_SYNTAX.search(code):
        yield f"That looks like Sage: {SAGE}."
    elif "null bytes" in _said(error):
        yield "It may be in UTF-16: save it as UTF-8."


def _shadows(error: BaseException, folder: str) -> Iterator[str]:
    """The author's files that took a standard module's place, and have a part in the error."""
    printed = "".join(traceback.format_exception(error))
    for path in sorted(Path(folder).glob("*.py")) if folder else ():
        if path.stem in sys.stdlib_module_names and re.search(rf"\b{path.stem}\b", printed):
            yield f"{path.name} hides Python's own module {path.stem}: rename that file."
