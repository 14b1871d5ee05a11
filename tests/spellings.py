"""Ways to write a matrix or a list of blocks, for the readers' tests and their fuzzing."""

import json
import textwrap
from decimal import Decimal
from itertools import cycle
from typing import NamedTuple

import numpy
import sympy
from hypothesis import assume
from hypothesis import strategies as st

from caoli import CaoLiError, PublicKey, SecretKey, keygen, strategies
from caoli.files import formats, source
from caoli.files.ciphertext import diagonal
from caoli.files.numbers import Text
from caoli.files.pasted import blocks
from caoli.files.pasted.judge import Judge
from caoli.integers import lists


def table(B, between=",", cell=str, row="{}", rows="\n"):
    return rows.join(row.format(between.join(map(cell, r))) for r in B)


def nested(B, cell=str, opening="[", closing="]"):
    inner = (opening + ", ".join(map(cell, row)) + closing for row in B)
    return opening + ", ".join(inner) + closing


def flat(B, between=", "):
    return table(B, between, rows=between)


def labelled(B, label, first=1):
    return [[label.format(i), *row] for i, row in enumerate(B, first)]


def count(B, label="{}", first=1):
    return [[label.format(i + first) for i in range(len(B))]]


def wrapped(text):
    return "\n".join(textwrap.fill(line, 30, break_long_words=False) for line in text.split("\n"))


BRACKETED = {
    "Python": repr,
    "tuples": lambda B: repr(tuple(map(tuple, B))),
    "gmpy2": lambda B: nested(B, "mpz({})".format),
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
    "Mathematica": lambda B: nested(B, str, "{", "}") + " // MatrixForm",
    "NumPy's scalars": lambda B: nested(B, "np.int64({})".format),
    "JavaScript": lambda B: nested(B, "{}n".format),
    "Java": lambda B: nested(B, 'new BigInteger("{}")'.format, "{", "}") + ";",
    "C": lambda B: nested(B, "{}ULL".format, "{", "}") + ";",
    "Rust": lambda B: nested(B, "{:_}_u128".format, "vec!["),
    "Julia": lambda B: "BigInt[" + table(B, " ", rows="; ") + "]",
    "Julia's literals": lambda B: "[" + table(B, " ", 'big"{}"'.format, rows="; ") + "]",
    "MATLAB": lambda B: "[" + table(B, " ", rows="\n     ") + "];",
    "Maple": lambda B: f"Matrix({len(B)}, {len(B)}, {B})",
    "Maple's angles": lambda B: "<" + table(B, ",", row="<{}>", rows="|") + ">",
    "TeX": lambda B: "\\pmatrix{" + table(B, "&", rows="\\cr ") + "}",
    "Magma": lambda B: f"Matrix(IntegerRing(), {len(B)}, {len(B)}, [ {flat(B)} ]);",
    "R": lambda B: f"matrix(c({flat(B)}), nrow = {len(B)}, byrow = TRUE)",
    "a flat list": lambda B: f"[{flat(B)}]",
    "a filled list": lambda B: textwrap.fill(f"[{flat(B)}]", break_long_words=False),
    "wrapped at spaces": lambda B: wrapped(table(B, " ", row="[{}]", rows="\n\n")),
    "a pair with d": lambda B: f"({B}, 255)",
    "coloured": lambda B: nested(B, "\x1b[1;36m{}\x1b[0m".format),
    "full-width": lambda B: repr(B).translate(str.maketrans("[],", "［］，")),
    "a docstring": lambda B: f'\n"""\n{B}\n"""',
    "our repr": lambda B: repr(PublicKey(B, 1)),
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
    "LaTeX": lambda B: "$\\begin{pmatrix}" + table(B, " & ", rows=" \\\\ ") + "\\end{pmatrix}$",
    "HTML": lambda B: "\n" + table(B, "</td><td>", row="<tr><td>{}</td></tr>"),
    "a full stop": lambda B: (
        "\\[\\begin{bmatrix}" + table(B, "&", rows="\\\\\n") + "\\end{bmatrix}.\\]"
    ),
    "a size first": lambda B: f"\n{len(B)}\n" + table(B, " "),
    "one to a line": lambda B: f"\n{len(B)} {len(B)}\n" + flat(B, "\n"),
    "R, printed": lambda B: "\n" + table(count(B, "[,{}]") + labelled(B, "[{},]"), " "),
    "pandas": lambda B: "\n" + table(count(B, first=0) + labelled(B, "{}", 0), "  "),
    "named rows": lambda B: "\n" + table(labelled(B, "row {}:"), " "),
    "row names": lambda B: "\n" + table(labelled(B, "r{}")),
    "named rows, wrapped": lambda B: "\n" + wrapped(table(labelled(B, "row {}:"), " ")),
    "quoted in a mail": lambda B: "\n" + textwrap.indent(wrapped(table(B, ", ")), "> "),
    "YAML": lambda B: "\n" + table(B, "\n  - ", row="- - {}"),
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
    "(%o1) ",
    "sage: B\n",
    "Public key (mine): ",
    "1) The key (see page 12\n",
    "Cao-Li (1998)\n",
    "2)\tPublic key [3]\n",
]
BELOW = ["", "\n", "\ncpu time = 37 ms, real time = 57 ms.", "\n\nThat is all.\n", "\nd = 1\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "cp1252", "cp850"]
LINE_ENDS = ["\n", "\r\n", "\r"]


def numbered(template, first=1):
    return lambda ys: "\n".join(template.format(i=i, y=y) for i, y in enumerate(ys, first))


SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
NAMES = ["Grid", "North", "South", "East", "West"]
LISTS = {
    "Python": repr,
    "lines": numbered("{y}"),
    "commas": lambda ys: table([ys]),
    "hex": lambda ys: table([ys], " ", hex),
    "trailing commas": numbered("{y},"),
    "named once": lambda ys: "ct = " + ",\n     ".join(map(str, ys)),
    "each named": numbered("y{i} = {y}"),
    "indexed": numbered("y[{i}] = {y};", 0),
    "numbered": numbered("{i}. {y}"),
    "blocks": numbered("Block {i}: {y}"),
    "GP's history": numbered("? encrypt(B, [1, 0])\n%{i} = {y}"),
    "Maxima's history": numbered("(%i{i}) encrypt(B, [1, 0]);\n(%o{i}) {y}"),
    "inline TeX": lambda ys: numbered("$y_{i} = {y}$")(ys).replace("\n", ", "),
    "inline TeX, unnamed": numbered("${y}$"),
    "a notebook": numbered("In [{i}]: f(x)\nOut[{i}]: {y}\n"),
    "pandas": lambda ys: ",y\n" + numbered("{i},{y}", 0)(ys),
    "pandas, unnamed": lambda ys: ",0\n" + numbered("{i},{y}", 0)(ys),
    "R": lambda ys: "[1] " + table([ys], " "),
    "R's CSV": lambda ys: '"","x"\n' + numbered('"{i}",{y}')(ys),
    "YAML": lambda ys: "ciphertext:\n" + numbered("  - {y}")(ys),
    "JSON": lambda ys: json.dumps({"n": 3, "y": ys}, indent=1),
    "NumPy": lambda ys: repr(numpy.array(ys, dtype=object)),
    "Sage": lambda ys: f"vector(ZZ, {ys})",
    "enumerated": lambda ys: repr(list(enumerate(ys))),
    "commented": numbered("{y}   # block {i}"),
    "first words": numbered("y{i} {y}"),
    "coloured": numbered("[\x1b[32m+\x1b[0m] \x1b[1m{y}\x1b[0m"),
    "full-width": lambda ys: "密文：" + table([ys], "；"),
    "a docstring": lambda ys: f'c = 0\nfor i in range(3):\n    print(f(i, 2))\n"""\n{ys}\n"""',
    "bullets": numbered("• {y}"),
    "in brackets": numbered("({i}) {y}"),
    "subscripts": lambda ys: "\n".join(
        f"y{str(i).translate(SUBSCRIPTS)} = {y}" for i, y in enumerate(ys, 1)
    ),
    "sentences": numbered("Now decrypt y{i} = {y}."),
    "a sentence": lambda ys: f"Eve intercepts {' and '.join(table([ys], ', ').rsplit(', ', 1))}.",
    "any names": lambda ys: "\n".join(f"{name}: {y}" for name, y in zip(cycle(NAMES), ys)),
    "messages": numbered("Message {i}: {y}"),
    "TeX's brackets": numbered("\\( y_{{{i}}} = {y} \\)"),
    "align*": lambda ys: (
        "\\begin{align*}\n" + numbered("y_{{{i}}} &= {y} \\\\")(ys) + "\n\\end{align*}"
    ),
    "SymPy's LaTeX": sympy.latex,
    "a table with a header": lambda ys: "block,ciphertext\n" + numbered("{i},{y}")(ys),
    "HTML": lambda ys: "<table>\n" + numbered("<tr><td>{y}</td></tr>")(ys) + "\n</table>",
    "Markdown": lambda ys: "| i | y |\n|---|---|\n" + numbered("| {i} | {y} |")(ys),
}
ABOVE_BLOCKS = [
    "",
    "blocks\n",
    "# 1, 2, 3\n",
    "n = 3\nd = 3\n",
    "Message of 2026-12-20\n\n",
    "y:\n",
    "$3 \\times 3$\n",
    "# Ciphertext of exercise 4, 2024-03-15\n",
    "# blocks for 2026-12-20\n",
    "Ciphertext (3 blocks)\n",
    "Cao-Li (1998)\n",
    "2)\tCiphertext\n",
    "Exercise 4.2 [10 points], due 15 3 2024\n",
]


def as_text(data):
    return Text(source.as_text(data.encode() if isinstance(data, str) else data))


def read_key(data, note=lambda note: None):
    key = formats.parse_key(as_text(data), note)
    return lists(getattr(key, "public_key", key).B)


def read_blocks(data, key, note=lambda note: None, has_key=False):
    reading = blocks.read(as_text(data), Judge(key.decrypt, diagonal(key)), has_key=has_key)
    for said in reading.notes:
        note(said)
    return reading.messages


@st.composite
def saved(draw, text):
    encoding = draw(st.sampled_from(ENCODINGS))
    text = text.replace("\n", draw(st.sampled_from(LINE_ENDS)))
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.encode()


@st.composite
def written_keys(draw):
    """A matrix, and a file that holds it under any mix of decorations."""
    B = lists(draw(strategies.keys(min_n=2, max_n=4, general_diagonals=True)).public_key.B)
    above, form, below = (draw(st.sampled_from(list(each))) for each in (ABOVE, FORMS, BELOW))
    return B, draw(saved(above + FORMS[form](B) + below))


@st.composite
def written_blocks(draw):
    """A key, messages, and a file that holds their blocks under any mix of decorations."""
    key = draw(strategies.keys(min_n=2, max_n=3))
    messages = draw(st.lists(strategies.messages(key), min_size=1, max_size=5))
    above, form, below = (
        draw(st.sampled_from(list(each))) for each in (ABOVE_BLOCKS, LISTS, BELOW)
    )
    text = above + LISTS[form](list(map(key.public_key.encrypt, messages))) + below
    return key, messages, draw(saved(text))


class Damaged(NamedTuple):
    """`numbers` are those that the text now holds in the blocks' places."""

    key: SecretKey
    text: str
    numbers: list


@st.composite
def whole_ciphertexts(draw):
    """Under a key whose blocks are longer than a label or a year."""
    n, bits = draw(st.integers(2, 4)), draw(st.sampled_from([14, 16, 24, 64]))
    key = keygen(n, bits, draw(st.sampled_from([3, 255])), seed=draw(st.integers(0, 20)))
    messages = draw(st.lists(strategies.messages(key), min_size=1, max_size=5))
    above, form, below = (
        draw(st.sampled_from(list(each))) for each in (ABOVE_BLOCKS, LISTS, BELOW)
    )
    ys = list(map(key.public_key.encrypt, messages))
    assume(any(ys))
    return Damaged(key, above + LISTS[form](ys) + below, ys)


@st.composite
def damaged_ciphertexts(draw):
    """With one digit changed, dropped or added, one value rounded, or the file cut."""
    key, text, ys = draw(whole_ciphertexts())
    spell, base = (hex, 16) if hex(max(ys)) in text else (str, 10)
    i = draw(st.sampled_from([i for i, y in enumerate(ys) if y]))
    start = end = 0
    for y in filter(None, ys[: i + 1]):
        start = text.index(spell(y), end)
        end = start + len(spell(y))
    at = draw(st.integers(start + 2 * (base == 16), end - 1))
    match draw(st.sampled_from(["digit", "digit", "rounded", "cut"])):
        case "digit":
            digit = draw(st.sampled_from(["", *"0123456789", text[at] * 2]))
            spoilt = text[start:at] + digit + text[at + 1 : end]
            number = int(spoilt, base)
        case "rounded":
            places = draw(st.integers(1, 14))
            spoilt = f"{Decimal(ys[i]):.{places}E}"
            number = int(Decimal(spoilt))
            spoilt = draw(st.sampled_from([spoilt, spoilt.lower(), spell(number)]))
        case "cut":
            return Damaged(key, text[: at + 1], [*ys[:i], int(text[start : at + 1], base)])
    return Damaged(key, text[:start] + spoilt + text[end:], [*ys[:i], number, *ys[i + 1 :]])


def check_refused_or_whole(damaged):
    key, text, numbers = damaged
    try:
        found = read_blocks(text, key)
    except CaoLiError:
        return
    assert list(map(key.public_key.encrypt, found)) == numbers
