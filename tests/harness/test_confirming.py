"""Rule 2 of a verdict: a failure has been confirmed, and the cause that is named is true."""

import re
from contextlib import closing
from pathlib import Path
from random import Random

import pytest
from support import RIGHT, bound_that, claim, command_that, module, report

from caoli.cases.from_primes import full
from caoli.harness import target
from caoli.harness.controller import confirm, hooks
from caoli.harness.explain import explain
from caoli.harness.failed_case import FailedCase
from caoli.harness.findings import Recurrence
from caoli.harness.options import Options
from caoli.implementations import process
from caoli.implementations.base import Implementation
from caoli.implementations.protocol import Call, Exchange, TimedOut
from caoli.reports.summary import conclusion

CASE = full((7,))
CALL = Call("bound", CASE.arguments("bound"))
EARLIER = [Call("bound", ((p,), 1)) for p in (3, 11, 19, 23, 31)]
FAULTS = {"wrong": "return 0", "hang": "time.sleep(60)"}
# When the code fails, and a pattern for the whole of the note. A hang that is steady gets a hint.
WAYS = {
    Recurrence.STEADY: ("True", r"(If it is only slow, raise --time-limit\.)?"),
    Recurrence.AFTER_EARLIER_CALLS: ("[19] in asked and primes == [7]", "It keeps state .*"),
    Recurrence.BY_CHANCE: (
        "os.path.getsize(tally()) % 3 == 1",
        r"It (fails|times out) by chance, and did so on \d+ of \d+ tries\.",
    ),
    Recurrence.BESIDE_COPIES: ("primes == [7] and has_a_copy()", ""),
    Recurrence.NOT_AGAIN: ("False", "It .* in a new process, .*"),
}
SOURCE = """
import fcntl, math, os, time
asked = []
lock = open("lock", "a")
def tally():  # It stands for chance, which no process can foresee, and is the same in every run.
    with open("tally", "a") as file: file.write("|")
    return "tally"
def has_a_copy():
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
def bound(primes, d):
    if primes != [7]: has_a_copy()
    asked.append(primes)
    if {condition}: {fault}
    return {right}
"""


def has_failed(implementation, timed_out=False):
    """The failure that a worker would send, of CALL after EARLIER."""
    exchange = Exchange(CALL, fault=TimedOut("no answer")) if timed_out else Exchange(CALL, 0)
    return explain(
        [FailedCase(AssertionError(), {"case": CASE}, exchange, EARLIER)], implementation
    )


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["wrong", pytest.param("hang", marks=pytest.mark.long)])
@pytest.mark.parametrize("way", WAYS)
def test_each_way_to_fail_is_told_from_the_others(way, fault):
    condition, note = WAYS[way]
    source = SOURCE.format(condition=condition, fault=FAULTS[fault], right=RIGHT)
    options = Options(against=module(source), time_limit=0.2)
    with closing(target.implementation(options)) as implementation:
        implementation.may_have("bound")
        failure = has_failed(implementation, timed_out=fault == "hang")
        found = confirm.tried_again(failure, implementation, options, had_copies=True)
    assert found.recurrence == way
    assert found.timed_out == (fault == "hang")
    assert re.fullmatch(note, found.note)
    assert "just in time" not in found.note
    assert ("only beside copies" in found.problem) == (way == Recurrence.BESIDE_COPIES)
    assert found.snippet.count("mine.bound(") == 1 + (way == Recurrence.AFTER_EARLIER_CALLS)


class Simulated(Implementation):
    """Code that is wrong whenever `fails` says so of the calls that its process has had."""

    def __init__(self, fails):
        super().__init__()
        self.fails = fails
        self.asked = []

    def _answer(self, exchange):
        self.asked.append(exchange.call)
        return 0 if self.fails(self.asked) else CASE.beta

    def snippet(self, earlier, exchange):
        return ""

    def close(self):
        self.asked = []


def recurrence_of(fails):
    implementation = Simulated(fails)
    return confirm.tried_again(has_failed(implementation), implementation, Options()).recurrence


@pytest.mark.parametrize("chance", [0.02, 0.1, 0.25, 0.5, 0.75, 0.9])
def test_chance_is_never_called_state(chance):
    def by_chance(rng):
        return lambda asked: rng.random() < chance

    found = [recurrence_of(by_chance(Random(seed))) for seed in range(40)]
    assert set(found) <= {Recurrence.BY_CHANCE, Recurrence.STEADY}
    assert chance > 0.5 or found.count(Recurrence.BY_CHANCE) >= 39


def test_a_fault_of_half_of_the_processes_is_called_chance():
    def in_some_processes(rng):
        drawn_at_import = {}
        return lambda asked: drawn_at_import.setdefault(id(asked), (asked, rng.random() < 0.5))[1]

    found = [recurrence_of(in_some_processes(Random(seed))) for seed in range(40)]
    assert found.count(Recurrence.BY_CHANCE) >= 39


class Slow(Simulated):
    """It never answers within the short limit."""

    def _answer(self, exchange):
        if self.has_short_limit:
            raise TimedOut("no answer")
        return super()._answer(exchange)


def test_a_try_that_we_cut_short_is_neither_a_pass_nor_a_failure():
    always_wrong = Slow(lambda asked: True)
    found = confirm.tried_again(has_failed(always_wrong), always_wrong, Options())
    assert (found.recurrence, found.note) == (Recurrence.STEADY, "")

    hangs = iter([True, True, False])

    def hangs_by_chance(asked):
        if next(hangs):
            raise TimedOut("no answer")

    slow = Slow(hangs_by_chance)
    failure = has_failed(slow, timed_out=True)
    failure.untried_calls = [failure.untried_calls[0]._replace(fastest_answer=0.7)]
    assert confirm.tried_again(failure, slow, Options()).recurrence == Recurrence.BY_CHANCE


@pytest.mark.parametrize("seed", range(40))
def test_a_fault_that_needs_earlier_calls_is_always_called_state(seed):
    rng = Random(seed)
    needed = rng.sample(EARLIER, rng.randint(1, 3))
    count = rng.randint(2, 900)
    for fails in (lambda asked: all(c in asked for c in needed), lambda asked: len(asked) == count):
        assert recurrence_of(fails) == Recurrence.AFTER_EARLIER_CALLS


def test_a_fault_of_the_first_call_alone_is_not_called_chance():
    assert recurrence_of(lambda asked: len(asked) == 1) == Recurrence.STEADY


@pytest.mark.parametrize(
    ("fails", "way"),
    [
        (lambda asked: True, Recurrence.STEADY_OR_BY_CHANCE),
        (lambda asked: EARLIER[0] in asked, Recurrence.AFTER_EARLIER_CALLS_OR_BY_CHANCE),
    ],
)
def test_too_few_tries_are_said_to_be_that(monkeypatch, fails, way):
    monkeypatch.setattr(confirm, "SECONDS", 0)
    implementation = Simulated(fails)
    found = confirm.tried_again(has_failed(implementation), implementation, Options())
    assert (found.recurrence, found.recurrence.is_confirmed) == (way, True)
    assert "too few tries fit the time" in found.note


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "note", "said"),
    [
        ("return 0", "It does not fail again", "It failed in bound, but did not fail again"),
        ("time.sleep(60)", "It answers in time", "It ran out of time in bound, but did not again"),
    ],
)
def test_a_failure_that_does_not_happen_again_is_called_that(fault, note, said):
    against = bound_that(f"if not os.path.exists('once'): open('once', 'w'); {fault}")
    found = report("entry-bound", against=against, kinds=["exhaustive"], time_limit=0.5)
    failure = found["claims"][0]["failure"]
    assert not failure["confirmed"]
    assert failure["note"].startswith(f"{note} in a new process")
    assert conclusion(found) == f"{said} in a new process."


@pytest.mark.slow
def test_a_call_that_needs_most_of_the_limit_answers_just_in_time(monkeypatch):
    monkeypatch.setattr(confirm, "SECONDS", 0.1)
    monkeypatch.setattr(confirm, "SECONDS_FOR_REPEATS", 0.1)
    against = bound_that("time.sleep(0.3 if os.path.exists('once') else open('once', 'w') and 60)")
    failure = claim("entry-bound", against=against, kinds=["exhaustive"], time_limit=0.5)["failure"]
    assert not failure["confirmed"]
    assert "just in time" in failure["note"]


@pytest.mark.slow
def test_a_call_that_is_only_slow_is_not_shown_for_one_that_hangs():
    against = bound_that("time.sleep(60 if len(primes) > 1 else 0.15)")
    failure = claim("entry-bound", against=against, kinds=["sampled"], time_limit=0.5)["failure"]
    assert (failure["actual"], failure["confirmed"]) == ("gave no answer in 0.5 s", True)
    assert failure["input"].count(",") > 1


@pytest.mark.slow
def test_a_call_that_was_never_tried_again_is_not_said_to_have_passed(monkeypatch):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    monkeypatch.setattr(hooks.confirm, "tried_again", interrupt)
    found = report("entry-bound", against=bound_that("return 0"), kinds=["exhaustive"])
    failure = found["claims"][0]["failure"]
    assert (failure["confirmed"], failure["recurrence"]) == (False, "untried")
    assert conclusion(found) == "It failed in bound, but the call could not be tried again."


@pytest.mark.slow
def test_a_programs_start_is_not_counted_in_its_calls(monkeypatch):
    """The start is longer than the limit for a call, and only the call for 7 is too."""
    monkeypatch.setattr(process, "LEAST_START_SECONDS", 3)
    command = command_that(
        """p = int(eval(line)["args"]["primes"][0]); time.sleep(0.5 * (p == 7))\n"""
        """    print('{"result": "%d"}' % (p // 2) ** 0.5)"""
    )
    module(f"import time; time.sleep(0.3)\n{Path('serve.py').read_text()}", "serve.py")
    options = Options(against_command=command, time_limit=0.2, only="bound")
    target.check(options)
    with closing(target.implementation(options)) as implementation:
        assert implementation.bound([19], 1) == 3
        implementation.close()
        assert str(implementation.exchange(CALL)) == "gave no answer in 0.2 s"
