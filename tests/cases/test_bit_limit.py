"""--max-bits: no input passes the limit, and the limit is reached."""

from hashlib import sha256
from math import gcd
from pathlib import Path

import pytest
from edits import PLAIN
from gmpy2 import is_prime
from limits import passes_within
from support import bound_that, module, report

from caoli.cases import cofactors
from caoli.cases.bit_limit import largest_n, shortened
from caoli.cases.bulk import bulk
from caoli.cases.chosen import chosen
from caoli.cases.from_primes import scattered
from caoli.cases.key_requests import request
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.harness import target
from caoli.harness.options import Options
from caoli.reports import text
from caoli.reports.summary import conclusion


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bits", "n"), [(2, 1), (3, 2), (5, 5), (8, 15), (12, 23), (20, 23), (300, 23)]
)
def test_each_source_keeps_to_the_limit_and_reaches_it(bits, n):
    assert min(largest_n(bits), 23) == n
    at_edges = list(chosen(23, True, bits).values())
    in_bulk = bulk("1", 200, n, True, (86413,), bits)
    long = [*long_operands("1", 30, n, bits), *long_divisions("1", 30, bits)]
    assert max(case.bits for case in at_edges) == max(case.bits for case in in_bulk) == bits
    assert max(case.n for case in at_edges) == n
    assert len(long) == (60 if bits >= 16 else 0)
    cases = [*at_edges, *in_bulk, *long]
    assert all(case.is_valid() and case.bits <= bits and case.n <= n for case in cases)
    assert all(is_prime(p) and p % 4 == 3 for p in {p for case in cases for p in case.primes})
    assert request(6, 300, 64, bits).bits == min(bits, 79)


@pytest.mark.slow
def test_lambdas_gets_thousands_of_inputs_at_20_bits():
    assert len({case.primes for case in bulk("1/0", 4000, 23, False, (), 20)}) >= 3000


def test_without_a_limit_a_seed_gives_the_cases_of_version_1_3():
    added = ("least-sum", "greatest-sum", "long-cofactor", "exact-tie")
    cases = [
        *(case for name, case in chosen(23, True).items() if not name.startswith(added)),
        *bulk("1/0", 600, 23, False, (86413,)),
        *long_operands("1/0", 100, 23),
        *long_divisions("1/0", 100),
    ]
    assert sha256("".join(map(str, cases)).encode()).hexdigest().startswith("956408cd1f5a460a")


def test_a_long_prime_keeps_its_first_bits():
    assert shortened((1019, 7, 43), 8) == (251, 7, 43)
    assert shortened((1019, 1031, 1039), 3) == (3, 7)


def test_the_stored_short_lists_have_their_edges():
    found = []
    for primes in cofactors.SHORT:
        case = scattered(primes)
        found.append([d_i // p for d_i, p in zip(case.gcds, primes) if d_i != p])
    assert found == [[2], [2], [3], [3], [3], [3], [4], [5], [5], [6], [7], [7], [8], [2, 3]]
    false = scattered(cofactors.SHORT_FALSE_COFACTOR)
    assert false.gcds == false.primes
    assert gcd(false.lambdas[0] - 1, *false.lambdas[1:-1]) == 2 * false.primes[0]
    edges = chosen(23, False, 12)
    assert edges["limit-round-lambda"].lambdas[7] % 2**32 == 1
    assert edges["limit-full-entry"].B[5][0] % 2**32 == 2**32 - 1
    one, other = (edges["limit-long-carry"].lambdas[i] for i in (3, 9))
    assert "1" * 65 in f"{(one + other) ^ one ^ other:b}"


def test_the_first_calls_of_a_command_keep_to_the_limit():
    options = Options(max_bits=3, keygen=True, only="lambdas,keygen")
    calls = [str(call) for case in target.EASY_CASES for call in target.easy_calls(case, options)]
    assert set(calls) == {"lambdas([3, 7])", "lambdas([3])", "keygen(1, 3, 1)"}


@pytest.mark.slow
@pytest.mark.parametrize("bits", [2, 3, 5])
def test_right_code_passes_at_the_smallest_sizes(bits):
    """`tox -e mutation` tries many more."""
    assert passes_within(bits, "--examples=5")


@pytest.mark.slow
def test_making_small_and_the_pattern_keep_to_the_limit_and_the_report_states_it():
    logging = "print(max(primes).bit_length(), file=open('bits', 'a'))"
    against = bound_that(f"{logging}\n    if min(primes) > 2**10 and d > 1: return -1")
    found = report("entry-bound", against=against, max_bits=12, diagnose=True)
    assert max(map(int, Path("bits").read_text().split())) == found["max_bits"] == 12
    assert found["claims"][0]["failure"]["pattern"]
    assert conclusion(found).endswith("Only primes of up to 12 bits were tried.")
    assert "primes of more than 12 bits: raise --max-bits" in text.render(found)


@pytest.mark.slow
def test_keygen_is_asked_for_the_limit_and_no_more():
    spy = """
right = keygen
def keygen(n, bits, d):
    print(bits, file=open('bits', 'a'))
    return right(n, bits, d)
"""
    found = report(against=module(PLAIN + spy), keygen=True, only="keygen", max_bits=9)
    assert found["operations"]["keygen"]["verdict"] == "holds"
    asked = Path("bits").read_text().split()
    assert max(map(int, asked)) == 9
    [requests] = [
        each["count"] for each in found["claims"][0]["evidence"] if each["kind"] == "listed"
    ]
    assert requests <= 40 < 500 < len(asked)  # A repeat is not another case.
