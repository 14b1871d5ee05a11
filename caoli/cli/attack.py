"""`caoli attack`."""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .. import attack, recovery
from ..display import say
from ..errors import FileError, InvalidParameter, NotRecovered
from ..files import formats
from ..files.ciphertext import Ciphertext
from ..files.numbers import Text
from ..files.output import Output, require_distinct, write_all
from ..integers import brief, lists
from ..keys import PublicKey, RecoveredKey
from . import reading
from .attack_result import AttackResult
from .common import declare_force, progress
from .damage import refuse_if_damaged

PAPERS_LIMIT = "the paper's method needs a key with unit diagonals and n ≥ 2"


class Intercept(NamedTuple):
    """The ciphertext that was given."""

    name: str  # For messages.
    ciphertext: Ciphertext | Text
    has_key: bool  # It is in the key's own file.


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
    public, intercept = _read(options.key, options.ciphertext)

    found = AttackResult()
    try:
        _find_key(public, options.method, found)
    except NotRecovered as error:
        found.problems.append(f"the key was not recovered: {error}")
    plaintext = None
    if intercept:
        try:
            plaintext = _decrypt(intercept, public, found)
        except NotRecovered as error:
            found.problems.append(f"Nor was the plaintext: {error}")

    files: dict[Output, Iterable[bytes]] = {}
    if save and found.key:
        files[save] = formats.to_json(found.key)
    if output and plaintext is not None:
        files[output] = reading.plaintext_pieces(plaintext)
    else:
        found.plaintext = plaintext
    write_all(files)

    if options.json:
        print(json.dumps(found.as_json()))
    else:
        for line in found.as_lines():
            print(line)
    if found.problems and plaintext is not None:
        raise NotRecovered(". ".join([*found.problems, "The plaintext was."]))
    if found.problems:
        raise NotRecovered(". ".join(found.problems))
    return 0


def _read(path: str, source: str | None) -> tuple[PublicKey, Intercept | None]:
    """One file may hold both the key and the ciphertext. It may be a pipe, so it is read once."""
    text = reading.read_text(path)
    is_one_file = source is not None and _is_same_file(path, source)
    public = reading.read_key(path, text, has_blocks=is_one_file)
    if not isinstance(public, PublicKey):
        raise FileError(f"{path}: it is a secret key already")
    with progress("Checking the key"), formats.about(path):
        refuse_if_damaged(public)
    if source is None:
        return public, None
    if reading.is_numbers(source):
        return public, Intercept("--ciphertext", Text(os.fsencode(source)), has_key=False)
    ciphertext = reading.read_ciphertext(source, text if is_one_file else None)
    return public, Intercept(source, ciphertext, has_key=is_one_file)


def _is_same_file(path: str, other: str) -> bool:
    if path == other:
        return True
    with suppress(OSError):
        return "-" not in (path, other) and os.path.samefile(path, other)
    return False


def _find_key(public: PublicKey, method: str, found: AttackResult) -> None:
    """The search leaves d out, since a wrong d is no reason to withhold a key."""
    without_d = replace(public, d=None)
    if method == "paper":
        keys = [_by_the_paper(without_d, found)]
    else:
        keys = _by_our_method(without_d, found)
    found.key = _first_that_allows(public.d, keys)
    found.other_keys = [other for other in keys if other.P != found.key.P]


def _first_that_allows(d: int | None, keys: list[RecoveredKey]) -> RecoveredKey:
    if d is not None:
        for key in keys:
            with suppress(InvalidParameter):
                return replace(key, d=d)
        say(f"passed over d = {brief(d)}, which is too large for this key")
    return keys[0]


def _by_our_method(public: PublicKey, found: AttackResult) -> list[RecoveredKey]:
    """A key with unit diagonals leads, since it is the paper's. Or else the roomiest does."""
    with progress("Recovering") as update:
        factoring = recovery.Factoring(progress=update)
        try:
            keys = list(recovery.all_keys(public, factoring))
        except NotRecovered:
            found.second_prime = recovery.second_prime(public.B, factoring)
            raise
    has_unit_diagonals = all(row[i] == 1 for i, row in enumerate(keys[0].P))
    return keys if has_unit_diagonals else sorted(keys, key=recovery.largest_d, reverse=True)


def _by_the_paper(public: PublicKey, found: AttackResult) -> RecoveredKey:
    """Elimination is exact, so finding λ again from the primes checks the key against all of B."""
    with progress("Algorithm A") as update:
        for done, rows in enumerate(attack.step_1(attack.rationals(public.B)), 1):
            i = public.n - done
            if any((entry / rows[i][i]).denominator != 1 for entry in rows[i]):
                raise NotRecovered(f"row {i + 1} of P is fractional: {PAPERS_LIMIT}")
            update(done, public.n)
        lambdas, P = lists(attack.step_2(rows))
        gcds = attack.gcds(lambdas)
    if min(gcds) < 1:
        raise NotRecovered(PAPERS_LIMIT)
    found.lambdas = lambdas
    found.gcds = gcds
    try:
        with progress("Testing the primes"):
            key = RecoveredKey(recovery.primes_from_gcds(gcds), P)
    except InvalidParameter as error:
        raise NotRecovered(f"{error}: {PAPERS_LIMIT}") from None
    if list(key.lambdas) != lambdas:
        raise NotRecovered(f"the primes do not give these λ: {PAPERS_LIMIT}")
    return key


def _decrypt(intercept: Intercept, public: PublicKey, found: AttackResult) -> reading.Plaintext:
    # Where d is not known, one of two keys may leave no room for digits that the other allows.
    if found.key and (found.key.d or not found.other_keys):
        decrypt = found.key.decrypt
    else:
        decrypt = partial(recovery.decrypt_without_key, public)
    name, ciphertext, has_key = intercept
    return reading.open_ciphertext(name, ciphertext, public, decrypt, has_key=has_key)
