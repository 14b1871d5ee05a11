"""What the sources of cases need to know of the run that they are in.

It is kept on pytest's config. A claim is imported once and may serve several runs, so it learns of
the run only when pytest collects it, or calls it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import pytest

from ..cases.domain import Domain
from ..implementations.base import Implementation
from .options import Options


class Run(NamedTuple):
    options: Options = Options()
    constants: tuple[int, ...] = ()  # The integers in the source of the code under test.
    domain: Domain = Domain()  # While a source is made for a test, that of the test's `cases`.


RUN = pytest.StashKey[Run]()
IMPLEMENTATION = pytest.StashKey[Implementation]()  # This process's copy of the code under test.
# A strategy cannot be handed a fixture, so the plugin sets this around each test.
_current = ContextVar[Run]("caoli run")


def current_run() -> Run:
    """The run of the current test. Outside a test, it has the default options."""
    return _current.get(Run())


@contextmanager
def as_current(run: Run) -> Iterator[None]:
    token = _current.set(run)
    try:
        yield
    finally:
        _current.reset(token)
