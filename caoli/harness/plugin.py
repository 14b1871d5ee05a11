"""The pytest plugin: the options, the markers `claim` and `also`, and the `implementation` fixture.

It splits each claim's tests into shards, which pytest runs. It registers a `Worker` in every
process, and a `Controller` in the one that the user started. Other tests are left alone.
"""

import re
import secrets
from argparse import ArgumentError
from collections.abc import Container, Generator
from contextlib import suppress
from dataclasses import replace
from typing import Any
from zlib import crc32

import pytest
from hypothesis import Phase, settings

from ..display import printable, without_colours
from ..errors import CaoLiError
from ..implementations.base import Implementation
from . import claim_settings, mistakes, shards, target, undocumented
from . import options as run_options
from .controller.hooks import CONTROLLER, Controller
from .missing import MissingTests
from .options import Options
from .run import IMPLEMENTATION, RUN, Run, as_current
from .shards import operation_of, shard_of
from .worker.hooks import Worker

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
    add("--no-ledger", action="store_true", help="do not print the report of the claims")


def _declare_short_names(parser: pytest.Parser) -> None:
    """--seed is ours only if nobody else wants it, whether they come before us or after."""
    _declare(parser, "--")
    undocumented.let_later_options_win(parser)


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    """The long names, such as --caoli-seed, always work."""
    _declare(parser, "--caoli-")
    # If a conftest.py has loaded this plugin, it is too late for the hook below.
    if undocumented.has_loaded_a_conftest(pluginmanager):
        _declare_short_names(parser)


@pytest.hookimpl(trylast=True)
def pytest_load_initial_conftests(parser: pytest.Parser) -> None:
    _declare_short_names(parser)


@pytest.hookimpl(trylast=True)
def pytest_configure(config: pytest.Config) -> None:
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)
    options, parent = _with_hypothesis(config)
    if options.claims:
        undocumented.collect_instead(config, options.claims)
    if sent := undocumented.sent_to_the_worker(config):
        folder, constants, seed = sent[CONTROLLER]
        options = replace(options, seed=seed)
    else:
        if options.seed is None:
            options = replace(options, seed=secrets.randbelow(10**9))
        try:
            controller = Controller(config, options)
        except CaoLiError as error:
            raise pytest.UsageError(printable(without_colours(str(error)))) from None
        config.pluginmanager.register(controller, CONTROLLER)
        folder = controller.folder
        constants = controller.constants
    config.stash[RUN] = Run(options, tuple(constants))
    config.stash[IMPLEMENTATION] = target.implementation(options, folder)
    config.pluginmanager.register(Worker(config, options, parent))
    config.pluginmanager.register(MissingTests())


def _with_hypothesis(config: pytest.Config) -> tuple[Options, settings]:
    """The options, and the settings of the claims alone. Hypothesis's own options come first."""
    options = Options.parsed(config.option, "caoli_")
    current = claim_settings.for_claims(config)
    if (seed := config.getoption("--hypothesis-seed", None)) is not None:
        # Each shard derives its own seed from this one, or they would all draw the same cases.
        number = int(seed) if re.fullmatch(r"-?\d+", seed) else crc32(seed.encode())
        options = replace(options, seed=number)
    if config.getoption("--hypothesis-profile", None):
        options = replace(options, examples=options.examples or current.max_examples)
    if current.derandomize and options.seed is None:
        options = replace(options, seed=0)
    if options.seed is not None:  # Earlier failures must not change what a given seed finds.
        current = settings(current, database=None)
    return options, current


@pytest.hookimpl(tryfirst=True)
def pytest_collection() -> None:
    claim_settings.mark_the_profile()


@pytest.hookimpl(tryfirst=True)
def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    mistakes.refuse_misspelt_markers(metafunc.definition)
    markers = shards.claim_markers(metafunc.definition)
    if not markers:
        return
    mistakes.refuse_tests_that_cannot_fail(metafunc.module)
    run = metafunc.config.stash[RUN]
    planned = [shard for marker in markers for shard in shards.plan(metafunc, marker, run)]
    ids = list(map(str, planned))
    if any(shard.n for shard in planned):
        rows = [(shard, shard.n) for shard in planned]
        metafunc.parametrize(["caoli_shard", "n"], rows, ids=ids, indirect=["caoli_shard"])
    else:
        metafunc.parametrize("caoli_shard", planned, ids=ids, indirect=True)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    config: pytest.Config, items: list[pytest.Item]
) -> Generator[None]:
    by_claim: dict[str, list[pytest.Item]] = {}
    for item in items:
        if shard := shard_of(item):
            by_claim.setdefault(shard.claim.id, []).append(item)
    options = config.stash[RUN].options
    if dropped := {item for tests in by_claim.values() for item in _not_asked_for(tests, options)}:
        config.hook.pytest_deselected(items=list(dropped))
        items[:] = [item for item in items if item not in dropped]
    with undocumented.selecting_by(config, _with_whole_ids(config.option.keyword, by_claim)):
        yield


def _not_asked_for(shards_of_a_claim: list[pytest.Item], options: Options) -> list[pytest.Item]:
    """The shards that --only leaves out or, with code to check, that are about the reference."""
    if options.only:
        return [item for item in shards_of_a_claim if operation_of(item) not in options.selected]
    if options.target is None:
        return []
    found = [item for item in shards_of_a_claim if not operation_of(item)]
    # If that is all of them, one stays, so that the claim is reported as not run.
    return found[1:] if len(found) == len(shards_of_a_claim) else found


def _with_whole_ids(keyword: str, claim_ids: Container[str]) -> str:
    """In -k, z-bound becomes [z-bound: so that it does not select z-bound-strict too."""

    def exact(word: re.Match[str]) -> str:
        return f"[{word[0]}:" if word[0] in claim_ids else word[0]

    return re.sub(r"[^\s()]+", exact, keyword)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item: pytest.Item) -> Generator[None, object, object]:
    with as_current(item.config.stash[RUN]):
        return (yield)


@pytest.fixture(autouse=True)
def caoli_shard() -> None:
    """Parametrising this gives a test its shards, without an argument for them."""


@pytest.fixture(scope="session")
def implementation(pytestconfig: pytest.Config) -> Implementation:
    """The reference, or the code named by --against or --against-command."""
    return pytestconfig.stash[IMPLEMENTATION]
