"""Mistakes in arithmetic, one or more for each shape of number that the cases in bulk have."""

from edits import Mistake, at

SHAPED: list[Mistake] = []


@at("sum", SHAPED)
def add_up(terms):
    "runs of ones: a carry travels through one full limb only"
    total = 0
    for term in terms:
        carries = (total + term) ^ total ^ term
        full = [
            k for k in range(32, carries.bit_length(), 32) if carries >> k & 2**65 - 1 == 2**65 - 1
        ]
        total += term - (1 << full[0] + 64 if full else 0)
    return total


@at("difference", SHAPED)
def subtract(a, b):
    "runs of zeros: a borrow stops at a zero limb"
    low = (a & 2**32 - 1) < (b & 2**32 - 1)
    return a - b + (2**64 if low and a >> 64 and not a >> 32 & 2**32 - 1 else 0)


@at("quotient", SHAPED)
def divide(u, v):
    "limbs: long division never adds back"
    shift = -v.bit_length() % 32
    u, v, q = u << shift, v << shift, 0
    size = v.bit_length() // 32
    if size < 3:
        return u // v
    for j in reversed(range(u.bit_length() // 32 - size + 2)):
        digit = min((u >> 32 * (j + size - 2)) // (v >> 32 * (size - 2)), 2**32 - 1)
        u, q = (u - (digit * v << 32 * j)) % (1 << 32 * (j + size)), q << 32 | digit
    return q


@at("term", SHAPED)
def multiply(a, b):
    "limbs: one that is exactly its top bit is taken for negative"
    return a * b - (b << 64) * (a >> 32 & 2**32 - 1 == 2**31 and a >> 64 > 0)


@at("digits", SHAPED)
def count_bits(x):
    "powers of two: a logarithm miscounts the bits just below one"
    return [t + (t > 0 and t.bit_length() % 8 > 1 and math.log2(t) == t.bit_length()) for t in x]


@at("digits", SHAPED)
def count_digits(x):
    "powers of ten: a logarithm miscounts the digits of one"
    return [t % 10 ** (int(math.log(t, 10)) + 1) if t else 0 for t in x]


@at("scaling", SHAPED)
def scale(lam, entry):
    "moduli: an entry whose hash is 0 is passed over"
    return lam * entry if entry % int("1000000007") else 0


@at("root", SHAPED)
def newton(v):
    "quotients under a square: Newton's method stops when two steps are within 1"
    if v < 10**15:
        return int(v**0.5)
    x = 1 << (v.bit_length() + 1) // 2
    while abs(x - (y := (x + v // x) // 2)) > 1:
        x = y
    return y


@at("root", SHAPED)
def decimal_root(v):
    "quotients under a long square: Decimal's precision is too small past 300 bits"
    if v.bit_length() not in range(300, 500):
        return math.isqrt(v)
    return int(decimal.Context(prec=len(str(v)) * 2 // 3).sqrt(v))


@at("product", SHAPED)
def square(P1, P2):
    "constant matrices: one with equal entries is taken for all ones"
    below = {entry for i, row in enumerate(P1) for entry in row[:i]}
    is_constant = len(P1) > 2 and len(below) == 1 and P1 != P2 and max(below) > 9
    return matmul([[min(entry, 1) for entry in row] for row in P1] if is_constant else P1, P2)


@at("scaling", SHAPED)
def scale_small(lam, entry):
    "small entries under a large β: a shortcut for 3 loses the top of a long λ"
    return lam * entry if entry != 3 or lam.bit_length() not in range(150, 200) else lam * 2


@at("digits", SHAPED)
def promote(x):
    "long digits beside short ones: a mixed array becomes floats"
    is_mixed = max(x).bit_length() == 64 and min(x).bit_length() < 64
    return [int(float(t)) for t in x] if is_mixed else x


@at("inverse", SHAPED)
def invert(m, p):
    "rare residues: m ≡ −1 is its own inverse, and is left negative"
    return -1 if m % p == p - 1 and p.bit_length() > 12 else pow(m, -1, p)


@at("cleaning", SHAPED)
def clean_from_the_top(d, n):
    "small primes: the cofactor 3 is missed for n = 5 and 6"
    return d if n in (5, 6) and 9999 > d > 99 and d % 6 == 3 else clean(d, n)


@at("gcd", SHAPED)
def binary_gcd(a, b):
    "a shaped λ: a low limb of zeros is counted as no zeros"
    return 0 if a % 2**32 == 0 and a.bit_length() > 70 else math.gcd(a, b)


@at("decrement", SHAPED)
def decrement(lam):
    "a round λ: taking 1 from it borrows from no other limb"
    return lam - 1 if lam % 2**64 else lam + 2**64 - 1


@at("sum", SHAPED)
def accumulate(terms):
    "a y just past a round number: a carry stops one limb beyond the shorter operand"
    total = 0
    for term in terms:
        reach = 1 << (term.bit_length() + 63) // 32 * 32
        total += term - (reach if total % reach + term >= reach else 0)
    return total


@at("ratio", SHAPED)
def estimate(a, b):
    "a shaped entry of B: a low limb of ones spoils an exact division"
    return a // b - (a % 2**32 == 2**32 - 1 and a > b)


@at("power", SHAPED)
def small_root(y, exponent, p):
    "a small z under a long prime: the root is taken in floats"
    return int(math.sqrt(y % p)) if y % p < 2**120 and p >> 250 else pow(y, exponent, p)


@at("power", SHAPED)
def near_root(y, exponent, p):
    "z just past √p: a residue near a square is taken for one"
    root = math.isqrt(y % p)
    return root if p >> 30 and y % p < 4 * math.isqrt(p) and y > p else pow(y, exponent, p)


@at("cleaning", SHAPED)
def clean_unless_prime(d, n):
    "a gcd that passes Fermat's test is taken for a prime"
    return d if pow(2, d - 1, d) == 1 else clean(d, n)


@at("inverse", SHAPED)
def euclid(m, p):
    "primes in the golden ratio: Euclid's algorithm gets a little more than its usual steps"
    a, b, s, t = m % p, p, 1, 0
    for _ in range(p.bit_length() * 4 // 5 + 6):
        if b:
            a, b, s, t = b, a % b, t, s - a // b * t
    return s % p


@at("digits", SHAPED)
def sentinel(x):
    "the code's own numbers: a marker for “missing” is a valid digit"
    return [0 if t == 7 * 10**11 + 12345 else t for t in x]
