"""The lines of a Python implementation that no claim reached, in it or in its children.

The run only logs its requests. They are put to the code again once the verdicts are in, so
measuring can change none of them.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

from . import module
from .host import blame
from .process import LEAST_START_SECONDS, Surroundings
from .protocol import CannotStart, NoAnswer

LOG_SUFFIX = ".requests"
SLOWDOWN = 10  # How much longer a call may take while its lines are recorded.
SETTINGS = """\
[run]
branch = true
parallel = true
core = ctrace
concurrency = multiprocessing,thread
patch =
    subprocess
    _exit
disable_warnings = no-data-collected, no-ctracer
data_file = {data}
{files}
"""


class Unreached(TypedDict):
    file: str
    lines: list[int]
    branches: list[list[int]]


def measure(
    folder: Path, target: str, loaded: module.Loaded, time_limit: float, surroundings: Surroundings
) -> list[Unreached]:
    """Replay the logs in the folder. For each file that ran, give the lines and branches missed."""
    settings = folder / "settings"
    data = str(folder / "data").replace("$", "$$")
    settings.write_text(SETTINGS.format(data=data, files=_files(loaded)), encoding="utf-8")
    for log in sorted(folder.glob(f"*{LOG_SUFFIX}")):
        with suppress(NoAnswer, CannotStart):  # That process's lines are lost, as the report warns.
            _replay(log, target, time_limit * SLOWDOWN, surroundings, settings)
    return _missed(folder)


def _files(loaded: module.Loaded) -> str:
    """By default coverage takes all that is in no library, which leaves out installed code."""
    file = loaded.file or ""
    # Debian keeps its sitecustomize.py in /etc, which coverage does not know for a library.
    omitted = f"omit = {_pattern(Path(blame.CAOLI, '*'))}, */sitecustomize.py"
    if blame.is_own(file, ""):
        return omitted
    included = Path(loaded.package[0], "*") if loaded.package else Path(file)
    return f"{omitted}\ninclude = {_pattern(included)}"


def _pattern(path: Path) -> str:
    return str(path.resolve()).translate(dict.fromkeys(b"[],$", "?"))  # Coverage would read these.


def _replay(
    log: Path, target: str, seconds: float, surroundings: Surroundings, settings: Path
) -> None:
    process, _ = module.start(target, seconds, surroundings, str(settings))
    try:
        with log.open("rb") as requests:
            for request in requests:
                if request.endswith(b"\n"):  # A lost worker may have left half of one.
                    process.ask(request, seconds)
    finally:
        process.close(LEAST_START_SECONDS)


def _missed(folder: Path) -> list[Unreached]:
    from coverage import Coverage, CoverageException

    coverage = Coverage(str(folder / "data"), branch=True, config_file=False)
    report = folder / "report.json"
    try:
        coverage.combine()
        coverage.set_option("run:disable_warnings", ["couldnt-parse"])
        coverage.json_report(outfile=str(report), ignore_errors=True)  # A file may have gone.
    except CoverageException:
        return []
    return [
        Unreached(
            file=name,
            lines=file["missing_lines"],
            branches=[arc for arc in file["missing_branches"] if arc[0] in file["executed_lines"]],
        )
        for name, file in json.loads(report.read_text())["files"].items()
    ]
