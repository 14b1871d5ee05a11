"""Labels, comments and repeats: no block is lost, doubled or moved in silence."""

import json
import re

import pytest
from spellings import as_text, read_blocks, read_key, table
from support import P1, P2, PRIMES, ROOT, B, D

from caoli import CaoLiError, NotRecovered, SecretKey, keygen
from caoli.files.ciphertext import diagonal
from caoli.files.pasted import blocks, flaws
from caoli.files.pasted import key as pasted_key
from caoli.files.pasted.judge import Judge

KEY = SecretKey(PRIMES, P1, P2, D)
# Confirmed with PARI/GP. In the texts below, each stands as {a}, {b} or {c}.
BLOCKS = {"a": 1639506880453, "b": 733196339803, "c": 1433890076816, "0": 0}
DAMAGED = {"spoilt": BLOCKS["b"] + 1, "cut": BLOCKS["b"] // 1000}


def filled(text):
    return text.format(**BLOCKS, **DAMAGED, B=B)


def read(text, encoding="utf-8"):
    """The letters of the blocks, and the notes after the count."""
    notes = []
    messages = read_blocks(filled(text).encode(encoding), KEY, notes.append)
    letters = {y: letter for letter, y in BLOCKS.items()}
    return "".join(letters[KEY.public_key.encrypt(x)] for x in messages), " ".join(notes[1:])


@pytest.mark.parametrize(
    ("text", "letters", "said"),
    [
        # A letter may be a label.
        ("Block A: {a}\nBlock B: 0\nBlock C: {c}", "a0c", "took 0"),
        ("y_a = {a}\ny_b = 0\ny_c = {c}\ny_d = 0", "a0c0", "took 0"),
        ("Message M: 0\nMessage Q: {a}", "0a", "took 0"),
        ("Message B: 0\nMessage C: {a}", "0a", "took 0"),
        ("Block B 0\nBlock C {c}", "0c", "took 0"),
        ("A: {a}\nM: 0\nZ: {c}", "a0c", "took 0"),
        ("let n = 3;\nlet d = 0;\nlet y = {a};", "a", "line 2: passed over 0"),
        ("let c = {a};\nlet d = 3;", "a", ""),
        ("n = 3\ne = {a}\nf = {b}\nd = 3", "ab", ""),
        # A number may be one.
        ("c1 = {a}\nc3 = {c}\nc2 = {b}", "abc", "labels' order"),
        ("3. {c}\n2. {b}\n1. {a}", "abc", "labels' order"),
        ("1,{a}\n3,{c}\n2,{b}", "abc", "labels' order"),
        ("Message 2\n{b}\nMessage 1\n{a}", "ab", "labels' order"),
        ("Block 2 of 2: {b}\nBlock 1 of 2: {a}", "ab", "labels' order"),
        ("Block 2 (41 bits): {b}\nBlock 1 (40 bits): {a}", "ab", "labels' order"),
        ('{{"1": {b}, "0": {a}}}', "ab", "labels' order"),
        ('{{"block": 2, "y": {b}}}\n{{"block": 1, "y": {a}}}', "ab", "labels' order"),
        ("y2 = {b}\ny3 = {c}", "bc", "labels start at 2"),
        ("y1 = {a}\ny2 = {b}\n\ny1 = {c}\ny2 = {a}", "abca", ""),
        ("y1 = {a}\n# y2 = {b}\ny3 = {c}", "ac", "since it is in a comment"),
        ("1. Decrypt {a}.\n2. Explain why.\n3. Decrypt {c}.", "ac", ""),
        ("[1] {a} {b}\n[3] {c}", "abc", ""),
        ("1. {a}\n1. {b}\n1. {c}", "abc", ""),
        ("0: {a}\n3: {b}\n6: {c}", "abc", ""),
        ("Out[7]: {a}\nOut[1]: {b}", "ab", ""),
        ("Student 1077: {a}\nStudent 1042: {b}", "ab", ""),
        ("Exercise 1: {a}\nExercise 4: {b}", "ab", ""),
        ("id,y\n101,{a}\n102,{b}", "ab", ""),
        # A mark may open no comment.
        ("Block #1: {a}\nBlock #2: {b}", "ab", ""),
        ("y = {a} -- was {b}", "a", "which the key accepts, since it is in a comment"),
        ("y = {a} % was {b}", "a", "in a comment"),
        ("Decrypt {a} # not {b}", "a", "in a comment"),
        ("Decrypt {a} -- 10 points", "a", ""),
        ("{a} /* not {b} */ {c}", "ac", "in a comment"),
        ("{a} (* not {b} *) {c}", "ac", "in a comment"),
        # A list may stand twice.
        ("In [3]: y = [{a}, {b}]\nIn [4]: y\nOut[4]: [{a}, {b}]", "ab", "read once"),
        ("y1 = {a} ({a:#x})\ny2 = {b} ({b:#x})", "ab", "another base"),
        ("hex: {a:#x} {b:#x}\ndec: {a} {b}", "ab", "another base"),
        ("y = [{a}, {b}]\nagain: [{a}, {b}]", "abab", "the list repeats"),
        ("{a}\n{b}\n\n{a}\n{b}", "abab", "the list repeats"),
        ("{a}\n{b}\n{a}\n{b}", "abab", ""),
        ("[{a}, {a}, {b}, {b}]", "aabb", ""),
        ("y1 = {a}\ny2 = {a}", "aa", ""),
        ("%1 = {a}\n%2 = {a}", "aa", "the list repeats"),
        # These are ordinary.
        ("It is `{a}`, `{b}`, ``{c}``.", "abc", ""),
        ("`y = {a}`", "a", ""),
        ("密文为{a}和{b}以及{c}", "abc", ""),
        ("{a}和{b:#x}。", "ab", ""),
        ("暗号文は{a}です", "a", ""),
        ('{{"y": {{"0": "{a}", "1": "{b}"}}}}', "ab", ""),
        ("{{0: {a}, 1: {b}}}", "ab", ""),
        ("Encrypting...\n{a}\nEncrypting...\n{b}", "ab", ""),
    ],
)
def test_what_is_read_and_said(text, letters, said):
    found, notes = read(text)
    assert found == letters
    assert said in notes
    assert bool(said) == bool(notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Block A: {a}\nBlock B: {cut}\nBlock C: {c}", "line 2, entry 1: no message encrypts"),
        ("Message L: {a}\nMessage M: {spoilt}", "line 2, entry 1: no message encrypts"),
        ("Block A: 1\nBlock B: {b}", "line 1, entry 1: no message encrypts to 1"),
        ("Block -1 is 0", "line 1, entry 4: 0 may or may not be a block"),
        ("{a},{b},#####", "line 1, entry 3: '#####' is not an integer"),
        ("{a}\t#####\t{c}", "line 1, entry 2: '#####' is not an integer"),
        ("1. 2\n2. {b}\n3. {c}", "line 1, entry 1: no message encrypts to 2"),
        ("y1 = {a}\ny2 = {b}\ny4 = {c}", "line 3: the labels skip 'y3'"),
        ("y3 = {a}\ny5 = {b}", "skip 'y4'"),
        ("1. {a}\n3. {c}", "skip '2.'"),
        ("i,y\n0,{a}\n2,{c}", "skip '1'"),
        ("Block 1 is {a}.\nBlock 3 is {c}.", "skip '2'"),
        ('{{"0": {a}, "2": {c}}}', "skip '1'"),
        ("y1 = {a}\ny2 = {b}\ny2 = {b}", "line 3: the label 'y2' is repeated"),
        ("The first is {a} -- the last is {c}.", "since the '--' before it"),
        ("The first is {a} -- the last is {spoilt}.", "since the '--' before it"),
        ("y = {a} -- and then 0.", "0 may or may not be a block"),
        ("First {a}, and we are 100% sure of {b}", "since the '%' before it"),
        ("Decrypt {a}, and block #2, which is {b}", "since the '#' before it"),
        ("print(ct)\n# [{a}, {b}]", "no blocks outside comments, such as that on line 2"),
        ("{spoilt}\n{spoilt}0\n0", "no block decrypts under this key. They may be for another"),
        ("Exercise 1: {spoilt}\nExercise 2: {spoilt}", "no block decrypts"),
        ("{spoilt}", "so no block decrypts. It may be for another key, or was rounded"),
        ("{a}\n\n7\n\n{c}", "encrypts to 7 under this key, though it is in line with the blocks"),
        ("{a}\nDone.\n{c}", "'Done.' stands where a block may have been lost"),
        ("id,y\n101,{a}\n205,{b}", "line 2, entry 1: no message encrypts to 101"),
        ("{spoilt:#x}\nd = 1", "no block decrypts"),
    ],
)
def test_a_refusal_has_its_true_cause_and_the_way_out(text, cause):
    with pytest.raises(CaoLiError) as refusal:
        read(text)
    assert cause in str(refusal.value)
    assert "wrapped" not in str(refusal.value)
    assert str(refusal.value).endswith(blocks.WAY_OUT)


@pytest.mark.parametrize("text", ["", "1 2\n3", "[[1, 2], [3, 4]]", '{"B": [[1, 2], [2, "x"]]}'])
def test_a_refused_key_has_its_way_out(text):
    with pytest.raises(CaoLiError) as refusal:
        read_key(text)
    assert str(refusal.value).endswith(pasted_key.WAY_OUT)


def test_chinese_in_a_legacy_code_page():
    assert read("密文为{a}然后是{b}", "gbk") == ("ab", "")


def test_each_block_in_a_comment_is_named_however_many_there_are():
    hidden = [KEY.public_key.encrypt((1, i, j)) for i in range(4) for j in range(3)]
    _, notes = read("".join(f"# {y}\n" for y in hidden) + "{a}")
    assert all(f"'{y}', which the key accepts" in notes for y in hidden)


def test_a_key_as_json_whose_keys_are_indices():
    assert read_key(json.dumps({i: dict(enumerate(row)) for i, row in enumerate(B)})) == B


def test_a_key_and_blocks_that_are_grouped_with_different_marks():
    rows = table(B, " & ", lambda b: f"{b:,}".replace(",", "\\,"), rows=" \\\\ ")
    text = f"B = \\begin{{pmatrix}}{rows}\\end{{pmatrix}}\nenc = {BLOCKS['a']:,}"
    assert read_blocks(text, KEY, has_key=True) == [(3, 0, 2)]


def test_the_pieces_of_a_damaged_block_are_not_taken_for_the_keys_d():
    key = keygen(2, 128, 255, seed=1)
    digits = str(key.public_key.encrypt((9, 9)) + 1)
    pieces = "\n".join(digits[at : at + 30] for at in range(0, len(digits), 30))
    with pytest.raises(CaoLiError):
        read_blocks(f"{table(key.public_key.B)}\n{pieces}\n0\n", key, has_key=True)


def test_no_pattern_has_a_possessive_group():
    """Python 3.11.2, as on Debian 12, matches (?:ab)*+ wrongly. (?>(?:ab)*) means the same."""
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")
    assert all(map(possessive.search, ["(?:ab)*+", "(a)++", "(?:ab){2,}+"]))
    sources = (ROOT / "caoli").rglob("*.py")
    assert [path.name for path in sources if possessive.search(path.read_text())] == []


@pytest.mark.parametrize(
    ("module", "limit", "text", "cause"),
    [
        (pasted_key, "MAX_TOKENS", "{B}", "more than the limit of 2 numbers, words and marks"),
        (pasted_key, "MAX_N", "{B}", "larger than the limit of n = 2"),
        (flaws, "MAX_N", "1 2 3 4 5 6 7 8 9", "no symmetric square within the limit of n = 2"),
    ],
)
def test_a_limit_is_named(monkeypatch, module, limit, text, cause):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(CaoLiError, match=cause):
        pasted_key.read(as_text(filled(text)))


def test_blocks_are_not_blamed_where_the_attack_cannot_decrypt():
    def decrypt(y):
        raise NotRecovered("the key is too hard")

    with pytest.raises(NotRecovered, match="the key is too hard"):
        blocks.read(as_text(filled("{a}\n{b}")), Judge(decrypt, diagonal(KEY)))


def test_progress_counts_the_numbers():
    steps = []
    judge = Judge(KEY.decrypt, diagonal(KEY))
    blocks.read(as_text(filled("{a}\n{b}")), judge, progress=lambda *step: steps.append(step))
    assert steps == [(1, 2), (2, 2)]
