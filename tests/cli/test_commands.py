"""keygen, encrypt, decrypt, attack and demo, and the files between them."""

import errno
import json
import os
import random
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import P1, P2, PRIMES, SAMPLES, B, D, P, Y

from caoli import PublicKey, RecoveredKey, SecretKey, keygen, reference, strategies
from caoli.cli.reading import read_key
from caoli.files import ciphertext, formats
from caoli.files.numbers import Text
from caoli.integers import strings
from caoli.recovery import Factoring

PUBLIC, SECRET = SAMPLES / "public.json", SAMPLES / "secret.json"


def diagonal_key(primes, entries=None):
    n = len(primes)
    identity = [[int(i == j) for j in range(n)] for i in range(n)]
    scaled = [[e * one for one in row] for e, row in zip(entries or [1] * n, identity)]
    return reference.public_key(primes, scaled, identity)


def attack(caoli, B, *arguments):
    return caoli("attack", "-", *arguments, stdin=repr(B).encode())


def test_version_1_files_still_open(caoli):
    assert read_key(str(PUBLIC)) == PublicKey(B, D)
    assert read_key(str(SECRET)) == SecretKey(PRIMES, P1, P2, D)
    assert read_key(str(SAMPLES / "recovered.json")) == RecoveredKey(PRIMES, P, D)
    for key in (SECRET, SAMPLES / "recovered.json"):
        assert caoli("decrypt", key, SAMPLES / "bytes.json").out == "Hi"
        assert caoli("decrypt", key, SAMPLES / "block.json").out == "3 0 2\n"


@given(strategies.keys(max_n=5, general_diagonals=True))
def test_keys_read_back(key):
    for value in (key, key.public_key, RecoveredKey(key.primes, key.P)):
        assert formats.parse_key(Text(b"".join(formats.to_json(value))), print) == value
    assert ciphertext.fingerprint(key) == ciphertext.fingerprint(key.public_key)


@given(st.binary(), st.integers(1, 9), st.integers(1, 2**70))
def test_bytes_survive_as_digits(data, n, d):
    blocks = list(ciphertext.to_blocks(data, n, d))
    assert all(len(x) == n and max(x) <= d for x in blocks)
    assert ciphertext.to_bytes(blocks, n, d, len(data)) == data


@pytest.mark.parametrize(
    "data", [b"", b"\0\0", "žluťoučký".encode(), random.Random(1).randbytes(999)], ids=len
)
@pytest.mark.parametrize(
    "options", [[], ["-n3", "-d1", "--bits=12"], ["--general-diagonals"]], ids=str
)
def test_from_keygen_to_a_stolen_file(caoli, data, options):
    assert caoli("keygen", "--seed=1", *options).status == 0
    assert caoli("encrypt", "public.json", "-o", "c.json", "-", stdin=data).status == 0
    assert caoli("decrypt", "secret.json", "c.json") == (0, data, "")
    stolen = caoli("attack", "public.json", "--ciphertext=c.json", "--save=k.json", "-o", "plain")
    assert stolen.status == 0
    assert Path("plain").read_bytes() == caoli("decrypt", "k.json", "c.json").data == data
    assert {os.stat(name).st_mode & 0o777 for name in ("secret.json", "k.json")} == {0o600}


def test_integers_past_4300_digits(caoli):
    caoli("keygen", "-n", 60, "--bits", 256, "--seed=1")
    assert len(json.loads(Path("public.json").read_text())["B"][0][0]) > 4300
    caoli("encrypt", "public.json", "--text=long", "-o=c.json")
    found = caoli("attack", "public.json", "--ciphertext=c.json", "--json").json
    assert found["primes"] == json.loads(Path("secret.json").read_text())["primes"]
    assert found["plaintext_text"] == "long"


def test_a_single_block(caoli):
    assert caoli("encrypt", PUBLIC, "--block", "3,0,2").json["blocks"] == [str(Y)]
    assert caoli("decrypt", SECRET, "--block", Y).out == "3 0 2\n"
    found = caoli("attack", PUBLIC, "--ciphertext=-", "--json", stdin=b"%d 0" % Y).json
    assert (found["primes"], found["P"]) == (strings(PRIMES), strings(P))
    assert found["plaintext"] == [["3", "0", "2"], ["0", "0", "0"]]


def test_the_papers_method_shows_its_gcds(caoli):
    found = attack(caoli, diagonal_key([3, 11, 19]), "--method=paper", "--json").json
    assert (found["gcds"], found["primes"]) == (["3", "11", "38"], ["3", "11", "19"])
    general = diagonal_key([103, 107, 127], [1, 2, 3])
    assert attack(caoli, general, "--method=paper").status == 1
    assert attack(caoli, general).status == 0


def test_ambiguous_primes_are_said_to_be(caoli):
    B = diagonal_key([3, 743, 587, 619, 691, 947, 919, 152977625247519160087])
    assert "ambiguous: p_1 = 3 gives the same B" in attack(caoli, B).out


def test_the_ledgers_own_witness_is_broken(caoli):
    found = attack(caoli, [[155, 0], [0, 748]], "--json").json
    assert (found["primes"], found["P"]) == (["11", "31"], [["1", "0"], ["0", "2"]])
    assert found["other_keys"] == []


def test_a_second_key_is_reported(caoli):
    B = [[14272, 0], [0, 1562]]
    assert attack(caoli, B).out.endswith(
        "Another key gives the same B, with the primes 11, 223:\nP = [4  0]\n    [0  1]\n"
    )
    found = attack(caoli, B, "--json", "--ciphertext", 14272 * 5**2 + 1562).json
    assert (found["primes"], found["plaintext"]) == (["71", "223"], [["5", "1"]])
    assert found["other_keys"] == [{"primes": ["11", "223"], "P": [["4", "0"], ["0", "1"]]}]


def test_one_of_two_primes_is_given(caoli, monkeypatch):
    monkeypatch.setattr("caoli.recovery.Factoring", partial(Factoring, budget=0))
    key = keygen(2, 512, 1, seed=1, general_diagonals=True)
    B, p_2 = list(map(list, key.public_key.B)), str(key.primes[1])
    text, data = attack(caoli, B), attack(caoli, B, "--json")
    assert text.status == data.status == 1
    assert text.out.startswith(f"p_2 = {p_2}\n")
    assert "cannot be checked against all of B" in text.out
    assert (data.json["primes"], data.json["known_primes"]) == (None, [{"i": 2, "prime": p_2}])


@pytest.mark.parametrize(
    ("n", "method"), [(1, "quadratic"), (1, "paper"), (2, "paper"), (2, "quadratic")]
)
def test_the_plaintext_where_the_key_cannot_be_had(caoli, monkeypatch, n, method):
    monkeypatch.setattr("caoli.recovery.Factoring", partial(Factoring, budget=50))
    caoli("keygen", "-n", n, "--bits=256", "--general-diagonals", "--seed=1")
    caoli("encrypt", "public.json", "--text", "a\x1b[2Jb", "-o=c.json")
    result = caoli("attack", "public.json", "--ciphertext=c.json", "--save=k", "--method", method)
    assert result.status == 1
    assert result.out.endswith("Plaintext: a\\x1b[2Jb\n")
    assert "the key was not recovered" in result.err
    assert not Path("k").exists()


def test_a_matrix_that_only_looks_like_a_key(caoli):
    forged = [list(row) for row in keygen(6, 32, 1, seed=1).public_key.B]
    forged[0][1] = forged[1][0] = forged[0][1] + forged[-1][-1]
    result = attack(caoli, forged, "--json")
    assert (result.status, result.json["primes"]) == (1, None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["decrypt", "secret.json", SAMPLES / "bytes.json"], "for a different key"),
        (["decrypt", SECRET, "--block", Y + 1], "block 1: no message encrypts to"),
        (["decrypt", SECRET, "short.json"], "2 blocks do not hold the 2 bytes"),
        (["decrypt", PUBLIC, "--block", Y], "it is a public key"),
        (["decrypt", SECRET, SECRET], "it is a key, not a ciphertext"),
        (["decrypt", "-", "-"], "only one of the files"),
        (["encrypt", PUBLIC, "--block", "4,0,0"], "past d = 3"),
        (["encrypt", PUBLIC], "exactly one of FILE, --text and --block"),
        (["encrypt", PUBLIC, "absent"], "absent: cannot be read"),
        (["encrypt", "public.json", "--text=a", "-o=public.json", "--force"], "named twice"),
        (["attack", SECRET], "a secret key already"),
        (["attack", PUBLIC, "--save=secret.json"], "exists already"),
        (["attack", "."], "cannot be read"),
        (["keygen"], "exists already"),
        (["keygen", "--public=new.json"], "secret.json: it exists already"),
        (["keygen", "--force", "--bits=4"], "too few 4-bit primes"),
        (["keygen", "--force", "-n9999"], "the limit of n = 512"),
        (["keygen", "--force", "-n2", "--bits=40000"], "the limit of 32,768 bits"),
        (["keygen", "--force", "-n20", "--bits=30000"], "the limit of 100,000"),
        (["keygen", "--force", "-n500", "--bits=500"], "the limit of 1 GiB"),
        (["vectors", "-o", ""], "it is empty"),
        (["starter", "gp", "-o", "new/"], "names a folder"),
        (["attack", PUBLIC, "--save", ""], "it is empty"),
        (["verify", "--json", ""], "it is empty"),
        (["keygen", "--public=a", "--secret=./a"], "named twice"),
        (["simulate", "--plot=a.doc"], "must end in"),
    ],
)
def test_errors_name_their_cause_and_change_nothing(caoli, arguments, cause):
    caoli("keygen", "-n3", "--seed=1")
    short = json.loads((SAMPLES / "bytes.json").read_text())
    Path("short.json").write_text(json.dumps({**short, "blocks": short["blocks"][:2]}))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = caoli(*arguments)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_full_disk_leaves_the_old_keys_whole(caoli, monkeypatch):
    caoli("keygen")
    before, writes = {path: path.read_bytes() for path in Path().iterdir()}, []

    def fsync(descriptor):
        writes.append(descriptor)
        if len(writes) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert "No space left" in caoli("keygen", "--force").err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    assert caoli("keygen", "--force").status == 0
    assert Path("secret.json").read_bytes() != before[Path("secret.json")]


def test_the_demo_and_the_warning(caoli):
    board = caoli("demo").out
    assert "Stage 1: b_1 ← b_1 − 17·b_3 − 6·b_2" in board
    assert "d_3 = gcd(277443131, 261509027, 552609813) = 1039" in board
    assert "must protect nothing" in caoli("--help").out


def test_of_two_keys_the_one_that_allows_the_larger_d_is_saved(caoli):
    result = caoli("attack", "-", "--json", "--save=key.json", stdin=b"[[14272,0],[0,14058]]")
    assert result.json["primes"] == ["71", "223"]
    assert caoli("decrypt", "key.json", "--block=142506").out == "3 1\n"
