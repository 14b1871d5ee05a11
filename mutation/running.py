"""Running the claims in this process, on the reference or on a stand-in for it."""

import sys
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pytest
from hypothesis import settings
from hypothesis.configuration import set_hypothesis_home_dir

from caoli.harness import options, plugin, session
from caoli.implementations.base import InProcess
from caoli.implementations.constants import constants_in
from caoli.reports.records import Report

NO_SHRINK = "--hypothesis-profile=caoli-no-shrink"
# Or Hypothesis would go on using the first run's temporary folder, after that is removed.
set_hypothesis_home_dir(Path(__file__).parent.parent / ".hypothesis")


class StandIn:
    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        session.config.stash[plugin.WORKER].implementation = InProcess(self.module)
        options.active = replace(options.active, against="a stand-in")  # For as many cases.
        options.constants = constants_in([self.module.SOURCE])


def run(*arguments: str, module: ModuleType | None = None) -> Report:
    """The JSON report of a run with these pytest arguments."""
    # The properties read the options as they are imported, so they are imported afresh.
    for name in list(sys.modules):
        package, _, last = name.rpartition(".")
        if package.endswith("properties") and last.startswith(("test_", "inputs")):
            del sys.modules[name]
    plugins = [StandIn(module)] if module else []
    profile = settings.get_current_profile_name()  # --hypothesis-profile would outlast the run.
    try:
        return session.run(list(arguments), [], plugins=plugins)[0]
    finally:
        settings.load_profile(profile)
