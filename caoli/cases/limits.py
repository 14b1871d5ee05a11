"""How far the cases reach."""

MAX_N = 23  # Unless --max-n says otherwise.
LARGEST_N = 64
# Where machine integers, and the integers in a float, run out.
WORD_BITS = (8, 16, 31, 32, 53, 63, 64)
WORD_EDGES = [2**bits + step for bits in WORD_BITS for step in (-1, 0, 1)]
