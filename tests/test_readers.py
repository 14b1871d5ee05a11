"""Bare matrices and lists, as people save them and as they damage them."""

import contextlib
import json
from pathlib import Path

import numpy
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import B, Y

from caoli import CaoLiError, PublicKey, keygen, strategies
from caoli.files import formats, source
from caoli.integers import lists


def table(B, between=",", cell=str, row="{}", rows="\n"):
    return rows.join(row.format(between.join(map(cell, r))) for r in B)


def read(data):
    data = data.encode() if isinstance(data, str) else data
    return lists(formats.parse_key(source.as_text(data)).B)


def mathematica_wrapped(B):
    broken = table(B, ", ", lambda b: f"{str(b)[:1]}\\\n>    {str(b)[1:]}", "{{{}}}", ",\n>   ")
    return "Out[3]= {" + broken + "}"


BRACKETED = {
    "Python": repr,
    "tuples": lambda B: repr(tuple(map(tuple, B))),
    "gmpy2": lambda B: "[" + table(B, ", ", "mpz({})".format, "[{}]", ", ") + "]",
    "JSON strings": lambda B: json.dumps([list(map(str, row)) for row in B], indent=2),
    "NumPy": lambda B: repr(numpy.array(B, dtype=object)),
    "NumPy, printed": lambda B: str(numpy.array(B, dtype=object)),
    "SymPy": lambda B: str(sympy.Matrix(B)),
    "SymPy's repr": lambda B: repr(sympy.Matrix(B)),
    "SymPy, pretty": lambda B: sympy.pretty(sympy.Matrix(B), use_unicode=True, wrap_line=False),
    "Sage": lambda B: table(B, " ", "{:>14}".format, "[{}]"),
    "Sage's input": lambda B: f"matrix(ZZ, {B})",
    "PARI/GP": lambda B: "[" + table(B, ", ", rows="; ") + "];",
    "PARI/GP, printed": lambda B: "\n" + table(B, " ", row="[{}]", rows="\n\n"),
    "Mathematica": lambda B: repr(B).replace("[", "{").replace("]", "}") + " // MatrixForm",
}
TABLES = {
    "commas": table,
    "semicolons": lambda B: table(B, "; "),
    "tabs": lambda B: table(B, "\t"),
    "aligned": lambda B: table(B, " ", "{:>14}".format),
    "quoted": lambda B: table(B, ",", '"{}"'.format),
    "quoted and aligned": lambda B: table(B, "  ", '"{}"'.format),
    "hex": lambda B: table(B, " ", hex),
    "padded": lambda B: table(B, row="{},,") + "\n,,,,",
    "commented": lambda B: table(B, row="{} # a row", rows="\n\n"),
}
FORMS = BRACKETED | TABLES
ABOVE = [
    "",
    "Clé publique de 2026\n\n",
    "# 1, 2, 3\n",
    "c1,c2,c3\n",
    "3x3 matrix\n",
    "2026-12-20\n",
    "n = 3\nd = 255\n",
    "[Public key]\n=====\n",
    "(* 1 2\n3 4 *)\n",
    "B = ",
    "B :=\n",
    "%1 = ",
    "sage: B\n",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
keys = strategies.keys(max_n=4, general_diagonals=True).map(lambda key: lists(key.public_key.B))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_under_every_heading(form):
    for above in ABOVE:
        assert read(above + FORMS[form](B)) == B, above


@settings(max_examples=200)
@given(keys, *map(st.sampled_from, [list(FORMS), ABOVE, ENCODINGS, ["\n", "\r\n", "\r"]]))
def test_any_key_in_any_form_reads_back(B, form, above, encoding, line_end):
    text = (above + FORMS[form](B)).replace("\n", line_end)
    assert read(text.encode("utf-8" if "⎡" in text else encoding)) == B


@settings(max_examples=200)
@given(st.sampled_from(list(FORMS)), st.integers(0, 200), st.integers(0, 9), st.binary(max_size=6))
def test_damage_gives_our_error_or_a_valid_matrix(form, at, cut, junk):
    data = FORMS[form](B).encode()
    with contextlib.suppress(CaoLiError):
        key = formats.parse_key(source.as_text(data[:at] + junk + data[at + cut :]))
        assert key == PublicKey(key.B)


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
        (table([*B, B[0]]), "not square"),
        (CSV.replace("\n9394366838", "\n9394366839"), "not symmetric: row 3, column 1"),
        (repr(B)[:-1], "cut off: a closing ']' is missing"),
        (repr(B) + "]", "closes no bracket"),
        ("[[1, 0], [0, 2**3]]", "'2**3' is not an integer"),
        ("[[1, 0], [0, open('made', 'w')]]", "'open' is not an integer"),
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
        (JSON + '"B": ' + "[" * 100_000, "nests too deeply"),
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


def test_a_file_past_the_limit_is_refused_unread(caoli):
    with open("sparse", "wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    assert "limit of 1 GiB" in caoli("attack", "sparse").err


@given(st.lists(st.integers(0, 10**30), min_size=1), st.sampled_from(["", "y = ", "blocks\n"]))
def test_a_ciphertext_may_be_a_bare_list(blocks, above):
    for text in (repr(blocks), table([blocks]), table([blocks], "\n"), table([blocks], " ", hex)):
        assert formats.parse_ciphertext((above + text).encode()).blocks == blocks


@pytest.mark.parametrize("first", [f"about {Y}", f"l{Y}", "NaN", "n/a", "#DIV/0!"])
def test_a_damaged_first_block_is_not_taken_for_a_title(first):
    with pytest.raises(CaoLiError, match="line 2, entry 1"):
        formats.parse_ciphertext(f"y\n{first}\n{Y}\n".encode())
