"""What a name suggests about its value. It settles only what the key leaves open.

"Decrypt y_1 ="    has the family    "decrypt y",    which suggests a ciphertext
"""

import re
from functools import lru_cache

NOT_A_WORD = re.compile(rb"(?:[\d\s_\[\]()\"':=,;|.]|<-)+")
# Block 1    encrypted_flag    chiffré    let ct    Decrypt y
CIPHERTEXT = re.compile(rb".*?(?:cipher|chiffr|encrypted|block).*|(?:.* )?(?:y|c|ct|ctxt|enc)s?")
# What stands beside a ciphertext and is known to be something else. The last word decides.
PARAMETER = re.compile(
    rb"(?:.* )?(?:"
    rb"[ndbpxm]|bits|beta|primes|modulus|lam(?:bda)?s?|gcds|plaintext|(?:public)?key"  # Scheme
    rb"|seed|version|id|dtype|shape|len|date|\w*(?:size|length|count|time|stamp)"  # Program
    rb"|(?:number of|num|n) ?blocks|total"
    rb"|exercise|problem|question|homework|section|page|group|points"  # Worksheet
    rb")"
)
# A system's count of its own results:    %3 =    $3 =    Out[3]:    (%o3)
HISTORY = re.compile(rb"[%$]\d|(?:In|Out) ?\[|\(%[io]")
# Over a column of labels, as in "block,y", or before one, as in {"block": 1, "y": 438}.
LABEL_HEADING = re.compile(rb"(?i)|[ijk]|index|idx|id|block|row|n[or]?\.?|number")


@lru_cache(maxsize=256)
def family_of(name: bytes) -> bytes:
    """Its words in lower case, without digits or marks."""
    return NOT_A_WORD.sub(b" ", name).strip().lower()


@lru_cache(maxsize=256)
def is_parameter(family: bytes) -> bool:
    return bool(PARAMETER.fullmatch(family))


@lru_cache(maxsize=256)
def is_ciphertext(family: bytes) -> bool:
    return bool(CIPHERTEXT.fullmatch(family)) and not is_parameter(family)


def last_word(family: bytes) -> bytes:
    return family.rpartition(b" ")[2]


def is_b(family: bytes) -> bool:
    return last_word(family) == b"b"
