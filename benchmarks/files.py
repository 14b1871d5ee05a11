"""From file to answer: time and memory against size."""

import json
import os
import random
from contextlib import chdir
from multiprocessing import Process
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import finish, header, row, run_caoli


def write_bare_forms() -> None:
    B = json.loads(Path("public.json").read_text())["B"]
    Path("key.csv").write_text("Clé publique\r\n" + "\r\n".join(map(",".join, B)))
    Path("key.py").write_text("B = [" + ", ".join(f"[{', '.join(line)}]" for line in B) + "]")


def main() -> None:
    targets, rates = {}, []
    header("n", "file", "MB", "seconds", "MB a second", "peak MB", "peak ÷ file")
    for n in (32, 64, 128):
        run_caoli("keygen", "-n", n, "--bits=512", "--seed=1", "--force")
        writer = Process(target=write_bare_forms)  # Or our own peak would count as the child's.
        writer.start()
        writer.join()
        for name in ("public.json", "key.csv", "key.py")[: 3 if n == 128 else 1]:
            size = os.path.getsize(name) / 1e6
            seconds, peak = min(run_caoli("attack", name) for _ in range(2))
            row(n, name, size, seconds, size / seconds, peak, peak / size)
            rates.append(size / seconds)
            if n == 128:
                targets[f"{name} in under 4× its size"] = peak < 4 * size
    targets["time in step with size"] = rates[2] > rates[1] / 1.5

    header("plaintext MB", "encrypt seconds", "decrypt seconds")
    run_caoli("keygen", "--seed=1", "--force")
    times = []
    for size in (200_000, 2_000_000):
        Path("plain").write_bytes(random.Random(1).randbytes(size))
        encrypt, _ = run_caoli("encrypt", "public.json", "plain", "-o=cipher", "--force")
        decrypt, _ = run_caoli("decrypt", "secret.json", "cipher", "-o=again", "--force")
        assert Path("again").read_bytes() == Path("plain").read_bytes()
        row(size / 1e6, encrypt, decrypt)
        times.append(encrypt + decrypt)
    targets["ten times the data in about ten times as long"] = times[1] < 13 * times[0]
    finish(targets)


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
