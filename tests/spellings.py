"""Ways to write a matrix or a list of blocks, for the readers' tests and their fuzzing."""

import json
import textwrap

import numpy
import sympy
from hypothesis import strategies as st

from caoli import PublicKey, strategies
from caoli.files import formats, source
from caoli.files.ciphertext import diagonal
from caoli.files.numbers import Text
from caoli.files.pasted import blocks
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
    "a size first": lambda B: f"\n{len(B)}\n" + table(B, " "),
    "one to a line": lambda B: f"\n{len(B)} {len(B)}\n" + flat(B, "\n"),
    "R, printed": lambda B: "\n" + table(count(B, "[,{}]") + labelled(B, "[{},]"), " "),
    "pandas": lambda B: "\n" + table(count(B, first=0) + labelled(B, "{}", 0), "  "),
    "named rows": lambda B: "\n" + table(labelled(B, "row {}:"), " "),
    "row names": lambda B: "\n" + table(labelled(B, "r{}")),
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
]
BELOW = ["", "\n", "\ncpu time = 37 ms, real time = 57 ms.", "\n\nThat is all.\n", "\nd = 1\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "cp1252", "cp850"]
LINE_ENDS = ["\n", "\r\n", "\r"]


def numbered(template, first=1):
    return lambda ys: "\n".join(template.format(i=i, y=y) for i, y in enumerate(ys, first))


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
]


def as_text(data):
    return Text(source.as_text(data.encode() if isinstance(data, str) else data))


def read_key(data, note=lambda note: None):
    key = formats.parse_key(as_text(data), note)
    return lists(getattr(key, "public_key", key).B)


def read_blocks(data, key, note=lambda note: None):
    judge = blocks.Judge(key.decrypt, diagonal(key))
    return blocks.read(as_text(data), judge, lambda ys: list(map(key.decrypt, ys)), note)


@st.composite
def saved(draw, text):
    encoding = draw(st.sampled_from(ENCODINGS))
    text = text.replace("\n", draw(st.sampled_from(LINE_ENDS)))
    return text.encode("utf-8" if "⎡" in text and encoding.startswith("cp") else encoding)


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
