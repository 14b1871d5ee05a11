"""What the reader makes of one entry of pasted.jsonl, in the form in which that file has it."""

from spellings import read_blocks, read_key

from caoli import CaoLiError, RecoveredKey


def outcome(entry):
    """The blocks or the matrix, or None for a refusal; and all that is said on standard error."""
    said = []
    try:
        if "key" not in entry:
            return read_key(entry["text"], said.append), said
        key = RecoveredKey(**entry["key"])
        messages = read_blocks(entry["text"], key, said.append, entry["has_key"])
    except CaoLiError as error:
        return None, [str(error).rpartition(". ")[0]]  # The way out is the same for all.
    return list(map(key.public_key.encrypt, messages)), said
