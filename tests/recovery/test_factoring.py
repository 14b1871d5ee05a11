"""What our search costs, and that FLINT can neither hold it up nor take it down."""

import os
import time
from collections import Counter
from itertools import count, product
from math import prod

import flint
import pytest
from caoli.properties.crafted import LARGE, A, B, C, hiding, keys_found, with_diagonal
from sympy import is_quad_residue, isprime, nextprime, primerange, sqrt_mod

from caoli import (
    InvalidParameter,
    NotRecovered,
    PublicKey,
    RecoveredKey,
    decrypt_without_key,
    keygen,
    recover,
)
from caoli.cases.bulk import bulk
from caoli.cases.chosen import AMBIGUOUS
from caoli.cases.cofactors import primes_with_cofactors
from caoli.cases.from_primes import above, full, sparse
from caoli.recovery import (
    Factoring,
    all_keys,
    diagonals,
    factoring,
    flint_child,
    plaintext,
    search,
    second_prime,
)
from caoli.recovery.digits import Digits
from caoli.recovery.pairs import Pair
from caoli.recovery.rows import lambdas_by_convergents

HIDDEN = with_diagonal(above([2**100] * 3), hiding([A, B, C]))
HIDING = [nextprime(2**bits) for bits in range(22, 27)]


def exhausted(searcher, *numbers):
    for number in numbers:
        searcher.primes(number)
    while searcher.deepen():
        pass
    return searcher


@pytest.mark.parametrize(
    ("factors", "limits", "spent", "left"),
    [
        ([2, *primerange(99), 65521, 65521], (0, 0), [], 1),  # Trial division is free.
        ([2, LARGE[0]], (0, 0), [], 1),
        # 5 for all 378 bits, then 10, 22 and 49 for the 323 that are left. 108 more is too much.
        ([A, A, B, *LARGE], (99, 100), [0, 5, 15, 37], prod(LARGE)),
        ([*HIDING, 2**61 - 1], (0, 182), [0], 1),  # The sieve may begin on any budget.
    ],
    ids=["small", "even", "curves", "sieve"],
)
def test_the_effort_is_bounded_and_repeatable(factors, limits, spent, left):
    seen, number = [], prod(factors)
    searcher = exhausted(Factoring(*limits, progress=lambda *done: seen.append(done)), number)
    assert seen == [(cost, limits[0]) for cost in spent]
    assert prod(searcher.primes(number).elements()) * left == number
    assert (searcher.obstacle() or 1) == left


def test_the_cheapest_step_comes_first():
    spent = []
    numbers = A * LARGE[2], A * LARGE[0], A * LARGE[1]  # 145, 107 and 125 bits
    exhausted(Factoring(progress=lambda so_far, _: spent.append(so_far)), *numbers)
    assert spent == [0, 2**10 // 180, 2**10 // 180 + 2**12 // 180]


@pytest.mark.parametrize(
    ("case", "steps"),
    [
        # p_1 shows at once. The sieve can finish what is left of λ_2, but only in the first.
        (with_diagonal(above([1000, 2**100]), (2, 3)), 1),
        (with_diagonal(above([1000, 2**300]), (2, 3)), 0),
        (HIDDEN, 1),
        (with_diagonal(above([1000, 2**100]), (1, 1)), 0),
    ],
)
def test_the_search_ends_when_it_should(case, steps):
    taken = []
    [key] = all_keys(PublicKey(case.B), Factoring(progress=lambda *_: taken.append(1)))
    assert (key.primes, len(taken)) == (case.primes, steps)


@pytest.mark.parametrize("entries", [[1] * 6, [2, 3, 4, 5, 6, 7]])
@pytest.mark.parametrize("damage", [0, 1])
def test_only_the_corner_is_eliminated_where_nothing_is_hidden(monkeypatch, entries, damage):
    sizes, case = [], with_diagonal(above([2**40] * 6), entries)
    monkeypatch.setattr(
        search, "Corner", lambda matrix, size: sizes.append(size) or diagonals.Corner(matrix, size)
    )
    matrix = [[case.B[0][0] + damage * prod(case.primes), *case.B[0][1:]], *case.B[1:]]
    if damage:
        with pytest.raises(NotRecovered, match="only looks like a key"):
            recover(matrix)
    else:
        assert [key.P for key in all_keys(PublicKey(matrix), Factoring())] == [case.P]
    assert sizes == [4]


def test_each_prime_of_the_corner_gives_the_right_candidates_and_no_others(monkeypatch):
    def candidates(primes):
        return list(diagonals.Corner(sparse(primes).B, 4).candidates(Factoring()))

    tripled, seven, three = primes_with_cofactors((3,), (1019,)), (7, *AMBIGUOUS), (3, *AMBIGUOUS)
    assert candidates(tripled) == [tripled] * 4
    assert candidates(three) == [seven, three] * 4
    monkeypatch.setattr(diagonals, "MOST_CHOICES", len(three))
    assert candidates(three) == [seven] * 4


def test_convergents_give_lambda_whenever_legendre_promises_it():
    for p, H, g, u in product(primerange(3, 60), range(1, 30), (1, 2, 3), (1, 9)):
        lam = 1 + p * u
        found = list(lambdas_by_convergents(lam * g * g, p * H))
        assert lam in found or 2 * g * g * H > p
        assert all(lam * g * g % each == 0 for each in found)


@pytest.mark.parametrize("bits", [64, 72])
def test_flint_recovers_two_primes(bits):
    key = keygen(2, bits, 1, seed=1, general_diagonals=True)
    with pytest.raises(NotRecovered):
        keys_found(key.public_key.B)
    assert recover(key.public_key).primes == key.primes


def test_an_abort_and_a_hang_end_only_the_child(monkeypatch, capfd):
    monkeypatch.setattr(flint, "fmpz", lambda number: (os.write(1, b"noise"), os.abort()))
    assert flint_child.split(A * B, None, 60) is None
    monkeypatch.setattr(flint, "fmpz", lambda number: time.sleep(600))
    assert flint_child.split(A * B, None, 0.01) is None
    assert capfd.readouterr() == ("", "")


def test_curves_go_on_where_the_sieve_fails():
    def curves_alone(composite, bits, seconds):
        return flint_child.split(composite, bits, seconds) if bits else None

    searcher = exhausted(Factoring(split=curves_alone), A * LARGE[0])
    assert searcher.primes(A * LARGE[0]) == Counter([A, LARGE[0]])


def test_flints_failure_is_named_and_no_step_is_repeated():
    steps = []
    searcher = Factoring(budget=30, split=lambda *step: steps.append(step[:2]))
    with pytest.raises(NotRecovered, match=r"unfactored: FLINT failed, as it does if it .* /tmp$"):
        next(all_keys(PublicKey(HIDDEN.B), searcher))
    assert [bits for _, bits in steps[:5]] == [None, 24, 24, 24, 28]
    assert len(set(steps)) == len(steps)


@pytest.mark.parametrize(("sieve_bits", "allowed"), [(0, [9, 5, 1, 1 / 2048]), (200, [9, 5])])
def test_the_clock_ends_steps_that_outlast_their_estimates(monkeypatch, sieve_bits, allowed):
    """The sieve on this number is put at 2.9 s, so it does not begin with 1 s left."""
    clock, given = [1], []

    def slow(composite, bits, seconds):
        given.append(seconds)
        clock[0] += min(4, seconds - (seconds == 1) / 2048)
        return Counter([composite]) if seconds >= 1 else None

    monkeypatch.setattr(factoring.time, "monotonic", lambda: clock[0])
    searcher = exhausted(Factoring(sieve_bits=sieve_bits, split=slow), LARGE[0] * LARGE[1])
    assert (given, searcher.difficulty) == (allowed, "too hard to factor")


def test_digits_below_65536_open_even_where_the_key_breaks_its_bounds():
    case = with_diagonal(above([2**16] * 3), (1, 2, 3), (9, 65535, 7))
    assert not case.is_valid()
    assert plaintext.Roots(case.B).find(case.y) is None
    assert decrypt_without_key(case.B, case.y) == case.x


def test_bytes_need_no_elimination(monkeypatch):
    monkeypatch.setattr(plaintext, "Roots", None)
    case = with_diagonal(above([2**99] * 3), (2, 3, 5), (255, 255, 2**40))
    assert decrypt_without_key(case.B, case.y) == case.x


@pytest.mark.parametrize(("n", "searches"), [(16, 1), (17, 0)])
def test_long_keys_with_unit_diagonals_are_not_searched_for_rivals(monkeypatch, n, searches):
    made = []
    monkeypatch.setattr(search, "_rivals", lambda *arguments: made.append(arguments) or ())
    assert len(list(all_keys(keygen(n, 16, 1, seed=1).public_key, Factoring()))) == 1
    assert len(made) == searches


def test_each_way_to_the_plaintext_is_right_by_itself():
    for case in bulk("1", 300, 5, True, ()):
        if case.d < 256:
            assert Digits(case.B).find(case.y, 256) == list(case.x)
        other = plaintext.Roots(case.B).find(case.y + 1)
        assert other is None or PublicKey(case.B).encrypt(other) == case.y + 1


def test_the_first_digit_is_sought_through_its_square():
    case = with_diagonal((2**31 - 1, 2**19 - 1), (1, 1), (2**26, 3))
    assert Digits(case.B).find(case.y, 2**16) == list(case.x)


@pytest.mark.parametrize("primes", [(11, 31), (19, 59), (43, 103), (59, 151)])
def test_two_primes_are_found_by_trial_with_entries_at_their_bounds(primes):
    assert primes in Pair(full(primes, diagonal=True).B).by_trial()


def test_a_factor_of_the_diagonal_is_not_passed_off_as_p_2():
    primes = above([2**200, 2**201])
    lam_2 = with_diagonal(primes, (1, 1)).lambdas[1]
    # N_2 ≡ 1 modulo this prime, as it would be modulo p_2 if g were 1.
    fake = next(q for q in primerange(2**17, 2**18) if q % 4 == 3 and is_quad_residue(lam_2, q))
    roots = range(sqrt_mod(pow(lam_2, -1, fake), fake), 2**30, fake)
    case = with_diagonal(primes, (fake, next(g for g in roots if g > 2**16 and isprime(g))))
    assert second_prime(case.B, Factoring()) is None


def test_there_is_no_second_prime_for_three():
    assert second_prime(sparse(above([2**40] * 3)).B, Factoring()) is None


@pytest.mark.parametrize(
    "matrix", [[[1, 1], [1, 1]], [[7, 0], [0, 15]], with_diagonal(LARGE[1:], (A, B)).B]
)
def test_matrices_that_give_no_second_prime(matrix):
    assert second_prime(matrix, Factoring()) is None


def test_p_1_is_reached_through_N_1_where_N_2_is_too_hard():
    key = keygen(2, 128, 255, seed=2, general_diagonals=True)
    composites = []

    def split(composite, bits, seconds):
        composites.append(composite)
        return flint_child.split(composite, bits, seconds)

    found = next(all_keys(key.public_key, Factoring(split=split)))
    assert found.primes == key.primes
    assert {key.lambdas[0] * key.P[0][0] ** 2 % each for each in composites} == {0}


@pytest.mark.parametrize(("bits", "last_curves"), [(150, 36), (300, 24)])
def test_curves_on_N_1_take_nothing_from_the_budget_for_N_2(bits, last_curves):
    case = with_diagonal(above([2**bits] * 2), (nextprime(2 ** (bits // 2 - 4)) ** 2, 1))
    steps = {True: [], False: []}

    def split(composite, curve_bits, seconds):
        steps[case.lambdas[1] % composite == 0].append(curve_bits)
        return Counter([composite])

    with pytest.raises(NotRecovered):
        next(all_keys(PublicKey(case.B), Factoring(budget=150, split=split)))
    on_N_2, steps[True] = steps[True], []
    exhausted(Factoring(budget=150, split=split), case.lambdas[1])
    assert (on_N_2, steps[False][-1]) == (steps[True], last_curves)


def test_a_piece_that_is_still_composite_is_kept():
    assert Factoring().pieces(4 * A * B) == Counter([2, 2, A * B])


def test_no_curves_run_where_trial_division_of_N_2_shows_p_1():
    cases = (with_diagonal(above([2**90, 2**70 + 2**60 * i]), (A, 1)) for i in count())
    case = next(each for each in cases if each.primes[0] in Factoring().primes(each.lambdas[1]))
    assert next(all_keys(PublicKey(case.B), Factoring(split=None))).primes == case.primes


def test_the_roomier_of_two_keys_leads_though_only_the_other_shows_in_N_2():
    """Twins as in docs/mathematics.md. Trial division finds q = 4,127, and not p = 73,127."""
    u, w, s, t = 4007, 30, 48, 2
    p, q = u + w * s * s, u + w * t * t
    progression = count(-pow(u, -1, p * q) + 2**200 * p * q, p * q)
    r = next(r for r in progression if r % 4 == 3 and isprime(r))
    matrix = with_diagonal((p, r), (t, 1)).B
    found = all_keys(PublicKey(matrix), Factoring(budget=0))
    assert [key.primes for key in found] == [(p, r), (q, r)]


def test_the_largest_d_is_the_last_that_a_key_allows():
    for case in bulk("1", 200, 4, True, ()):
        d = search.largest_d(RecoveredKey(case.primes, case.P))
        assert RecoveredKey(case.primes, case.P, d).d >= case.d
        with pytest.raises(InvalidParameter):
            RecoveredKey(case.primes, case.P, d + 1)
