"""The Cao-Li cryptosystem and its break. The scheme is broken: it must protect nothing.

After Lek-Heng Lim, "Security of the Cao-Li Public Key Cryptosystem", arXiv cs/0003053.
"""

from .errors import CaoLiError, InvalidCiphertext, InvalidParameter, NotRecovered
from .generation import keygen
from .keys import PublicKey, RecoveredKey, SecretKey
from .recovery import decrypt_without_key, other_primes, recover

__version__ = "1.2.0"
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
