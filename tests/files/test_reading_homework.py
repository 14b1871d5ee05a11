"""Tiny keys, whose blocks repeat, may be 0, look like years and labels, and may spell the key."""

import re
from itertools import product

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from spellings import BELOW, FORMS, LISTS, read_blocks, read_key, table
from support import B, Y

from caoli import CaoLiError, SecretKey, keygen
from caoli.files.pasted import tokens

KEY = SecretKey([23, 19], [[1, 0], [1, 1]], [[1, 0], [0, 1]], 1)
KEY_TEXT = "B = [[438, 115], [115, 115]]\n"
BLOCKS = {KEY.public_key.encrypt(x): x for x in product((0, 1), repeat=2)}
TITLES = ["", "Homework 5, Problem 3\n\n", "seed = 12345\n", "1.\n", "Ciphertext:\n", "Page 12\n"]
# In these, the text does not settle whether a first or a last 0 is a block.
OPEN_ABOUT_ZERO = ("any names", "a sentence")


@st.composite
def homework(draw):
    """A key with primes below 128, bit messages, and a text that may hold the key too."""
    n = draw(st.integers(2, 3))
    key = keygen(n, draw(st.integers(n + 3, 7)), 1, seed=draw(st.integers(0, 30)))
    messages = draw(st.lists(st.tuples(*[st.integers(0, 1)] * n), min_size=1, max_size=9))
    blocks = list(map(key.public_key.encrypt, messages))
    form = draw(st.sampled_from(list(LISTS)))
    assume(form not in OPEN_ABOUT_ZERO or (blocks[0] and blocks[-1]))
    above = draw(st.sampled_from(TITLES))
    has_key = draw(st.booleans())
    if has_key:
        matrix = draw(st.sampled_from(["Python", "aligned", "PARI/GP", "LaTeX", "SymPy"]))
        above = FORMS[matrix]([list(row) for row in key.public_key.B]) + "\n\n" + above
    return key, blocks, above, form, draw(st.sampled_from(BELOW)), has_key


@pytest.mark.slow
@settings(max_examples=300)
@given(homework())
def test_homework_is_read_whole(drawn):
    key, blocks, above, form, below, has_key = drawn
    text = above + LISTS[form](blocks) + below
    if has_key:
        assert read_key(text) == [list(row) for row in key.public_key.B]
    assert read_blocks(text, key, has_key=has_key) == list(map(key.decrypt, blocks))


@pytest.mark.slow
@settings(max_examples=300)
@given(homework(), st.data())
def test_homework_with_one_spoilt_block_is_refused(drawn, data):
    key, blocks, above, form, below, has_key = drawn
    assume(any(blocks))
    at = data.draw(st.sampled_from([i for i, y in enumerate(blocks) if y]))
    digits = str(blocks[at])
    place = data.draw(st.integers(0, len(digits) - 1))
    typed = data.draw(st.sampled_from(["", *"0123456789"]))
    blocks[at] = int(digits[:place] + typed + digits[place + 1 :])
    valid = {key.public_key.encrypt(x) for x in product((0, 1), repeat=key.n)}
    assume(blocks[at] not in valid and blocks[at] > 9)  # A single digit may be a label or a size.
    with pytest.raises(CaoLiError):
        read_blocks(above + LISTS[form](blocks) + below, key, has_key=has_key)


@pytest.mark.parametrize("form", ["lines", "each named", "Python", "commas"])
@pytest.mark.parametrize("has_key", [False, True])
def test_blocks_may_spell_the_key(form, has_key):
    blocks = [783, 438, 115, 115, 115, 438, 115, 115, 115]
    for some in (blocks, blocks[1:5]):
        text = (KEY_TEXT if has_key else "") + LISTS[form](some)
        assert read_blocks(text, KEY, has_key=has_key) == [BLOCKS[y] for y in some]


def test_the_key_may_be_repeated_before_each_block():
    text = f"{KEY_TEXT}y = 783\n438 115\n115 115\n\n438\n" * 40
    assert read_blocks(text, KEY, has_key=True) == [BLOCKS[783], BLOCKS[438]] * 40


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("Decrypt y = 783.", [783]),
        (
            "Problem 12. Alice sends the 3 blocks 438, 115 and 783 to Bob. [10 points]",
            [438, 115, 783],
        ),
        ("Decrypt 438 with d = 1.", [438]),
        ("Message 1\n438\nMessage 2\n115", [438, 115]),
        ("a = 438\nb = 115\nc = 783\nd = 438", [438, 115, 783, 438]),
        ("Alice: 438\nBob: 0\nCarol: 115", [438, 0, 115]),
        ("[438] [115]", [438, 115]),
        ("i,y\n0,438", [438]),
        ("y,i\n438,1\n0,2\n115,3", [438, 0, 115]),
        ("     y\n0  438", [438]),
        ("0    438\ndtype: int64", [438]),
        ("y\n0 438", [0, 438]),
        ("flag = [0, 0]\nlen = 14", [0, 0]),
    ],
)
def test_what_the_text_settles(text, blocks):
    assert read_blocks(text, KEY) == [BLOCKS[y] for y in blocks]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Room 438\n115 783", "line 1, entry 2: 438 may or may not be a block"),
        ("438 0\n115 1", "line 2, entry 2: no message encrypts to 1"),
        ("seed = 438\ny = 115", "line 1, entry 1: 438 may or may not be a block"),
        ("Alice: 438\nerrors: 0", "line 2, entry 1: 0 may or may not be a block"),
        ("115\n438. Decrypt it.", "line 2: 438 is a block of this key, but looks like a label"),
        (f"{KEY_TEXT}Block 1: 43\nBlock 2: 438", "line 2, entry 1: no message encrypts to 43"),
        ("Alice: 438\nBob: 1", "line 2, entry 1: no message encrypts to 1"),
        ("a = 438\nb = 11\n", "line 2, entry 1: no message encrypts to 11"),
        ("y₁ = 438\ny₂ = 7", "line 2, entry 1: no message encrypts to 7"),
        ("438  # block 1\n11  # block 2\n", "line 2, entry 1: no message encrypts to 11"),
        ("y1 = 438\ny2 = oops", "line 2, entry 1: 'oops' is not an integer"),
        ("first,438,oops,115", "line 1, entry 3: 'oops' is not an integer"),
    ],
)
def test_what_it_does_not_settle_is_refused_and_named(text, message):
    with pytest.raises(CaoLiError, match=re.escape(message)):
        read_blocks(text, KEY)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("438 115\n115 115\n\n438\n115", "lines 4 to 5, beside the key"),
        (f"{KEY_TEXT}\\[ y_1 = 438 \\\\ y_2 = 115 \\]\n\n783", "lines 2, 4, beside the key"),
        (
            "[[438, 115], [115, 115]]\n\ny = [438, 115, 438, 783, 11\n5]\n",
            "lines 3 to 4, beside the key",
        ),
    ],
)
def test_the_lines_that_are_named_are_the_true_ones(text, lines):
    notes = []
    read_blocks(text, KEY, notes.append, has_key=True)
    assert notes[0].endswith(f"from {lines}")


@pytest.mark.parametrize("between", [" ", "\n"])
@pytest.mark.parametrize("row", ["{}", "[{}]"])
def test_a_key_of_long_floats_that_end_in_a_point_is_refused(between, row):
    long = keygen(2, 64, 1, seed=1).public_key.B
    with pytest.raises(CaoLiError, match="may have been rounded"):
        read_key(table(long, between, lambda b: f"{float(b):.0f}.", row))
    assert read_key(f"{table(long, between)}.") == [list(row) for row in long]


@pytest.mark.parametrize("use_unicode", [True, False])
def test_a_matrix_that_sympy_printed_in_panels(use_unicode):
    long = [list(row) for row in keygen(3, 128, 1, seed=1).public_key.B]
    assert (
        read_key(sympy.pretty(sympy.Matrix(long), use_unicode=use_unicode, num_columns=80)) == long
    )


def test_grouped_digits_whose_pieces_form_a_square():
    assert read_key("2,538\t473\n473\t473") == [[2538, 473], [473, 473]]
    assert read_key('"2,538",473\n473,473') == [[2538, 473], [473, 473]]


def test_a_key_in_a_sentence_or_from_word():
    assert read_key(f"Her key is B = {B}. Decrypt {Y}.") == B
    assert read_key("B=(■(438&115@115&115))") == [[438, 115], [115, 115]]


@pytest.mark.parametrize("form", tokens.FORMS, ids=lambda form: form.example)
def test_each_pattern_is_for_its_example(form):
    pattern = re.compile(form.pattern.replace("GROUPED", "").encode(), re.MULTILINE)
    example = form.example.encode()
    assert pattern.groups == 1
    assert (form.kind, *pattern.search(example).span(1)) in tokens.tokens(example) or (
        form.kind == "skip"
        and pattern.search(example).span(1) not in [token[1:] for token in tokens.tokens(example)]
    )
