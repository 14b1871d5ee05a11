"""A verdict is never better than pytest's own outcome, and other tests are left alone."""

import re
from pathlib import Path

import pytest
from support import bound_that

pytestmark = pytest.mark.slow

HEAD = """
import os, sys, time, unittest, pytest
from hypothesis import given, seed, settings, strategies as st
from caoli.harness.claims import CaseSource, Claim
def claim(name, operation=None, **options):
    return pytest.mark.claim(Claim(name, "ours", "mine", "x", operation), **options)
def also(*values):
    return pytest.mark.also(CaseSource("listed", "values", [lambda v=v: [v] for v in values]))
def first_time(name):
    try:
        return open(name, "x").close() is None
    except FileExistsError:
        return False
"""
NEVER_HOLD = """
@claim("never-awaited", kind="formula")
async def test_never_awaited(): assert 0 == 1

@claim("drawn-never-awaited")
@also(1)
@given(case=st.integers())
async def test_drawn_never_awaited(case): assert 0 == 1

@claim("returned", kind="formula")
def test_returned(): return 0 == 1

@claim("listed-returned")
@also(0.5)
@given(case=st.integers())
def test_listed_returned(case): return False if case == 0.5 else None

@claim("drawn-returned")
@given(case=st.integers())
def test_drawn_returned(case): return False

@pytest.mark.xfail
@claim("expected-to-fail")
@also(1)
@given(case=st.integers(2))
def test_expected_to_fail(case): assert case == 1

@claim("in-a-subtest")
def test_in_a_subtest(subtests):
    with subtests.test(): assert 0 == 1
    with subtests.test(): pass

@pytest.fixture
def fragile(request):
    assert request.param != "setup"
    yield
    assert request.param != "teardown"

@claim("in-a-setup")
@pytest.mark.parametrize("fragile", ["", "setup"], indirect=True)
def test_in_a_setup(fragile): pass

@claim("in-a-teardown")
@pytest.mark.parametrize("fragile", ["", "teardown"], indirect=True)
def test_in_a_teardown(fragile): pass

@pytest.mark.flaky(reruns=1)
@claim("run-again")
def test_run_again(): assert not first_time("rerun")

@claim("skipped-while-shrinking")
@given(case=st.integers())
def test_skipped_while_shrinking(case):
    assert not first_time("shrunk")
    pytest.skip()

@claim("skipped-subtests")
def test_skipped_subtests(subtests):
    with subtests.test(): pytest.skip()

class TestOld(unittest.TestCase):
    @claim("unittest")
    def test(self): pass
"""


def verdicts(done):
    return dict(re.findall(r"(?m)^([\w-]+) +ours +([\w-]+)", done.stdout))


@pytest.mark.parametrize("workers", [[], ["-p", "xdist", "-n1"]], ids=["alone", "xdist"])
def test_a_claim_holds_only_if_every_report_allows_it(suite, workers):
    done = suite(HEAD + NEVER_HOLD, "-p", "rerunfailures", "-p", "no:warnings", *workers)
    failed = set(re.findall(r'claim\("(.+?)"', NEVER_HOLD))
    not_run = dict.fromkeys(["unittest", "skipped-subtests"], "not-run")
    assert verdicts(done) == dict.fromkeys(failed, "failed") | not_run
    assert "a claim cannot be in a unittest.TestCase" in done.stdout


def test_one_worker_of_each_cannot_erase_anothers_failure(suite):
    source = """@claim("mine")
def test(worker_id):
    assert worker_id == "gw1"
    time.sleep(1)"""
    done = suite(HEAD + source, "-p", "xdist", "--dist=each", "--tx=2*popen")
    assert verdicts(done) == {"mine": "failed"}


def test_counts_are_true_under_a_tests_own_seed_and_settings(suite):
    source = """
def log(name, case): print(case, file=open(name, "a"))
class TestMethods:
    @claim("seeded")
    @also(1, 2)
    @seed(1)
    @given(case=st.integers(2**99, 2**199))
    def test_seeded(self, case): log("seeded", case)

    @claim("few")
    @settings(max_examples=7)
    @given(case=st.integers())
    def test_few(self, case): log("few", case)

@claim("many")
@settings(max_examples=700, derandomize=True)
@given(case=st.integers())
def test_many(case): log("many", case)
"""
    done = suite(HEAD + source, "--examples=601")
    for name, count in (("seeded", 601), ("few", 7), ("many", 700)):
        assert re.search(rf"{name} +ours +holds .*\s+↳ {count} sampled", done.stdout)
        cases = Path(name).read_text().split()
        assert len(cases) == count + 2 * (name == "seeded")
        assert len(set(cases)) > 0.8 * count


def test_a_time_out_is_named_and_spoils_no_later_answer(suite):
    source = """
@pytest.mark.timeout(1.5)
@claim("slow", "bound")
@given(case=st.integers())
def test_slow(implementation, case): implementation.bound([1019], 2)

@claim("next", "bound")
def test_next(implementation): assert implementation.bound([3], 1) == 1
"""
    against = bound_that("time.sleep(2 * (d == 2))")
    done = suite(HEAD + source, "-p", "timeout", f"--against={against}")
    assert re.search(r"FAILED slow\n +actual: +the test timed out", done.stdout)
    assert "1 failed, 1 passed" in done.stdout
    assert "implementation is wrong" not in done.stdout


def test_other_tests_keep_their_settings_and_their_failures(suite):
    Path("conftest.py").write_text(
        "from hypothesis import settings\n"
        "settings.register_profile('mine', max_examples=333, deadline=9999)\n"
        "settings.load_profile('mine')\n"
    )
    source = """
@claim("mine", "bound")
@given(case=st.integers())
def test_claim(implementation, case):
    assert implementation.bound([3], 1) == 1 and str(10**5000)

seen = []
@given(st.integers())
def test_own(number):
    seen.append(settings().deadline.total_seconds())

def test_after():
    assert seen == [9.999] * 333
    assert sys.get_int_max_str_digits() == 4300

def test_failing(): assert False
"""
    done = suite(HEAD + source, f"--against={bound_that('pass')}")
    assert done.returncode == 1
    assert "1 failed, 3 passed" in done.stdout
    assert "Sampled examples: 25." in done.stdout
