"""The readers end soon, raise only our errors, and lose no block. `tox -e fuzz` runs these."""

import contextlib
from datetime import timedelta

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from spellings import (
    check_refused_or_whole,
    damaged_ciphertexts,
    read_blocks,
    read_key,
    written_blocks,
    written_keys,
)
from support import P1, P2, PRIMES, D, Y

from caoli import CaoLiError, SecretKey

pytestmark = pytest.mark.fuzz

KEY = SecretKey(PRIMES, P1, P2, D)
PIECES = [
    *(bytes([byte]) for byte in b"019,;:.|&=#%-+/\\\"'()[]{}<>*?$ \t\n\rxeEyBdnL_\xa0\xff"),
    *(b"(*", b"*)", b"/*", b"\\begin{", b"\\\\", b"...", b"#N/A", b'{"B":', b'"format":', b"y1 = "),
    *(b"primes=", b"P=", b"mpz(", b"[,1]", b",000", b"0x", b"%d" % Y, b"1" * 700, "⎡".encode()),
]
WORDS = ["0", "1", "2", "-1", "2026", "NaN", f"{Y}", f"{Y + 1}", f"l{Y}"]
WORDS += [",", "--", "#", "=", "Block", "is", "y", "y1", "A:"]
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


@fuzzing(20_000, 2)
@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=5).map(" ".join), max_size=4))
def test_any_words(lines):
    read_both_ways("\n".join(lines))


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
