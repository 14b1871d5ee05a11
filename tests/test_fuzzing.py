"""The readers end soon, lose nothing, and read what a release read. `tox -e fuzz` runs these."""

import contextlib
import json
import os
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st
from spellings import (
    check_refused_or_whole,
    damaged_ciphertexts,
    read_blocks,
    read_key,
    whole_ciphertexts,
    written_blocks,
    written_keys,
)
from support import P1, P2, PRIMES, D, Y
from timing import RELEASES, release

from caoli import CaoLiError, SecretKey
from caoli.files import formats
from caoli.files.ciphertext import diagonal
from caoli.integers import decimal

pytestmark = pytest.mark.fuzz

KEY = SecretKey(PRIMES, P1, P2, D)
PIECES = [
    *(bytes([byte]) for byte in b"019,;:.|&=#%-+/\\\"'()[]{}<>*?$ \t\n\rxeEyBdnL_\xa0\xff"),
    *(b"(*", b"*)", b"/*", b"\\begin{", b"\\\\", b"...", b"#N/A", b'{"B":', b'"format":', b"y1 = "),
    *(b"primes=", b"P=", b"mpz(", b"[,1]", b",000", b"0x", b"%d" % Y, b"1" * 700, "⎡".encode()),
]
pieces = st.lists(st.sampled_from(PIECES), max_size=12).map(b"".join)


def fuzzing(examples, seconds=None):
    return settings(
        max_examples=examples,
        deadline=seconds and timedelta(seconds=seconds),
        derandomize=False,
        suppress_health_check=[HealthCheck.too_slow],
    )


def read_both_ways(data, key=KEY):
    with contextlib.suppress(CaoLiError):
        assert all(type(entry) is int for row in read_key(data) for entry in row)
    with contextlib.suppress(CaoLiError):
        assert all(len(x) == key.n for x in read_blocks(data, key))


@fuzzing(20_000, 2)
@given(st.lists(pieces).map(b"".join) | st.binary())
def test_any_bytes(data):
    read_both_ways(data)


@fuzzing(10_000, 10)
@given(written_keys() | written_blocks(), st.integers(0, 400), st.integers(0, 9), pieces)
def test_damaged_files(written, at, cut, junk):
    first, *_, data = written
    at %= len(data)
    read_both_ways(
        data[:at] + junk + data[at + cut :], first if isinstance(first, SecretKey) else KEY
    )


@fuzzing(300, 5)
@given(pieces, pieces.filter(len), pieces)
@example(b"", b"n,:,000", b",000")
@example(b"[", b"\nx_a ", b" %d]" % Y)
@example(b"%d" % Y, b",", b"")
def test_time_stays_in_step_with_size(head, repeated, tail):
    """At 50 KB, anything quadratic passes the deadline."""
    read_both_ways(head + repeated * (50_000 // len(repeated)) + tail)


@fuzzing(30_000, 10)
@given(damaged_ciphertexts())
def test_damage_is_refused_or_read_whole(damaged):
    check_refused_or_whole(damaged)


SERVER = """
import contextlib, io, json, sys
from caoli.cli import main
for line in sys.stdin:
    with contextlib.redirect_stderr(io.StringIO()):
        print(main(json.loads(line)), flush=True)
"""


@pytest.fixture(scope="module", params=RELEASES)
def released(request):
    """Runs a command of that release, and gives what it wrote, or None."""
    environment = {**os.environ, "PYTHONPATH": release(request.param)}
    command, pipe = [sys.executable, "-P", "-c", SERVER], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as server:

        def run(command, files, *options):
            paths = [Path(f"file{i}").resolve() for i in range(len(files) + 1)]
            for path, data in zip(paths, files):
                path.write_bytes(data)
            arguments = [command, *paths[:-1], *options, "--force", "-o", paths[-1]]
            print(json.dumps(list(map(str, arguments))), file=server.stdin, flush=True)
            return paths[-1].read_text() if server.stdout.readline() == "0\n" else None

        yield run


def as_written(whole):
    return whole.key, list(map(whole.key.decrypt, whole.numbers)), whole.text.encode()


@st.composite
def respelt(draw, data):
    """As it is, or wrapped."""
    width = draw(st.integers(12, 80))
    lines = (line[i : i + width] for line in data.split(b"\n") for i in range(0, len(line), width))
    return draw(st.sampled_from([data, data, b"\n".join(lines)]))


@fuzzing(6000)  # A deadline would time the release.
@given(written_keys(), st.data())
def test_a_key_that_a_release_read_is_read(released, written, data):
    B, text = written
    text, ones = data.draw(respelt(text)), ",".join("1" * len(B))
    ciphertext = released("encrypt", [text], "--block", ones)
    if ciphertext and json.loads(ciphertext)["blocks"] == [decimal(sum(map(sum, B)))]:
        assert read_key(text) == B


@fuzzing(6000)
@given(written_blocks() | whole_ciphertexts().map(as_written), st.data())
def test_blocks_that_a_release_read_are_read(released, written, data):
    key, messages, text = written
    is_titled_with_a_number = re.match(rb"[^\n]*\d[^\n]*\n", text)
    text = data.draw(respelt(text))
    plaintext = released("decrypt", [b"".join(formats.to_json(key)), text])
    if plaintext != "".join(" ".join(map(decimal, x)) + "\n" for x in messages):
        return
    # A release guessed where we refuse: at a title's date that the key accepts, or a stray 0.
    assume(min(diagonal(key)) > 2026 or not re.search(rb"\d", text.partition(b"\n")[0]))
    try:
        assert read_blocks(text, key) == messages
    except CaoLiError as error:
        assume("may or may not be a block" not in str(error))
        # Or in wrapped text, at what may be a cut block: the end of a comment, or a final d.
        assume(not (re.search(rb"#|d = \d+\Z", text) and "look wrapped" in str(error)))
        # Or at a title's short number, which the wrapping has left alone on its line.
        assume(not (is_titled_with_a_number and re.search(r"encrypts to \d{1,4} ", str(error))))
        raise
