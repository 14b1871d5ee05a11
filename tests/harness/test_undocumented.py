"""Each assumption in `caoli/harness/undocumented.py`. One that fails names what has changed."""

import sys
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

import pytest
from hypothesis import Phase, assume, example, given, seed, settings
from hypothesis import strategies as st

from caoli.harness import undocumented


def run_pytest(source, plugin):
    file = Path(f"{Path.cwd().name}.py")  # Each test's folder has a name of its own.
    file.write_text(source)
    arguments = ["--disable-plugin-autoload", "--import-mode=importlib", "-p", "no:cacheprovider"]
    return pytest.main([*arguments, file.name], [plugin])


def test_explicit_examples_come_first_and_say_whether_they_are_to_fail():
    seen = []

    @example(-1).xfail()
    @example(-2)
    @given(st.integers(0, 9))
    def test(number):
        seen.append(number)
        assert number != -1

    test()
    assert list(zip(seen, undocumented.examples_expected_to_fail(test))) == [
        (-1, True),
        (-2, False),
    ]


def test_a_test_can_be_redecorated_below_another_decorator():
    seen = []

    @patch.dict({})
    @example(number=-1)
    @seed("own")
    @given(number=st.integers(0))
    def test(number):
        seen.append(number)

    def drawn(value, only=None, phases=(Phase.explicit, Phase.generate)):
        with undocumented.redecorated(test, settings(max_examples=5, phases=phases), value, only):
            seen.clear()
            test()
        return list(seen)

    assert drawn(1) == drawn(1) != drawn(2)
    assert drawn(1, example(number=-2), [Phase.explicit]) == [-2]
    assert (drawn(1)[0], len(seen)) == (-1, 6)
    assert (undocumented.own_seed(test), undocumented.own_settings(test)) == ("own", None)


def test_own_settings_share_the_objects_that_they_did_not_name():
    base = settings(deadline=200)
    own = undocumented.own_settings(settings(base, phases=base.phases[:1])(lambda: None))
    assert own.deadline is base.deadline
    assert settings(base, deadline=200).deadline is not base.deadline


def test_the_strategies_and_the_notes_of_a_test():
    numbers = st.integers()

    @given(numbers, st.data())
    def test(number, data):
        assert data.draw(st.none(), label="mine")

    assert undocumented.strategies_of(test)["number"] is numbers
    assert undocumented.data_names(test) == ["data"]
    with pytest.raises(AssertionError) as raised:
        test()
    arguments, draw, *_ = raised.value.__notes__
    assert arguments.startswith(undocumented.FAILING)
    assert undocumented.DRAW.fullmatch(draw).groups() == ("1", "mine", "None")


def test_a_module_can_be_rewritten_and_a_tuple_is_warned_of(pytestconfig):
    Path("a.b.py").write_text("assert (1, 2)\nassert 1 + 1 == 3")
    spec = undocumented.rewritten_spec(pytestconfig, "a_b", Path("a.b.py").resolve())
    with (
        pytest.warns(pytest.PytestWarning, match=undocumented.ALWAYS_TRUE),
        pytest.raises(AssertionError, match=r"\(1 \+ 1\) == 3"),
    ):
        spec.loader.exec_module(module_from_spec(spec))


def test_a_plugin_can_be_loaded_in_later_sessions(monkeypatch):
    monkeypatch.setattr(
        "_pytest.config.default_plugins", sys.modules["_pytest.config"].default_plugins
    )
    monkeypatch.setitem(sys.modules, "later", later := ModuleType("later", "PYTEST_DONT_REWRITE"))
    seen = []
    later.pytest_configure = lambda config: seen.append(undocumented.sent_to_the_worker(config))
    undocumented.load_in_later_sessions("later")
    run_pytest("", object())
    assert seen == [None]


def test_the_running_pytest_is_found(pytestconfig):
    assert undocumented.running_config() is pytestconfig


@given(st.none())
def test_assume_raises_rejected(nothing):
    with pytest.raises(undocumented.Rejected):
        assume(nothing)


def test_an_item_can_be_given_another_function():
    seen = []

    class Plugin:
        @pytest.hookimpl(wrapper=True)
        def pytest_pyfunc_call(self, pyfuncitem):
            seen.append(undocumented.parameters(pyfuncitem))
            with undocumented.called_instead(pyfuncitem, lambda **named: seen.append(named)):
                yield
            raise KeyError(7)

        def pytest_runtest_logreport(self, report):
            if report.failed:
                seen.append(undocumented.crash_message(report))

    source = "import pytest\n@pytest.mark.parametrize('n', [7])\ndef test(n): pass"
    run_pytest(source, Plugin())
    assert seen == [{"n": 7}, {"n": 7}, "KeyError: 7"]


def test_a_later_option_takes_the_flag():
    seen = []

    class Plugin:
        def pytest_addoption(self, parser):
            parser.getgroup("ours").addoption("--flag", dest="ours", default="ours")
            undocumented.let_later_options_win(parser)
            parser.addoption("--flag", default="theirs")

        def pytest_configure(self, config):
            seen.append(config.getoption("--flag"))

    run_pytest("", Plugin())
    assert seen == ["theirs"]
