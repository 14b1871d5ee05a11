"""Which of the paper's conditions does decryption need? Each claim here drops one of them.

Run it with: caoli verify --claims examples/conjectures.py
"""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from sympy import Matrix, nextprime, sqrt_mod

from caoli import scheme
from caoli.testing import Case, Claim, cases, every_source

I = ((1, 0), (0, 1))
ONES = ((1, 0), (1, 1))


def refuted(name, dropped):
    claim = Claim(name, "ours", f"decryption returns x even with {dropped}", expected="refuted")
    return pytest.mark.claim(claim, kind="witness")


def assert_that_decryption_fails(case, record_property):
    """By the paper's own steps: the roots below p_k/2, and then the inverse of P."""
    z = [scheme.root(case.y, p) for p in case.primes]
    x = tuple(Matrix(case.P).solve(Matrix(z)))
    assert x != case.x
    record_property("witness", f"{case}. Here ⌊β⌋ = {case.beta}, and x comes back as {list(x)}.")


@refuted("larger-entries", "entries of ⌊β⌋ + 1")
def test_larger_entries(record_property):
    P = ((1, 0), (2, 1))
    assert_that_decryption_fails(Case((3, 7), P, P, d=1, x=(1, 0)), record_property)


@refuted("larger-digit", "a digit of d + 1")
def test_larger_digit(record_property):
    assert_that_decryption_fails(Case((3, 7), I, I, d=1, x=(2, 0)), record_property)


@refuted("negative-entry", "a negative entry")
def test_negative_entry(record_property):
    P1 = ((1, 0), (-1, 1))
    assert_that_decryption_fails(Case((3, 7), P1, I, d=1, x=(1, 0)), record_property)


@refuted("not-triangular", "a factor that is not triangular")
def test_not_triangular(record_property):
    P1 = ((0, 1), (1, 1))
    assert_that_decryption_fails(Case((3, 7), P1, ONES, d=1, x=(1, 1)), record_property)


ANY_PRIMES = Claim(
    "any-primes", "ours", "decryption returns x for primes ≡ 1 (mod 4), given a way to take roots"
)


def with_primes_1_mod_4(case):
    """Each prime becomes a larger one, so the entries stay within β."""
    primes = []
    for p in case.primes:
        while p % 4 != 1 or p in primes:
            p = nextprime(p)
        primes.append(p)
    return replace(case, primes=tuple(primes))


@pytest.mark.claim(ANY_PRIMES)
@pytest.mark.also(*every_source())
@given(case=cases())
def test_any_primes(case):
    assume(case.bits <= 140)  # The search for longer primes would be slow.
    case = with_primes_1_mod_4(case)
    roots = [sqrt_mod(case.y, p) for p in case.primes]
    # P is invertible, so x comes back just if z does.
    assert tuple(min(root, p - root) for root, p in zip(roots, case.primes)) == case.z
