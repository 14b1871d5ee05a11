"""Reading a key or a ciphertext from other people's text. Nothing in it is evaluated.

The text goes through these stages, and each file begins with an example of its own:

    plain.py      drops typography, TeX and HTML
    tokens.py     cuts what is left into numbers, words, names and brackets
    sheet.py      puts those in rows, where every number keeps its place
    key.py        finds B among the rows, with squares.py, or has flaws.py say what is wrong
    strike.py     marks the places of the key, where the text also holds blocks
    stretches.py  cuts the other rows where words interrupt them
    blocks.py     finds the blocks among those, with letters.py, labels.py and doubts.py
    repeats.py    takes each block once, where the text shows a copy of it
    numbering.py  puts the blocks in their labels' order, and refuses a gap
    audit.py      names each long number that was not read

If that fails, repairs.py offers other readings of the text, such as one with wrapped lines joined.
judge.py asks the key about a number, and names.py says what a name suggests.

The reader is closed to new layouts. Text in an unknown one is refused, and told the way out.
"""
