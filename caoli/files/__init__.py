"""Reading and writing keys and ciphertexts. docs/commands.md describes the formats.

source.py      a file's bytes, within the limits and in a known encoding
numbers.py     the integers in those bytes
formats.py     our JSON formats, and the choice between them and pasted text
pasted/        reading any other text
ciphertext.py  bytes as blocks of digits, and back
output.py      writing a file whole or not at all
"""
