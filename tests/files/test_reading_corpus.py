"""The frozen corpus, pasted.jsonl. Each of its texts tells the reader from a planted mistake.

An entry with a `key` is a ciphertext, and any other is a key. `result` is its blocks or its matrix,
or null for a refusal. `said` is what goes to standard error.
"""

import json

from spellings import read_blocks, read_key
from support import ROOT

from caoli import CaoLiError, RecoveredKey


def outcome(entry):
    said = []
    try:
        if "key" not in entry:
            return read_key(entry["text"], said.append), said
        key = RecoveredKey(**entry["key"])
        messages = read_blocks(entry["text"], key, said.append, entry["has_key"])
    except CaoLiError as error:
        return None, [str(error).rpartition(". ")[0]]  # The way out is the same for all.
    return list(map(key.public_key.encrypt, messages)), said


def test_the_corpus(subtests):
    lines = (ROOT / "tests" / "pasted.jsonl").read_bytes().splitlines()
    assert lines
    for number, entry in enumerate(map(json.loads, lines), 1):
        with subtests.test(line=number):
            assert outcome(entry) == (entry["result"], entry["said"])
