"""A guard against slowing down: today's code beside the last release, which is taken from git.

Arguments, such as "verify --seed=1", take the place of the usual commands.
"""

import json
import os
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from timing import ROOT, finish, header, release, row, run_caoli

ROUNDS = 5
MOST_RATIO = 1.1  # Runs of the same code differ by nearly this much.
CLAIMS = "verify --seed=1 --claims=claim.py"
MOST_RATIO_FOR_CLAIMS = 1.5  # `every_source` has more than twice the cases that it had.
CLAIM = """
import pytest
from hypothesis import given
from caoli.testing import Claim, cases, every_source

@pytest.mark.claim(Claim("z-below-p", "ours", "z_n is less than p_n"))
@pytest.mark.also(*every_source())
@given(case=cases())
def test(case):
    assert case.z[-1] < case.primes[-1]
"""
COMMANDS = [
    "verify --seed=1",
    "verify --seed=1 --against=right.py",
    CLAIMS,
    "attack key.csv",
    "decrypt secret.json lines.txt",
    "decrypt secret.json list.txt",
]
MOST_RATIO_FOR_KEYS = 1.25
DRAW_KEYS = """
import sys, time
from hypothesis import given, seed, settings
from caoli import strategies

@seed(sys.argv[1])
@settings(max_examples=1000, deadline=None)
@given(strategies.keys())
def draw(key): pass

began = time.process_time()
draw()
print(time.process_time() - began)
"""


def seconds_for_keys(seed: int, source: str) -> float:
    command = [sys.executable, "-P", "-c", DRAW_KEYS, str(seed)]
    return float(subprocess.check_output(command, env={**os.environ, "PYTHONPATH": source}))


def ratio_for_keys() -> float:
    """What a seed draws differs between the two, so this is the mean over several."""
    rounds = [[seconds_for_keys(seed, each) for each in ("", release())] for seed in range(10)]
    today, before = (sum(column) / len(rounds) for column in zip(*rounds))
    row("drawing 1,000 keys", today, before, today / before)
    return today / before


def write_inputs() -> None:
    """A claim, a right implementation, a pasted key of 42 MB, and 50,000 pasted blocks."""
    Path("claim.py").write_text(CLAIM)
    shutil.copy(ROOT / "mutation" / "plain.py", "right.py")
    run_caoli("keygen", "-n64", "--bits=512", "--seed=1")
    B = json.loads(Path("public.json").read_text())["B"]
    Path("key.csv").write_text("\n".join(map(",".join, B)))
    run_caoli("keygen", "--seed=1", "--force")
    Path("plain").write_bytes(Random(1).randbytes(400_000))
    run_caoli("encrypt", "public.json", "plain", "-o=cipher")
    blocks = json.loads(Path("cipher").read_text())["blocks"]
    Path("lines.txt").write_text("\n".join(blocks))
    Path("list.txt").write_text(f"[{', '.join(blocks)}]")


def main() -> None:
    write_inputs()
    header("command", "seconds", "last release", "ratio")
    targets = {"drawing keys, within a quarter": ratio_for_keys() <= MOST_RATIO_FOR_KEYS}
    for command in sys.argv[1:] or COMMANDS:
        today, before = [], []
        for _ in range(ROUNDS):  # In turns, so that a busy minute slows each alike.
            today.append(run_caoli(*command.split())[0])
            before.append(run_caoli(*command.split(), source=release())[0])
        ratio = min(today) / min(before)
        row(f"`caoli {command}`", min(today), min(before), ratio)
        most = MOST_RATIO_FOR_CLAIMS if command == CLAIMS else MOST_RATIO
        targets[f"{command}, at most {most} times as long"] = ratio <= most
    finish(targets)


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
