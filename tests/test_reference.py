import dataclasses
import subprocess
import sys

import gmpy2
import pytest
from support import LAMBDAS, P1, P2, PRIMES, SAMPLES, B, D, P, X, Y

import caoli
from caoli import reference


def only_plain_ints(value):
    return all(map(only_plain_ints, value)) if type(value) in (list, tuple) else type(value) is int


@pytest.mark.parametrize(
    ("operation", "arguments", "expected"),
    [
        ("lambdas", [PRIMES], LAMBDAS),
        ("bound", [PRIMES, D], 5),
        ("public_key", [PRIMES, P1, P2], B),
        ("encrypt", [B, X], Y),
        ("decrypt", [PRIMES, P1, P2, Y], X),
        ("algorithm_a", [B], (LAMBDAS, P)),
        ("gcds", [LAMBDAS], PRIMES),
        ("recover", [B], (PRIMES, P)),
    ],
)
def test_worked_values(operation, arguments, expected):
    result = getattr(reference, operation)(*arguments)
    assert result == expected
    assert only_plain_ints(result)


@pytest.mark.parametrize(
    ("primes", "gcds"),
    [
        ([3, 11, 19], [3, 11, 38]),
        ([3, 23, 31, 43], [9, 23, 31, 43]),
        ([11, 43, 79, 83, 103], [11, 43, 316, 83, 103]),
    ],
)
def test_gcds_that_are_not_the_primes(primes, gcds):
    assert reference.gcds(reference.lambdas(primes)) == gcds


def test_keys_are_immutable_and_hold_plain_ints():
    rows = [list(row) for row in P1]
    key = caoli.SecretKey([gmpy2.mpz(p) for p in PRIMES], rows, P2, D)
    rows[1][0] = 0
    assert key.P1[1][0] == 2
    recovered = caoli.recover(key.public_key)
    assert only_plain_ints([key.primes, key.lambdas, key.bound, key.public_key.B, key.decrypt(Y)])
    assert only_plain_ints([recovered.primes, recovered.P, recovered.decrypt(Y)])
    assert only_plain_ints(caoli.decrypt_without_key(key.public_key, Y))
    assert len({key, dataclasses.replace(key), recovered}) == 2
    for name in ("d", "P", "lambdas"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(key, name, 1)


def test_a_plain_matrix_stands_for_its_key():
    assert caoli.recover(B) == caoli.RecoveredKey(PRIMES, P)
    assert caoli.decrypt_without_key(B, Y) == tuple(X)
    for junk in ([1, 2], "B", None, caoli.keygen(2, 8, 1)):
        with pytest.raises(caoli.InvalidParameter):
            caoli.recover(junk)


def test_integers_past_pythons_digit_limit():
    limit = sys.get_int_max_str_digits()
    public = caoli.PublicKey([[10**5000]])
    assert repr(public) == f"PublicKey(B=[[1{'0' * 5000}]])"
    with pytest.raises(caoli.InvalidParameter, match=r"\(5001 digits\) is past d = 1"):
        caoli.PublicKey([[1]], 1).encrypt([10**5000])
    assert sys.get_int_max_str_digits() == limit


def test_the_library_and_the_file_commands_load_no_heavy_library():
    script = f"""
import sys
from caoli.cli import main
assert main(["demo"]) == main(["keygen"]) == main(["attack", {str(SAMPLES / "public.json")!r}]) == 0
assert main(["encrypt", "public.json", "--text=a", "-o=c"]) == 0
assert main(["decrypt", "secret.json", "c"]) == 0
assert not {{"pytest", "hypothesis", "sympy", "matplotlib", "flint"}} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
