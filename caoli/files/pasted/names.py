"""What the name before a value says of it. These take a row's `family`."""

import re

CIPHERTEXT = re.compile(
    rb"(?:.*?(?:cipher|chiffr|encrypted|block).*|(?:let|var|const)?(?:y|c|ct|ctxt|enc)s?)"
)
# What stands beside a ciphertext and is known to be something else.
is_parameter = re.compile(
    rb"[ndbpx]|bits|seed|version|beta|primes|lam(?:bda)?s?|gcds|plaintext|message|(?:public)?key|"
    rb"dtype|shape|size|length|count|(?:numberof|num|n)?blocks?(?:size|length|count)|"
    rb"(?:numberof|num|n)blocks|m|modulus|.*(?:id|time|date|stamp)"
).fullmatch


def is_ciphertext(family: bytes) -> bool:
    return bool(CIPHERTEXT.fullmatch(family)) and not is_parameter(family)
