"""All that we assume of Hypothesis and pytest beyond their manuals.

tests/harness/test_undocumented.py tests each assumption, and fails if a release changes one.
"""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import pytest
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.database import ExampleDatabase
from hypothesis.errors import InvalidArgument, UnsatisfiedAssumption

# What `assume` raises. `hypothesis.errors` has it, but the manual does not list it.
Rejected = UnsatisfiedAssumption


def strategies_of(test: Any) -> dict[str, st.SearchStrategy[Any]]:
    """What @given was told, by the name of each argument that it fills in."""
    return dict(test.hypothesis._given_kwargs)


def explicit_example_count(test: Callable[..., object]) -> int:
    """How many @example decorators a test has. Hypothesis runs those before any that it draws."""
    return len(getattr(test, "hypothesis_explicit_examples", ()))


@contextmanager
def decorators_undone(test: Callable[..., object]) -> Iterator[None]:
    """`seed` and `settings` only set attributes on a test. These are put back afterwards."""
    with patch.dict(vars(test)):
        yield


def has_own_settings(test: Callable[..., object]) -> bool:
    """Hypothesis refuses a second @settings, which shows that there was a first."""
    try:
        with decorators_undone(test):
            settings()(test)
    except InvalidArgument:
        return True
    return False


def set_seed(
    test: Callable[..., object],
    value: str,
    keeps_own: bool,
    database: Callable[[ExampleDatabase], ExampleDatabase | None],
) -> None:
    """`seed` keeps its value in an attribute, and drops the database from the test's settings.

    Here the test gets what `database` makes of its own, and may keep a seed that it has.
    """
    before = dict(vars(test))
    seed(value)(test)
    for name, old in before.items():
        if isinstance(old, settings):
            setattr(test, name, settings(old, database=old.database and database(old.database)))
        elif vars(test)[name] is value and old is not None and keeps_own:
            setattr(test, name, old)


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
