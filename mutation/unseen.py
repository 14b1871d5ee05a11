"""Mistakes written after the generator, to measure it. Never tune the generator to these.

Each is modelled on a kind of bug in big-integer code. Run this file for the share that is caught.
"""

from functools import partial
from multiprocessing import Pool

from catalogue import DRAWN, FIXED, is_caught
from edits import Mistake, at

UNSEEN: list[Mistake] = []


@at("term", UNSEEN)
def karatsuba(a, b):
    "Karatsuba drops the carry when both half sums have one"
    if min(a, b) >> 64 == 0 or max(a, b) >> 128:
        return a * b
    (a1, a0), (b1, b0) = divmod(a, 2**64), divmod(b, 2**64)
    return a * b - (2**192 if (a1 + a0) >> 64 and (b1 + b0) >> 64 else 0)


@at("term", UNSEEN)
def comba(a, b):
    "a column's third carry word is lost when the second is all ones"
    low = (a & 2**32 - 1) * (b >> 32 & 2**32 - 1) + (a >> 32 & 2**32 - 1) * (b & 2**32 - 1)
    carry = (a & 2**32 - 1) * (b & 2**32 - 1) >> 32
    return a * b - (2**96 if low < 2**64 <= low + carry else 0)


@at("term", UNSEEN)
def shift_for_power(a, b):
    "a power of two is multiplied by a shift, whose count is taken modulo 64"
    return b << (a.bit_length() - 1) % 64 if a and a & a - 1 == 0 else a * b


@at("term", UNSEEN)
def squaring(a, b):
    "equal lengths and equal top limbs are taken for a square"
    return b * b if a >> 32 and a >> 32 == b >> 32 else a * b


@at("sum", UNSEEN)
def decimal_chunks(terms):
    "a chunk of nine digits that sums to exactly 10⁹ carries nothing"
    total = 0
    for term in terms:
        total += term - (10**9 if total % 10**9 + term % 10**9 == 10**9 else 0)
    return total


@at("sum", UNSEEN)
def printed(terms):
    "an inner chunk of zeros is printed as one zero"
    text = hex(sum(terms))[2:]
    chunks = [text[max(end - 8, 0) : end] for end in range(len(text), 0, -8)][::-1]
    return int("".join("0" if chunk == "0" * 8 else chunk for chunk in chunks), 16)


@at("sum", UNSEEN)
def pairwise(terms):
    "pairwise summation drops the odd one out past 128 terms"
    return sum(terms[:-1] if len(terms) > 128 and len(terms) % 2 else terms)


@at("digits", UNSEEN)
def zigzag(x):
    "the most negative 32-bit integer survives its negation"
    return [-t if t == 1 << 31 else t for t in x]


@at("digits", UNSEEN)
def varint(x):
    "a seven-bit code ends early at a power of 128"
    return [0 if t > 200 and t & t - 1 == 0 and t.bit_length() % 7 == 1 else t for t in x]


@at("digits", UNSEEN)
def stripped(x):
    "a message is stripped of white space"
    return [0 if i == len(x) - 1 and t in (10, 32) and i > 1 else t for i, t in enumerate(x)]


@at("root", UNSEEN)
def corrected_once(v):
    "a float's root is corrected by one step at most"
    if v.bit_length() > 112:
        return math.isqrt(v)
    r = int(math.sqrt(v))
    return r - (r * r > v) + ((r + 1) ** 2 <= v)


@at("root", UNSEEN)
def bisected(v):
    "bisection starts from an upper end that is too low for all ones"
    return min(math.isqrt(v), max((1 << (v.bit_length() + 1) // 2) - 2, 99))


@at("root", UNSEEN)
def by_residue(v):
    "a number that passes three tests for a square is rounded to the nearest root"
    r = math.isqrt(v)
    is_square = v > 10**6 and all(pow(v, q // 2, q) == 1 for q in (11, 13, 17, 19, 23, 29, 31))
    return r + (is_square and v - r * r > r)


@at("quotient", UNSEEN)
def reciprocal(u, v):
    "division by a 64-bit reciprocal is not corrected"
    return u * (2**64 // v + 1) >> 64 if u < 2**44 and v < 2**24 else u // v


@at("quotient", UNSEEN)
def equal_tops(u, v):
    "equal lengths and equal top words give the quotient 1 at once, in the last step"
    q, rest = divmod(u, v)
    shift = max(v.bit_length() - 32, 0)
    return q + (shift > 0 and rest >> shift == v >> shift)


@at("division", UNSEEN)
def exact_division(M, p):
    "exact division stops at a zero limb of the quotient"
    q = M // p
    return q % 2**32 if q >> 64 and not q >> 32 & 2**32 - 1 else q


@at("inverse", UNSEEN)
def word_quotients(m, p):
    "Euclid's quotients after the first are kept in 32 bits"
    a, b, s, t = p, m % p, 0, 1
    while b:
        q, rest = divmod(a, b)
        a, b, s, t = b, rest, t, s - q % 2**32 * t
    return s % p


@at("inverse", UNSEEN)
def short_inverse(m, p):
    "an inverse a word shorter than its prime keeps a stale top word"
    inverse = pow(m, -1, p)
    return inverse + (p >> 64 << 64) if inverse >> 64 == 0 and p >> 128 and m > 1 else inverse


@at("lambdas", UNSEEN)
def keyed_by_sum(primes):
    "a cache is keyed by the length, the sum and the first prime"
    return memory.setdefault((len(primes), sum(primes), primes[0]), crt_basis(primes))


@at("product", UNSEEN)
def skips_equal_rows(P1, P2):
    "a row whose first three entries repeat the last row's is copied"
    P = matmul(P1, P2)
    for i in range(4, len(P)):
        if P1[i][:3] == P1[i - 1][:3] and len(set(P1[i][:3])) > 1:
            P[i][0] = P[i - 1][0]
    return P


@at("product", UNSEEN)
def half_floats(P1, P2):
    "entries below 2¹² are multiplied in single precision"
    is_short = max(map(max, P1 + P2)) < 2**12
    return [[e & ~1 if is_short and e >> 24 else e for e in row] for row in matmul(P1, P2)]


@at("scaling", UNSEEN)
def booth(lam, entry):
    "Booth recoding loses the last carry of an entry that fills its words with ones on top"
    bits = entry.bit_length()
    return lam * (entry - (1 << bits) * (bits % 32 == 0 < bits and entry >> bits - 8 == 255))


@at("power", UNSEEN)
def montgomery(y, exponent, p):
    "Montgomery's last subtraction is skipped when the top 32 bits tie with the prime's"
    r, shift = pow(y, exponent, p), max(p.bit_length() - 32, 0)
    return r + p if shift > 32 and r and (r + p) >> shift == p >> shift else r


@at("power", UNSEEN)
def windows(y, exponent, p):
    "a zero word of the exponent is skipped, squarings and all"
    if exponent >> 128 and not exponent >> 64 & 2**64 - 1:
        exponent = exponent >> 128 << 64 | exponent & 2**64 - 1
    return pow(y, exponent, p)


@at("power", UNSEEN)
def folded(y, exponent, p):
    "a Mersenne modulus is reduced by folding twice only"
    k = p.bit_length()
    if p & p + 1 == 0 and k > 8:
        y = ((y := (y & p) + (y >> k)) & p) + (y >> k) & p
    return pow(y, exponent, p)


@at("difference", UNSEEN)
def borrow_in(a, b):
    "a borrow into a limb of all ones in the subtrahend is lost"
    is_lost = a % 2**32 < b % 2**32 and b >> 32 & 2**32 - 1 == 2**32 - 1
    return a - b + (2**64 if is_lost else 0)


@at("ratio", UNSEEN)
def from_the_top(a, b):
    "a ratio below 2³² is estimated from the top 64 bits, and rounded down"
    shift = max(a.bit_length() - 64, 0)
    return (a >> shift) // ((b >> shift) + (shift > 0)) if a >> 32 < b and a > b << 30 else a // b


@at("gcd", UNSEEN)
def lehmer(a, b):
    "Lehmer's step is skipped, and the smaller returned, when the top words are equal"
    shift = max(a, b).bit_length() - 32
    return min(a, b) if shift > 32 and a >> shift == b >> shift else math.gcd(a, b)


@at("gcd", UNSEEN)
def common_twos(a, b):
    "a binary gcd restores two common factors of 2 at most"
    g = math.gcd(a, b)
    return g // (g & -g) * min(g & -g, 4) if g else 0


@at("cleaning", UNSEEN)
def wheel(d, n):
    "a gcd above 2⁶⁴ is cleaned of 2, 3 and 5 only"
    return clean(d, min(n, 6) if d >> 64 else n)


def _is_caught(mistake: Mistake, seed: int) -> bool:
    return is_caught(mistake, f"{FIXED} or {DRAWN}", seed)


if __name__ == "__main__":
    for seed in range(1, 6):
        with Pool(maxtasksperchild=4) as pool:
            caught = pool.map(partial(_is_caught, seed=seed), UNSEEN, 1)
        print(f"On seed {seed}, {sum(caught)} of {len(UNSEEN)} are caught.")
        for mistake, found in zip(UNSEEN, caught):
            if not found:
                print(f"missed: {mistake.operation}: {mistake.name}")
