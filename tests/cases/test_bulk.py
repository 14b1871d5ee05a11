"""Cases in bulk, the code's own numbers, asking once, and making a listed failure small."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from edits import PLAIN
from gmpy2 import is_prime
from support import bound_that, claim, module, report

from caoli import SecretKey
from caoli.cases.bulk import bulk
from caoli.cases.chosen import chosen
from caoli.cases.from_primes import above, scattered
from caoli.cases.reduction import reduce
from caoli.implementations.constants import constants_in

LOGGED = f"""{PLAIN}
def logged(name, function):
    def call(*arguments):
        with open("calls", "a") as log:
            print(name, hash(repr(arguments)), file=log)
        return function(*arguments)
    return call
import sys
sys.set_int_max_str_digits(0)
encrypt, gcds = logged("encrypt", encrypt), logged("gcds", gcds)
"""


@pytest.mark.parametrize(("max_n", "general"), [(23, False), (23, True), (1, False), (2, True)])
def test_cases_in_bulk_are_valid_and_different(max_n, general):
    cases = bulk("1", 600, max_n, general, (10**16, 2**700))
    assert len(set(cases)) == 600
    for case in cases:
        key = SecretKey(case.primes, case.P1, case.P2, case.d)
        assert key.decrypt(case.y) == case.x
        assert case.n <= max_n
    assert any(case.P[0][0] > 1 for case in cases) == general


def test_the_seed_decides_the_cases_and_the_smallest_come_first():
    cases = bulk("1", 300, 23, False, ())
    assert cases != bulk("2", 300, 23, False, ())
    assert cases == bulk("1", 300, 23, False, ())
    sizes = [case.n * sum(map(int.bit_length, case.primes)) for case in cases]
    assert sizes == sorted(sizes)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = 10**16", (10, 16, 10**16)),
        ("BITS = 40\nif y > (1 << BITS) - 1: pass", (40, 2**40 - 1, 2**40)),
        ("x = int(1e15)", (10**15,)),
        ("x = 9**9**9", (9, 9**9)),
        (f"TABLE = {list(range(100))}", ()),
        ("def (", ()),
    ],
)
def test_constants_are_folded(source, expected):
    assert constants_in([source]) == expected


@pytest.mark.slow
def test_the_codes_own_number_is_tried():
    source = bound_that("if d == 3 * 10**9 + 271: return -1")
    failure = claim("entry-bound", against=source, kinds=["bulk"], examples=200)["failure"]
    least = next(p for p in range(6000000543, 7 * 10**9, 4) if is_prime(p))
    assert failure["input"] == f"bound([{least}], 3000000271)"


@pytest.mark.slow
def test_a_listed_question_is_asked_once_and_different_inputs_are_counted():
    ids = ("ciphertext-form", "square-residues", "prime-divides-gcd", "cofactor-divides")
    found = report(*ids, against=module(LOGGED), kinds=["listed", "exhaustive"])
    calls = Counter(Path("calls").read_text().splitlines())
    assert set(calls.values()) == {1}
    asked = Counter(call.split()[0] for call in calls)
    assert {name: row["checked"] for name, row in found["different_inputs"].items()} == asked
    assert sum(each["checked"] for each in found["claims"]) > asked.total()


def test_a_reduced_case_is_valid_and_small_and_has_lost_its_reason():
    def fails(case):
        assert all(is_prime(p) and p % 4 == 3 for p in case.primes)
        SecretKey(case.primes, case.P1, case.P2, case.d)
        return case.n >= 2 and case.P[-1][0] > 1

    small = reduce(chosen()["size-23"], fails)
    assert (small.n, small.P[1][0], small.x, small.reason) == (2, 2, (0, 0), "")
    assert max(small.primes) < 32


def test_a_case_that_cannot_be_reduced_keeps_its_reason():
    case = replace(chosen()["ordinary"], reason="Only this.")
    assert reduce(case, lambda other: other == case).reason == "Only this."


def test_a_number_that_creeps_down_does_not_use_up_the_effort():
    calls = []

    def fails(case):
        calls.append(case)
        return case.n == 2 and case.x[1] > 2**63 + 12345678

    small = reduce(
        scattered(above([2**90, 2**91]), 2**80), lambda c: len(calls) < 1000 and fails(c)
    )
    assert small.x[0] == 0
    assert max(small.primes) < 2**67


def test_a_quotient_under_a_square_moves_to_a_smaller_square():
    def fails(case):
        return min(case.quotients) == (case.beta + 1) ** 2 - 1 > 2**40

    d = 1000
    large = scattered(above([2 * d * ((3**50) ** 2 - 1)]), d)
    assert fails(large)
    assert reduce(large, fails).primes[0] < 2**50
