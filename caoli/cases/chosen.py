"""Keys at the edges that chance would reach only sometimes, each with its reason.

Every profile runs them, and `caoli vectors` exports them. A name, once released, keeps its key.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import prod

from .bit_limit import fits, largest_n, shortened
from .case import Case
from .cofactors import (
    SEVERAL,
    SEVERAL_TARGETS,
    primes_with_cofactors,
    primes_with_false_cofactor,
    with_cofactors,
)
from .from_primes import above, below, exact_beta, fitted, floors, full, scattered, sparse
from .last_prime import with_inverses
from .limit_edges import Row, at_the_limit
from .limits import MAX_N, WORD_BITS
from .long_primes import POWERS, WELL_KNOWN, beside_power, dense_prime, dense_start
from .matrices import cells, room
from .word_sizes import beside_word

# With 3 or with 7 before them, these primes give one Λ.
AMBIGUOUS = (743, 587, 619, 691, 947, 919, 152977625247519160087)
TIE_BITS = (12, 27, 33, 55, 70, 130)
DOUBLE_WORD_BITS = 128  # What C and Rust code sums its products in.


@cache
def chosen(
    max_n: int = MAX_N, general_diagonals: bool = False, max_bits: int | None = None
) -> dict[str, Case]:
    """Under a limit: those that fit, some others with shorter primes, and that size's own edges."""
    max_n = min(max_n, largest_n(max_bits))
    sizes = list(_sizes(max_n))
    diagonals = list(_general_diagonals()) if general_diagonals else []
    rows = [*_basic(), *sizes, *_large_primes(), *_ties(), *_cofactors()]
    rows += [row for bits in (*WORD_BITS, DOUBLE_WORD_BITS) for row in beside_word(bits)]
    rows += [*_inverses(), *_long_cofactors(), *_exact_roots(), *diagonals]
    if max_bits is not None:
        for name, reason, case in (*sizes, *diagonals):
            if case.n <= max_n:
                rows.append((name, reason, fitted(case, shortened(case.primes, max_bits))))
        rows += at_the_limit(max_bits, max_n, general_diagonals)
    return {
        name: replace(case, reason=reason)
        for name, reason, case in rows
        if case.n <= max_n and fits(case.primes, max_bits)
    }


@cache
def with_larger_diagonals() -> list[Case]:
    """The keys that `general_diagonals` adds."""
    return [case for _, _, case in _general_diagonals()]


def _basic() -> Iterator[Row]:
    P1 = ((1, 0, 0), (2, 1, 0), (5, 3, 1))
    P2 = ((1, 0, 0), (4, 1, 0), (0, 5, 1))
    worked = Case((1019, 1031, 1039), P1, P2, 3, (3, 0, 2))
    identity = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    yield "ordinary", "An ordinary key, whose two matrices do not commute.", worked
    yield "zero-message", "y = 0 has the single root 0.", replace(worked, x=(0, 0, 0))
    yield "identity", "With P = I, B is diagonal.", replace(worked, P1=identity, P2=identity)
    yield (
        "largest-z",
        "Entries at the bound and digits at d make z largest.",
        full(worked.primes, 3),
    )
    yield "n-1", "n = 1: m_1 is an empty product, and z is just under p/2.", full((1019,), 509)
    yield "smallest", "n = 2 with the smallest primes, so the bound is 1.", full((3, 7))
    yield "descending", "The primes are not in order, and must not be sorted.", full((103, 59, 43))
    yield "first-binds", "The first prime sets the bound, not the last.", full((7, 1019, 1031))
    yield "under-square", "p/(i(i+1)d) is just under a square: do not round up.", full((31, 1019))
    for name, exponents, d, reason in (
        ("past-64-bits", (31, 19, 61), 255, "B overflows 64-bit integers."),
        ("past-floats", (127, 521), 1, "The bound is too long for a float's 53 bits."),
        ("large-digits", (521, 607, 127), 10**24, "Digits far past a byte, and B past any float."),
    ):
        yield name, reason, full(tuple(2**exponent - 1 for exponent in exponents), d)
    yield "n-12", "n = 12 with the smallest prime for each position.", full(above(floors(12, 1)))
    yield "gcd-doubled", "d_3 = 2 p_3.", full((3, 11, 19))
    yield "gcd-squared", "d_1 = 9, the square of its prime.", full((3, 23, 31, 43))
    yield "gcd-quadrupled", "d_3 = 4 p_3: halving once is too little.", full((11, 43, 79, 83, 103))
    for c, p, reason in (
        (5, 3, "d_1 = 5 * 3: its largest prime factor is not the prime."),
        (6, 2**61 - 1, "d_1 = 6 p_1 for a large p_1."),
        (9, 1019, "d_1 = 9 p_1: a small factor comes twice."),
        (13, 2**31 - 1, "d_1 = 13 p_1: trial division must go on up to n."),
        (16, 19, "d_1 = 16 p_1."),
    ):
        yield f"cofactor-{c}", reason, full(primes_with_cofactors((c,), (p,)))
    yield "ambiguous", "p_1 = 3 and p_1 = 7 give the same B.", full((3, *AMBIGUOUS))
    yield (
        "other-d",
        "The primes of the ordinary key again, with another d.",
        full(worked.primes, 86),
    )


def _sizes(max_n: int) -> Iterator[Row]:
    for n in sorted({*range(4, MAX_N + 1), 24, 32, 33, 48, max_n} - {1, 2, 3}):
        if n <= max_n:
            primes = above(dense_start(20, i) for i in range(n))
            yield f"size-{n}", f"n = {n}, with unlike entries.", scattered(primes, 3)
    yield (
        "n-23",
        "n = 23 with the smallest primes, and z at its largest.",
        full(above(floors(23, 1))),
    )
    for n in (4, 5, 9, 17, 23):
        primes = above(floors(n, 4))
        reason = f"n = {n}, and one entry far from the diagonal"
        yield f"sparse-p1-{n}", f"{reason} of P1.", sparse(primes, [2])
        yield f"sparse-p2-{n}", f"{reason} of P2.", sparse(primes, [], [0, 1])
    primes = above(floors(9, 4))
    near = [0] * (len(cells(9)) - 1)
    yield (
        "sparse-both",
        "Two lone entries, which meet in the corner of P.",
        sparse(primes, [0, 1], [*near, 2]),
    )


def _large_primes() -> Iterator[Row]:
    for bits in (96, 128, 160, 256, 384, 512, 640, 768, 1024, 1025, 1536, 2048):
        case = scattered((dense_prime(bits), dense_prime(bits - 1)), 255)
        yield f"dense-{bits}", f"Random-looking primes of up to {bits} bits.", case
    for bits in POWERS:
        reason = f"The primes beside 2^{bits}, whose limbs are all ones and all zeros."
        yield f"beside-{bits}", reason, scattered(beside_power(bits), 2**32)
    for name, p in WELL_KNOWN.items():
        case = scattered((p, dense_prime(p.bit_length())), 255)
        yield name, f"The well-known modulus {name}, which libraries treat apart.", case
    yield "lopsided", "One tiny prime beside a huge one.", full((3, dense_prime(2048), 19))
    primes = tuple(map(dense_prime, range(2043, 2049)))
    yield "long-y", "y has more than 4,300 digits, where Python's str and int stop.", full(primes)
    primes = tuple(map(dense_prime, range(2042, 2049)))
    yield "long-b", "B and the λ have more than 4,300 digits.", sparse(primes, [1], [0, 1])


def _ties() -> Iterator[Row]:
    for bits in TIE_BITS:
        square = dense_start(bits) ** 2
        for k in (1, 2, 3):
            primes = list(above(floors(3, square)))
            primes[k - 1] = below(floors(3, square))[k - 1]
            reason = (
                f"Position {k} is just under a {2 * bits}-bit square, and the others just over."
            )
            yield f"tie-{bits}-{k}", reason, full(tuple(primes))
    for bits in (*TIE_BITS, 260, 510):
        square = dense_start(bits) ** 2
        # With a large d, the quotient can be set exactly.
        for name, quotient in (("under", square - 1), ("at", square)):
            case = full(above(floors(2, quotient << 20)), 2**20)
            yield f"{name}-square-{bits}", f"The quotient is {name} a {2 * bits}-bit square.", case


def _cofactors() -> Iterator[Row]:
    for c in range(2, 21):
        first, *others = primes_with_cofactors((c,), (1019,))
        others.insert(at := c * 2 // 3 + c % 3, first)
        yield f"inner-cofactor-{c}", f"d_{at + 1} = {c} p_{at + 1}.", scattered(tuple(others))
    for c, p in (
        (2, 3),
        (3, 3),
        (7, 3),
        (9, 3),
        (3, 7),
        (7, 7),
        (11, 7),
        (10, 11),
        (17, 11),
        (19, 19),
    ):
        reason = f"d_1 = {c} * {p}: trial division meets the prime itself."
        yield f"small-cofactor-{c}-{p}", reason, full(primes_with_cofactors((c,), (p,)))
    for (a, b), targets in zip(SEVERAL, SEVERAL_TARGETS * 2):
        primes = primes_with_cofactors((a, b), targets)
        yield (
            f"cofactors-{a}-{b}",
            f"d_1 = {a} p_1 and d_2 = {b} p_2 in one key.",
            scattered(primes),
        )
    primes = primes_with_cofactors((2, 3), (1019, 1031))[::-1]
    yield "cofactors-last", "The last two positions both have d_i ≠ p_i.", scattered(primes)
    primes = primes_with_cofactors((7,), (2**521 - 1,))
    yield "large-cofactor", "d_1 = 7 p_1 for a prime too large to factor out.", scattered(primes)
    primes = primes_with_false_cofactor(MAX_N)
    for end, order in (("last", primes), ("first", primes[::-1])):
        reason = f"Only the {end} λ brings a gcd down to its prime: none may be left out."
        yield f"false-cofactor-{end}", reason, scattered(order)


def _long_primes(count: int, bits: int) -> tuple[int, ...]:
    return above(dense_start(bits, i) for i in range(count))


def _inverses() -> Iterator[Row]:
    for n, bits in ((2, 258), (3, 130), (4, 130), (6, 66), (9, 66), (16, 34)):
        others = _long_primes(n - 1, bits)
        reason = "Each m' but the last is 1, so the sum of the λ is M + 1."
        yield f"least-sum-{n}", reason, scattered(with_inverses(others, [1] * (n - 1)))
        primes = with_inverses(others, [-1] * (n - 1))[::-1]
        reason = "Each m' but the first is p - 1, so the sum of the λ is (n - 1)M + 1."
        yield f"greatest-sum-{n}", reason, full(primes, room(primes))


def _long_cofactors() -> Iterator[Row]:
    for wanted, bits in (((3,), 130), ((4,), 130), ((6,), 66), ((2, 3), 66), ((3, 4), 34)):
        others = _long_primes(prod(wanted), bits)
        primes = with_cofactors(others, dict(enumerate(wanted)))
        assert primes
        name = "-".join(map(str, wanted))
        reason = f"All the primes are long, and the last d_i/p_i is {wanted[0]}."
        yield f"long-cofactor-{name}", reason, scattered(primes[::-1])


def _exact_roots() -> Iterator[Row]:
    for bits in (17, 33, 65):
        primes = above(floors(3, exact_beta(dense_start(bits), 1) ** 2))
        reason = f"Two positions tie for a β of {bits} bits, and their quotient is its square."
        yield f"exact-tie-{bits}", reason, full(primes)


def _general_diagonals() -> Iterator[Row]:
    for n, beta in (
        (1, 2),
        (2, 2),
        (3, 3),
        (3, 2**16),
        (3, 2**32),
        (4, 2**64 + 1),
        (9, 7),
        (23, 3),
    ):
        primes = above(floors(n, 3 * beta**2))
        reason = f"n = {n}, with diagonal entries"
        yield f"diagonal-{n}-{beta}", f"{reason} at β.", full(primes, 3, diagonal=True)
        yield f"diagonals-{n}-{beta}", f"{reason} that differ.", scattered(primes, 3, diagonal=True)
