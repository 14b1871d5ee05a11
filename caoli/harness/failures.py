"""From an exception in a property to a failure that a person can act on."""

import traceback
from pathlib import Path
from typing import Any

from ..integers import literal
from .findings import Failure
from .implementations import Implementation, Mismatch

MAX_SAID = 4000
MAX_EARLIER_CALLS = 20


def size(error: Exception, case: Any) -> tuple[int, int, str]:
    """Orders failures: the shortest to write down comes first."""
    text = str(error.call) if isinstance(error, Mismatch) else str(case)
    return len(text), len(str(case)), text


def explain(error: Exception, case: Any, implementation: Implementation, repeats: bool) -> Failure:
    if not isinstance(error, Mismatch):
        frame = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"{type(error).__name__}: {error}" if str(error) else f"not so: {frame.line}"
        where = f"{Path(frame.filename).name}, line {frame.lineno}"
        return Failure(f"{cause[:MAX_SAID]} ({where})", "" if case is None else str(case))
    note, earlier = "", error.earlier
    if not repeats:
        note = "It does not fail again in a new process: it keeps state, or depends on chance."
    elif earlier:
        note = f"It keeps state between calls: this one fails only after {len(earlier)} before it."
    if len(earlier) > MAX_EARLIER_CALLS:
        note, earlier = f"{note} The snippet leaves those out.", []
    return Failure(
        actual=error.actual[:MAX_SAID] + "…" * (len(error.actual) > MAX_SAID),
        input=str(error.call),
        operation=error.call.operation,
        expected=literal(error.expected),
        snippet=implementation.snippet([*earlier, error.call]),
        note=note,
    )
