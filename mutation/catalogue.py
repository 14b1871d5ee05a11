"""Every mistake against the default profile, on 20 seeds. Prints a summary in Markdown.

The chosen keys and the small world are the same for every seed, so they run once. Sampling runs
by itself on each seed, which also shows how far the strategies reach without them.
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


def judge(mistake: Mistake) -> tuple[int, int]:
    """On how many seeds it is caught by the whole run, and by sampling alone."""
    drawn = [is_caught(mistake, DRAWN, seed) for seed in SEEDS]
    if mistake.operation == "keygen":  # It is random, so no part is the same from run to run.
        return sum(caught or is_caught(mistake, FIXED) for caught in drawn), sum(drawn)
    return len(SEEDS) if is_caught(mistake, FIXED) else sum(drawn), sum(drawn)


def main() -> int:
    with Pool(maxtasksperchild=2) as pool:
        results = list(zip(MISTAKES, pool.imap(judge, MISTAKES)))
    print("| operation | mistakes | caught on every seed | by sampling alone |\n|---|--:|--:|--:|")
    for operation in CLAIMS:
        counts = [found for mistake, found in results if mistake.operation == operation]
        whole, drawn = (sum(count == len(SEEDS) for count in column) for column in zip(*counts))
        print(f"| `{operation}` | {len(counts)} | {whole} | {drawn} |")
    missed = [(mistake, whole) for mistake, (whole, _) in results if whole < len(SEEDS)]
    for mistake, whole in missed:
        print(f"MISSED on {len(SEEDS) - whole} seeds: {mistake.operation}: {mistake.name}")
    return int(bool(missed))


if __name__ == "__main__":
    raise SystemExit(main())
