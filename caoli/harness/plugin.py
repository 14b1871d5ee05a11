"""The pytest plugin: the options, the markers `claim` and `also`, and the `implementation` fixture.

It splits each claim's tests into shards, which pytest runs. `worker.py` puts what each showed on
its reports, and `controller.py` gathers those into the ledger. Other tests are left alone.
"""

import os
import re
from argparse import ArgumentError
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from zlib import crc32

import pytest
from hypothesis import HealthCheck, Phase, settings

from ..display import printable
from ..errors import CaoLiError
from ..implementations.answers import Answers
from ..implementations.base import Implementation, InProcess
from ..implementations.external import Command, split_command
from ..implementations.module import PythonModule
from ..implementations.unreached import LOG_SUFFIX
from . import options as run_options
from . import shards
from .controller import CONTROLLER, Controller
from .options import Options
from .shards import operation_of, shard_of
from .worker import Worker

WORKER = pytest.StashKey[Worker]()
MARKERS = (
    "claim(claim, kind=None, noun=''): this test is evidence for a caoli claim",
    "also(*cases): give a claim's @given test these values of `case` too",
)
# For the mutation gate and the catalogue, which ask only whether a property fails.
settings.register_profile(
    "caoli-no-shrink",
    settings.get_profile("ci"),
    phases=[Phase.explicit, Phase.generate],
    report_multiple_bugs=False,
)


def _declare(parser: pytest.Parser, prefix: str) -> None:
    def add(flag: str, **attributes: Any) -> None:
        with suppress(ValueError, ArgumentError):  # Another plugin has the short name.
            destination = "caoli_" + flag[2:].replace("-", "_")
            parser.getgroup("caoli").addoption(prefix + flag[2:], dest=destination, **attributes)

    run_options.declare(add)
    add("--trace-lines", action="store_true", help="record the lines that each claim runs")
    add("--no-ledger", action="store_true", help="do not print the ledger")


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    """--caoli-profile always works. --profile is added after other plugins have had their turn."""
    _declare(parser, "--caoli-")
    if any(name.endswith("conftest.py") for name, _ in pluginmanager.list_name_plugin()):
        _declare(parser, "--")


@pytest.hookimpl(trylast=True)
def pytest_load_initial_conftests(parser: pytest.Parser) -> None:
    _declare(parser, "--")


@pytest.hookimpl(trylast=True)
def pytest_configure(config: pytest.Config) -> None:
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)
    options, parent = _with_hypothesis(config)
    run_options.active = options
    if hasattr(config, "workerinput"):
        folder, constants = config.workerinput[CONTROLLER]
    else:
        try:
            controller = Controller(config, options)
        except CaoLiError as error:
            raise pytest.UsageError(printable(str(error))) from None
        config.pluginmanager.register(controller, CONTROLLER)
        folder, constants = controller.folder, controller.constants
    run_options.constants = tuple(constants)
    config.stash[WORKER] = Worker(options, _implementation(options, folder), parent)
    config.pluginmanager.register(config.stash[WORKER])


def _with_hypothesis(config: pytest.Config) -> tuple[Options, settings]:
    """The options, and the settings of the claims alone. Hypothesis's own options come first."""
    options, current = Options.parsed(config.option, "caoli_"), settings()
    if (seed := config.getoption("--hypothesis-seed", None)) is not None:
        # Each shard derives its own seed from this one, or they would all draw the same cases.
        number = int(seed) if re.fullmatch(r"-?\d+", seed) else crc32(seed.encode())
        options = replace(options, seed=number)
    if config.getoption("--hypothesis-profile", None):
        options = replace(options, examples=options.examples or current.max_examples)
    else:
        explain = config.getoption("--hypothesis-explain", False)
        current = settings(
            settings.get_profile("default"),  # Not "ci", which has no database and one seed.
            verbosity=current.verbosity,
            phases=[phase for phase in Phase if explain or phase != Phase.explain],
            report_multiple_bugs=False,
            # No verdict may depend on how busy the machine is.
            deadline=None,
            suppress_health_check=[HealthCheck.too_slow],
        )
    if current.derandomize and options.seed is None:
        options = replace(options, seed=0)
    return options, current


def _implementation(options: Options, folder: str) -> Implementation:
    """`folder` is the controller's, which a worker on another machine does not have."""
    if options.against is not None:
        is_logged = options.against_coverage and os.path.isdir(folder)
        log = Path(folder, f"{os.getpid()}{LOG_SUFFIX}") if is_logged else None
        return PythonModule(options.against, options.time_limit, Answers(folder), log)
    if options.against_command is not None:
        return Command(split_command(options.against_command), options.time_limit, Answers(folder))
    return InProcess()


@pytest.hookimpl(tryfirst=True)
def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if marker := metafunc.definition.get_closest_marker("claim"):
        planned = list(shards.plan(metafunc, marker, run_options.active))
        sized = planned[0].kind in ("symbolic", "measured")
        metafunc.parametrize(
            ["caoli_shard", "n"] if sized else "caoli_shard",
            [(shard, shard.number) for shard in planned] if sized else planned,
            ids=list(map(str, planned)),
            indirect=["caoli_shard"],
        )


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    config: pytest.Config, items: list[pytest.Item]
) -> Generator[None]:
    """In -k, a whole id selects that claim alone: z-bound does not bring z-bound-strict."""
    first = {shard.claim.id: item for item in reversed(items) if (shard := shard_of(item))}
    ids = set(first)
    if ids and run_options.active.target is not None:
        # The claims' other tests are about the reference. One stays, to be reported as not run.
        called = {shard.claim.id for shard in map(shard_of, filter(operation_of, items)) if shard}
        others = {item for item in items if shard_of(item) and not operation_of(item)}
        dropped = others - {first[claim_id] for claim_id in ids - called}
        config.hook.pytest_deselected(items=list(dropped))
        items[:] = [item for item in items if item not in dropped]
    keyword = config.option.keyword
    config.option.keyword = re.sub(
        r"[^\s()]+", lambda word: f"[{word[0]}:" if word[0] in ids else word[0], keyword
    )
    try:
        yield
    finally:
        config.option.keyword = keyword


@pytest.fixture(autouse=True)
def caoli_shard() -> None:
    """Parametrising this gives a test its shards, without an argument for them."""


@pytest.fixture(scope="session")
def implementation(pytestconfig: pytest.Config) -> Implementation:
    """The reference, or the code named by --against or --against-command."""
    return pytestconfig.stash[WORKER].implementation
