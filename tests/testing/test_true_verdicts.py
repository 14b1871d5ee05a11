"""`holds` is earned, and a valid test of a true statement does not fail for how we call it."""

import json
import pickle
import re
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

import pytest
from support import bound_that, module, verdicts

from caoli.harness.findings import Finding
from caoli.reports import summary, text
from caoli.testing import Case

pytestmark = pytest.mark.slow

HEAD = """
import os, time, warnings, pytest
from unittest import mock
from hypothesis import assume, example, given, note, settings, strategies as st
from caoli.strategies import prime_lists
from caoli.testing import Case, Claim, all_small, cases, chosen_keys, every_source
I = ((1, 0), (0, 1))
FEW = cases(st.sampled_from([(3,), (7, 11)]))
SMALL = pytest.mark.also(all_small("keys"))
def claim(name, kind=None, **fields):
    options = {"kind": kind} if kind else {}
    return pytest.mark.claim(Claim(name, "ours", "mine", **fields), **options)
"""


@pytest.fixture
def claims(verify_here):
    """The record of each claim, by its id. The whole result is under None."""

    def run(source, *arguments, name="mine.py"):
        result = verify_here("--claims", module(HEAD + source, name), "--json=-", *arguments)
        return {None: result, **{claim["id"]: claim for claim in result.json["claims"]}}

    return run


def assigned_in(claim):
    names = {"Case": Case}
    exec(claim["failure"]["input"], names)
    return names


def test_what_did_not_run_is_named(claims):
    found = claims("""
@claim("partly")
def test_one(): pass
@pytest.mark.skip(reason="too slow")
@claim("partly")
def test_other(): assert False

@claim("always-skips")
@SMALL
@given(case=FEW)
def test_always_skips(case): pytest.skip("later")

@claim("never-met")
@SMALL
@given(case=FEW)
def test_never_met(case): assume(False)

@claim("seldom-met")
@SMALL
@given(case=FEW)
def test_seldom_met(case): assume(case.primes == (19,))

@claim("one-row")
@pytest.mark.parametrize("k", [0, 1])
def test_one_row(k):
    if not k: pytest.skip()

@claim("partly")
def check_more(): assert False
class Checks:
    @claim("in-a-class")
    def test(self): pass
FORGOTTEN = Claim("forgotten", "ours", "mine")
for name in ("first", "second"):
    @claim(name)
    def test_in_a_loop(): pass
""")
    rows = {name: (each["verdict"], each["complete"]) for name, each in found.items() if name}
    assert rows == {
        **dict.fromkeys(["seldom-met", "one-row", "second"], ("holds", True)),
        **dict.fromkeys(["always-skips", "in-a-class", "forgotten", "first"], ("not-run", False)),
        "partly": ("holds", False),
        "never-met": ("not-run", True),
    }
    assert found[None].status == 1
    partly = summary.evidence(found["partly"])
    assert re.fullmatch(r"1 listed\. Not run: .*check_more\); too slow \(in test_other\)", partly)
    assert found["never-met"]["reason"] == "no case met its condition (in test_never_met)"
    assert re.match(r"1 small keys \(only these of \d+ met", summary.evidence(found["seldom-met"]))


def test_a_claim_that_is_interrupted_does_not_hold(claims):
    source = (
        "@claim('a')\ndef test_one(): pass\n@claim('a')\ndef test_two(): raise KeyboardInterrupt"
    )
    found = claims(source)
    assert (found[None].status, found["a"]["verdict"]) == (130, "not-run")
    assert summary.evidence(found["a"]) == "the run ended first. So far: 1 listed"


def test_evidence_is_called_what_it_is(claims):
    found = claims("""
@claim("forgot", "witness")
def test_forgot(): pass
@claim("exists", "witness", expected="holds")
def test_exists(): pass

@claim("formula", "formula")
@claim("exhaustive", "exhaustive")
@given(case=st.integers())
def test_two_claims(case): pass

@claim("excused")
@example(case=Case((7, 11), I, I, 1, (1, 1))).xfail()
@given(case=cases(d=1).filter(lambda case: case.n > 2))
def test_excused(case): assert case.primes != (7, 11)

@claim("left-out")
@example(case=Case((7, 11), I, I, 1, (1, 1))).xfail()
@given(case=FEW)
def test_left_out(case): assume(case.n == 1)

@claim("outside")
@example(case=Case((7, 11), I, I, 1, (1, 1))).xfail()
@given(case=cases(min_n=3, max_n=3))
def test_outside(case): assert case.n > 2

@claim("drawn")
@SMALL
@given(case=FEW, data=st.data())
def test_drawn(case, data): data.draw(st.binary(min_size=5000 * (case.primes == (19,))))

@claim("fixture")
@given(case=FEW)
def test_fixture(case, tmp_path): pass
""")
    assert 'add expected="refuted"' in summary.evidence(found["forgot"])
    assert summary.evidence(found["exists"]) == "a witness"
    assert {summary.evidence(found[name]) for name in ("formula", "exhaustive")} == {"25 sampled"}
    assert assigned_in(found["excused"])["case"].primes == (7, 11)
    assert found["outside"]["verdict"] == found["left-out"]["verdict"] == "holds"
    assert re.match(r"69 small keys, .* was only sampled", summary.evidence(found["drawn"]))
    assert found["fixture"]["verdict"] == "not-run"
    assert "function-scoped fixture" in found[None].json["problems"][0]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("@claim('a')\ndef test(): 1/0\n@claim('a')\ndef test(): pass", "test is defined on lines"),
        ("@claim('a')\ndef test(): assert (False, 'why')", "asserts a tuple"),
        ("import helper\n@claim('a')\ndef test(): helper.check()", "helper.py, line 1"),
        ("@claim('a')\n@pytest.mark.aslo(*every_source())\ndef test(): pass", "write `also`"),
        ("@pytest.mark.calim(Claim('a', 'ours', 'b'))\ndef test(): pass", "write `claim`"),
        ("@claim('a')\n@SMALL\n@given(case=FEW, k=FEW)\ndef test(case, k): pass", "st.data()"),
        ("cases(d=255, max_bits=8)", "there are no such cases"),
        (
            "@claim('a', 'measured')\n"
            "def test(n, record_property): record_property('measurement', 1)",
            'give {"n": n, "measured": share',
        ),
        ("@claim('a')\ndef test(record_property): record_property('count', '2')", "whole number"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_mistake_is_refused_with_its_cause(verify_here, source, cause):
    module("def check(): assert (False, 'why')", "helper.py")
    result = verify_here("--claims", module(HEAD + source))
    assert (result.status, cause in result.err) == (2, True), result.err


def test_a_domain_beyond_the_run_names_the_option(claims):
    source = "@claim('a')\n@SMALL\n@given(case=cases(min_n=3))\ndef test(case): pass"
    assert "--max-n allows no such key" in claims(source, "--max-n=2")["a"]["reason"]
    source = """@claim('a', operation='bound')
@given(case=cases(min_bits=20))
def test(case, implementation): pass"""
    found = claims(source, "--max-bits=19", "--against", bound_that("pass"), name="other.py")
    assert "--max-bits allows no such key" in found["a"]["reason"]


def test_the_warnings_of_the_users_files_are_shown(claims):
    source = "@pytest.mark.mine\n@claim('a')\ndef test(): warnings.warn('take care')"
    result = claims(source)[None]
    assert result.status == 0
    assert re.search(r"mine.py, line \d+: UserWarning: take care", result.err)
    assert "Unknown pytest.mark.mine" in result.err


@pytest.mark.parametrize(
    ("folder", "imports"),
    [("{}", "import limit"), ("{}/package", "from . import limit")],
)
def test_each_file_has_its_own_neighbours(verify_here, folder, imports):
    files = []
    for name, limit in (("a", 1), ("b", 2), ("c", 1)):
        module(f"LIMIT = {limit}", f"{folder.format(name)}/limit.py")
        if "package" in folder:
            module("", f"{folder.format(name)}/__init__.py")
        source = f"""{HEAD}{imports}
@claim("{name}")
def test(): assert limit.LIMIT == 1
@claim("{name}-late")
def test_late():
    {imports}
    assert limit.LIMIT == 1
"""
        files.append(f"--claims={module(source, f'{folder.format(name)}/guess.py')}")
    found = verdicts(verify_here(*files, "--json=-").json)
    assert list(found.values()) == [*["holds"] * 2, *["failed"] * 2, *["holds"] * 2]


def test_also_never_passes_without_its_cases(claims):
    found = claims(
        "@claim('a')\ndef test(): pass\n@SMALL\n@given(case=FEW)\ndef test_2(case): pass"
    )
    assert "has `also`, which needs @pytest.mark.claim" in found[None].json["problems"][0]
    twice = """import pytest
print([int(pytest.main(["--disable-plugin-autoload", "mine.py::test_2"])) for _ in range(2)])"""
    done = subprocess.run([sys.executable, "-B", "-c", twice], capture_output=True, text=True)
    assert done.stdout.endswith("[1, 1]\n")


def test_own_settings_change_only_what_they_name(claims):
    found = claims(
        """
@claim("slow")
@settings(max_examples=1)
@given(case=FEW)
def test_slow(case): time.sleep(0.3)

@claim("late")
@settings(deadline=5)
@given(case=st.integers(0, 3))
def test_late(case): time.sleep(0.02 * (case > 1))

@claim("follows")
@mock.patch.dict(os.environ, A="1")
@settings(print_blob=True)
@given(case=st.integers())
def test_follows(case): print(case, file=open("log", "a"))

@claim("hundred")
@settings(max_examples=100)
@given(case=st.integers())
def test_hundred(case): pass

@claim("two-kinds")
@settings(report_multiple_bugs=True)
@given(case=st.integers())
def test_two_kinds(case):
    assert case < 50
    assert case > -9
""",
        "--examples=9",
    )
    assert [found[name]["examples"] for name in ("slow", "follows", "hundred")] == [1, 9, 100]
    assert (found["slow"]["verdict"], assigned_in(found["late"])["case"]) == ("holds", 2)
    assert summary.evidence(found["late"]) == "failed (sampled)"
    assert assigned_in(found["two-kinds"])["case"] in (50, -9)


def test_a_failure_says_all_that_is_known_of_it(claims):
    found = claims(
        """
@claim("listed")
@SMALL
@pytest.mark.parametrize("k", [5, 19])
@given(case=cases(max_n=2).filter(lambda case: 19 not in case.primes))
def test_listed(k, case):
    note(f"M is {case.M}")
    assert case.primes != (7, k)

@claim("draws")
@SMALL
@given(case=FEW, data=st.data())
def test_draws(case, data):
    assert data.draw(st.integers(0, 99)) < 10 or 23 not in case.primes

@claim("accident")
@given(case=cases())
def test_accident(case): assert case.primes[1]

@claim("odd-case")
@given(case=st.just(Case((3, 7), (1, 0), (0.5, 1), 1, (0, 0))))
def test_odd_case(case): assert False

@claim("long")
@given(case=cases(min_n=12, max_n=12))
def test_long(case): assert case.P[5][2] < 2

@claim("merged")
@given(case=cases())
def test_merged(case): assert case.M < 10**6
""",
        name="my.guess.py",
    )
    listed = found["listed"]["failure"]
    assert (assigned_in(found["listed"])["k"], "# M is 133" in listed["input"]) == (19, True)
    assert "assert (7, 19) != (7, 19)" in listed["actual"]
    assert re.match(r"It failed in test_listed\[19\]\. .* one of the small keys", listed["note"])
    drawn = assigned_in(found["draws"])
    assert (drawn["case"].primes, drawn["draw_1"]) == ((23,), 10)
    assert assigned_in(found["odd-case"])["case"].P2 == (0.5, 1)
    assert "the test may be at fault" in found["accident"]["failure"]["note"]
    assert assigned_in(found["merged"])["case"] == Case((1000003,), ((1,),), ((1,),), 1, (0,))

    long = assigned_in(found["long"])["case"]
    assert (sum(map(sum, long.P)), long.d, any(long.x)) == (12 + 2, 1, False)
    report = found[None].json
    assert found["long"]["failure"]["input"] in text.render(report)
    found["long"]["failure"]["input"] *= 20
    assert "--json FILE and --html FILE have the whole input" in text.render(
        report | {"claims": [found["long"]]}
    )


def test_findings_travel_as_plain_data(suite):
    source = f"""{HEAD}
class Mine(Case): pass
@claim("recorded")
def test_recorded(record_property): record_property("mine", object())
@claim("subclass", operation="bound")
@given(case=st.just(Mine((7,), ((1,),), ((1,),), 1, (0,))))
def test_subclass(implementation, case): assert implementation.bound(case.primes, 1) == 1
def test_other(record_property): record_property("mine", object())
"""
    against = f"--against={bound_that('return 10**5000')}"
    done = suite(source, "-p", "xdist", "-n1", against)
    assert "1 failed, 1 passed, 1 skipped" in done.stdout
    assert "The implementation is wrong in bound." in done.stdout
    for hostile in (b64encode(pickle.dumps(print)).decode(), json.dumps(["eval", "1"])):
        with pytest.raises((ValueError, KeyError)):
            Finding.from_text(hostile)


def test_the_page_has_a_headline_and_each_test_as_text(verify_here):
    source = """
LIMIT = 2
def is_short(case): return case.n < LIMIT  # <b>
UNUSED = 1
@claim("short")
@given(case=cases(max_n=1, d=255, min_bits=64))
def test_short(case):
    assert is_short(case)
"""
    verify_here("--claims", module(HEAD + source), "--examples=2", "--json=r.json", "--html=r.html")
    [claim] = json.loads(Path("r.json").read_text())["claims"]
    assert "# Its domain: n = 1, d = 255, primes of at least 64 bits" in claim["source"]
    assert (
        claim["source"].replace("\n\n", "\n").endswith(source.replace("UNUSED = 1\n", "").strip())
    )
    page = Path("r.html").read_text()
    assert "<h1>Holds on all that was tried: mine.</h1>" in page
    assert "return case.n &lt; LIMIT  # &lt;b&gt;" in page
