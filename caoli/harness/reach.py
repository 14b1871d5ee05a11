"""Which lines a run reaches: the reference's for each claim, and an implementation's in all."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent.parent
# In reading order. pyproject.toml lists the same files for the coverage and mutation gates.
MATHEMATICS = (
    "scheme.py",
    "attack.py",
    "recovery.py",
    "factors.py",
    "diagonals.py",
    "keyless.py",
    "generation.py",
    "keys.py",
    "reference.py",
    "validation.py",
)


@contextmanager
def reference_lines(found: dict[str, list[int]]) -> Iterator[None]:
    from coverage import Coverage

    include = [str(PACKAGE / name) for name in MATHEMATICS]
    coverage = Coverage(data_file=None, config_file=False, include=include)
    coverage.set_option("run:disable_warnings", ["no-data-collected"])
    with coverage.collect():
        yield
    data = coverage.get_data()
    found.update(
        {Path(file).name: lines for file in data.measured_files() if (lines := data.lines(file))}
    )


def pattern(source_file: str) -> str:
    """The file or, for a package, its folder, as a pattern for coverage."""
    path = Path(source_file).resolve()
    whole = path.parent / "*" if path.name == "__init__.py" else path
    return str(whole).replace("[", "?").replace("]", "?")


def unreached(folder: str) -> list[dict[str, Any]]:
    """For each file that the hosts measured into `folder`, the lines and branches missed."""
    from coverage import Coverage, CoverageException

    coverage = Coverage(str(Path(folder, "data")), branch=True, config_file=False)
    report = Path(folder, "report.json")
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
