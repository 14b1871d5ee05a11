"""--max-bits: right code passes at each size, and 12 bits catch what they can. Prints Markdown."""

from functools import partial
from multiprocessing import Pool

from catalogue import DRAWN, FIXED, is_caught
from edits import RIGHT, Mistake
from mistakes import MISTAKES
from running import run

from caoli.reports.summary import succeeded

BITS = 12
SEEDS = range(5)
SIZES = [*range(2, 25), 31, 32, 33, 40, 47, 48, 53, 63, 64, 65, 128, 264, 265, 641, 2048, 2049]
# No key with 12-bit primes can show these. Its primes, digits and entries are all below 2¹², and
# those of P and z below 2¹¹, so nothing passes a word or a float, and no divisor has two limbs.
NEED_LONGER_PRIMES = {
    "float square root",
    "float quotient",
    "P in 64 bits",
    "z in 32 bits",
    "float exponent",
    "float ratio",
    "primes as signed 32 bits when they fit 32",
    "tests only for small factors",  # That is a right test of any number below 101².
    "a lost carry in dense limbs",
    "a lost carry in all-ones limbs",
    "a wrong shortcut for secp256k1",
    "room for 2,000 bits",
    "float root when the quotient fits 64 bits",
    "float root when it fits 54 bits",
    "floats choose the position",
    "β in 32 bits up to 2^32",
    "a long root with a hundred guard bits",
    "β in a byte up to 256",
    "P in 64 bits when each term fits",
    "P in 32 bits when entries fit 16",
    "P in 128 bits when entries fit 64",
    "an entry of 2^16 becomes 0",
    "an entry of P at 2^63 turns negative",
    "a digit of 2^32 becomes 0",
    "room for 4,300 digits",
    "a signed word for a 64-bit prime",
    "floats compare the roots",
    "runs of zeros: a borrow stops at a zero limb",
    "limbs: long division never adds back",
    "limbs: one that is exactly its top bit is taken for negative",
    "powers of two: a logarithm miscounts the bits just below one",
    "moduli: an entry whose hash is 0 is passed over",
    "quotients under a square: Newton's method stops when two steps are within 1",
    "quotients under a long square: Decimal's precision is too small past 300 bits",
    "long digits beside short ones: a mixed array becomes floats",
    "rare residues: m ≡ −1 is its own inverse, and is left negative",
    "a round λ: taking 1 from it borrows from no other limb",
    "a small z under a long prime: the root is taken in floats",
    "z just past √p: a residue near a square is taken for one",
    "the code's own numbers: a marker for “missing” is a valid digit",
    "bn.js 0.15.0, pull request 25: the carry out of a column of 26-bit limbs has only 32 bits",
    "big-integer 1.6.4, pull request 58: a guess at a quotient's limb may pass the base, 10⁷",
    "big-integer 1.6.17, issue 88: a remainder keeps its leading zeros, and so seems the larger",
    "bignumber.js 2.0.0: a limb of 14 digits is guessed in floats, and is corrected by 1 at most",
}
# Some such key probably shows these, but only about one in 10¹⁵ or fewer, and we know of none.
NO_KEY_KNOWN = {
    # They need d_i/p_i to have a prime factor of 11 or more.
    "stops after 7",
    "stops after 11",
    "stops after 13",
    "stops after 17",
    "a gcd that passes Fermat's test is taken for a prime",
    # It needs a term of y that is 2³² times less than the sum, and carries into it all the same.
    "a y just past a round number: a carry stops one limb beyond the shorter operand",
}


def passes_within(bits: int, *arguments: str) -> bool:
    flags = ["--profile=quick", "--seed=1", "--keygen", "--only=all,keygen", "--general-diagonals"]
    return succeeded(run(*flags, *arguments, module=RIGHT.module(), max_bits=bits))


def is_caught_on_every_seed(mistake: Mistake) -> bool:
    """The fixed cases are the same on each seed, but for keygen, which is random."""
    caught = partial(is_caught, mistake, max_bits=BITS)
    if mistake.operation == "keygen":
        return all(caught(f"{FIXED} or {DRAWN}", seed) for seed in SEEDS)
    return caught(FIXED) or all(caught(DRAWN, seed) for seed in SEEDS)


def main() -> int:
    with Pool(maxtasksperchild=4) as pool:
        passed = pool.map(passes_within, SIZES, 1)
        caught = pool.map(is_caught_on_every_seed, MISTAKES)
    missed = {mistake.name for mistake, found in zip(MISTAKES, caught) if not found}
    print(f"Right code passes at {sum(passed)} of {len(SIZES)} sizes.\n")
    print(f"| mistakes | caught on {len(SEEDS)} seeds | need longer primes | no key known |")
    print("|--:|--:|--:|--:|")
    print(f"| {len(MISTAKES)} | {sum(caught)} | {len(NEED_LONGER_PRIMES)} | {len(NO_KEY_KNOWN)} |")
    unexplained = missed ^ (NEED_LONGER_PRIMES | NO_KEY_KNOWN)
    for name in sorted(unexplained):
        print(f"{'MISSED' if name in missed else 'CAUGHT, though it is excused'}: {name}")
    return int(bool(unexplained) or not all(passed))


if __name__ == "__main__":
    raise SystemExit(main())
