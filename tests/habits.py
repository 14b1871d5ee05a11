"""Habits that a test may have, from the manuals of pytest and Hypothesis, and files made of them.

No habit changes what a test says of the cases that it is about, which all have n ≥ 2.
"""

from textwrap import indent
from typing import NamedTuple

HEAD = """
import functools, os, random, sys, time, unittest, warnings
from dataclasses import astuple
from unittest import mock

import hypothesis, pytest
from hypothesis import HealthCheck, Phase, assume, event, example, given, note, reject, seed
from hypothesis import settings, target, strategies as st

from caoli.testing import Case, Claim, all_small, cases, chosen_keys

I = ((1, 0), (0, 1))
SMALL = {"max_n": 3, "max_bits": 5}
FEW = {"primes": st.sampled_from([(3,), (3, 7), (11, 31), (7, 11, 19)]), **SMALL}

class Mine(Case):
    pass

def passed_on(test):
    @functools.wraps(test)
    def wrapper(*values, **named):
        return test(*values, **named)
    return wrapper

@st.composite
def rebuilt(draw, strategy):
    return draw(strategy)

@pytest.fixture(scope="module")
def seven():
    return 7
"""
TRUE = "case.M % 4 == 3**case.n % 4"
FALSE_WHEN_DRAWN = "case.n < 2"
FALSE_WHEN_LISTED = "case.primes != (31, 7, 19)"


class Habit(NamedTuple):
    above: str = ""  # Decorators above @given.
    below: str = ""
    first: str = ""  # Statements before the assertion.
    last: str = ""
    arguments: str = ""  # Beside `case`.
    draws: str = ""  # Arguments of @given.
    strategy: str = "{}"
    settings: str = ""
    kind: str = ""
    members: str | None = None  # The test is a method, beside these.


HABITS = {
    "assume": Habit(first="assume(case.n > 1)"),
    "a narrow assume": Habit(first="assume(case.n > 1 and case.primes[1] in (7, 31))"),
    "reject": Habit(first="if case.n == 1: reject()"),
    "skip": Habit(first="if case.n == 1: pytest.skip('one prime')"),
    "unittest's skip": Habit(first="if case.n == 1: raise unittest.SkipTest('one prime')"),
    "importorskip": Habit(first="pytest.importorskip('json')"),
    "an absent library": Habit(first="pytest.importorskip('no_such_library')"),
    "skipif, false": Habit(above="@pytest.mark.skipif(False, reason='never')"),
    "skipif, true": Habit(above="@pytest.mark.skipif(True, reason='always')"),
    "target": Habit(first="target(case.n)"),
    "two targets": Habit(last="target(case.bits, label='bits'); target(case.d % 9, label='d')"),
    "note": Habit(first="note(case.n)"),
    "event": Habit(first="event('size', payload=case.n)"),
    "print": Habit(first="print(case.n)"),
    "random": Habit(first="random.seed(random.random())"),
    "the context": Habit(first="assert hypothesis.currently_in_test_context()"),
    "raises": Habit(first="with pytest.raises(IndexError): case.x[case.n]"),
    "warns": Habit(first="with pytest.warns(UserWarning): warnings.warn('mine')"),
    "a subclass": Habit(first="case = Mine(*astuple(case))"),
    "data": Habit(
        arguments="data",
        draws="data=st.data()",
        first="assume(data.draw(st.integers(0, case.d), label='digit') <= case.d)",
    ),
    "filtered data": Habit(
        arguments="more",
        draws="more=st.data()",
        first="more.draw(st.lists(st.booleans(), max_size=3).filter(lambda bits: bits != [True]))",
    ),
    "patch.dict": Habit(
        above="@mock.patch.dict(os.environ, HABIT='1')", first="assert os.environ['HABIT']"
    ),
    "patch": Habit(above="@mock.patch('os.habit', 1, create=True)", first="assert os.habit"),
    "a decorator above": Habit(above="@passed_on"),
    "a decorator below": Habit(below="@passed_on"),
    "a marker of one's own": Habit(above="@pytest.mark.mine('why')"),
    "filterwarnings": Habit(above="@pytest.mark.filterwarnings('error')"),
    "parametrize": Habit(
        above="@pytest.mark.parametrize('k', [1, 2])", arguments="k", first="assert k"
    ),
    "a skipped row": Habit(
        above="@pytest.mark.parametrize('j', [1, pytest.param(2, marks=pytest.mark.skip)])",
        arguments="j",
    ),
    "a fixture": Habit(arguments="seven", first="assert seven == 7"),
    "a function's fixture": Habit(arguments="tmp_path"),
    "record_property": Habit(
        arguments="record_property",
        first="case.n == 2 and case.d == 3 and record_property('mine', object())",
        settings="suppress_health_check=[HealthCheck.function_scoped_fixture]",
    ),
    "max_examples": Habit(settings="max_examples=12"),
    "no deadline": Habit(settings="deadline=None"),
    "derandomize": Habit(settings="derandomize=True"),
    "no database": Habit(settings="database=None"),
    "no shrinking": Habit(settings="phases=[Phase.explicit, Phase.generate]"),
    "several bugs": Habit(settings="report_multiple_bugs=True"),
    "print_blob": Habit(settings="print_blob=True"),
    "verbose": Habit(settings="verbosity=hypothesis.Verbosity.verbose"),
    "seed": Habit(above="@seed(5)"),
    "example": Habit(above="@example(case=Case((3, 7), I, I, 1, (0, 1)))"),
    "xfail, on no key": Habit(
        above="@example(case=Case((), (), (), 1, ())).xfail(raises=ValueError)",
        first="max(case.primes)",
    ),
    "every prime": Habit(strategy="cases(**SMALL)"),
    "filter": Habit(strategy="{}.filter(lambda case: case.n != 9)"),
    "map": Habit(strategy="{}.map(lambda case: case)"),
    "composite": Habit(strategy="rebuilt({})"),
    "called a formula": Habit(kind="formula"),
    "called exhaustive": Habit(kind="exhaustive"),
    "a method": Habit(members=""),
    "setup_example": Habit(
        members="def setup_example(self): self.seen = []",
        first="self.seen.append(case); assert len(set(self.seen)) == 1",
    ),
}
# An @example cannot supply st.data(), so Hypothesis's manual has no such test.
EXAMPLES = {"example", "xfail, on no key"}
DRAWING = {"data", "filtered data"}


def can_go_together(names):
    return not (EXAMPLES & set(names) and DRAWING & set(names))


def claim_with(names, claim_id, statement, has_sources=True):
    """The text of one claim's test, whose name is the claim's id too."""
    habits = [HABITS[name] for name in names]

    def each(field):
        return [getattr(habit, field) for habit in habits if getattr(habit, field)]

    strategy = "cases(**FEW)"  # It is much quicker to draw from.
    for habit in habits:
        strategy = habit.strategy.format(strategy)
    is_method = any(habit.members is not None for habit in habits)
    kind = "".join(f", kind={kind!r}" for kind in each("kind")[:1])
    parameters = [*["self"] * is_method, *each("arguments"), "case"]
    # A habit that leaves the case out does so before one that would break on it.
    first = sorted(each("first"), key=lambda line: "max(" not in line)
    lines = [
        f"@pytest.mark.claim(Claim({claim_id!r}, 'ours', 'mine'){kind})",
        *["@pytest.mark.also(all_small('prime lists'))"] * has_sources,
        *each("above"),
        *[f"@settings({', '.join(each('settings'))})"] * bool(each("settings")),
        f"@given({', '.join([f'case={strategy}', *each('draws')])})",
        *each("below"),
        f"def test_{claim_id}({', '.join(parameters)}):",
        *(f"    {line}" for line in [*first, f"assert {statement}", *each("last")]),
    ]
    if not is_method:
        return "\n".join(lines) + "\n"
    return (
        f"class Test_{claim_id}:\n" + indent("\n".join([*each("members"), *lines]), "    ") + "\n"
    )
