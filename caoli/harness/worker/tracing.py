"""Which lines of the reference each claim reaches."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from ..shards import Shard

if TYPE_CHECKING:
    from coverage import Coverage

PACKAGE = Path(__file__).resolve().parents[2]
# pyproject.toml lists the same files for the coverage and mutation gates.
MATHEMATICS = (
    "scheme.py",
    "attack.py",
    *(f"recovery/{path.name}" for path in sorted(PACKAGE.glob("recovery/[a-z]*.py"))),
    "generation.py",
    "keys.py",
    "reference.py",
    "validation.py",
)
# For each kind, the number of the one shard that is traced. The others walk the same lines.
TRACED_SHARDS = {"sampled": 0, "listed": 0, "witness": 0, "symbolic": 3, "measured": 3}


class Tracer:
    """For one claim, since Coverage is slow to set up. It traces the test's body, not the draws."""

    def __init__(self, claim_id: str, wanted: bool) -> None:
        self._claim_id = claim_id
        self._wanted = wanted
        self._coverage: Coverage | None = None

    def tracing(self, shard: Shard) -> Callable[[], AbstractContextManager[object]]:
        """What to put around each case of the shard."""
        if not self._wanted or shard.source or shard.number != TRACED_SHARDS.get(shard.kind):
            return nullcontext
        if shard.own_settings.get("deadline"):  # Tracing would slow the test, and might fail it.
            return nullcontext
        if not self._coverage:
            from coverage import Coverage

            include = [str(PACKAGE / name) for name in MATHEMATICS]
            self._coverage = Coverage(data_file=None, config_file=False, include=include)
            self._coverage.set_option("run:core", "ctrace")  # The newer one serves one at a time.
            self._coverage.set_option("run:disable_warnings", ["no-data-collected", "no-ctracer"])
        return self._coverage.collect

    def lines(self) -> dict[str, list[int]]:
        if not self._coverage:
            return {}
        data = self._coverage.get_data()
        names = {file: Path(file).relative_to(PACKAGE) for file in data.measured_files()}
        return {name.as_posix(): data.lines(file) or [] for file, name in names.items()}

    @contextmanager
    def labelled(self) -> Iterator[None]:
        """Under `coverage run`, label the lines with the claim."""
        outer = sys.modules["coverage"].Coverage.current() if "coverage" in sys.modules else None
        if outer and dict(outer.sys_info()).get("core") == "SysMonitor":
            outer = None  # That core cannot switch contexts, and warns if it is asked to.
        if outer:
            outer.switch_context(self._claim_id)
        try:
            yield
        finally:
            if outer:
                outer.switch_context("")
