"""Bytes as blocks of digits, and ciphertexts that know which key they are for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import islice

from ..errors import InvalidCiphertext
from ..integers import decimal
from ..keys import PublicKey, RecoveredKey, SecretKey
from ..scheme import Vector, diagonal_form


@dataclass(frozen=True)
class Ciphertext:
    """`length` counts the plaintext's bytes. Without it, the blocks are plain digits."""

    blocks: Sequence[int]
    key: str | None = None
    d: int | None = None
    length: int | None = None


def diagonal(key: PublicKey | SecretKey | RecoveredKey) -> list[int]:
    """B's diagonal, which a secret key gives without building all of B."""
    if isinstance(key, PublicKey):
        return [row[k] for k, row in enumerate(key.B)]
    return [diagonal_form(key.lambdas, column) for column in zip(*key.P)]


def fingerprint(key: PublicKey | SecretKey | RecoveredKey) -> str:
    return sha256(",".join(map(decimal, diagonal(key))).encode()).hexdigest()


def digit_bits(d: int) -> int:
    """The most bits that always fit in 0 … d."""
    return (d + 1).bit_length() - 1


def block_count(length: int, n: int, d: int) -> int:
    return -(-8 * length // (n * digit_bits(d)))


def to_blocks(data: bytes, n: int, d: int) -> Iterator[Vector]:
    """Cut the bits into digits, most significant first, and pad the last block with zeros."""
    bits = digit_bits(d)
    size = n * bits  # So many bytes fill eight blocks.
    mask = (1 << bits) - 1
    for start in range(0, len(data), size):
        chunk = data[start : start + size]
        value = int.from_bytes(chunk.ljust(size, b"\0"))
        digits = [value >> shift & mask for shift in range(8 * size - bits, -1, -bits)]
        yield from (digits[i * n : (i + 1) * n] for i in range(block_count(len(chunk), n, d)))


def to_bytes(blocks: Iterable[Vector], n: int, d: int, length: int) -> bytes:
    bits = digit_bits(d)
    blocks = iter(blocks)
    data = bytearray()
    count = 0
    while group := list(islice(blocks, 8)):
        value = 0
        count += len(group)
        for digit in (digit for block in group for digit in block):
            if digit >> bits:
                raise InvalidCiphertext("its blocks decrypt to digits that no bytes give")
            value = value << bits | digit
        data += (value << (8 - len(group)) * n * bits).to_bytes(n * bits)
    if count != block_count(length, n, d) or any(data[length:]):
        raise InvalidCiphertext(f"its {count} blocks do not hold the {length} bytes that it states")
    return bytes(data[:length])
