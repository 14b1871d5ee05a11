"""Which inputs fail: the counts are true, and the search for them changes nothing else."""

import json
import re
from pathlib import Path

import pytest
from support import bound_that, claim, module, report

from caoli.cases.bulk import bulk
from caoli.harness.controller import pattern, probe
from caoli.reports import page, text

CASES = bulk("pattern", 400, 8, False, ())
COUNTS = r"wrong on ([\d,]+) of ([\d,]+) further inputs, all with (.*); right on all ([\d,]+) with"


def described(operation, is_wrong, shown=()):
    wrong = [case for case in CASES if is_wrong(case)]
    right = [case for case in CASES if not is_wrong(case)]
    return pattern.describe(operation, wrong, right, shown)


def failure_of(statement, **options):
    return claim("entry-bound", against=bound_that(statement), **options)["failure"]


@pytest.mark.parametrize(
    ("operation", "is_wrong", "words"),
    [
        ("lambdas", lambda case: case.n >= 5, "n ≥ 5"),
        ("lambdas", lambda case: list(case.primes) != sorted(case.primes), "primes out of order"),
        ("encrypt", lambda case: case.y >= 2**64, "y ≥ 2⁶⁴"),
        ("decrypt", lambda case: 0 in case.z, "some zₖ = 0"),
        ("gcds", lambda case: case.n > 1 and case.gcds != case.primes, "some dᵢ ≠ pᵢ"),
    ],
)
def test_the_condition_is_the_one_that_was_planted(operation, is_wrong, words):
    cases = [case for case in CASES if case.n > 1]
    wrong = [case for case in cases if is_wrong(case)]
    right = [case for case in cases if not is_wrong(case)]
    assert pattern.describe(operation, wrong, right) == (
        f"wrong on {len(wrong)} of {len(cases)} further inputs, all with {words}; "
        f"right on all {len(right)} without"
    )


def test_nothing_is_said_where_nothing_stands_out():
    assert described("lambdas", lambda case: sum(case.primes) % 7 == 0) == ""
    assert described("lambdas", lambda case: case is CASES[-1]) == ""
    assert described("lambdas", lambda case: False) == ""


def test_the_input_that_is_shown_must_meet_the_condition_too():
    single = next(case for case in CASES if case.n == 1)
    assert "n ≥ 5" not in described("lambdas", lambda case: case.n >= 5, shown=[single])


def test_a_fault_on_every_input_is_called_that():
    assert described("bound", lambda case: True) == "wrong on all 400 further inputs"


@pytest.mark.slow
def test_the_counts_are_those_that_the_code_saw(monkeypatch):
    logging = "print([max(primes).bit_length(), d % 3 == 0], file=open('calls', 'a'))"
    source = bound_that(f"{logging}\n    if max(primes) >= 2**64 and d % 3 == 0: return -1")
    ask = probe.ask

    def ask_with_a_log(*arguments):
        Path("calls").write_text("")
        probed = ask(*arguments)
        Path("calls").rename("further")
        return probed

    monkeypatch.setattr(probe, "ask", ask_with_a_log)
    found = report("entry-bound", against=source, shrink=False)
    sentence = found["claims"][0]["failure"]["pattern"]
    wrong, total, words, without = re.match(COUNTS, sentence).groups()
    calls = [json.loads(line.lower()) for line in Path("further").read_text().splitlines()]
    assert words == "a prime of 2⁶⁴ or more"
    assert total == f"{len(calls):,}"
    assert wrong == f"{sum(bits > 64 and is_multiple for bits, is_multiple in calls):,}"
    assert without == f"{sum(bits <= 64 for bits, _ in calls):,}"
    assert sentence in " ".join(text.render(found).split())
    assert sentence in page.render(found)


@pytest.mark.slow
def test_the_search_changes_no_verdict_and_no_count(monkeypatch):
    source = bound_that("if len(primes) > 3: return 0")
    with_it = report("entry-bound", against=source, shrink=False)
    monkeypatch.setattr(probe, "_are_steady", lambda failures: False)
    without = report("entry-bound", against=source, shrink=False)
    assert "n ≥ 4" in with_it["claims"][0]["failure"]["pattern"]
    with_it["claims"][0]["failure"]["pattern"] = ""
    assert with_it == without


@pytest.mark.slow
def test_right_code_is_asked_nothing_more(monkeypatch):
    monkeypatch.delattr(probe, "further_cases")
    found = claim("entry-bound", against=bound_that("pass"), kinds=["exhaustive"])
    assert found["verdict"] == "holds"


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement",
    [
        "if d > 1: time.sleep(60)",
        "bound.calls = vars(bound).get('calls', 0) + 1\n    if bound.calls > 9: return 0",
    ],
    ids=["hangs", "keeps state"],
)
def test_unsteady_code_gets_no_pattern(statement):
    assert failure_of(statement, time_limit=0.3, kinds=["bulk"])["pattern"] == ""


@pytest.mark.slow
def test_two_ways_to_fail_are_both_told():
    failure = failure_of("if len(primes) > 2: return -1 // (len(primes) - 3)", kinds=["sampled"])
    assert "It fails in two ways" in failure["note"]


@pytest.mark.slow
def test_a_gcd_that_is_not_the_prime_is_given_in_numbers():
    source = """
from caoli import reference
def recover(B):
    lambdas, P = reference.algorithm_a(B)
    return reference.gcds(lambdas), P
"""
    failure = claim("key-recovery", against=module(source), kinds=["listed"])["failure"]
    product, cofactor, prime = map(int, re.search(r"= (\d+) = (\d+)·(\d+)", str(failure)).groups())
    assert product == cofactor * prime > prime
