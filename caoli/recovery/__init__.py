"""Our own attack: the key from B, and the plaintext where the key cannot be had.

docs/mathematics.md has the proofs.
"""

from .factoring import Factoring
from .pairs import second_prime
from .plaintext import decrypt_without_key
from .quadratic import primes_from_gcds, quadratic_route
from .search import all_keys, other_primes, recover

__all__ = [
    "Factoring",
    "all_keys",
    "decrypt_without_key",
    "other_primes",
    "primes_from_gcds",
    "quadratic_route",
    "recover",
    "second_prime",
]
