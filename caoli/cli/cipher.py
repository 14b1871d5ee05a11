"""`caoli keygen`, `encrypt` and `decrypt`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable

from .. import generation
from ..display import printable
from ..errors import CaoLiError, FileError, InvalidCiphertext, InvalidParameter
from ..files import formats, source
from ..files.ciphertext import Ciphertext, block_count, fingerprint, to_blocks, to_bytes
from ..files.output import Output, require_distinct, write_all
from ..integers import decimal
from ..keys import PublicKey
from ..scheme import Vector
from .common import declare_force, declare_output, progress, track

Plaintext = bytes | list[Vector]


def declare_keygen(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-n", "--size", type=int, default=8, metavar="N", help="primes in the key (default: 8)")
    add("--bits", type=int, default=64, help="bits in each prime (default: 64)")
    add("-d", type=int, default=255, help="the largest digit of a message (default: 255)")
    add("--seed", type=int, metavar="S", help="in place of system randomness")
    add("--general-diagonals", action="store_true", help="let diagonal entries exceed 1")
    add("--public", default="public.json", metavar="FILE", help="default: public.json")
    add("--secret", default="secret.json", metavar="FILE", help="default: secret.json")
    declare_force(parser)


def keygen(options: Namespace) -> int:
    """make a key pair"""
    n, bits = options.size, options.bits
    digits = _digits((n + 2) * bits)  # No entry of B or ciphertext is longer.
    if n > source.MAX_N or digits > source.MAX_DIGITS or n * n * (digits + 4) > source.MAX_BYTES:
        raise InvalidParameter(
            f"this key's file would pass a limit: n = {source.MAX_N}, "
            f"{source.MAX_DIGITS:,} digits an entry, or {source.MAX_BYTES >> 30} GiB"
        )
    require_distinct(options.public, options.secret)
    public = Output(options.public, options.force)
    secret = Output(options.secret, options.force, private=True)
    with progress("Making the key"):
        key = generation.keygen(
            n, bits, options.d, seed=options.seed, general_diagonals=options.general_diagonals
        )
        write_all({secret: formats.to_json(key), public: formats.to_json(key.public_key)})
    print(
        printable(f"Wrote {public.name} and {secret.name}. They protect nothing."), file=sys.stderr
    )
    return 0


def declare_encrypt(parser: ArgumentParser) -> None:
    parser.add_argument("key", metavar="KEY_FILE", help="a public key")
    _declare_file(parser, "any file")
    parser.add_argument("--text", help="this text, in place of a file")
    parser.add_argument("--block", metavar="X", help="one block of n digits, such as 3,0,2")
    declare_output(parser)


def encrypt(options: Namespace) -> int:
    """encrypt a file, a text or one block"""
    _require_one("FILE, --text and --block", options.file, options.text, options.block)
    output = _output(options, options.file)
    with progress("Reading the key"):
        key = formats.read_key(options.key)
        public = key if isinstance(key, PublicKey) else key.public_key
    if options.block is not None:
        y = public.encrypt(_numbers(options.block).blocks)
        ciphertext = Ciphertext([y], fingerprint(public), public.d)
    elif options.text is not None:
        ciphertext = _encrypt_bytes(public, os.fsencode(options.text))
    else:
        with formats.about(options.file):
            data = source.read_bytes(options.file)
        ciphertext = _encrypt_bytes(public, data)
    output.write(formats.to_json(ciphertext))
    return 0


def _encrypt_bytes(public: PublicKey, data: bytes) -> Ciphertext:
    n, d = public.n, public.d
    if d is None:
        raise InvalidParameter("this key does not say what d is, so it can only encrypt a --block")
    count = block_count(len(data), n, d)
    digits = _digits(public.encrypt([d] * n).bit_length())
    if digits > source.MAX_DIGITS or count * (digits + 8) + 2 * digits + 200 > source.MAX_BYTES:
        raise FileError(
            f"the ciphertext could not be read back: {count:,} blocks of {digits:,} digits pass "
            f"the limit of {source.MAX_BYTES >> 30} GiB or {source.MAX_DIGITS:,} digits"
        )
    blocks = [public.encrypt(x) for x in track(to_blocks(data, n, d), "Encrypting", count)]
    return Ciphertext(blocks, fingerprint(public), d, len(data))


def declare_decrypt(parser: ArgumentParser) -> None:
    parser.add_argument("key", metavar="KEY_FILE", help="a secret key, or one that attack saved")
    _declare_file(parser, "a ciphertext")
    parser.add_argument("--block", metavar="Y", help="one block's ciphertext, in place of a file")
    declare_output(parser)


def decrypt(options: Namespace) -> int:
    """decrypt a ciphertext"""
    _require_one("FILE and --block", options.file, options.block)
    output = _output(options, options.file)
    with progress("Reading"):
        key = formats.read_key(options.key)
        if isinstance(key, PublicKey):
            raise FileError(f"{options.key}: it is a public key; caoli attack finds its secret")
        given = options.file is not None
        ciphertext = formats.read_ciphertext(options.file) if given else _numbers(options.block)
    with formats.about(options.file or "--block"):
        plaintext = open_ciphertext(ciphertext, key, key.decrypt)
    output.write(plaintext_pieces(plaintext))
    return 0


def open_ciphertext(
    ciphertext: Ciphertext, key: formats.Key, decrypt_block: Callable[[int], Vector]
) -> Plaintext:
    if ciphertext.key not in (None, fingerprint(key)):
        raise InvalidCiphertext("it was encrypted for a different key")
    blocks: list[Vector] = []
    with progress("Decrypting") as update:
        for y in ciphertext.blocks:
            try:
                blocks.append(decrypt_block(y))
            except CaoLiError as error:
                raise type(error)(f"block {len(blocks) + 1}: {error}") from None
            update(len(blocks), len(ciphertext.blocks))
    if ciphertext.length is None or ciphertext.d is None:
        return blocks
    return to_bytes(blocks, key.n, ciphertext.d, ciphertext.length)


def plaintext_pieces(plaintext: Plaintext) -> Iterable[bytes]:
    if isinstance(plaintext, bytes):
        return [plaintext]
    return (f"{' '.join(map(decimal, x))}\n".encode() for x in plaintext)


def require_one_stdin(*names: str | None) -> None:
    if names.count("-") > 1:
        raise FileError("only one of the files can be standard input")


def _declare_file(parser: ArgumentParser, what: str) -> None:
    # With nargs="?", Python 3.11 loses a file that is named after an option.
    file = parser.add_argument("file", metavar="[FILE]", help=f"{what}; - is standard input")
    file.required = False


def _require_one(names: str, *values: str | None) -> None:
    if len(values) - values.count(None) != 1:
        raise CaoLiError(f"give exactly one of {names}")


def _output(options: Namespace, file: str | None) -> Output:
    require_one_stdin(options.key, file)
    require_distinct(options.key, options.output)
    return Output(options.output, options.force)


def _numbers(text: str) -> Ciphertext:
    with formats.about("--block"):
        return formats.parse_ciphertext(os.fsencode(text))


def _digits(bits: int) -> int:
    return bits * 30103 // 100_000 + 1
