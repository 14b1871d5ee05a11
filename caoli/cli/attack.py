"""`caoli attack`."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from .. import attack, recovery
from ..display import matrix_lines, printable
from ..errors import FileError, InvalidParameter, NotRecovered
from ..files import formats, matrix
from ..files.output import Output, require_distinct, write_all
from ..integers import decimal, lists, strings
from ..keyless import decrypt_without_key
from ..keys import PublicKey, RecoveredKey
from .cipher import Plaintext, open_ciphertext, plaintext_pieces, require_one_stdin
from .common import declare_force, progress

Result = dict[str, Any]


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("key", metavar="KEY_FILE", help="a public key or a bare matrix; - is standard input")
    add("--ciphertext", metavar="FILE", help="decrypt this too")
    add(
        "--method",
        choices=("quadratic", "paper"),
        default="quadratic",
        help="paper runs Algorithm A and shows its d_i (default: quadratic)",
    )
    add("--json", action="store_true", help="print JSON")
    add("--save", metavar="FILE", help="save the key, for caoli decrypt")
    add("-o", "--output", metavar="FILE", help="write the plaintext here, byte for byte")
    declare_force(parser)


def run(options: Namespace) -> int:
    """recover the secret behind a public key"""
    if options.output and not options.ciphertext:
        raise FileError("--output needs --ciphertext")
    if "-" in (options.save, options.output):
        raise FileError("standard output is for the result: give --save and --output a file")
    require_one_stdin(options.key, options.ciphertext)
    require_distinct(options.key, options.ciphertext, options.save, options.output)
    save = options.save and Output(options.save, options.force, private=True)
    output = options.output and Output(options.output, options.force)
    with progress("Reading"):
        public = formats.read_key(options.key)
        given = options.ciphertext is not None
        ciphertext = formats.read_ciphertext(options.ciphertext) if given else None
    if not isinstance(public, PublicKey):
        raise FileError(f"{options.key}: it is a secret key already")

    result: Result = {"primes": None, "P": None}
    files: dict[Output, Iterable[bytes]] = {}
    key, problems = None, []
    try:
        key = _by_the_paper(public, result) if options.method == "paper" else _recover(public)
        others = [{"i": i, "prime": decimal(q)} for i, q in recovery.other_primes(key)]
        result |= {"primes": strings(key.primes), "P": strings(key.P), "other_primes": others}
        if save:
            files[save] = formats.to_json(key)
    except NotRecovered as error:
        with formats.about(options.key):
            matrix.refuse_if_damaged(public.B)
        problems.append(f"the key was not recovered: {error}")

    plaintext = None
    if ciphertext:
        decrypt_block = key.decrypt if key else partial(decrypt_without_key, public)
        try:
            with formats.about(options.ciphertext):
                plaintext = open_ciphertext(ciphertext, public, decrypt_block)
        except NotRecovered as error:
            problems.append(f"Nor was the plaintext: {error}")
    if plaintext is not None and output:
        files[output] = plaintext_pieces(plaintext)
    elif plaintext is not None:
        result |= _plaintext_fields(plaintext)

    write_all(files)
    if problems:
        result["error"] = ". ".join(problems)
    for line in [json.dumps(result)] if options.json else _lines(result):
        print(line)
    if problems:
        raise NotRecovered(result["error"] + ". The plaintext was." * (plaintext is not None))
    return 0


def _recover(public: PublicKey) -> RecoveredKey:
    with progress("Recovering"):
        return recovery.recover(public)


def _by_the_paper(public: PublicKey, result: Result) -> RecoveredKey:
    """Elimination is exact, so finding λ again from the primes checks the key against all of B."""
    n, limitation = public.n, "the paper's method needs a key with unit diagonals and n ≥ 2"
    with progress("Algorithm A") as update:
        for done, rows in enumerate(attack.step_1(attack.rationals(public.B)), 1):
            row = rows[n - done]
            if any((entry / row[n - done]).denominator != 1 for entry in row):
                raise NotRecovered(f"row {n - done + 1} of P is fractional: {limitation}")
            update(done, n)
        lam, P = lists(attack.step_2(rows))
        d = attack.gcds(lam)
    if min(d) < 1:
        raise NotRecovered(limitation)
    result |= {"lambdas": strings(lam), "gcds": strings(d)}
    try:
        key = RecoveredKey(recovery.primes_from_gcds(d), P, public.d)
    except InvalidParameter as error:
        raise NotRecovered(f"{error}: {limitation}") from None
    if list(key.lambdas) != lam:
        raise NotRecovered(f"the primes do not give these λ: {limitation}")
    return key


def _plaintext_fields(plaintext: Plaintext) -> Result:
    if not isinstance(plaintext, bytes):
        return {"plaintext": strings(plaintext)}
    try:
        return {"plaintext_hex": plaintext.hex(), "plaintext_text": plaintext.decode()}
    except UnicodeDecodeError:
        return {"plaintext_hex": plaintext.hex()}


def _lines(result: Result) -> Iterator[str]:
    for symbol, field in (("λ", "lambdas"), ("d", "gcds"), ("p", "primes")):
        yield from (f"{symbol}_{i} = {value}" for i, value in enumerate(result.get(field) or (), 1))
    if result["P"]:
        yield from matrix_lines("P", result["P"])
        for other in result["other_primes"]:
            yield f"The primes are ambiguous: p_{other['i']} = {other['prime']} gives the same B."
    if "plaintext" in result:
        yield from (f"x = {' '.join(x)}" for x in result["plaintext"])
    elif "plaintext_text" in result:
        yield f"Plaintext: {printable(result['plaintext_text'])}"
    elif "plaintext_hex" in result:
        yield f"Plaintext, in hex (--output writes the bytes): {result['plaintext_hex']}"
