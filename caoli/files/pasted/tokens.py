"""The second stage: the plain text as tokens.

1. y = [438, mpz(115)]    becomes    label, name, open, cell 438, separator, cell 115, close
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple


class Form(NamedTuple):
    """One way to write a token. The pattern's one group is the token's text."""

    kind: str
    example: str  # A line that holds such a token. A test checks that it does.
    pattern: str


# What a name is made of. A number of three digits or more ends it, unless that is its index.
NAME_PART = (
    r"""(?! \d{7}| \d{3,}+(?! ?[:=]))[^,;=:|"\[\](){}\n#]"""
    r"|\[\d*\]"  # y[2]
    r"|#(?= ?\d{1,6} ?[:=])"  # Block #2:
    r"|\([^()\[\n]{0,80}+\)"  # Ciphertext (3 blocks)
)
NAME_START = r"(?:[A-Za-z_\x80-\xff]|[%$]\d)(?=[^\n=:<]{0,160}+[=:<])"
NAME_END = r"""["']? ?(?::=|=(?!=)|:(?!:)|<-|(?<=\])//\w+=)(?<!::)"""
BLOCK_WORD = r"(?<![^\s|])(?i:y|c|ct|block|ciphertext)_?"
FUNCTION = r"[A-Za-z_][\w.:]{0,40}+"
# GROUPED stands for the digits in threes that a repair allows. The others are decimal commas.
CELL_START = r"(?:GROUPED\d,\d++(?=[eE]\+)|[1-9]\d*+,0{2,6}(?!\d)|0,00(?!\d)|)"
CELL_PART = (
    r"""[^\s,;|&"'\[\](){}\\#=%`/-]++"""
    r"|(?<=\d)(?:'|\\\n>? *)(?=\d)"  # 1'407, or digits that a backslash carries to the next line
    r"|\\(?![\\\n])|/(?![/*])|-(?!- )|`(?!``)"  # These marks, where they open no comment
)

# At each place, the first of these that matches is taken.
FORMS = [
    Form("cell", "181466, 1", r"(\d{5,}+)(?=[\n\] ]|,[ 1-9])"),  # Only for speed.
    Form("skip", "438 115", r"([ \t\f\v~]++)"),
    Form("line", "438\n\n115", r"(\n(?:[ \t]*+\n)*)"),
    Form("skip", "438 and 115", r"((?<=[\d,] )and\b|and(?=\s++\d))"),
    Form("skip", '"""', "(\"{3}|'{3})"),
    Form("skip", ">438", r"^(>++)(?=[\d\[(])"),
    Form("skip", "|---|---|", r"^([-=+|: \t]{2,}+)$"),
    Form("skip", "438, \\\n115", r"(\\\n)"),
    Form("label", "[,1] [,2]", r"(\[,\d{1,6}\])"),
    Form("label", "{(1, 2) = 115}", r"([({]\d{1,3}, ?\d{1,3}[)}] ?(?:=|->))"),
    # A spreadsheet's errors are cells, though some look like comments.
    Form("cell", "#N/A", r"(#(?:N[A-Z]|[^\sa-z,;|#]{1,20}?[!?/][A-Z0!\x80-\xff]*+))(?![A-Za-z])"),
    Form("cell", "#Error", r"(#Error\b|#[A-Z][a-z]++[!?](?= *$)|Err:\d+)"),
    Form("cell", "438,#####", r"(?<=[,;|\t])(#{3,}+)(?![^,;|\t\n])"),
    Form("cell", '""', r'("")(?= *$)'),
    Form("name", "Block 1: 438", rf"({NAME_START}(?:{NAME_PART}){{0,80}}?{NAME_END})"),
    Form("name", '{"0": 438}', r"""(["']\d{1,6}["'] ?:|(?:(?<=\{)|(?<=, ))\d{1,6}:(?= \d))"""),
    Form("name", "y1 438", rf"({BLOCK_WORD}\d{{1,6}}[ \t,;|]++)(?=\d)"),
    Form("name", "block 181466", rf"(?<![a-z] )({BLOCK_WORD}[ \t,;|]++)(?=\d{{5}}|0x)"),
    Form("name", ">>> y", r"(>>>|(?:gp |julia)>|[?$](?= )|\(%[io]\d{1,6}\))"),
    Form("comment", "438 # the first", r"((?:#|//|\\\\|%|```|-- ).*)"),
    Form("comment", "(* 438 *)", r"(\(\*(?>(?:[^*(]++|\((?!\*)|\*(?!\)))*)\*\))"),
    Form("comment", "/* 438 */", r"(/\*(?>(?:[^*/]++|/(?!\*)|\*(?!/))*)\*/)"),
    Form("cell", 'new BigInteger("438")', rf"""(?:new )?{FUNCTION}\(["']?(\d\w*+)["']?\)"""),
    Form("cell", 'big"438"', rf'{FUNCTION}"(\d++)"'),
    Form("cell", '"1,407"', r'"(\d{1,3}(?:[, ]\d{3})+)"'),
    Form("caller", "Matrix([", r"([A-Za-z_.][\w.:!]{0,40}+)(?=[\[({])"),
    Form("caller", "> 438", r"([!>](?=\s)|\.\.\.(?= +[\[(]))"),
    Form("open", "[", r"([\[({])"),
    Form("close", "]", r"([\])}])"),
    Form("separator", "438; 115", r"([,;|&])"),
    Form("skip", "'438'", r"""(["'=])"""),
    Form("cell", "1,69E+11", rf"({CELL_START}(?:{CELL_PART})*)"),
]

# What may label a line:    1.    1)    1:    (1)    (a)    a)    [1]    [1,]    [+]    -    *
# In "[438] [115]" the first is no label.
LINE_LABEL = re.compile(
    rb"(\d{1,6}[.):]|(?:\(\d{1,6}\)|\[ *\d{1,6},?\])(?![ \t]++[\[(]\d++[\])])"
    rb"|\(?(?:[a-z]|[ivx]{2,4})\)|\[[+*!]\]|[-*\x95])(?=[ \t]++[^\s=])"
)
# After a name, a number must follow the label, as in "y = (1) 438".
LABEL_AFTER = {"line": LINE_LABEL, "name": re.compile(LINE_LABEL.pattern + rb"(?=[ \t]++\d)")}


def tokens(data: bytes, grouping: bytes = b"") -> Iterator[tuple[str, int, int]]:
    """Each token's kind, start and end. `grouping` is a mark that joins digits in threes."""
    pattern = _pattern(grouping)
    label: re.Pattern[bytes] | None = LINE_LABEL
    at = 0
    while at < len(data):
        if label and (token := label.match(data, at)):
            at = token.end()
            yield "label", *token.span()
            continue
        token = pattern.match(data, at)
        assert token, "an empty cell always matches"
        group = token.lastindex or 0
        kind = FORMS[group - 1].kind
        at = max(token.end(), at + 1)
        if kind == "skip":
            continue
        label = LABEL_AFTER.get(kind)
        yield kind, *token.span(group)


@cache
def _pattern(grouping: bytes) -> re.Pattern[bytes]:
    grouped = rb"[1-9]\d{0,2}(?:[%s]\d{3}(?!\d))+|" % grouping if grouping else b""
    pattern = "|".join(form.pattern for form in FORMS).encode()
    return re.compile(pattern.replace(b"GROUPED", grouped), re.MULTILINE)
