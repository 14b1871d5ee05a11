"""All that we assume of Hypothesis, pytest and xdist beyond their manuals.

Each attribute and message that their manuals lack is used here alone. We also rest on this much of
their behaviour, in the file that is named:

- Parametrising an autouse fixture gives a test more items, and no argument (plugin.py).
- Equal ids of parameters get _0, _1 and so on, and later ids follow after a - (shards.py).
- A file that exits as it is imported is an internal error of pytest's (own_claims.py).
- The import mode "importlib" names a module by its package, or else by its path (neighbours.py).
- `pytestmark` holds the markers of a function too (missing.py).
- -k is parsed even if there are no items (session.py).
- `target` raises InvalidArgument when it is repeated in one example (worker/listed.py).
- `fuzz_one_input` saves a failure where the test's next run finds it (worker/own_example.py).

tests/harness/test_undocumented.py tests the functions for Hypothesis one by one. The harness's
other tests fail if a release changes any of the rest.
"""

import re
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest
from hypothesis import example, settings
from hypothesis import strategies as st
from hypothesis.errors import UnsatisfiedAssumption

# What `assume` raises. `hypothesis.errors` has it, but the manual does not list it.
Rejected = UnsatisfiedAssumption
# Hypothesis adds notes to a failure: one that starts so and has the arguments, and one for a draw.
FAILING = ("Failing test case", "Failing explicit example")
# Draw 2 (a label): (9, 0)
DRAW = re.compile(r"Draw (\d+)(?: \((.*?)\))?: (.*)", re.DOTALL)
# How Python and pytest both warn of `assert (a, "why")`.
ALWAYS_TRUE = "assertion is always true"
# Hypothesis's decorators only set these attributes on a test.
SETTINGS = "_hypothesis_internal_use_settings"
HAS_SETTINGS = "_hypothesis_internal_settings_applied"
SEED = "_hypothesis_internal_use_seed"
EXAMPLES = "hypothesis_explicit_examples"
FAILURE_TO_REPRODUCE = "_hypothesis_internal_use_reproduce_failure"


def strategies_of(test: Any) -> dict[str, st.SearchStrategy[Any]]:
    """What @given was told, by the name of each argument that it fills in."""
    return dict(test.hypothesis._given_kwargs)


def data_names(test: Any) -> list[str]:
    """The arguments that `st.data()` fills in. Hypothesis has one such strategy, and reuses it."""
    return [name for name, strategy in strategies_of(test).items() if strategy is st.data()]


def examples_expected_to_fail(test: Callable[..., object]) -> list[bool]:
    """For each @example, in the order in which Hypothesis runs them, whether it has `xfail`."""
    return [each.raises is not None for each in reversed(getattr(test, EXAMPLES, []))]


def own_settings(test: Callable[..., object]) -> settings | None:
    """Those of its @settings. A value that it did not name is the profile's own object."""
    return getattr(test, SETTINGS) if hasattr(test, HAS_SETTINGS) else None


def own_seed(test: Callable[..., object]) -> object:
    return getattr(test, SEED, None)


@contextmanager
def redecorated(
    test: Callable[..., object], chosen: settings, seed: object, only: example | None = None
) -> Iterator[None]:
    """Meanwhile the test has these settings and this seed, and with `only` no other example.

    Hypothesis reads them from the function that @given returned, below any other decorators.
    """
    inner: Any = test
    while hasattr(getattr(inner, "__wrapped__", None), "hypothesis"):
        inner = inner.__wrapped__
    changes = {SETTINGS: chosen, SEED: seed, EXAMPLES: getattr(test, EXAMPLES, [])}
    if only:
        changes |= {EXAMPLES: [], FAILURE_TO_REPRODUCE: None}
    with patch.dict(vars(inner), changes):
        if only:
            only(inner)
        yield


def parameters(item: pytest.Item) -> dict[str, object]:
    """The values that `parametrize` gave this item."""
    return dict(item.callspec.params) if hasattr(item, "callspec") else {}


@contextmanager
def called_instead(item: pytest.Function, function: Callable[..., object]) -> Iterator[None]:
    """pytest calls `item.obj`, with the test's fixtures as keywords."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(item, "obj", function)
        yield


def crash_message(report: pytest.CollectReport | pytest.TestReport) -> str | None:
    """The error as pytest's short summary gives it, such as `KeyError: 'lost'`."""
    crash: Any = getattr(report.longrepr, "reprcrash", None)
    return str(crash.message) if crash else None


def let_later_options_win(parser: pytest.Parser) -> None:
    """A conftest.py that is loaded later may declare a flag of ours, such as --seed, and take it.

    argparse calls this "resolve". Each group of options has its own copy of that setting.
    """
    arguments = parser.optparser
    for container in (arguments, *arguments._action_groups):
        container.conflict_handler = "resolve"


def running_config() -> pytest.Config | None:
    """The config of a pytest that is importing a test file or conftest.py: its frames hold it."""
    values = (value for frame, _ in traceback.walk_stack(None) for value in frame.f_locals.values())
    return next((value for value in values if type(value) is pytest.Config), None)


def load_in_later_sessions(plugin: str) -> None:
    """Each `pytest.main` of this process then loads that module, with pytest's own plugins."""
    module: Any = sys.modules["_pytest.config"]
    if plugin not in module.default_plugins:
        module.default_plugins = (*module.default_plugins, plugin)


def rewritten_spec(config: pytest.Config, name: str, file: Path) -> ModuleSpec | None:
    """A module that is loaded by this has pytest's explanations in its assertions."""
    loader: Any = config.pluginmanager.rewrite_hook
    return spec_from_file_location(name, file, loader=loader)


def sent_to_the_worker(config: Any) -> dict[str, Any] | None:
    """In a worker of xdist's, what `to_send` was given in the controller. Elsewhere it is None."""
    return getattr(config, "workerinput", None)


def to_send(node: Any) -> dict[str, Any]:
    """xdist hands these values to the worker that it is starting."""
    values: dict[str, Any] = node.workerinput
    return values


def worker_name(node: Any) -> str:
    """Such as gw0."""
    return str(node.gateway.id)


def has_loaded_a_conftest(plugins: pytest.PytestPluginManager) -> bool:
    """pytest registers one as a plugin, under its path."""
    return any(name.endswith("conftest.py") for name, _ in plugins.list_name_plugin())


def collect_instead(config: pytest.Config, files: Sequence[str]) -> None:
    """pytest reads its paths from `args` only when it starts to collect."""
    config.args = list(files)


@contextmanager
def selecting_by(config: pytest.Config, keyword: str) -> Iterator[None]:
    """pytest reads -k anew in its own `pytest_collection_modifyitems`."""
    with patch.object(config.option, "keyword", keyword):
        yield


def error_of_importing(error: BaseException) -> BaseException | None:
    """pytest wraps some in a CollectError. One without a cause has only its message to show."""
    return error.__cause__ if isinstance(error, pytest.Collector.CollectError) else error


def reason_of_xfail(report: pytest.TestReport) -> str | None:
    """It is None unless the test was expected to fail."""
    return getattr(report, "wasxfail", None)


def reason_of_skip(report: pytest.CollectReport | pytest.TestReport) -> str | None:
    if not isinstance(report.longrepr, tuple | list):
        return None
    _, _, reason = report.longrepr
    return reason.removeprefix("Skipped: ")
