"""The reference refuses what the scheme does not allow."""

from contextlib import suppress
from math import prod

import pytest
from hypothesis import given

from caoli import InvalidCiphertext, InvalidParameter, NotRecovered, SecretKey
from caoli.cases.case import Case, crt_basis, gram
from caoli.recovery.check import reduce_rows
from caoli.testing import Claim, cases

from . import refusals
from .crafted import keys_found


def by_name(value):
    return getattr(value, "__name__", "")


INVALID_REFUSED = Claim(
    "invalid-refused",
    "guard",
    "parameters outside the scheme's conditions are refused, except that with P_2 = I, public_key "
    "and decrypt take P_1 for a whole product, whose entries may pass β",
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
    "for n ≥ 2 and but for a chance of 2⁻⁶³, recovery refuses B unless it is PᵀΛP for valid primes "
    "and a triangular P whose entries are within the bounds for those of a product P_1 P_2",
    r"\Pr[\mathbf{v} B \mathbf{v}^T = \mathbf{v} B' \mathbf{v}^T] \le 2^{-63} \quad (B \ne B')",
    remark="It is not asked that two factors give P. A P within those bounds decrypts in any case.",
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


@pytest.mark.claim(IMPOSTOR_REFUSED, noun="check that v has 64 random bits")
def test_the_check_draws_from_enough_numbers():
    """The chance of 2⁻⁶³ rests on this. Right code fails here less than once in 2¹⁰⁰ runs."""
    probes = [reduce_rows([[22, 15], [15, 15]], (3, 7))[1] for _ in range(128)]
    for entries in zip(*(probe.v for probe in probes)):
        assert all({entry >> bit & 1 for entry in entries} == {0, 1} for bit in range(64))
    assert any(probe.v[0] != probe.v[1] for probe in probes)
