"""The Cao-Li cryptosystem and its break. The scheme is broken: it must protect nothing.

After Lek-Heng Lim, "Security of the Cao-Li Public Key Cryptosystem", arXiv cs/0003053.

    scheme.py      section 1 of the paper, in its symbols
    attack.py      section 2: Algorithm A and the gcds
    experiment.py  the paper's simulation, and its statistics
    recovery/      our own attack, which is faster and reaches further
    keys.py        keys that validation.py has checked. generation.py makes them.
    reference.py   the operations that an implementation is compared with
    integers.py    long integers as text. display.py has other text for a terminal.
    errors.py      the exceptions

docs/development.md describes the packages that verify, report and read files.
"""

from .errors import CaoLiError, InvalidCiphertext, InvalidParameter, NotRecovered
from .generation import keygen
from .keys import PublicKey, RecoveredKey, SecretKey
from .recovery import decrypt_without_key, other_primes, recover

__version__ = "1.6.0"
__all__ = [
    "CaoLiError",
    "InvalidCiphertext",
    "InvalidParameter",
    "NotRecovered",
    "PublicKey",
    "RecoveredKey",
    "SecretKey",
    "decrypt_without_key",
    "keygen",
    "other_primes",
    "recover",
]
