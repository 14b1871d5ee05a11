"""Every mistake against the default profile, on 20 seeds. Prints a summary in Markdown.

The chosen keys and the small world are the same for every seed, so they run once. What they miss,
the cases in bulk or the sampled ones must catch on each seed.
"""

from functools import partial
from multiprocessing import Pool

from edits import Mistake
from mistakes import MISTAKES
from running import run

SEEDS = range(20)
CLAIMS = {
    "lambdas": "lambda-delta",
    "bound": "entry-bound or z-bound",
    "public_key": "public-key or last-entry",
    "encrypt": "ciphertext-form or square-residues",
    "decrypt": "unique-root or round-trip",
    "algorithm_a": "algorithm-a",
    "gcds": "prime-divides-gcd or coprime-suffices or cofactor-divides",
    "recover": "key-recovery or plaintext-recovery",
    "keygen": "key-generation",
}
FIXED, DRAWN = ":listed: or :exhaustive:", ":bulk: or :sampled:"


def is_caught(mistake: Mistake, kinds: str, seed: int = 0, max_bits: int | None = None) -> bool:
    report = run(
        "-x",
        f"--seed={seed}",
        f"-k=({CLAIMS[mistake.operation]}) and ({kinds})",
        *mistake.flag.split(),
        module=mistake.module(),
        max_bits=max_bits,
    )
    failures = [claim["failure"] for claim in report["claims"] if claim["failure"]]
    return any(failure["operation"] == mistake.operation for failure in failures)


def is_caught_by_the_fixed_cases(mistake: Mistake) -> bool:
    """keygen is random, so no part of its check is the same from run to run."""
    return mistake.operation != "keygen" and is_caught(mistake, FIXED)


def missed_on(seed: int, mistakes: list[Mistake]) -> list[Mistake]:
    kinds = {"keygen": f"{FIXED} or {DRAWN}"}
    return [
        each for each in mistakes if not is_caught(each, kinds.get(each.operation, DRAWN), seed)
    ]


def main() -> int:
    with Pool(maxtasksperchild=4) as pool:
        fixed = pool.map(is_caught_by_the_fixed_cases, MISTAKES)
        left = [mistake for mistake, caught in zip(MISTAKES, fixed) if not caught]
        by_seed = pool.map(partial(missed_on, mistakes=left), SEEDS, 1)
    results = [(each, sum(each not in missed for missed in by_seed)) for each in MISTAKES]
    print("| operation | mistakes | caught on every seed |\n|---|--:|--:|")
    for operation in CLAIMS:
        counts = [count for mistake, count in results if mistake.operation == operation]
        print(f"| `{operation}` | {len(counts)} | {counts.count(len(SEEDS))} |")
    missed = [(mistake, count) for mistake, count in results if count < len(SEEDS)]
    for mistake, count in missed:
        print(f"MISSED on {len(SEEDS) - count} seeds: {mistake.operation}: {mistake.name}")
    return int(bool(missed))


if __name__ == "__main__":
    raise SystemExit(main())
