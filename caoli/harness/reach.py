"""Which lines of the reference each claim reaches."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from .. import experiment

PACKAGE = Path(__file__).parent.parent
# In reading order. pyproject.toml lists the same files for the coverage and mutation gates.
MATHEMATICS = (
    "scheme.py",
    "attack.py",
    "recovery.py",
    "factors.py",
    "diagonals.py",
    "factoring.py",
    "keyless.py",
    "generation.py",
    "keys.py",
    "reference.py",
    "validation.py",
)


@contextmanager
def watching(claim_id: str, record: dict[str, Any] | None) -> Iterator[None]:
    """Under `coverage run`, label the lines with the claim. Given a record, put them there."""
    outer = sys.modules["coverage"].Coverage.current() if "coverage" in sys.modules else None
    if outer:
        outer.switch_context(claim_id)
    try:
        with nullcontext() if record is None else _tracing(record):
            yield
    finally:
        if outer:
            outer.switch_context("")


@contextmanager
def _tracing(record: dict[str, Any]) -> Iterator[None]:
    from coverage import Coverage

    experiment.cached_tally.cache_clear()  # Or another claim has run its lines already.
    include = [str(PACKAGE / name) for name in MATHEMATICS]
    coverage = Coverage(data_file=None, config_file=False, include=include)
    coverage.set_option("run:disable_warnings", ["no-data-collected"])
    with coverage.collect():
        yield
    data = coverage.get_data()
    record["lines"] = {Path(file).name: data.lines(file) for file in data.measured_files()}
