"""`caoli keygen`, `encrypt` and `decrypt`."""

import os
from argparse import ArgumentParser, Namespace

from .. import generation
from ..display import say
from ..errors import CaoLiError, FileError, InvalidParameter
from ..files import formats, source
from ..files.ciphertext import Ciphertext, block_count, fingerprint, to_blocks
from ..files.numbers import Text, not_an_integer
from ..files.output import Output, require_distinct, write_all
from ..files.pasted.plain import Plain
from ..files.pasted.sheet import Sheet
from ..keys import PublicKey
from ..validation import MAX_PRIME_BITS
from .common import declare_force, declare_output, progress, track
from .damage import refuse_if_damaged
from .reading import open_ciphertext, plaintext_pieces, read_ciphertext, read_key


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
    n = options.size
    bits = options.bits
    if n > source.MAX_N:
        raise InvalidParameter(f"n = {n} would pass the limit of n = {source.MAX_N} for a file")
    if bits > MAX_PRIME_BITS:
        raise InvalidParameter(f"a prime would pass the limit of {MAX_PRIME_BITS:,} bits")
    _require_readable("this key", max(n, 0) ** 2, (n + 2) * bits)  # No entry of B is longer.
    public = Output(options.public, options.force)
    secret = Output(options.secret, options.force, private=True)
    require_distinct([public, secret])
    with progress("Making the key"):
        key = generation.keygen(
            n, bits, options.d, seed=options.seed, general_diagonals=options.general_diagonals
        )
        write_all({secret: formats.to_json(key), public: formats.to_json(key.public_key)})
    say(f"wrote {public.name} and {secret.name}. They protect nothing.")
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
    key = read_key(options.key)
    with progress("Checking the key"), formats.about(options.key):
        public = key if isinstance(key, PublicKey) else key.public_key
        if public is key:
            refuse_if_damaged(public)
    if options.block is not None:
        y = public.encrypt(_digits_of(options.block))
        _require_readable("the ciphertext", 1, y.bit_length())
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
    n = public.n
    d = public.d
    if d is None:
        raise InvalidParameter("this key does not say what d is, so it can only encrypt a --block")
    count = block_count(len(data), n, d)
    _require_readable("the ciphertext", count + 2, public.encrypt([d] * n).bit_length())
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
    key = read_key(options.key)
    if isinstance(key, PublicKey):
        raise FileError(f"{options.key}: it is a public key; caoli attack finds its secret")
    name = "--block" if options.file is None else options.file
    text = Text(os.fsencode(options.block)) if options.file is None else None
    output.write(
        plaintext_pieces(open_ciphertext(name, read_ciphertext(name, text), key, key.decrypt))
    )
    return 0


def _declare_file(parser: ArgumentParser, what: str) -> None:
    # With nargs="?", Python 3.11 loses a file that is named after an option.
    file = parser.add_argument("file", metavar="[FILE]", help=f"{what}; - is standard input")
    file.required = False


def _require_one(names: str, *values: str | None) -> None:
    if len(values) - values.count(None) != 1:
        raise CaoLiError(f"give exactly one of {names}")


def _output(options: Namespace, file: str | None) -> Output:
    if options.key == file == "-":
        raise FileError("only one of the files can be standard input")
    output = Output(options.output, options.force)
    # A file may be replaced by its own encryption, with --force. It may not be appended to.
    require_distinct([output], [options.key, None if output.descriptor is None else file])
    return output


def _digits_of(block: str) -> list[int]:
    digits = []
    with formats.about("--block"):
        for row in Sheet(Plain(Text(os.fsencode(block.strip(" ,;"))))).rows:
            for i, cell in enumerate(row.cells):
                if isinstance(cell, bytes):
                    raise not_an_integer(f"entry {i + 1}", cell)
                digits.append(cell)
    return digits


def _require_readable(what: str, count: int, bits: int) -> None:
    """Refuse to make a file of `count` numbers of up to `bits` bits that is past a limit."""
    digits = bits * 30103 // 100_000 + 1
    if digits > source.MAX_DIGITS:
        passed = f"a number of {digits:,} digits would pass the limit of {source.MAX_DIGITS:,}"
    elif count * (digits + 8) + 200 > source.MAX_BYTES:
        passed = f"its file would pass the limit of {source.MAX_BYTES >> 30} GiB"
    else:
        return
    raise FileError(f"{what} could not be read back: {passed}")
