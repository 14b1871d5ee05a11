"""The reference refuses what the scheme does not allow."""

from contextlib import suppress
from math import prod

import pytest
from hypothesis import given

from caoli import InvalidCiphertext, InvalidParameter, NotRecovered, SecretKey
from caoli.cases.case import Case, crt_basis, gram
from caoli.testing import Claim, cases

from . import refusals
from .crafted import keys_found


def by_name(value):
    return getattr(value, "__name__", "")


INVALID_REFUSED = Claim(
    "invalid-refused",
    "guard",
    "parameters outside the scheme's conditions are refused",
    r"p_i \ne p_j, \quad \beta \ge 1, \quad 0 \le x_i \le d",
)


@pytest.mark.claim(INVALID_REFUSED, noun="invalid calls")
@pytest.mark.parametrize(("function", "arguments"), refusals.INVALID, ids=by_name)
def test_invalid_refused(function, arguments):
    with pytest.raises(InvalidParameter):
        function(*arguments)


CIPHERTEXT_REFUSED = Claim(
    "ciphertext-refused",
    "guard",
    "a number that no message gives is refused, not decrypted",
    r"\mathrm{decrypt}(y) = \mathbf{x} \; \Rightarrow \; \mathbf{x} B \mathbf{x}^T = y",
)


@pytest.mark.claim(CIPHERTEXT_REFUSED)
@given(case=cases(general_diagonals=True))
def test_ciphertext_refused(case):
    key = SecretKey(case.primes, case.P1, case.P2, case.d)
    past_d, negative = ((*case.x[:-1], digit) for digit in (case.d + 1, -1))
    forged = [Case(case.primes, case.P1, case.P2, case.d, x).y for x in (past_d, negative)]
    for y in (case.y + 1, case.y + prod(case.primes), *forged):
        with suppress(InvalidCiphertext):
            x = key.decrypt(y)
            assert all(0 <= digit <= case.d for digit in x)
            assert Case(case.primes, case.P1, case.P2, case.d, x).y == y


@pytest.mark.claim(CIPHERTEXT_REFUSED, noun="chosen numbers")
@pytest.mark.parametrize(("function", "arguments"), refusals.NO_CIPHERTEXTS, ids=by_name)
def test_chosen_numbers_refused(function, arguments):
    with pytest.raises(NotRecovered if function is refusals.keyless else InvalidCiphertext):
        function(*arguments)


IMPOSTOR_REFUSED = Claim(
    "impostor-refused",
    "guard",
    "for n ≥ 2, recovery refuses a matrix that only looks like a key",
    r"\Pr[\mathbf{v} B \mathbf{v}^T = \mathbf{v} B' \mathbf{v}^T] \le 2^{-63} \quad (B \ne B')",
)


@pytest.mark.claim(IMPOSTOR_REFUSED)
@given(case=cases(min_n=2))
def test_impostor_refused(case):
    """A change by the product of the primes leaves every residue as it was."""
    i, j = case.y % case.n, sum(case.x) % case.n
    change = prod(case.primes) if sum(case.z) % 2 else 1
    B = [list(row) for row in case.B]
    B[i][j] = B[j][i] = B[i][j] + change
    with suppress(NotRecovered):
        for key in keys_found(B):
            assert gram(crt_basis(key.primes), key.P) == tuple(map(tuple, B))


@pytest.mark.claim(IMPOSTOR_REFUSED, noun="chosen matrices")
@pytest.mark.parametrize(("function", "arguments"), refusals.IMPOSTORS, ids=by_name)
def test_chosen_matrices_refused(function, arguments):
    with pytest.raises(NotRecovered):
        function(*arguments)
