"""Whatever the habits of its test, a false statement never holds, and a true one never fails."""

import os
from itertools import count

import pytest
from habits import (
    EXAMPLES,
    FALSE_WHEN_DRAWN,
    FALSE_WHEN_LISTED,
    HABITS,
    HEAD,
    TRUE,
    can_go_together,
    claim_with,
)
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st
from support import module, verdicts

pytestmark = pytest.mark.slow
settings.register_profile(
    "oracle", settings.get_profile("ci"), max_examples=12, phases=[Phase.explicit, Phase.generate]
)
file_numbers = count()
habit_lists = st.lists(st.sampled_from(list(HABITS)), min_size=2, max_size=7, unique=True).filter(
    can_go_together
)


def outcomes_under_plain_pytest(source):
    """For each test's name, the outcomes of all its rows."""
    outcomes = {}

    class Listener:
        def pytest_runtest_logreport(self, report):
            if report.when == "call" or not report.passed:
                name = report.nodeid.partition("[")[0].rpartition("::test_")[2]
                outcomes.setdefault(name, set()).add(report.outcome)

    plugins = ["--disable-plugin-autoload", "-p", "hypothesispytest", "-p", "no:cacheprovider"]
    file = module(source, f"plain_{next(file_numbers)}.py")
    profile = settings.get_current_profile_name()
    settings.load_profile("oracle")
    try:
        pytest.main([*plugins, "--import-mode=importlib", "--tb=no", "-q", file], [Listener()])
    finally:
        settings.load_profile(profile)
    return outcomes


def check(lists, verify_here):
    """Each list of habits gets four claims, and all share one file."""
    drawn = listed = ""
    for i, names in enumerate(lists):
        drawn += claim_with(names, f"true_{i}", TRUE, has_sources=False)
        drawn += claim_with(names, f"false_{i}", FALSE_WHEN_DRAWN, has_sources=False)
        listed += claim_with(names, f"true_listed_{i}", TRUE)
        listed += claim_with(names, f"false_listed_{i}", FALSE_WHEN_LISTED)
    file = module(HEAD + drawn + listed)
    found = verdicts(verify_here("--claims", file, "--examples=12", "--json=-").json)
    plain = outcomes_under_plain_pytest(HEAD + drawn)
    for i, names in enumerate(lists):
        true = {found[f"true_{i}"], found[f"true_listed_{i}"]}
        false = {found[f"false_{i}"], found[f"false_listed_{i}"]}
        assert "failed" not in true, names
        assert "holds" not in false, names
        if "passed" in plain[f"true_{i}"]:
            assert true == {"holds"}, names
        if "failed" in plain[f"false_{i}"] and "failed" not in plain[f"true_{i}"]:
            assert false == {"failed"}, names


def drawn_lists(examples, run_seed):
    """They are checked afterwards, since a run of Hypothesis inside another is not a user's."""
    found = []

    @seed(run_seed)
    @settings(max_examples=examples)
    @given(habit_lists)
    def draw(names):
        found.append(names)

    draw()
    return found


def test_every_habit_among_others(verify_here):
    """A habit that keeps a test from running would hide the others, and so stands alone."""
    alone = ["an absent library", "skipif, true", "a function's fixture", "a narrow assume"]
    others = [name for name in HABITS if name not in (*alone, *EXAMPLES)]
    lists = [*([name] for name in alone), sorted(EXAMPLES), *(others[i::8] for i in range(8))]
    check(lists, verify_here)


def test_habits_together(verify_here):
    check(drawn_lists(6, 1), verify_here)


@pytest.mark.fuzz
def test_each_habit_alone(verify_here):
    check([[name] for name in HABITS], verify_here)


@pytest.mark.fuzz
@pytest.mark.parametrize("part", range(12))
def test_a_long_campaign(part, verify_here):
    check(drawn_lists(50, os.urandom(8)), verify_here)
