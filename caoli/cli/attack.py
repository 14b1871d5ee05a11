"""`caoli attack`."""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from .. import attack, recovery
from ..display import matrix_lines, printable, spelt_text
from ..errors import FileError, InvalidParameter, NotRecovered
from ..files import formats
from ..files.ciphertext import Ciphertext
from ..files.numbers import Text
from ..files.output import Output, require_distinct, write_all
from ..integers import brief, decimal, lists, strings
from ..keys import PublicKey, RecoveredKey
from . import reading
from .common import declare_force, progress
from .damage import refuse_if_damaged
from .streams import say

Result = dict[str, Any]


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("key", metavar="KEY_FILE", help="a public key or a bare matrix; - is standard input")
    add(
        "--ciphertext",
        metavar="FILE",
        help="decrypt this too: a file, which may be the key's, or a number",
    )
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
    if options.output is not None and options.ciphertext is None:
        raise FileError("--output needs --ciphertext")
    if "-" in (options.save, options.output):
        raise FileError("standard output is for the result: give --save and --output a file")
    save = None if options.save is None else Output(options.save, options.force, private=True)
    output = None if options.output is None else Output(options.output, options.force)
    require_distinct([save, output], [options.key, options.ciphertext])
    public, source, ciphertext = _read(options.key, options.ciphertext)

    result: Result = {"primes": None, "P": None}
    files: dict[Output, Iterable[bytes]] = {}
    key, problems = None, []
    try:
        unsized = replace(public, d=None)
        find = _by_the_paper if options.method == "paper" else _recover
        key, rivals = _fitting(find(unsized, result), public.d)
        result |= _key_fields(key)
        result["other_primes"] = [
            {"i": i, "prime": decimal(q)} for i, q in recovery.other_primes(key)
        ]
        result["other_keys"] = [_key_fields(rival) for rival in rivals if rival.P != key.P]
        if save:
            files[save] = formats.to_json(key)
    except NotRecovered as error:
        problems.append(f"the key was not recovered: {error}")

    plaintext = None
    if ciphertext is not None:
        # Of two keys, one may leave no room for the digits that the other allows.
        is_sure = key and (key.d or not result["other_keys"])
        decrypt = key.decrypt if key and is_sure else partial(recovery.decrypt_without_key, public)
        try:
            plaintext = reading.open_ciphertext(
                source, ciphertext, public, decrypt, has_key=_is_same_file(options.key, source)
            )
        except NotRecovered as error:
            problems.append(f"Nor was the plaintext: {error}")
    if plaintext is not None and output:
        files[output] = reading.plaintext_pieces(plaintext)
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


def _read(path: str, source: str | None) -> tuple[PublicKey, str, Ciphertext | Text | None]:
    """The key, and the ciphertext with its name. A file for both may be a pipe, read once."""
    with progress("Reading"):
        text = formats.read_text(path)
    has_blocks = source is not None and _is_same_file(path, source)
    public = reading.read_key(path, text, has_blocks=has_blocks)
    if not isinstance(public, PublicKey):
        raise FileError(f"{path}: it is a secret key already")
    with progress("Checking the key"), formats.about(path):
        refuse_if_damaged(public)
    if source is None:
        return public, "", None
    if reading.is_numbers(source):
        return public, "--ciphertext", Text(os.fsencode(source))
    return public, source, reading.read_ciphertext(source, text if has_blocks else None)


def _is_same_file(path: str, other: str) -> bool:
    with suppress(OSError):
        return path == other or ("-" not in (path, other) and os.path.samefile(path, other))
    return False


def _recover(public: PublicKey, result: Result) -> list[RecoveredKey]:
    with progress("Recovering") as update:
        factoring = recovery.Factoring(progress=update)
        try:
            keys = list(recovery.all_keys(public, factoring))
        except NotRecovered:
            if p_2 := recovery.second_prime(public.B, factoring):
                result["known_primes"] = [{"i": 2, "prime": decimal(p_2)}]
            raise
    return sorted(keys, key=_rank, reverse=True)


def _rank(key: RecoveredKey) -> tuple[bool, int]:
    """A key with unit diagonals leads, since it is the paper's. Or else the roomiest does."""
    has_unit_diagonals = all(row[i] == 1 for i, row in enumerate(key.P))
    return has_unit_diagonals, 0 if has_unit_diagonals else recovery.largest_d(key)


def _fitting(keys: list[RecoveredKey], d: int | None) -> tuple[RecoveredKey, list[RecoveredKey]]:
    """The first that allows d, and the others. A wrong d is no reason to withhold a key."""
    if d is not None:
        for at, key in enumerate(keys):
            with suppress(InvalidParameter):
                return replace(key, d=d), keys[:at] + keys[at + 1 :]
        say(f"passed over d = {brief(d)}, which is too large for this key")
    return keys[0], keys[1:]


def _key_fields(key: RecoveredKey) -> Result:
    return {"primes": strings(key.primes), "P": strings(key.P)}


def _by_the_paper(public: PublicKey, result: Result) -> list[RecoveredKey]:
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
        with progress("Testing the primes"):
            key = RecoveredKey(recovery.primes_from_gcds(d), P)
    except InvalidParameter as error:
        raise NotRecovered(f"{error}: {limitation}") from None
    if list(key.lambdas) != lam:
        raise NotRecovered(f"the primes do not give these λ: {limitation}")
    return [key]


def _plaintext_fields(plaintext: reading.Plaintext) -> Result:
    if not isinstance(plaintext, bytes):
        text = spelt_text(plaintext)
        return {"plaintext": strings(plaintext)} | ({"digits_as_text": text} if text else {})
    try:
        return {"plaintext_hex": plaintext.hex(), "plaintext_text": plaintext.decode()}
    except UnicodeDecodeError:
        return {"plaintext_hex": plaintext.hex()}


def _lines(result: Result) -> Iterator[str]:
    for symbol, field in (("λ", "lambdas"), ("d", "gcds"), ("p", "primes")):
        yield from (f"{symbol}_{i} = {value}" for i, value in enumerate(result.get(field) or (), 1))
    for known in result.get("known_primes", ()):
        yield f"p_{known['i']} = {known['prime']}"
        yield "That is the one candidate. Without p_1, it cannot be checked against all of B."
    if result["P"]:
        yield from matrix_lines("P", result["P"])
        for other in result["other_primes"]:
            yield f"The primes are ambiguous: p_{other['i']} = {other['prime']} gives the same B."
        for other in result["other_keys"]:
            yield f"Another key gives the same B, with the primes {', '.join(other['primes'])}:"
            yield from matrix_lines("P", other["P"])
    if "plaintext" in result:
        yield from (f"x = {' '.join(x)}" for x in result["plaintext"])
        if "digits_as_text" in result:
            yield f"As text: {printable(result['digits_as_text'])}"
    elif "plaintext_text" in result:
        yield f"Plaintext: {printable(result['plaintext_text'])}"
    elif "plaintext_hex" in result:
        yield f"Plaintext, in hex (--output writes the bytes): {result['plaintext_hex']}"
