"""Hypothesis's settings for a claim: ours, but for those that its own @settings names."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import pytest
from hypothesis import HealthCheck, Phase, settings

from . import undocumented

NAMES = [name for name in inspect.signature(settings).parameters if name != "parent"]
# These checks are about how well Hypothesis can draw. The evidence gives the counts in their place.
NO_FAULT = [
    HealthCheck.too_slow,
    HealthCheck.filter_too_much,
    HealthCheck.data_too_large,
    HealthCheck.large_base_example,
    HealthCheck.differing_executors,  # The shards of a method each have an instance of their own.
]


class _Inherited(int):
    """A profile's `max_examples`. An equal number that a test has written is another object."""


def for_claims(config: pytest.Config) -> settings:
    """Hypothesis's own options come first."""
    current = settings()
    if config.getoption("--hypothesis-profile", None):
        return current
    explain = config.getoption("--hypothesis-explain", False)
    return settings(
        settings.get_profile("default"),  # Not "ci", which has no database and one seed.
        verbosity=current.verbosity,
        phases=[phase for phase in Phase if explain or phase != Phase.explain],
        report_multiple_bugs=False,
        deadline=None,  # No verdict may depend on how busy the machine is.
    )


def mark_the_profile() -> None:
    """Call this before the tests are imported. It changes the value of no setting."""
    name = settings.get_current_profile_name()
    profile = settings.get_profile(name)
    if not isinstance(profile.max_examples, _Inherited):
        settings.register_profile(name, profile, max_examples=_Inherited(profile.max_examples))


def named_by(test: Callable[..., object]) -> dict[str, Any]:
    """@settings takes all else from the profile, so call this just after the test is imported."""
    own = undocumented.own_settings(test)
    if own is None:
        return {}
    profile = settings()
    values = {name: getattr(own, name) for name in NAMES}
    return {name: value for name, value in values.items() if value is not getattr(profile, name)}


def combined(ours: settings, named: Mapping[str, Any]) -> settings:
    both = settings(ours, **named)
    return settings(both, suppress_health_check=[*both.suppress_health_check, *NO_FAULT])
