"""Labels that end in a letter. Alone, b names a part of the key. Among labels, it is one of them.

Block A: 438    has three stretches of the family "block",
Block B: 0      but "let d = 3" stays a parameter beside "let y = 438"
Block C: 115
"""

from collections import defaultdict

from .names import is_ciphertext
from .stretches import Stretch

ALPHABET = b"abcdefghijklmnopqrstuvwxyz"


def drop_letters(every: list[Stretch], proved: list[Stretch]) -> None:
    """Take the letter out of the words of each stretch in which it is only an index."""
    by_stem: dict[object, list[Stretch]] = defaultdict(list)
    for stretch in every:
        if stretch.family or stretch.wording:
            stem, letter = _stem_and_letter(stretch)
            if len(letter) == 1 and letter in ALPHABET:
                by_stem[stem, stretch.shape].append(stretch)
    blocks = set(proved) if by_stem else set()
    for alike in by_stem.values():
        for stretch in _labelled(alike, blocks):
            stem = _stem_and_letter(stretch)[0] or b"block"
            if stretch.family:
                stretch.family = stem
            else:
                stretch.wording = stem


def _stem_and_letter(stretch: Stretch) -> tuple[bytes, bytes]:
    stem, _, letter = (stretch.family or stretch.wording).rpartition(b" ")
    return stem, letter


def _labelled(alike: list[Stretch], blocks: set[Stretch]) -> list[Stretch]:
    """Of stretches that differ only in their letters, those in which the letter is a label."""
    stem, _ = _stem_and_letter(alike[0])
    letters = b"".join(_stem_and_letter(each)[1] for each in alike)
    # A block under y or c is named as usual. One under any other letter shows that they label.
    at = [
        i
        for i, each in enumerate(alike)
        if each in blocks and not is_ciphertext(letters[i : i + 1])
    ]
    if is_ciphertext(stem):
        return alike
    if len(set(letters)) == 1:
        return []
    if stem:
        is_spelt_out = letters in ALPHABET and all(
            each.name.rstrip(b" :=")[-1:].isupper() for each in alike
        )
        return alike if at or is_spelt_out else []
    if at and letters in ALPHABET:
        return alike
    return alike[at[0] : at[-1] + 1] if len(at) > 1 else []  # An "n = 3" may stand above or below.
