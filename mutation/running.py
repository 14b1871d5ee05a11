"""Running the claims in this process, on the reference or on a stand-in for it."""

from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pytest
from hypothesis import settings
from hypothesis.configuration import set_hypothesis_home_dir

from caoli.harness import session
from caoli.harness.run import IMPLEMENTATION, RUN, Run
from caoli.implementations.base import InProcess
from caoli.implementations.constants import constants_in
from caoli.reports.records import Report

NO_SHRINK = "--hypothesis-profile=caoli-no-shrink"
# Or Hypothesis would go on using the first run's temporary folder, after that is removed.
set_hypothesis_home_dir(Path(__file__).parent.parent / ".hypothesis")


class StandIn:
    """A pytest plugin that has a module checked in this process, on the cases of --against."""

    def __init__(self, module: ModuleType, max_bits: int | None) -> None:
        self.module = module
        self.max_bits = max_bits

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        stash = session.config.stash
        stash[IMPLEMENTATION] = InProcess(self.module)
        options = replace(stash[RUN].options, against="a stand-in", max_bits=self.max_bits)
        stash[RUN] = Run(options, constants_in([self.module.SOURCE]))


def run(*arguments: str, module: ModuleType | None = None, max_bits: int | None = None) -> Report:
    """The JSON report of a run with these pytest arguments. `max_bits` is for the module."""
    plugins = [StandIn(module, max_bits)] if module else []
    profile = settings.get_current_profile_name()  # --hypothesis-profile would outlast the run.
    try:
        return session.run(list(arguments), [], plugins=plugins)[0]
    finally:
        settings.load_profile(profile)
