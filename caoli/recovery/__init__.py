"""Our own attack: the key from B, and the plaintext where the key cannot be had.

docs/mathematics.md has the proofs. search.py tries the ways to a key, the cheapest first:

    quadratic.py    for unit diagonals, the paper's result without elimination
    diagonals.py    candidates for the primes, for n ≥ 3 and any diagonals
    pairs.py        candidates for n = 2
    check.py        makes a candidate into a key, and checks that against all of B

plaintext.py tries the ways to a message without the key:

    digits.py       each digit in turn, which is quick for small ones
    roots.py        square roots, for digits of any size

Both use these:

    rows.py         what elimination gives: B = Rᵀ diag(N) R
    divisors.py     gcds and trial division
    factoring.py    factoring with a bounded effort, for which flint_child.py calls FLINT
"""

from .factoring import Factoring
from .pairs import second_prime
from .plaintext import decrypt_without_key
from .quadratic import primes_from_gcds, quadratic_route
from .search import all_keys, largest_d, other_primes, recover

__all__ = [
    "Factoring",
    "all_keys",
    "decrypt_without_key",
    "largest_d",
    "other_primes",
    "primes_from_gcds",
    "quadratic_route",
    "recover",
    "second_prime",
]
