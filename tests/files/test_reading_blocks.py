"""Bare ciphertexts: no block is dropped or invented in silence."""

import textwrap
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spellings import (
    ABOVE_BLOCKS,
    BELOW,
    LISTS,
    check_refused_or_whole,
    damaged_ciphertexts,
    read_blocks,
    read_key,
    table,
    whole_ciphertexts,
    written_blocks,
)
from support import P1, P2, PRIMES, SAMPLES, B, D

from caoli import CaoLiError, SecretKey, keygen, strategies
from caoli.files.ciphertext import diagonal
from caoli.integers import decimal, lists

KEY = SecretKey(PRIMES, P1, P2, D)
XS, ZERO = [(3, 0, 2), (1, 2, 3), (2, 2, 0)], (0, 0, 0)
YS = Y1, Y2, Y3 = [1639506880453, 733196339803, 1433890076816]  # Confirmed with PARI/GP.


def read(text):
    notes = []
    return read_blocks(text, KEY, notes.append), " ".join(notes[1:])  # The first is the count.


@pytest.mark.slow
@pytest.mark.parametrize("form", LISTS)
def test_every_form_under_every_heading(form):
    for above in ABOVE_BLOCKS:
        for below in BELOW:
            for count in (1, 3):
                text = above + LISTS[form](YS[:count]) + below
                assert read(text)[0] == XS[:count], text
    assert read(LISTS[form]([Y1, 0, Y3]))[0] == [XS[0], ZERO, XS[2]]


@pytest.mark.slow
@settings(max_examples=150)
@given(written_blocks())
def test_the_blocks_read_are_those_written(written):
    key, messages, data = written
    try:
        found = read_blocks(data, key)
    except CaoLiError:
        # Only a 0, or a key so tiny that it accepts years and labels, leaves a text in doubt.
        assert min(diagonal(key)) < 10**4 or not all(map(any, messages))
    else:
        assert found == messages


@given(strategies.keys(max_n=3, general_diagonals=True), st.data())
def test_the_way_out_always_works(key, data):
    messages = data.draw(st.lists(strategies.messages(key), min_size=1, max_size=9))
    end = data.draw(st.sampled_from(["", "\n"]))
    column = "\n".join(decimal(key.public_key.encrypt(x)) for x in messages)
    assert read_blocks(column + end, key) == messages
    B = lists(key.public_key.B)
    assert read_key(table(B, data.draw(st.sampled_from(" ,\t")), decimal) + end) == B


@settings(max_examples=200)
@given(whole_ciphertexts())
def test_ordinary_text_is_read(whole):
    assert read_blocks(whole.text, whole.key) == list(map(whole.key.decrypt, whole.numbers))


@pytest.mark.slow
@settings(max_examples=600)
@given(damaged_ciphertexts())
def test_damage_is_refused_or_read_whole(damaged):
    check_refused_or_whole(damaged)


@pytest.mark.slow
@pytest.mark.parametrize("form", LISTS)
@pytest.mark.parametrize("at", range(3))
@pytest.mark.parametrize("junk", [Y2 + 1, "#NV", "NaN", "7.33E+11", f"l{Y2}", f"{Y2}x", -Y2])
def test_a_damaged_block_is_refused_wherever_it_is(form, at, junk):
    text = LISTS[form](YS).replace(hex(YS[at]), str(junk)).replace(str(YS[at]), str(junk))
    with pytest.raises(CaoLiError, match=r"line \d|no message encrypts to 7"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        f"{Y1},00\n{Y2},00\n{Y3},00",
        "\n".join(f"{y:,}" for y in YS),
        "\n".join(f"{y:,}".replace(",", "\u202f") for y in YS),
        ";".join(f"{y:,}".replace(",", ".") for y in YS),
        f"3\n{Y1}\n{Y2}\n{Y3}",
        f"y1 = {Y1}\n{Y2}\n{Y3}",
        f"y1 {Y1}\ny2 {Y2}\ny3 {Y3}",
        f"first = {Y1}\nsecond = {Y2}\nthird = {Y3}",
        f"B = {B}\nd = 3\nx = [3, 0, 2]\ny = {YS}",
        f"{table(B)}\n\n{Y1}\n{Y2}\n{Y3}",
        f"{B}\n{YS}",
        f"Message:\n{Y1}% one\n{Y2}// two\n{Y3}",
        f",n = 3\n{Y1}\n{Y2}\n{Y3}",
        f"0,1,2\n{Y1},{Y2},{Y3}",
        f"{Y1}, {Y2},\n{Y3},\n,,\n",
        "\n".join(textwrap.wrap(repr(YS), 25, break_on_hyphens=False, drop_whitespace=False)),
        f"{repr(YS)[:22]}\n{repr(YS)[22:44]}\n{repr(YS)[44:]}",
    ],
)
def test_rarer_forms(text):
    assert read(text)[0] == XS


@pytest.mark.parametrize(
    ("text", "messages", "said"),
    [
        (f"%2 = {Y1}\n%3 = {Y2}", XS[:2], ""),
        (f"n = 3\nd = 3\nBlock 0: {Y1}", XS[:1], ""),
        (f"# {Y2}\n{Y1}", XS[:1], f"line 1: passed over '{Y2}'"),
        (f"{Y1} // {Y2}", XS[:1], "line 1: passed over"),
        (f"lambda1 = 277443131\ny = {Y1}", XS[:1], "line 1: passed over '277443131'"),
        (f"y\nabout {Y2}\n{Y1}", [XS[1], XS[0]], ""),
        (f"0\n{Y1}", [ZERO, XS[0]], "line 1: took 0 for a block"),
        (f",y\n0,{Y1}", XS[:1], "line 2: passed over 0"),
        (f"{Y1},0\n{Y2},0", [XS[0], ZERO, XS[1], ZERO], "for a block"),
    ],
)
def test_what_is_in_doubt_is_said(text, messages, said):
    found, notes = read(text)
    assert found == messages
    assert said in notes
    assert bool(said) == bool(notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"[{Y1},,{Y3}]", "line 1, entry 2: '' is empty"),
        (f"[,{Y1}]", "line 1, entry 1: '' is empty"),
        (f"[{Y1},\n,\n{Y3}]", "line 2, entry 1: '' is empty"),
        (f'{Y1}\n""\n{Y3}', "line 2, entry 1: '' is empty"),
        (f"0,{Y1}\n1,\n2,{Y3}", "line 2, entry 2: '' is empty"),
        (f"0,{Y1}\n1,{Y2}\n2,", "line 3, entry 2: '' is empty"),
        (f"{Y1};{Y2}\n;{Y3}\n{Y1};{Y2}", "line 2, entry 1: '' is empty"),
        (f"y1 = {Y1}\ny2 =\ny3 = {Y3}", "line 2, entry 1: '' is empty"),
        (f"{Y1}\n#WERT!\n{Y3}", "line 2, entry 1: '#WERT!'"),
        (f"{Y1}\n#Error\n{Y3}", "line 2, entry 1: '#Error'"),
        (f"{Y1}\n#######\n{Y3}", "line 2: '#######'"),
        (f"{Y1}\nErr:502", "line 2, entry 1: 'Err:502'"),
        (f"{Y1}\nFehler\n{Y3}", "line 2, entry 1: 'Fehler'"),
        (f"y\n#DIV/0!\n{Y1}", "line 2, entry 1"),
        (f"y\nn/a\n{Y1}", "line 2, entry 1"),
        (f"lambda3 = 552609814\ny = {Y1}", "line 1, entry 1: 552609814 may or may not be a"),
        (f"[{Y1}, {Y2}, ...]", "left out"),
        (f"[{Y1}, {Y2}", "cut off"),
        (f"{Y1 + 1:,}", "digits look grouped"),
        (f"{str(Y1 + 1)[:7]}\n{str(Y1 + 1)[7:]}", "look wrapped"),
        (f"{Y1}1\n2", "no block decrypts"),
        (f"B = {B}", "no blocks"),
        (f"${Y1}$\n$7", "line 2, entry 1: no message encrypts to 7"),
        (f"{Y1} # block 1\n7", "no message encrypts to 7"),
    ],
)
def test_what_is_missing_is_refused_with_its_place(text, message):
    with pytest.raises(CaoLiError) as refusal:
        read(text)
    assert message in str(refusal.value)


def test_long_blocks_wrapped_by_a_mailer_are_joined():
    key = keygen(4, 512, 9, seed=1)
    ys = [str(key.public_key.encrypt(x)) for x in ([1, 2, 3, 4], [9, 9, 9, 9])]
    for width in (72, 700):
        text = "\n".join(line for y in ys for line in textwrap.wrap(y, width))
        assert read_blocks(text, key) == [(1, 2, 3, 4), (9, 9, 9, 9)]


def test_one_file_or_a_number_may_be_the_ciphertext(caoli):
    both = f"n = 3\nd = 3\nB = {B}\ny = {Y1}\n"
    Path("both").write_text(both)
    for result in (
        caoli("attack", "both", "--ciphertext", "./both"),
        caoli("attack", "-", "--ciphertext", "-", stdin=both.encode()),
        caoli("attack", "both", "--ciphertext", Y1),
    ):
        assert (result.status, result.out.splitlines()[-1]) == (0, "x = 3 0 2")
        assert result.err.endswith(("line 4, beside the key\n", f"4: passed over '{Y1}'\n"))
        assert result.err.count("\n") == 1
    assert caoli("decrypt", SAMPLES / "secret.json", "both").out == "3 0 2\n"
    Path(str(Y1)).write_text(str(Y2))
    assert caoli("attack", "both", "--ciphertext", Y1).out.endswith("x = 1 2 3\n")


@pytest.mark.parametrize("junk", [Y2 + 1, "NaN", "7.33E+11", f"{Y2}x"])
def test_damage_under_a_name_that_says_nothing_is_refused(junk):
    with pytest.raises(CaoLiError, match=r"line 2|no message"):
        read(f"first = {Y1}\nsecond = {junk}")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"Title\n{Y1}\n{Y2}\n\n{Y3}\n", ["read 3 blocks, from lines 2 to 3, 5"]),
        (f"{repr(YS)[:22]}\n{repr(YS)[22:44]}\n", ["read 3 blocks, from lines 1 to 2"]),
        (f"# was {Y1}\n{Y1}", ["read 1 block, from line 2", f"line 1: passed over '{Y1}'"]),
        (f"{Y1}\nIt is near 7.3e+11, I think", ["read 1", "line 2: passed over '7.3e+11'"]),
        (f"{Y1} # or {Y2 + 1:,}", ["read 1", "line 1: passed over '733,196,339,804'"]),
        (f"x = {Y2 + 1:#x}\ny = {Y1}", ["read 1", f"line 1: passed over '{Y2 + 1:#x}'"]),
        (f"# {Y2}\n" * 9 + str(Y1), ["read 1", *["line"] * 5, "lines 6 to 9: passed over 4 more"]),
        (f"{B}\n255\n{Y1}", ["read 1 block, from line 3"]),
        (f"c = 0\nprint(c)\nc = {YS}", ["read 3", "line 1: passed over 0"]),
        (f"[(0, {Y1})]", ["read 1", "line 1: passed over 0"]),
        ("0\n" * 20 + str(Y1), ["read 21 blocks, from lines 1 to 21", "lines 1 to 20: took 0"]),
        (f"[0, {Y1}]", ["read 2", "line 1: took 0 for a block"]),
    ],
)
def test_every_long_number_and_every_zero_is_accounted_for(text, said):
    notes = []
    read_blocks(text, KEY, notes.append)
    assert [note[: len(start)] for note, start in zip(notes, said, strict=True)] == said


def test_the_audit_refuses_a_reading_that_drops_a_block(monkeypatch):
    monkeypatch.setattr("caoli.files.pasted.labels.without_labels", lambda data, *_: data[1:])
    with pytest.raises(CaoLiError, match=f"line 1: {Y1} is a block of this key"):
        read(f"{Y1}\n{Y2}")


@pytest.mark.parametrize(
    "title", ["# Exercise 4, 2024-03-15", "Ciphertext of exercise 4, group 15"]
)
@pytest.mark.parametrize("line", ["{y}", "{i}. {y}", "{i},{y}"])
@pytest.mark.parametrize(
    ("primes", "lost"), [([15083, 14503], 1), ([15083, 14503], 3), ([71, 223], 1)]
)
def test_a_block_that_lost_digits_is_not_joined_to_its_title(title, line, primes, lost):
    key = SecretKey(primes, [[1, 0], [1, 1]], [[1, 0], [1, 1]], 1)
    least, other = (str(key.public_key.encrypt(x)) for x in ([0, 1], [1, 0]))

    def text(first):
        return "\n".join([title, line.format(i=1, y=first), line.format(i=2, y=other)])

    assert read_blocks(text(least), key) == [(0, 1), (1, 0)]
    with pytest.raises(CaoLiError):
        read_blocks(text(least[:-lost]), key)


def test_a_column_of_blocks_that_spells_the_key_by_chance_is_read_whole():
    key = SecretKey([3, 7], [[1, 0], [0, 1]], [[1, 0], [0, 1]], 1)
    assert read_blocks("0\n7\n0\n0\n15", key) == [(0, 0), (1, 0), (0, 0), (0, 0), (0, 1)]
    assert read_blocks("7\n0\n0\n15\n\n22", key, has_key=True) == [(1, 1)]
    assert len(read_blocks("7\n0\n0\n15\n\n22", key)) == 5
    assert read("\n".join(map(str, [*(b for row in B for b in row), Y1]))) == (XS[:1], "")


@pytest.mark.parametrize("below", [0, 1])
def test_no_column_of_five_blocks_is_taken_for_the_key(below):
    key = SecretKey([23, 31], [[1, 0], [below, 1]], [[1, 0], [0, 1]], 1)
    for messages in product(product((0, 1), repeat=2), repeat=5):
        text = "\n".join(str(key.public_key.encrypt(x)) for x in messages)
        assert read_blocks(text, key) == list(messages)


def test_rows_of_blocks_that_share_only_the_keys_diagonal_are_blocks():
    key = SecretKey([3, 7], [[1, 0], [0, 1]], [[1, 0], [0, 1]], 1)
    assert read_blocks("7 22\n22 15", key) == [(1, 0), (1, 1), (1, 1), (0, 1)]


@pytest.mark.parametrize("layout", ["{key}\n{first}\n{other}", "{other}\n{first}\n\n{key}"])
def test_a_block_that_lost_a_digit_is_not_taken_for_the_keys_d(layout):
    key = SecretKey([15083, 14503], [[1, 0], [1, 1]], [[1, 0], [8, 1]], 3)
    (other, b), (_, least) = key.public_key.B
    rows = f"{other} {b}\n{b} {least}"
    assert read_blocks(layout.format(key=rows, first=65535, other=other), key) == [(1, 0)]
    for spoilt in (str(least)[1:], str(least)[:-1]):
        with pytest.raises(CaoLiError, match=f"no message encrypts to {spoilt}"):
            read_blocks(layout.format(key=rows, first=spoilt, other=other), key)


@pytest.mark.parametrize("spell", [str, hex])
@pytest.mark.parametrize("title", ["The longest line is the title, due in 2024", "A" * 42 + "7"])
def test_a_repair_cannot_hide_a_damaged_block_in_the_line_above(title, spell):
    with pytest.raises(CaoLiError, match="line 2, entry 1: no message encrypts"):
        read(f"{title}\n{spell(Y1 + 1)} {spell(Y2)}")


@pytest.mark.parametrize("blocks", ["2\n2577", "0x2cb 0xa11", "0x2cb     0x00000a\n11"])
def test_a_title_that_ends_in_a_digit_does_not_swallow_a_short_damaged_block(blocks):
    key = SecretKey([23, 31], [[1, 0], [1, 1]], [[1, 0], [0, 1]], 1)
    assert read_blocks("Homework number 12\n2577", key) == [(1, 1)]
    with pytest.raises(CaoLiError, match=r"line 2, entry 1: no message encrypts|no block decrypts"):
        read_blocks(f"Homework number 12\n{blocks}", key)


def test_a_line_that_is_full_by_chance_keeps_its_last_block():
    assert read_blocks(f"Message 1: 0\nMessage 2: 1\n{str(Y1)[1:]}", KEY) == [ZERO, XS[0]]
    assert read_blocks(f"$3 \\times 3$\nct = {str(Y1)[:7]}\n{str(Y1)[7:]}", KEY) == [XS[0]]


def test_a_zero_before_a_wrapped_tag_is_a_block():
    assert read_blocks(f"<tr><td>{Y1}</td></tr>\n<tr><td>0</td\n></tr>", KEY) == [XS[0], ZERO]


def test_a_hex_block_that_is_wrapped_after_its_zero_is_not_read_as_zero():
    assert read_blocks(f"{Y1:#x} 0\nx{Y2:x}", KEY) == XS[:2]
    assert read_blocks(f"{Y2:#x} 0\nx{Y2:x} 0x\n{Y2:x}", KEY) == [XS[1]] * 3


def test_a_bare_zero_above_named_blocks_is_not_settled():
    with pytest.raises(CaoLiError, match="line 2, entry 1: 0 may or may not be a block"):
        read(f"# the blocks for 2026-12-2\n0\ny = {Y1},\n    {Y2}")


def test_a_repair_cannot_hide_a_wrapped_block_in_a_comment():
    key = keygen(4, 512, 9, seed=1)
    ys = [str(key.public_key.encrypt(x) + spoilt) for x, spoilt in (([1] * 4, 1), ([9] * 4, 0))]
    lines = ["#".ljust(71) + "1", *(line for y in ys for line in textwrap.wrap(y, 72))]
    with pytest.raises(CaoLiError):
        read_blocks("\n".join(lines), key)


@pytest.mark.parametrize(
    ("blocks", "text"),
    [
        ([(115, 101, 101), (32, 112, 0)], "see p"),
        ([(195, 169, 0)], "é"),
        ([(115, 0, 0), (101, 0, 0)], None),
        ([(115, 0, 101)], None),
        ([(27, 91, 109)], None),
        ([(255, 97, 97)], None),
        ([(256, 97, 97)], None),
        ([(0, 0, 0)], None),
    ],
)
def test_digits_that_spell_text_are_shown_as_text_too(caoli, blocks, text):
    public = keygen(3, 20, 300, seed=1).public_key
    Path("key").write_text(table(public.B))
    Path("blocks").write_text(repr(list(map(public.encrypt, blocks))))
    lines = caoli("attack", "key", "--ciphertext=blocks").out.splitlines()[6:]
    digits = [f"x = {table([x], ' ')}" for x in blocks]
    assert lines == digits + [f"As text: {text}"] * bool(text)
    assert (
        caoli("attack", "key", "--ciphertext=blocks", "--json").json.get("digits_as_text") == text
    )


def test_a_list_of_blocks_may_look_like_the_key():
    key = SecretKey([3, 7], [[1, 0], [0, 1]], [[1, 0], [0, 1]], 1)
    assert read_blocks("[7, 0, 0, 15]", key) == [(1, 0), (0, 0), (0, 0), (0, 1)]


def test_a_zero_is_not_read_alone_from_a_list_whose_other_blocks_are_in_pieces():
    key = keygen(3, 64, 3, seed=1)
    y = key.public_key.encrypt((1, 0, 0))
    lines = [f"array([{y},", "       0], dtype=object)"]
    for width in range(12, 40):
        pieces = (line[at : at + width] for line in lines for at in range(0, len(line), width))
        with suppress(CaoLiError):
            assert read_blocks("\n".join(pieces), key) == [(1, 0, 0), ZERO], width
    pieces = [line[at : at + 17] for line in lines for at in range(0, len(line), 17)]
    assert read_blocks("\n".join(pieces), key) == [(1, 0, 0), ZERO]
