"""Ways to make the primes and the d of a key in bulk.

One may come out with β < 1 or a repeat, which bulk.py drops, or too long, which it shortens.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import islice
from math import isqrt, prod

from gmpy2 import is_prime

from ..scheme import Vector
from . import cofactors, long_primes
from .bit_limit import fits, largest_n, longest_primes
from .limits import within_limit
from .matrices import room
from .prime_search import QUICK_BITS, first_prime, previous_prime
from .shaped_numbers import MODULI, Stock

# The primes, and d if it has been settled too.
Start = tuple[Vector, int | None]
Recipe = Callable[[Stock, int], Start]
USUAL_D = (1, 1, 9, 25, 26, 127, 255, 255, 255, 256, 65535)


def ordinary(stock: Stock, n: int) -> Start:
    """As `keygen` makes them."""
    bits = stock.rng.choice((32, 32, 40, 48, 64, 64, 64, 96, 128) if n < 9 else (32, 40))
    primes = [first_prime(stock.rng.getrandbits(bits) | 1 << bits - 1) for _ in range(n)]
    return tuple(primes), stock.rng.choice(USUAL_D)


def small(stock: Stock, n: int) -> Start:
    """Among small primes, every rare residue and cofactor comes up soon."""
    primes = list[int]()
    spread = n + 2 ** stock.rng.randint(2, 9)
    for i in range(n, 0, -1):
        at = bisect_left(_small_primes(), i * (i + 1)) + stock.rng.randrange(spread)
        primes.append(next(p for p in _small_primes()[at:] if p not in primes))
    return tuple(primes[::-1]), None


def shaped(stock: Stock, n: int) -> Start:
    """Of one length, or each of its own."""
    most = _most_bits(stock, n)
    bits = max(stock.length(most), 2 * n.bit_length() + 2) if stock.chance(55) else 0
    primes: list[int] = []
    for i in range(1, n + 1):
        start = stock.about(bits) if bits else stock.number(most)
        primes.append(_prime_beside(stock, max(start, 2 * i * (i + 1)), primes))
    return tuple(primes), None


def long(stock: Stock, n: int) -> Start:
    """From the pool. Half of them have a short prime beside the long ones."""
    bits = stock.rng.choice((300, 300, 400, 530, 530, 700, 1030, 2049 if n < 3 else 600))
    stored = stock.rng.choice(
        (long_primes.pool(), long_primes.shaped_primes(), long_primes.shaped_primes())
    )
    end = bisect_left(stored, 1 << bits)
    primes = stock.rng.sample(stored[min(end // 2, end - 4) : end], min(n, 4))
    if stock.chance(30):
        primes[stock.rng.randrange(len(primes))] = first_prime(stock.number(70) + 20)
    return tuple(primes), None


def roomy(stock: Stock, n: int) -> Start:
    """Primes from the pool that leave room for entries and digits of several limbs."""
    at = stock.rng.randrange(40, 330)
    primes = tuple(stock.rng.sample(long_primes.pool()[at : at + 40], min(n, 4)))
    length = room(primes).bit_length()
    return primes, stock.about(stock.rng.choice((8, 66, 66, 100, 130, length // 3, length - 9)))


def fitting(stock: Stock, n: int) -> Start:
    """The favourite number is d, or β, or both leave room for it as a digit and as an entry."""
    size = stock.favourite if stock.favourite.bit_length() < QUICK_BITS // 2 else stock.number(64)
    d, beta = stock.rng.choice(((size, size), (size, stock.number(8)), (stock.number(8), size)))
    if stock.max_bits and not fits([n * (n + 1) * d * beta**2], stock.max_bits):
        d, beta = (size, 1) if d == size else (1, size)  # The favourite keeps the room.
    primes: list[int] = []
    for i in range(1, min(n, 4) + 1):
        primes.append(first_prime(i * (i + 1) * d * beta**2, 4, primes))
    return tuple(primes), d


def from_beta(stock: Stock, n: int) -> Start:
    """One position has a quotient at or beside β², and the others tie with it or leave it room."""
    most = _most_bits(stock, n)
    d = stock.rng.choice(USUAL_D) if stock.chance(35) else stock.number(most // 2 + 4)
    quotient = _quotient(stock, max(most - d.bit_length(), 4))
    binding = stock.rng.randint(1, n)
    primes = list[int]()
    for i in range(1, n + 1):
        unit = i * (i + 1) * d
        if i != binding:
            spare = stock.rng.choice((1, 1, 2, isqrt(quotient), quotient, quotient << 9))
            primes.append(first_prime(unit * (quotient + stock.rng.randint(1, spare)), 4, primes))
        elif stock.chance(50):
            primes.append(first_prime(unit * quotient, 4, primes))
        else:
            primes.append(previous_prime(unit * (quotient + 1)))
    return tuple(primes), d


def long_beta(stock: Stock, n: int) -> Start:
    """The primes come from the pool, so it is d that sets the quotient."""
    at = stock.rng.randrange(stock.rng.choice((300, 600, 900, len(long_primes.pool()) - 9)))
    primes = tuple(stock.rng.sample(long_primes.pool()[at : at + 9], min(n, 2)))
    length = room(primes).bit_length()
    root = stock.about(stock.rng.randint(length // 8, length // 4))
    return primes, room(primes) // max(1, root * root - stock.chance(60))


def related(stock: Stock, n: int) -> Start:
    """Neighbours, near-multiples, and ratios that make Euclid's algorithm long or short."""
    n = min(n, 2) if stock.chance(40) else n  # Only then is one prime inverted modulo the other.
    primes = [first_prime(stock.number(_most_bits(stock, n) * 2 // 3) + 9 * n * n)]
    for _ in range(n - 1):
        p = stock.rng.choice(primes)
        shift = stock.rng.choice((8, 16, 32, 32, 64, 64))
        start, step = stock.rng.choice(
            (
                (p, 4),
                ((p + isqrt(5 * p * p)) // 2, -4),  # The golden ratio, from below and above
                (2 * p + 1, 4 * p),  # ≡ 1 (mod p)
                (4 * p - 1, 4 * p),  # ≡ −1 (mod p)
                ((p + isqrt(5 * p * p)) // 2, 4),
                (p, 1 << shift),  # The same low limb
                (p, 4 * stock.rng.choice(MODULI)),  # The same hash
                (p << shift, 4),  # The same high limbs
            )
        )
        primes.append(first_prime(start if start.bit_length() < QUICK_BITS else p, step, primes))
    stock.rng.shuffle(primes)
    return tuple(primes), None


def with_product(stock: Stock, n: int) -> Start:
    """The high limbs of M have a shape, and so may those of a λ and of B."""
    target = stock.number(min(64 * n, QUICK_BITS)) + (20 * n * n) ** n
    share = target.bit_length() // n
    primes: list[int] = []
    for _ in range(n - 1):
        start = stock.about(share if stock.chance(50) else stock.length(share))
        primes.append(first_prime(start + n * (n + 1), 4, primes))
    primes.append(_prime_beside(stock, target // prod(primes) + 4, primes))
    return tuple(primes), None


def with_lambda(stock: Stock, n: int) -> Start:
    """The last prime gives m_1' a chosen value, and λ_1 a shape in its high or its low limbs."""
    others, _ = (small if stock.chance(40) else shaped)(stock, max(min(n, 4), 2) - 1)
    p = others[0]
    rest = prod(others[1:])
    ends = (1, 2, p - 1, p - 1, p // 2)
    inverse = stock.rng.choice((*ends, stock.at_most(p - 2) + 1, *[stock.round_below(p - 1)] * 3))
    least = inverse * rest * p << 12
    if len(set(others)) < len(others) or least.bit_length() > QUICK_BITS:
        return others, None
    target = stock.about(least.bit_length() + stock.length(70)) if stock.chance(50) else 0
    target = target or stock.number(QUICK_BITS)
    # λ_1 is this factor times the last prime, q. For m_1' to be `inverse`, λ_1 must be 1 modulo p.
    factor = inverse * rest
    # The second condition is on q's low bits. It makes q ≡ 3 (mod 4), and may shape those of λ_1.
    low = 4
    low_bits = 3
    if inverse % 2 and stock.chance(60):
        low = 1 << stock.rng.choice((16, 32, 32, 64, 64))
        lambdas_low_bits = stock.rng.choice((1, -1, target | 1))
        low_bits = lambdas_low_bits * pow(factor, -1, low) % low | 3
    step = p * low
    residue = _with_residues(pow(factor, -1, p), p, low_bits, low)
    # λ_1 starts at the target, or a little under it.
    steps = target // factor // step - stock.rng.choice((0, 60))
    start = residue + max(steps, 0) * step
    primes = [*others, first_prime(start, step, others)]
    stock.rng.shuffle(primes)
    return tuple(primes), None


def _with_residues(a: int, modulus: int, b: int, other_modulus: int) -> int:
    """The least number that is a modulo the one and b modulo the other. They must be coprime."""
    steps = (b - a) * pow(modulus, -1, other_modulus) % other_modulus
    return a + modulus * steps


def with_cofactor(stock: Stock, n: int) -> Start:
    """d_i = c·p_i. Now and then that passes Fermat's test, as a prime does."""
    c = stock.rng.randint(2, stock.rng.choice((4, 6, 9, 20)))
    p = first_prime(stock.number(70) if stock.chance(50) else stock.rng.randrange(40))
    if stock.chance(35):
        c, p = stock.rng.choice(_pseudoprimes())
    _, *others = cofactors.primes_with_cofactors((c,), (p,))
    stock.rng.shuffle(others)
    others.insert(stock.rng.randint(0, min(len(others), isqrt(p) - 1)), p)
    return tuple(others), None


def at_the_limit(stock: Stock, n: int) -> Start:
    """Primes of exactly --max-bits bits, as a class is assigned them."""
    bits = stock.max_bits
    assert bits
    if bits > QUICK_BITS:
        return tuple(stock.rng.sample(list(islice(longest_primes(bits), 8)), min(n, 3))), None
    if bits <= 32 and stock.chance(25):  # Short primes pass a word size only in a long list.
        n = stock.rng.randint(1, min(largest_n(bits), 16))
    primes: list[int] = []
    for _ in range(n):
        primes.append(first_prime(stock.rng.getrandbits(bits) | 1 << bits - 1, 4, primes))
    d = stock.rng.choice(USUAL_D)
    return tuple(primes), d if d <= room(primes) and stock.chance(50) else None


def with_short_cofactor(stock: Stock, n: int) -> Start:
    """d_i ≠ p_i among short primes. Two of them change places, which may leave no room."""
    primes = list(stock.rng.choice(cofactors.SHORT))
    i, j = stock.rng.sample(range(len(primes)), 2)
    primes[i], primes[j] = primes[j], primes[i]
    return tuple(primes), None


def _most_bits(stock: Stock, n: int) -> int:
    """Long lists get short primes, which keeps a case cheap."""
    most = stock.rng.choice((34, 66, 66, 80, 132, 140, 150, 200, QUICK_BITS))
    return within_limit(min(most, max(34, 800 // n)), stock.max_bits)


def _quotient(stock: Stock, most_bits: int) -> int:
    if stock.chance(20):
        return stock.number(most_bits)
    beta = stock.number(most_bits // 2)
    return max(1, beta * beta + stock.rng.choice((-1, -1, -1, 0, 0, 1, -2, beta, -beta)))


def _prime_beside(stock: Stock, start: int, taken: list[int]) -> int:
    """It keeps the start's high limbs, or its low ones too."""
    if start.bit_length() > 24 and stock.chance(25):
        return first_prime(start, 1 << stock.rng.randrange(2, start.bit_length() - 10), taken)
    return (
        first_prime(start - 4, -4, taken)
        if start > 999 and stock.chance(50)
        else first_prime(start, 4, taken)
    )


@cache
def _small_primes() -> list[int]:
    return [p for p in range(3, 2**14, 4) if is_prime(p)]


@cache
def _pseudoprimes() -> list[tuple[int, int]]:
    """Each (c, p) for which c·p passes Fermat's test to a small base."""
    pairs = ((c, p) for c in range(2, 21) for p in _small_primes())
    return [(c, p) for c, p in pairs if any(pow(a, c * p - 1, c * p) == 1 for a in (2, 3, 5, 7))]
