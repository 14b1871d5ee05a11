"""Each assumption in `caoli/harness/undocumented.py`. One that fails names what has changed."""

import pytest
from hypothesis import Phase, assume, example, given, seed, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase

from caoli.harness import undocumented


def run_pytest(source, plugin):
    with open("test_inner.py", "w") as file:
        file.write(source)
    arguments = ["--disable-plugin-autoload", "--import-mode=importlib", "-p", "no:cacheprovider"]
    return pytest.main([*arguments, "test_inner.py"], [plugin])


def test_explicit_examples_are_counted_and_come_first():
    seen = []

    @example(-1)
    @example(-2)
    @given(st.integers(0, 9))
    def test(number):
        seen.append(number)

    test()
    assert undocumented.explicit_example_count(test) == 2
    assert sorted(seen[:2]) == [-2, -1]


def test_decorators_change_a_test_in_place_and_can_be_undone():
    seen = []

    @given(st.integers())
    def test(number):
        seen.append(number)

    for _ in range(2):
        assert not undocumented.has_own_settings(test)
        with undocumented.decorators_undone(test):
            seed(1)(test)
            settings(max_examples=5, phases=[Phase.generate])(test)
            assert undocumented.has_own_settings(test)
            test()
    assert len(seen) == 10
    assert seen[:5] == seen[5:]


@pytest.mark.parametrize("keeps_own", [True, False])
def test_a_seed_can_be_set_beside_a_database_and_a_tests_own_seed(keeps_own):
    def drawn(value):
        seen = []
        database = InMemoryExampleDatabase()

        @seed("own")
        @given(st.integers())
        def test(number):
            seen.append(number)
            assert len(seen) < 9 or number in seen[:8]

        settings(database=database, derandomize=False, phases=[Phase.generate])(test)
        undocumented.set_seed(test, value, keeps_own, database=lambda own: own)
        with pytest.raises(AssertionError):
            test()
        assert any(database.data.values())
        return seen

    assert drawn("one") == drawn("one")
    assert (drawn("one") == drawn("other")) == keeps_own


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
