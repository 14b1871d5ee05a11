"""An executable that cannot run is told why once. One that can is judged by the run."""

import json
import re
import shlex
import sys
from pathlib import Path

import pytest
from support import claim, command_that, module

from caoli import CaoLiError
from caoli.cases.bulk import bulk
from caoli.cases.chosen import chosen
from caoli.harness import target
from caoli.harness.options import Options
from caoli.implementations.operations import EIGHT
from caoli.implementations.protocol import Call

pytestmark = pytest.mark.usefixtures("quick_starts")


def check(command):
    target.check(Options(against_command=command, time_limit=0.5))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "said"),
    [
        (
            "sh -c 'echo broken >&2; exit 3'",
            "exited with status 3 before it answered; stderr: broken",
        ),
        ("sh -c 'read line; kill -11 $$'", "answered no request: it crashed with signal 11"),
        (
            "sh -c 'cat > /dev/null'",
            "in 0.5 s, after 0.5 s to start\nWrite each answer as one line, and flush standard "
            "output after it. If it is only slow, raise --time-limit.",
        ),
        ("""sed 's/.*/{"error": 1}/'""", "answered when its input ended"),
        ("""sed -u 's/.*/{"error": 1}/p'""", "more answers than it was asked for"),
    ],
)
def test_a_command_that_cannot_run_is_told_why(command, said):
    with pytest.raises(CaoLiError) as refusal:
        check(command)
    assert said in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize(
    "script",
    [
        "/recover/!Q",  # It exits on any other operation,
        "/recover/!d",  # or ignores it,
        r'/\["3"\]/!Q',  # or exits unless n = 1.
    ],
)
def test_one_answer_is_enough_for_the_run_to_go_ahead(script):
    assert check(shlex.join(["sed", "-u", script + '; s/.*/{"error": 1}/'])) is None


@pytest.mark.slow
def test_it_is_one_message_and_status_2_without_colours(verify, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    module(r"raise SystemExit('\x1b[1;31mbroken\x1b[0m')")
    result = verify("--against-command", f"{sys.executable} mine.py", "--json=r.json")
    [problem] = json.loads(Path("r.json").read_text())["problems"]
    assert (result.status, result.out, result.err) == (2, "", f"caoli: {problem}\n")
    assert problem.endswith("stderr: broken")
    assert problem.startswith(sys.executable)


def test_both_ends_of_standard_error_are_shown_in_whole_lines():
    module(
        "for n in range(5000): print(f'error {n}: and its words', file=__import__('sys').stderr)"
    )
    with pytest.raises(CaoLiError) as refusal:
        check(f"{sys.executable} mine.py")
    lines = str(refusal.value).partition("stderr: ")[2].splitlines()
    assert (lines[0], lines[-1]) == ("error 0: and its words", "error 4999: and its words")
    assert [line for line in lines if not re.fullmatch(r"error \d+: and its words", line)] == ["…"]
    assert len(lines) < 30


def test_a_later_spare_answer_is_not_called_state():
    right = "int((min(int(p) // (i * i + i) for i, p in enumerate(primes, 1))) ** 0.5)"
    twice = command_that(
        "primes = eval(line)['args'].get('primes', [9])\n    "
        f"""for _ in range(1 + (primes == ['7'])): print('{{"result": "%d"}}' % {right})"""
    )
    note = claim("entry-bound", against_command=twice, kinds=["exhaustive"])["failure"]["note"]
    assert note.startswith("It writes more answers than it was asked for")


@pytest.mark.slow
def test_requests_are_as_long_and_as_spaced_as_the_manual_says():
    cases = [*chosen(general_diagonals=True).values(), *bulk("1/0", 1000, 23, True, ())]
    requests = [Call(name, case.arguments(name)).request() for case in cases for name in EIGHT]
    assert 150_000 < max(map(len, requests)) < 190_000
    assert all(request == json.dumps(json.loads(request)) for request in requests)
