"""What an implementation is really asked in a default run, as it sees that itself."""

import json
from collections import Counter
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, finish, header, row, run_caoli

from caoli.implementations.operations import EIGHT

LOGGED = f"""{(ROOT / "mutation" / "plain.py").read_text()}
import hashlib, json, marshal
def is_ordinary(primes, P1, P2, y):
    below = [entry for P in (P1, P2) for i, line in enumerate(P) for entry in line[:i]]
    lengths = set(map(int.bit_length, primes))
    is_varied = len(set(below)) > len(below) * 0.9 and min(below, default=0) > 0
    is_dense = all(3 < 10 * p.bit_count() / p.bit_length() < 7 for p in primes)
    return len(primes) >= 3 and len(lengths) == 1 and min(lengths) >= 32 and is_varied and is_dense
def logged(name, function):
    def call(*arguments):
        digest = hashlib.sha1(marshal.dumps(arguments, 2)).hexdigest()
        entry = [name, digest, name == "decrypt" and is_ordinary(*arguments)]
        with open("calls", "a") as log:
            print(json.dumps(entry), file=log)
        return function(*arguments)
    return call
for name in {list(EIGHT)}:
    globals()[name] = logged(name, globals()[name])
"""


def calls(*options: str) -> list[tuple[str, str, bool]]:
    Path("calls").write_text("")
    run_caoli("verify", "--against=logged.py", "--seed=1", *options)
    return [tuple(json.loads(line)) for line in Path("calls").read_text().splitlines()]


def main() -> None:
    Path("logged.py").write_text(LOGGED)
    small = set(calls("-k", ":exhaustive:"))
    made = calls()
    past = Counter(name for name, _, _ in set(made) - small)
    ordinary = sum(is_ordinary for _, _, is_ordinary in set(made))
    repeats = 1 - len(set(made)) / len(made)
    header("calls", "repeats", *(f"`{name}`" for name in EIGHT), "ordinary keys")
    row(f"{len(made):,}", f"{repeats:.1%}", *(f"{past[name]:,}" for name in EIGHT), ordinary)
    finish(
        {
            "3,000 inputs past the small world for each": min(map(past.get, EIGHT)) >= 3000,
            "300 ordinary keys for decrypt": ordinary >= 300,
            "at most a fifth of the calls are repeats": repeats <= 1 / 5,
        }
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
