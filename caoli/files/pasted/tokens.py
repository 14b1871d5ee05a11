"""Splitting pasted text, once, into numbers, words and structure. Nothing is evaluated."""

import re
from collections.abc import Iterator

PLAIN_FORMS = {
    b" ": "。\u00a0\u2009\u202f\u3000─━═┌┐└┘├┤┬┴┼",
    b"\n": "\u0085\u2028\u2029",
    b"": "\u200b\ufeff",
    b"|": "│┃║",
    b",": "、",
    b'"': "“”",
    b"'": "‘’",
    b"[": "⎡⎢⎣⎛⎜⎝【",
    b"]": "⎤⎥⎦⎞⎟⎠】",
}
# Typographic and full-width characters in UTF-8, then the no-break space of the legacy code pages.
LOOKALIKES = {c.encode(): plain for plain, forms in PLAIN_FORMS.items() for c in forms}
LOOKALIKES |= {chr(0xFEE0 + c).encode(): bytes([c]) for c in range(33, 127)} | {b"\xa0": b" "}
LATEX = re.compile(
    rb"\\\\(?:\[\w{1,9}\])?|\\(?:begin|end)\{[\w*]+\}(?:\{[lcr| ]+\})?|\\(?:[a-zA-Z]+|[^\w\n])|\$"
)
TEX_VALUE = re.compile(rb"\$((?:[^$=\n]++= *+)?[^$=\s,]++)\$")  # As in $y = 5$.

# What may label a line: 1.  1)  1:  [1]  [1,]  [+]  or a bullet.
LINE_LABEL = re.compile(rb"(?P<label>\d{1,6}[.):]|\[(?: *\d{1,6},?|[+*!])\]|[-*])(?=[ \t]+[^\s=])")
# The first alternative that matches wins.
TOKEN = rb"""(?mx)
    (?P<long>    \d{5,}+(?=[\n\] ]|,[ 1-9]) )  # Only for speed: it is a cell.
  | (?P<skip>    [ \t\f\v~]++ | "{3} | '{3} | ^>++(?=[\d\[(]) |
                 ^[-=+|: \t]{2,}+$ | \\\n | (?<![^\n,;|\t])=(?=") )
  | (?P<line>    \n(?:[ \t]*+\n)*+ )
  | (?P<label>   \[,\d{1,6}\] | [({]\d{1,3},[ ]?\d{1,3}[)}][ ]?(?:=|->) )
  | (?P<error>   \#(?:N[A-Z]|[^\sa-z,;|\#]{1,20}?[!?/][A-Z0!\x80-\xff]*+)(?![A-Za-z])
               | \#Error\b | \#[A-Z][a-z]++[!?](?=[ ]*$) | Err:\d+ | ""(?=[ ]*$) )
  | (?P<name>    (?:[A-Za-z_\x80-\xff]|[%$]\d) (?=[^\n=:<]{0,160}+[=:<])
                 (?:[^,;=:|"\[\](){}\n\#]|\[\d*\]|\([^()\[\n]{0,80}+\)){0,80}?
                 ["']?[ ]?(?::=|=(?!=)|:(?!:)|<-|(?<=\])//\w+=)(?<!::)
               | (?<![^\s|])(?i:y|c|ct|block|ciphertext)_?
                 (?:\d{1,6}[ \t,;|]++(?=\d)|[ \t,;|]++(?=\d{5}|0x))
               | >>> | (?:gp[ ]|julia)> | [?$](?=[ ]) | \(%[io]\d{1,6}\) )
  | (?P<comment> (?:\#|//|\\\\|%|```|--[ ]).*
               | \(\*(?:[^*(]++|\((?!\*)|\*(?!\)))*+\*\) | /\*(?:[^*/]++|/(?!\*)|\*(?!/))*+\*/ )
  | (?:new[ ])?[A-Za-z_][\w.:]{0,40}+ (?:\(["']?(?P<typed>\d\w*+)["']?\)|"(?P<marked>\d++)")
  | "(?P<quoted>\d{1,3}(?:[, ]\d{3})++)"
  | (?P<caller>  [A-Za-z_.][\w.:!]{0,40}+(?=[\[({]) | [!>](?=\s) | \.\.\.(?=[ ]+[\[(]) )
  | (?P<open>[\[({]) | (?P<close>[\])}]) | (?P<separator>[,;|&]) | (?P<quote>["'=])
  | (?P<cell>    (?:GROUPS \d,\d++(?=[eE]\+) | [1-9]\d*+,0{2,6}(?!\d) | 0,00(?!\d) |)
                 (?:[^\s,;|&"'\[\](){}\\\#=%`/-]++ | (?<=\d)(?:'|\\\n>?[ ]*)(?=\d)
                   | \\(?![\\\n]) | /(?![/*]) | -(?!-[ ]) | `(?!``))*+ )
"""
CELLS = ("cell", "long", "typed", "marked", "quoted", "error")


def plain_characters(outline: bytes) -> bytes:
    if not outline.isascii():
        present = outline.translate(None, bytes(range(128)))  # One pass, not one for each.
        for lookalike, form in LOOKALIKES.items():
            if lookalike in present:
                outline = outline.replace(lookalike, form)
    return outline


def plain(outline: bytes) -> bytes:
    """Without typographic characters, TeX's commands and angle brackets."""
    outline = plain_characters(outline)
    if b"\\begin{" in outline or re.search(rb"&[ \d]++\\", outline):
        outline = LATEX.sub(b" ", outline)
    outline = TEX_VALUE.sub(rb" \1 ", outline)
    if b"<" in outline and re.search(rb"\d ?> ?[|,]\s*+<", outline):
        outline = outline.translate(bytes.maketrans(b"<>", b"[]"))
    return outline


def tokens(outline: bytes, grouping: bytes) -> Iterator[tuple[str, bytes]]:
    """Each token's kind and text. The `grouping` comma or space, if any, joins digits in threes."""
    groups = grouping and rb"[1-9]\d{0,2}(?:[%s]\d{3})++ |" % grouping
    pattern, at, at_start = re.compile(TOKEN.replace(b"GROUPS", groups)), 0, True
    while at < len(outline):
        token = (at_start and LINE_LABEL.match(outline, at)) or pattern.match(outline, at)
        assert token, "an empty cell always matches"
        kind = "cell" if token.lastgroup in CELLS else str(token.lastgroup)
        at = max(token.end(), at + 1)
        at_start = kind == "line" or (at_start and kind in ("skip", "label"))
        yield kind, token[token.lastgroup or 0]
