"""The lines of a Python implementation that no claim reached, in it or in its children."""

import json
from pathlib import Path
from typing import Any

SETTINGS = """\
[run]
branch = true
parallel = true
concurrency = multiprocessing,thread
patch =
    subprocess
    _exit
disable_warnings = no-data-collected
data_file = {data}
include = {pattern}
"""


def prepare(folder: Path, file: str, package: list[str]) -> str:
    """Write coverage's settings for the file, or for its whole package, and give their path."""
    whole = Path(package[0], "*").resolve() if package else Path(file).resolve()
    pattern = str(whole).translate(dict.fromkeys(b"[],$", "?"))  # These mean something to coverage.
    settings = folder / "settings"
    settings.write_text(SETTINGS.format(data=folder / "data", pattern=pattern), encoding="utf-8")
    return str(settings)


def measure(settings: str) -> list[dict[str, Any]]:
    """For each file that was measured, the lines and branches missed."""
    from coverage import Coverage, CoverageException

    coverage = Coverage(str(Path(settings).with_name("data")), branch=True, config_file=False)
    report = Path(settings).with_name("report.json")
    try:
        coverage.combine()
        coverage.json_report(outfile=str(report))
    except CoverageException:
        return []
    return [
        {
            "file": name,
            "lines": file["missing_lines"],
            "branches": [
                arc for arc in file["missing_branches"] if arc[0] in file["executed_lines"]
            ],
        }
        for name, file in json.loads(report.read_text())["files"].items()
    ]
