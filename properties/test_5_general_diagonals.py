"""Keys whose diagonals exceed 1, which the paper's conditions allow and its attack misses."""

from functools import lru_cache
from itertools import count, islice, permutations
from math import gcd, prod

import gmpy2
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import divisors, factorint, isprime

from caoli import PublicKey, SecretKey, attack, decrypt_without_key, keygen, scheme
from caoli.cases.case import Case, crt_basis, gram
from caoli.cases.chosen import AMBIGUOUS
from caoli.cases.from_primes import above, below, scattered
from caoli.recovery import Factoring, second_prime
from caoli.recovery.roots import Roots
from caoli.recovery.rows import lambdas_by_convergents
from caoli.strategies import primes
from caoli.testing import Claim, all_small, cases

from .crafted import LARGE, A, B, C, hiding, keys_found, with_diagonal
from .inputs import all_small_with_every_d, cases_with_a_diagonal
from .symbols import diagonal, symbolic_key

SMALL_PRIMES = gmpy2.primorial(2**16)


def without(number, other):
    """The part of the number that is coprime to the other."""
    while (common := gmpy2.gcd(number, other)) > 1:
        number //= common
    return number


def is_smooth(number):
    return without(number, SMALL_PRIMES) == 1


def row_gcds(case):
    return [gcd(*row) for row in case.P]


def shared(case):
    """The h_k, from the key itself."""
    N = [gmpy2.mpz(lam * g * g) for lam, g in zip(case.lambdas, row_gcds(case))]
    return [without(gmpy2.gcd(*N[:k], *N[k + 1 :]), N[k]) for k in range(case.n)]


GENERAL_DIAGONAL = Claim(
    "general-diagonal",
    "ours",
    "keys with diagonal entries above 1 decrypt, and for n ≥ 2 a key with the same B is recovered, "
    "unless a number is too hard to factor",
    r"P^T \Lambda P \; \mapsto \; N_k = \lambda_k g_k^2, \quad \mathbf{p}_k / g_k",
    remark="g_k is the gcd of row k of P. Each sampled key has a diagonal entry above 1, and needs "
    "only trial division. For the chosen keys that need more, the factors are given.",
)


def needs_no_factoring(case):
    p, lam, g, m = case.primes, case.lambdas, row_gcds(case), shared(case)
    if case.n == 2:
        return is_smooth(g[0] * g[1]) or is_smooth(lam[1] // p[0] * g[1])
    return any(
        is_smooth(m[k] // p[k])
        and all(is_smooth(gcd(m[j], lam[k]) // p[j]) for j in range(case.n) if j != k)
        for k in range(case.n)
    )


@pytest.fixture(scope="module")
def keys_behind():
    """Many small keys have one B. The memory lasts for one run, so it hides no later fault."""
    return lru_cache(maxsize=1024)(keys_found)


@pytest.mark.claim(GENERAL_DIAGONAL)
@pytest.mark.also(all_small("keys", min_n=2, general_diagonals=True))
@given(case=cases_with_a_diagonal())
def test_general_diagonal(keys_behind, case):
    assume(needs_no_factoring(case))
    secret = SecretKey(case.primes, case.P1, case.P2, case.d)
    assert (secret.public_key.B, secret.decrypt(case.y)) == (case.B, case.x)
    found = keys_behind(case.B, case.d)
    assert found
    for key in found:
        assert (gram(crt_basis(key.primes), key.P), key.decrypt(case.y)) == (case.B, case.x)
    if max(case.primes) < 2**16:  # Every number has then been factored whole.
        assert case.P in [key.P for key in found]


@pytest.mark.claim(GENERAL_DIAGONAL, kind="symbolic", noun="the code's elimination")
def test_elimination_on_symbols(n):
    key = symbolic_key(n, general_diagonals=True, divisible=True)
    D, rows = attack.algorithm_a(scheme.public_matrix(key.lam, key.p))
    assert [lam * key.p[i][i] ** 2 for i, lam in enumerate(key.lam)] == D
    assert rows == [[entry / row[i] for entry in row] for i, row in enumerate(key.p)]


def over_ordinary_entries(primes, entries):
    ordinary = scattered(primes).P1
    P1 = tuple((*row[:i], entries[i], *row[i + 1 :]) for i, row in enumerate(ordinary))
    return Case(primes, P1, tuple(map(tuple, diagonal([1] * len(primes)))), 1, (1,) * len(primes))


@pytest.mark.claim(GENERAL_DIAGONAL, noun="keys recovered without factoring")
@pytest.mark.parametrize(
    "row",
    [
        *((n, bits) for n in (3, 4, 5, 6, 9) for bits in (12, 16, 17, 32, 64, 128)),
        *((2, bits) for bits in (6, 12, 17, 32)),
        with_diagonal(LARGE, (1, A, A)),
        with_diagonal(LARGE, (A, 1, A)),
        with_diagonal(LARGE, (A, A, 1)),
        with_diagonal(LARGE, (A, A, A)),
        with_diagonal((2**521 - 1, *LARGE), (1, A * B, B * C, A * C)),
        with_diagonal((2**61 - 1, *LARGE, 2**521 - 1), (1, A, A, A, A)),
        with_diagonal((11, 31), (1, 2)),
        with_diagonal(above([2**300] * 2), (2**40, 6)),
        with_diagonal((19, 59, 131), (2, 3, 1)),
        with_diagonal((19, 59, 131), (1, 3, 3)),
        with_diagonal((3, *AMBIGUOUS), [1] * 8),
        over_ordinary_entries(above([2**500] * 3), hiding(LARGE)),
        # Convergents give these λ.
        with_diagonal(above([2**700] * 3), hiding(LARGE)),
        with_diagonal(above([2**200] * 5), hiding([A, B, C, 65537, 65539])),
        # Only the first row is ordinary, so all of B must be eliminated.
        with_diagonal(above([2**130] * 5), [1, *hiding([A, B, C, 65537])]),
    ],
)
def test_recovered_exactly(row):
    if isinstance(row, Case):
        secret = SecretKey(row.primes, row.P1, row.P2, row.d)
    else:
        secret = keygen(*row, 1, seed=1, general_diagonals=True)
    found = keys_found(secret.public_key.B, secret.d)
    assert (secret.primes, secret.P, secret.d) in [(key.primes, key.P, key.d) for key in found]


@pytest.mark.claim(GENERAL_DIAGONAL, noun="keys recovered from given factors")
@pytest.mark.parametrize(
    "case",
    [
        with_diagonal(above([2**40, 2**300]), (A, 6)),
        with_diagonal(above([2**300, 2**50]), (A, 6 * B)),
        with_diagonal(above([2**90, 2**90]), (A * B, 6)),
        with_diagonal(above([2**60, 2**90]), (above([2**21])[0], 6)),  # Only N_2 can be split.
        with_diagonal(above([2**100] * 3), hiding([A, B, C])),
        with_diagonal(above([2**125] * 5), hiding([A, B, C, 65537, 1])),
    ],
)
def test_recovered_from_given_factors(case):
    [key] = keys_found(case.B, told=(A, B, C, 65537, *case.primes))
    assert (key.primes, key.P) == (case.primes, case.P)


CONVERGENTS = Claim(
    "convergents",
    "ours",
    "let n ≥ 2, let g_k be the gcd of row k of P, N_k = λ_k g_k², and h_k the part of "
    "gcd(N_j : j ≠ k) that is coprime to N_k. If g_k² h_k < p_k²/2, then some convergent u/v of "
    "N_k/h_k has g_k² = (v N_k − u h_k)/v, which gives λ_k",
    r"g_k^2 h_k < p_k^2 / 2 \; \Rightarrow \; g_k^2 = \frac{v N_k - u h_k}{v}",
)


def rows_for_convergents(case):
    """λ_k, N_k and h_k of each row that meets the condition."""
    rows = zip(case.primes, case.lambdas, row_gcds(case), shared(case))
    return [(lam, lam * g * g, h) for p, lam, g, h in rows if 2 * g * g * h < p * p]


@pytest.mark.claim(CONVERGENTS)
@pytest.mark.also(all_small("keys", min_n=2, general_diagonals=True))
@given(case=cases_with_a_diagonal())
def test_convergents(case):
    rows = rows_for_convergents(case)
    assume(rows)
    for lam, N, h in rows:
        assert lam in lambdas_by_convergents(N, h)


@pytest.mark.claim(CONVERGENTS, noun="keys that only just meet the condition")
@pytest.mark.parametrize("g", [1, 2, 255])
@pytest.mark.parametrize("bits", [48, 64, 200])
def test_convergents_at_the_limit(bits, g):
    """For n = 2, h_1 is p_1 m_2'. A p_2 just below p_1/2g² can put that just below the limit."""
    [p_1] = above([2**bits])
    keys = (with_diagonal((p_1, p_2), (g, 1)) for p_2 in below([p_1 // (2 * g * g)] * 40))
    case = max(keys, key=lambda key: shared(key)[0])
    assert case.is_valid()
    lam, N, h = rows_for_convergents(case)[0]
    assert (lam, 3 * g * g * h > p_1**2) == (case.lambdas[0], True)
    assert lam in lambdas_by_convergents(N, h)


KEY_AMBIGUOUS = Claim(
    "key-ambiguous",
    "ours",
    "two valid keys with different P can share one B",
    r"\exists \, P \ne Q : \; P^T \Lambda(\mathbf{p}) P = Q^T \Lambda(\mathbf{q}) Q",
    expected="holds",
    remark="One of the two has a diagonal entry above 1. B still fixes the plaintext.",
)


def squared(primes, entries):
    matrix = diagonal(entries)
    return SecretKey(primes, matrix, matrix, 1)


@pytest.mark.claim(KEY_AMBIGUOUS, kind="witness")
def test_key_ambiguous(record_property):
    one, other = squared((71, 223), (1, 1)), squared((11, 223), (2, 1))
    assert one.public_key.B == other.public_key.B == gram(crt_basis(one.primes), one.P)
    record_property(
        "witness",
        f"with d = 1, B = {list(map(list, one.public_key.B))} belongs to the primes (71, 223) with "
        "P1 = P2 = I, and to (11, 223) with P1 = P2 = diag(2, 1).",
    )


@pytest.mark.claim(KEY_AMBIGUOUS, noun="pairs of keys found")
@pytest.mark.parametrize(
    ("one", "other"),
    [
        (((71, 223), (1, 1)), ((11, 223), (4, 1))),
        (((23, 3167, 3803), (1, 1, 1)), ((11, 3167, 3803), (2, 1, 1))),
        (((43, 2543), (2, 1)), ((23, 2543), (3, 1))),
        (((71, 223), (1, 3)), ((11, 223), (4, 3))),
    ],
)
def test_both_keys_are_found(one, other):
    """The first of each pair allows the larger d, and so leads."""
    keys = [(each, tuple(map(tuple, diagonal(entries)))) for each, entries in (one, other)]
    [matrix] = {gram(crt_basis(each), P) for each, P in keys}
    assert [(key.primes, key.P) for key in keys_found(matrix)] == keys


SECOND_PRIME = Claim(
    "second-prime",
    "ours",
    "for n = 2 and a diagonal entry above 1, p_2 follows from B without factoring, if both primes "
    "exceed 2¹⁶ and the key meets four conditions on its small and repeated factors",
    r"\gcd(\lambda_2 - 1, N_1) = p_2 \gcd((\lambda_2 - 1) / p_2, g_1^2)",
    remark="Let g_k be the gcd of row k of P, and N_k = λ_k g_k². Call a number smooth if its "
    "prime factors are below 2¹⁶. The conditions: p_2² does not divide λ_1; g_2 and "
    "gcd((λ_2 − 1)/p_2, g_1²) are smooth; at most 4,096 smooth squares s² divide N_2; and none of "
    "those leaves a prime above 2¹⁶, other than p_2, in gcd(N_2/s² − 1, N_1). Nearly every random "
    "key meets them. B alone does not show that it does, so p_2 is then only the one candidate.",
)
TWO_PRIMES = st.lists(primes(min_value=2**16), min_size=2, max_size=2, unique=True).map(tuple)


def smooth_square_roots(number):
    """Each smooth s for which s² divides the number."""
    factors = factorint(number // without(number, SMALL_PRIMES))
    return divisors(prod(q ** (exponent // 2) for q, exponent in factors.items()), generator=True)


@pytest.mark.claim(SECOND_PRIME)
@given(case=cases_with_a_diagonal(TWO_PRIMES))
def test_second_prime(case):
    (lam_1, lam_2), (a, g), p_2 = case.lambdas, row_gcds(case), case.primes[1]
    N_1, N_2 = lam_1 * a * a, lam_2 * g * g
    assume(lam_1 % p_2**2)
    assume(is_smooth(g * gcd((lam_2 - 1) // p_2, a * a)))
    roots = list(islice(smooth_square_roots(N_2), 4097))
    assume(len(roots) <= 4096)
    assume(all(without(gcd(N_2 // s**2 - 1, N_1), SMALL_PRIMES) in (1, p_2) for s in roots))
    assert second_prime(case.B, Factoring()) == p_2


@pytest.mark.claim(SECOND_PRIME, kind="witness")
def test_a_decoy_exists(record_property):
    """With g_2 = 2, take a prime q = 4 p_2 − 3k, and a prime p_1 ≡ −1/k (mod p_2 q)."""
    p_2 = 1_048_583
    k = next(k for k in count(3, 4) if isprime(4 * p_2 - 3 * k))
    q = 4 * p_2 - 3 * k
    candidates = count(-pow(k, -1, p_2 * q) % (p_2 * q), p_2 * q)
    p_1 = next(p for p in candidates if p % 4 == 3 and isprime(p))
    case = with_diagonal((p_1, p_2), (1, 2))
    assert case.is_valid()
    assert gcd(4 * case.lambdas[1] - 1, case.lambdas[0]) % q == 0
    assert second_prime(case.B, Factoring()) is None
    record_property(
        "witness",
        f"the last condition is needed. With the primes {case.primes} and g_2 = 2, the decoy {q} "
        "divides both N_2 − 1 and N_1.",
    )


KEYLESS_PLAINTEXT = Claim(
    "keyless-plaintext",
    "ours",
    "let g_k be the gcd of row k of P, N_k = λ_k g_k², and h_k the part of gcd(N_j : j ≠ k) that "
    "is coprime to N_k, and call row k short if g_k² h_k ≤ p_k²/4. Then x follows from B and y "
    "without factoring, for any d and diagonals, if n ≤ 2, or at most one row is short, or each "
    "short row k has another short row, i, for which gcd(λ_k − 1, λ_i)/p_k has only prime factors "
    "below 2¹⁶",
    r"(\mathbf{r}_k \cdot \mathbf{x})^2 \equiv y / N_k \; (\bmod h_k)",
    remark="Random primes very seldom break the condition.",
)
roots_of = lru_cache(maxsize=1)(Roots)


def meets_the_condition(case):
    if case.n < 3:
        return True
    p, lam, g, m = case.primes, case.lambdas, row_gcds(case), shared(case)
    short = [k for k in range(case.n) if 4 * g[k] ** 2 * m[k] <= p[k] ** 2]
    pairs = permutations(short, 2)
    return len(short) < 2 or set(short) == {
        k for k, i in pairs if is_smooth(gmpy2.gcd(lam[k] - 1, lam[i]) // p[k])
    }


@pytest.mark.claim(KEYLESS_PLAINTEXT)
@pytest.mark.also(all_small_with_every_d())
@given(case=cases(general_diagonals=True))
def test_keyless_plaintext(case):
    assume(meets_the_condition(case))
    assert roots_of(case.B).find(case.y) == list(case.x)  # By itself, as small digits are tried.
    assert decrypt_without_key(PublicKey(case.B, case.d), case.y) == case.x


@pytest.mark.claim(KEYLESS_PLAINTEXT, noun="crafted keys with large digits")
@pytest.mark.parametrize(
    "case",
    [
        with_diagonal(LARGE[:1], (A,), (2**40,)),
        with_diagonal(LARGE[:2], (A, B), (2**40, 2**41)),
        with_diagonal(LARGE[:2], (1, 2), (2**80, 0)),
        with_diagonal((2**31 - 1, 2**19 - 1), (2, 1), (20000, 3)),
        with_diagonal(above([2**300] * 2), (A, B), (2**250, 2**250 + 1)),
        with_diagonal(above([2**120] * 3), hiding([A, B, C]), (9, 65535, 7)),
        with_diagonal(above([2**500] * 3), hiding(LARGE), (2**20, 2**21, 3)),
        with_diagonal(above([2**500] * 3), hiding([A, B, C]), (3**250, 5**170, 7**140)),
        with_diagonal(above([2**500, 2**900, 2**500]), hiding([A, B, C]), (3**250, 0, 7**140)),
    ],
)
def test_large_digits(case):
    assert case.is_valid()
    assert Roots(case.B).find(case.y) == list(case.x)
    assert decrypt_without_key(case.B, case.y) == case.x
