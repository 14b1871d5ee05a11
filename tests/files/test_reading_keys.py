"""Bare matrices, as people save them and as they damage them."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spellings import ABOVE, BELOW, FORMS, as_text, count, flat, labelled, table, written_keys
from spellings import read_key as read
from support import P1, P2, PRIMES, B, D, P, Y

from caoli import CaoLiError, RecoveredKey, SecretKey, keygen
from caoli.files import formats, source


def mathematica_wrapped(B):
    broken = table(B, ", ", lambda b: f"{str(b)[:1]}\\\n>    {str(b)[1:]}", "{{{}}}", ",\n>   ")
    return "Out[3]= {" + broken + "}"


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_form_under_every_heading(form):
    for above in ABOVE:
        for below in BELOW:
            assert read(above + FORMS[form](B) + below) == B, (above, below)
    assert read(FORMS[form]([[7, 0], [0, 15]])) == [[7, 0], [0, 15]]


@pytest.mark.slow
@settings(max_examples=200)
@given(written_keys())
def test_any_key_under_any_decorations_reads_back(written):
    B, data = written
    assert read(data) == B


@settings(max_examples=200)
@given(st.sampled_from(list(FORMS)), st.integers(0, 200), st.integers(0, 9), st.binary(max_size=6))
def test_damage_gives_our_error_or_the_same_shape(form, at, cut, junk):
    data = FORMS[form](B).encode()
    with contextlib.suppress(CaoLiError):
        assert len(read(data[:at] + junk + data[at + cut :])) == 3


@pytest.mark.parametrize("form", ["Python", "commas", "aligned", "PARI/GP"])
def test_wrapped_lines_are_joined_rightly_or_named(form):
    text = FORMS[form](B)
    for width in range(14, len(text)):
        lines = [
            line[at : at + width] for line in text.splitlines() for at in range(0, len(line), width)
        ]
        try:
            found = read("\n".join(lines))
        except CaoLiError as error:
            found = str(error)
        # Lines that are all of one length give no sign.
        assert found == B or "look wrapped" in found or len(set(map(len, lines))) == 1, width
        assert found == B or "\n" in text


def test_long_numbers_that_differ_only_inside_are_told_apart():
    a, b, c = (10**900 + k * 10**450 for k in (1, 2, 3))
    assert (
        read(table([[a, b], [b, c]]))
        == read(json.dumps({"B": [[a, b], [b, c]]}))
        == [[a, b], [b, c]]
    )
    with pytest.raises(CaoLiError, match="not symmetric"):
        read(table([[a, b], [c, a]]))


@pytest.mark.parametrize("text", ["1", "[[1]]", "n: 3\n%1 = 1", "B = 1\ny = 4", "(see page 12)\n1"])
def test_a_key_with_one_prime(text):
    assert read(text) == [[1]]


def test_our_own_reprs_are_read():
    secret = SecretKey(PRIMES, P1, P2, D)
    for key in (secret, secret.public_key, RecoveredKey(PRIMES, P, D)):
        assert formats.parse_key(as_text(repr(key)), print) == key
    lines = [repr(secret)[at : at + 20] for at in range(0, len(repr(secret)), 20)]
    assert formats.parse_key(as_text("\n".join(lines)), print) == secret


def test_numbers_outside_the_matrix_are_reported(caoli):
    result = caoli("attack", "-", stdin=f"{B}\n\n{Y}\n".encode())
    assert (result.status, result.err) == (
        0,
        f"caoli: standard input: line 3: passed over '{Y}'\n",
    )
    result = caoli("attack", "-", stdin=f"d = 255\n{B}".encode())
    assert (result.status, result.err) == (
        0,
        "caoli: passed over d = 255, which is too large for this key\n",
    )


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_no_cut_off_file_gives_a_wrong_key(form, caoli):
    data = FORMS[form](B).encode()
    for end in range(len(data) - 20, len(data)):
        result = caoli("attack", "-", stdin=data[:end])
        assert result.status == 2 or "p_3 = 1039" in result.out


@pytest.mark.parametrize(
    "text",
    [
        mathematica_wrapped(B),
        ",0,1,2\n" + table([[i, *row] for i, row in enumerate(B)]),
        '"","V1","V2","V3"\n' + table([[f'"{i}"', *row] for i, row in enumerate(B, 1)]),
        "1\t2\t3\n" + table(B, "\t"),
        "|a|b|c|\n|-|-|-|\n" + table(B, " | ", row="| {} |"),
        table(B, ",", '"{:,}"'.format),
        table(B, ";", lambda b: f"{b:,}".replace(",", "\u00a0")),
        table(B, ",", "{}.0".format),
        table(B, ",", '="{}"'.format),
        table(B).replace("169396004349", "1.69396004349E+11"),
        json.dumps({"B": B, "note": "é"}),
        json.dumps({"key": {"matrix": B}, "y": [Y, 5, 5, Y]}),
        json.dumps({"B": [b for row in B for b in row]}),
        table([["B", 1, 2, 3], *labelled(B, "{}")]),
        table(B, " ", "{:.18e}".format),
        table(B, "\t", "{:,}".format),
        table(B, ";", "{},00".format),
        "3×3 Matrix{BigInt}:\n" + table(B, " "),
        f"long B[3][3] = {FORMS['C'](B)}",
        f"3 {flat(B, ' ')}",
        f"[{flat(B)}, 5]",
        f"n = 3\n# B = {B}",
        table(B, "，").encode("gbk"),
        f"{table(B, ' ', row='[{}]')}\n[{Y}, 0, {Y}]",
        f"{table(B)}\n{Y}\n{Y}",
        f"top: {B[0]}, then the middle: {B[1]}, and last of all: {B[2]}",
        f"{B}\nB again = {B}",
        f"# [[1, 0], [0, 1]]\n{B}",
        "\n".join(f"b{i}{j} = {B[i][j]}" for i in range(3) for j in range(3)),
        "\\[\\left[\\begin{array}{rrr}\n"
        + table(B, " & ", row="{} \\\\[2pt]")
        + "\n\\end{array}\\right]\\]",
        f"Columns 1 through 2\n\n{table([r[:2] for r in B], ' ')}\n\n"
        f"Column 3\n\n{table([r[2:] for r in B])}",
        table(
            count(B[:2], "[,{}]")
            + labelled([r[:2] for r in B], "[{},]")
            + [["[,3]"]]
            + labelled([r[2:] for r in B], "[{},]"),
            " ",
        ),
        "```json\n" + json.dumps({"B": B}) + "\n```\n",
    ],
)
def test_rarer_forms(text):
    assert read(text) == B


CSV = table(B)
JSON = '{"format": "caoli-public-key", "version": 1, '
LONG = keygen(3, 64, 1, seed=1).public_key.B


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("169396004349", "1.69E+11"), "line 1, entry 1: '1.69E+11' is in scientific"),
        (table(B, ";").replace("35628537123", "3,56E+10"), "line 2, entry 2: '3,56E+10' is in sci"),
        (repr(B).replace("552609814", "5.5e8"), "a spreadsheet has rounded it"),
        (
            table(LONG, ",", lambda b: str(b)[:15].ljust(len(str(b)), "0")),
            "spreadsheet has rounded",
        ),
        (CSV.replace("35628537123", "35628537123.5"), "line 2, entry 2: '35628537123.5' has a dec"),
        (
            CSV.replace(",35628537123", ""),
            "line 2: the matrix is ragged: row 2 has 2 entries, not 3",
        ),
        (CSV.replace(",35628537123", ","), "line 2, entry 2: '' is empty"),
        (CSV.replace("169396004349", "NaN"), "line 1, entry 1: 'NaN' is not an integer"),
        (CSV.replace("169396004349", "#VALUE!"), "line 1, entry 1: '#VALUE!' is not an integer"),
        (CSV.replace("552609814", "-5"), "line 3, entry 3: '-5' is negative"),
        (CSV.replace("552609814", "..."), "left out"),
        (CSV[:-3], "row 3, column 3: 552609 is too small"),
        (CSV[:-12], "line 3: the matrix is cut off"),
        (table(B[:2]), "cut off, or a row is damaged: lines 1 to 2 hold 2 rows of 3"),
        (table([row[:2] for row in B]), "not square"),
        (CSV.replace("\n9394366838", "\n9394366839"), "not symmetric: row 3, column 1"),
        (repr(B)[:-1], "cut off: a closing ']' is missing"),
        (repr(B) + "]", "closes no bracket"),
        ("[[1, 0], [0, 2**3]]", "'2**3' is not an integer"),
        ("[[1, 0], [0, open('made', 'w')]]", "'made' is not an integer"),
        (f"B = {B}\nC = [[7, 0], [0, 15]]", "ambiguous: two different symmetric matrices"),
        (f"{CSV}\n\n7,0\n0,15", "ambiguous"),
        (f"I = [[1, 0], [0, 1]]\n{repr(B).replace('[767', '[768')}", "not symmetric"),
        ("5,0,0,7\n0,3,0,0\n0,0,3,0\n8,0,0,9", "not symmetric"),
        (table(LONG, " ", "{:.18e}".format), "scientific"),
        ("r1,87953,(5736\nr2,5736,717", "make no symmetric square"),
        ("", "it is empty"),
        ("[]", "the matrix is empty"),
        ("just words", "no row of numbers"),
        (b"PK\x03\x04", "workbook"),
        (CSV.encode("utf-16")[:-1], "utf-16 is damaged or cut off"),
        ("[" * 100_000, "limit of 8"),
        ("1 " * 600, "limit of n = 512"),
        ("1\n" * 600, "limit of n = 512"),
        ("1" * 100_001, "limit of 100,000 digits"),
        (JSON + '"B": [["1"]', "line 1, column 57: the JSON is damaged or cut off"),
        (JSON + '"B": ' + "[" * 100_000, "nests deeper"),
        (JSON + '"B": [[1e3]]}', "\"B\", row 1, entry 1: '1e3' is in scientific"),
        (JSON + '"B": [[true]]}', "must be an integer"),
        (JSON + '"B": [["1"]], "B": [["4"]]}', "given twice"),
        (JSON + '"d": "1"}', '"B" is missing'),
        (JSON.replace("1", "2") + '"B": [["1"]]}', "format version is '2'"),
        ('{"format": "other"}', '"format" must be one of'),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_damage_is_named_and_placed(caoli, text, message):
    result = caoli("attack", "-", stdin=text.encode() if isinstance(text, str) else text)
    assert (result.status, result.out) == (2, "")
    assert result.err.startswith("caoli: standard input: ")
    assert message in result.err
    assert not Path("made").exists()
    encrypting = caoli(
        "encrypt", "-", "--block=1,1,1", stdin=text.encode() if isinstance(text, str) else text
    )
    assert encrypting == result


def test_a_file_past_the_limit_is_refused_unread(caoli):
    with open("sparse", "wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    assert "limit of 1 GiB" in caoli("attack", "sparse").err


@pytest.mark.slow
def test_the_limit_on_n_holds_for_a_bare_key():
    identity = [[int(i == j) for j in range(source.MAX_N + 1)] for i in range(source.MAX_N + 1)]
    with pytest.raises(CaoLiError, match="larger than the limit of n = 512"):
        read(table(identity))


@pytest.mark.parametrize("per_line", range(1, 10))
def test_lines_of_a_flat_key_that_form_a_square_are_no_key_of_their_own(per_line):
    ones = [[1, 0, 0], [1, 1, 0], [1, 1, 1]]
    key = RecoveredKey(keygen(3, 24, 1, seed=1).primes, ones, None).public_key
    entries = [str(entry) for row in key.B for entry in row]
    lines = (", ".join(entries[i : i + per_line]) for i in range(0, 9, per_line))
    assert read("[" + ",\n".join(lines) + "]") == list(map(list, key.B))


def test_a_wrapped_key_needs_no_factoring_to_be_read():
    text = b"[[1106872201\n46647203932,\n 0], [0, 475\n412498610321\n126361703252\n038]]"
    assert read(text) == [[110687220146647203932, 0], [0, 475412498610321126361703252038]]
    bare = b"110687220146\n647203932,0\n0,4754124986\n103211263617\n03252038"
    assert read(bare) == read(text)


def test_a_number_below_a_wrapped_key_is_not_joined_to_its_last_entry():
    key = keygen(2, 64, 255, seed=1).public_key
    first, last = (",".join(map(str, row)) for row in key.B)
    width = next(width for width in range(12, len(last) + 1) if len(last) % width == 0)
    lines = [row[at : at + width] for row in (first, last) for at in range(0, len(row), width)]
    assert read("\n".join(lines)) == list(map(list, key.B))
    with pytest.raises(CaoLiError, match="look wrapped"):
        read("\n".join([*lines, "255"]))
