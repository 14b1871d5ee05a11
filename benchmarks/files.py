"""From file to answer: time and memory against size, beside PARI/GP and the floor."""

import json
import os
import random
import shutil
import subprocess
import time
from contextlib import chdir
from multiprocessing import Pool
from pathlib import Path
from tempfile import TemporaryDirectory

from gmpy2 import mpz
from timing import best_seconds, finish, header, row, run_caoli

PASTED_BLOCKS = 50_000
FORMS = ("public.json", "key.csv", "key.py")


def write_forms_and_time_floor() -> float:
    """The floor is converting the digits of the lower triangle, which are already in memory."""
    B = json.loads(Path("public.json").read_text())["B"]
    Path("key.csv").write_text("Clé publique\r\n" + "\r\n".join(map(",".join, B)))
    Path("key.py").write_text("B = [" + ", ".join(f"[{', '.join(line)}]" for line in B) + "]")
    # PARI works from the top, so it is given B reversed.
    Path("key.gp").write_text("[" + ";".join(",".join(line[::-1]) for line in B[::-1]) + "]\n")
    return best_seconds(lambda: [mpz(b) for i, line in enumerate(B) for b in line[: i + 1]], 3)


def pari_seconds() -> float | str:
    if not shutil.which("gp"):
        return "skipped: no gp"
    began, command = time.perf_counter(), ["gp", "--quiet", "--fast", "--stacksize=4G"]
    size = subprocess.check_output(command, input='print(#qfgaussred(read("key.gp")))', text=True)
    assert size.strip() == "128"
    return time.perf_counter() - began


def best_of_three(*arguments: str) -> tuple[float, float]:
    return min(run_caoli(*arguments) for _ in range(3))


def keys(targets: dict[str, bool]) -> None:
    header("n", "file", "MB", "seconds", "floor", "÷ floor", "peak ÷ file")
    rates = []
    for n in (32, 64, 128):
        run_caoli("keygen", "-n", n, "--bits=512", "--seed=1", "--force")
        with Pool(1) as pool:  # Or our own peak would count as the child's.
            floor = pool.apply(write_forms_and_time_floor)
        for name in FORMS[: 3 if n == 128 else 1]:
            size = os.path.getsize(name) / 1e6
            seconds, peak = best_of_three("attack", name)
            row(n, name, size, seconds, floor, seconds / floor, peak / size)
            rates.append(size / seconds)
            if n == 128:
                targets[f"{name} in under 4× its size"] = peak < 4 * size
    targets["time in step with size"] = rates[2] > rates[1] / 1.5
    header("PARI/GP at n = 128, reading and `qfgaussred`")
    row(pari_seconds())


def ciphertexts(targets: dict[str, bool]) -> None:
    header("plaintext MB", "ciphertext MB", "encrypt seconds", "decrypt seconds", "peak MB")
    run_caoli("keygen", "--seed=1", "--force")
    times = []
    for size in (200_000, 2_000_000):
        Path("plain").write_bytes(random.Random(1).randbytes(size))
        encrypt, _ = run_caoli("encrypt", "public.json", "plain", "-o=cipher", "--force")
        decrypt, peak = run_caoli("decrypt", "secret.json", "cipher", "-o=again", "--force")
        assert Path("again").read_bytes() == Path("plain").read_bytes()
        row(size / 1e6, os.path.getsize("cipher") / 1e6, encrypt, decrypt, peak)
        times.append(encrypt + decrypt)
    blocks = json.loads(Path("cipher").read_text())["blocks"][:PASTED_BLOCKS]
    header(f"{PASTED_BLOCKS:,} blocks", "seconds")
    forms = {
        "our JSON": json.dumps({"format": "caoli-ciphertext", "version": 1, "blocks": blocks}),
        "pasted, one to a line": "\n".join(blocks),
        "pasted, as a list": f"[{', '.join(blocks)}]",
    }
    for form, text in forms.items():
        Path("blocks").write_text(text)
        row(form, best_of_three("decrypt", "secret.json", "blocks")[0])
    targets["ten times the data in about ten times as long"] = times[1] < 13 * times[0]


def repeated_key(targets: dict[str, bool]) -> None:
    header("a tiny key and a block, repeated", "seconds")
    times = []
    for count in (3_000, 30_000):
        Path("both").write_text("B = [[438, 115], [115, 115]]\ny = 783\n" * count)
        seconds, _ = best_of_three("attack", "both", "--ciphertext=both")
        row(f"{count:,}", seconds)
        times.append(seconds)
    targets["ten times the repeats in about ten times as long"] = times[1] < 13 * times[0]


if __name__ == "__main__":
    met: dict[str, bool] = {}
    with TemporaryDirectory() as folder, chdir(folder):
        keys(met)
        ciphertexts(met)
        repeated_key(met)
    finish(met)
