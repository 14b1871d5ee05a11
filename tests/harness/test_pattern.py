"""Which inputs fail: the counts are true, and the search for them changes nothing else."""

import json
import re
from pathlib import Path

import pytest
from support import RIGHT, bound_that, claim, module, report

from caoli.cases.bulk import bulk
from caoli.harness.controller import further, pattern, probe
from caoli.reports import page, text
from caoli.reports.summary import conclusion

CASES = bulk("pattern", 400, 8, False, ())
COUNTS = (
    r"wrong on ([\d,]+) of ([\d,]+) further inputs, all with (.*); "
    r"right on all ([\d,]+) without that, and on ([\d,]+) of the ([\d,]+) with it"
)


def described(operation, is_wrong, shown=()):
    wrong = [case for case in CASES if is_wrong(case)]
    right = [case for case in CASES if not is_wrong(case)]
    return pattern.describe(operation, wrong, right, shown)


def failure_of(statement, **options):
    return claim("entry-bound", against=bound_that(statement), diagnose=True, **options)["failure"]


@pytest.mark.parametrize(
    ("operation", "is_wrong", "words"),
    [
        ("lambdas", lambda case: case.n >= 5, "n ≥ 5"),
        ("lambdas", lambda case: list(case.primes) != sorted(case.primes), "primes out of order"),
        ("encrypt", lambda case: case.y >= 2**56, "y ≥ 2⁵⁶"),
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
        f"right on all {len(right)} without that, and on none of the {len(wrong)} with it"
    )


def test_nothing_is_said_where_nothing_stands_out():
    assert described("lambdas", lambda case: sum(case.primes) % 7 == 0) == ""
    assert described("lambdas", lambda case: case is CASES[-1]) == ""
    assert described("lambdas", lambda case: False) == ""


@pytest.mark.parametrize(
    ("operation", "is_wrong", "absent"),
    [
        ("encrypt", lambda case: max(case.lambdas) >= 2**200, "λ"),
        ("decrypt", lambda case: max(case.lambdas) >= 2**200, "λ"),
        ("algorithm_a", lambda case: max(case.primes) >= 2**100, "prime"),
        (
            "public_key",
            lambda case: any(map(any, (row[:i] for i, row in enumerate(case.P)))),
            "1 or more",
        ),
        ("lambdas", lambda case: case.n > 1, "wrong on"),
    ],
)
def test_no_condition_is_about_another_operation_or_is_met_by_nearly_all(
    operation, is_wrong, absent
):
    assert absent not in described(operation, is_wrong)


def test_the_range_is_given_where_two_and_ten_fit_alike():
    def is_wrong(case):
        return max(case.primes) >= 2**64

    cases = [case for case in CASES if not 10**19 <= max(case.primes) < 2**64]
    wrong = list(filter(is_wrong, cases))
    right = [case for case in cases if not is_wrong(case)]
    below = max(max(case.primes) for case in right)
    above = min(max(case.primes) for case in wrong)
    words = f"a prime of 2⁶⁴ or more (or 10¹⁹: none was seen between {below} and {above});"
    assert words in pattern.describe("lambdas", wrong, right)


def test_the_input_that_is_shown_must_meet_the_condition_too():
    single = next(case for case in CASES if case.n == 1)
    assert "n ≥ 5" not in described("lambdas", lambda case: case.n >= 5, shown=[single])


def test_a_fault_on_every_input_is_called_that():
    assert described("bound", lambda case: True) == "wrong on all 400 further inputs"


@pytest.mark.slow
def test_the_counts_are_those_that_the_code_saw(monkeypatch):
    logging = "print([max(primes).bit_length(), d % 3 == 0], file=open('calls', 'a'))"
    source = bound_that(f"{logging}\n    if max(primes) >= 2**64 and d % 3 == 0: return -1")
    ask = further.ask

    def ask_with_a_log(*arguments):
        Path("calls").write_text("")
        probed = list(ask(*arguments))
        if not Path("further").exists():  # The later rounds are for the size.
            Path("calls").rename("further")
        return probed

    monkeypatch.setattr(further, "ask", ask_with_a_log)
    found = report("entry-bound", against=source, shrink=False, diagnose=True)
    sentence = found["claims"][0]["failure"]["pattern"]
    wrong, total, words, without, right_with, meeting = re.match(COUNTS, sentence).groups()
    calls = [json.loads(line.lower()) for line in Path("further").read_text().splitlines()]
    assert words == "a prime of 2⁶⁴ or more"
    assert total == f"{len(calls):,}"
    assert wrong == f"{sum(bits > 64 and is_multiple for bits, is_multiple in calls):,}"
    assert without == f"{sum(bits <= 64 for bits, _ in calls):,}"
    assert meeting == f"{sum(bits > 64 for bits, _ in calls):,}"
    assert right_with == f"{sum(bits > 64 and not is_multiple for bits, is_multiple in calls):,}"
    assert found["operations"]["bound"] == {"verdict": "failed", "right_up_to_bits": 64}
    assert re.search(r"right on \d+ further inputs with primes of up to 64 bits", conclusion(found))
    assert "--max-bits 64 asks many more, and may find a fault" in conclusion(found)
    assert sentence in " ".join(text.render(found).split())
    assert sentence in page.render(found)


@pytest.mark.slow
def test_the_search_changes_no_verdict_and_no_count():
    source = bound_that("if len(primes) > 3: return 0")
    with_it = report("entry-bound", against=source, shrink=False, diagnose=True)
    without = report("entry-bound", against=source, shrink=False)
    assert "n ≥ 4" in with_it["claims"][0]["failure"]["pattern"]
    with_it["claims"][0]["failure"]["pattern"] = ""
    assert with_it == without


@pytest.mark.slow
def test_right_code_is_asked_nothing_more(monkeypatch):
    monkeypatch.delattr(further, "ask")
    found = claim("entry-bound", against=bound_that("pass"), kinds=["exhaustive"], diagnose=True)
    assert found["verdict"] == "holds"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("if d > 1: time.sleep(60)", "runs out of time"),
        ("bound.n = vars(bound).get('n', 0) + 1\n    if bound.n > 9: return 0", "earlier calls"),
        ("if sum(primes) % 11 == 3: return 0", "no condition sets those apart"),
    ],
    ids=["hangs", "keeps state", "scattered"],
)
def test_a_line_says_why_there_is_no_pattern(statement, reason):
    options = {"time_limit": 0.3, "kinds": ["bulk"], "diagnose": True}
    found = report("entry-bound", against=bound_that(statement), **options)
    failure = found["claims"][0]["failure"]
    assert failure["pattern"] == ""
    assert reason in failure["no_pattern"]
    assert f"pattern: none, as {failure['no_pattern']}" in " ".join(text.render(found).split())


@pytest.mark.slow
def test_neither_the_start_nor_one_slow_call_is_charged_to_the_pattern(monkeypatch):
    monkeypatch.setattr(probe, "SECONDS_IN_ALL", 0.2)
    source = f"""import math, time
time.sleep(0.25)
slow = [0.25]
def bound(primes, d):
    if max(primes) > 2**20 and slow: time.sleep(slow.pop())
    return {RIGHT} + (len(primes) > 1 and primes[0] > primes[1])
"""
    options = {"time_limit": 2, "kinds": ["exhaustive"], "diagnose": True}
    failure = claim("entry-bound", against=module(source), **options)["failure"]
    assert "all with primes out of order" in failure["pattern"]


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
