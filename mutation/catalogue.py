"""Every mistake against the default profile, on 20 seeds. Prints a summary in Markdown.

The chosen keys and the small world are the same for every seed, so they run once. What they miss,
sampling must catch on each seed.
"""

from multiprocessing import Pool

from mistakes import MISTAKES, Mistake
from running import NO_SHRINK, run

from caoli.harness.options import PROFILES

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
FIXED, DRAWN = ":listed: or :exhaustive:", ":sampled:"


def is_caught(mistake: Mistake, kinds: str, seed: int = 0) -> bool:
    report = run(
        *(NO_SHRINK, f"--examples={PROFILES['default'].examples}", f"--seed={seed}", "-x"),
        *(f"-k=({CLAIMS[mistake.operation]}) and ({kinds})", *mistake.flag.split()),
        module=mistake.module(),
    )
    failures = [claim["failure"] for claim in report["claims"] if claim["failure"]]
    return any(failure["operation"] == mistake.operation for failure in failures)


def seeds_caught(mistake: Mistake) -> int:
    if mistake.operation == "keygen":  # It is random, so no part is the same from run to run.
        return sum(is_caught(mistake, f"{FIXED} or {DRAWN}", seed) for seed in SEEDS)
    if is_caught(mistake, FIXED):
        return len(SEEDS)
    return sum(is_caught(mistake, DRAWN, seed) for seed in SEEDS)


def main() -> int:
    with Pool(maxtasksperchild=4) as pool:
        results = list(zip(MISTAKES, pool.imap(seeds_caught, MISTAKES)))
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
