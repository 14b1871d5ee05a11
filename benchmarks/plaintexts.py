"""The plaintext without the key: the share opened and the time."""

import time
from itertools import product
from random import Random
from statistics import median

from keys import crafted
from timing import figure, finish, header, row

from caoli import NotRecovered, SecretKey, decrypt_without_key, keygen

SIZES = [(2, 128), (2, 2048), (3, 128), (3, 512), (3, 2048), (5, 512), (16, 256), (64, 1024)]
QUARTERS = {"255": 0, "p^¼": 1, "p^¾": 3}  # The length of d, beside that of a prime.
MANY = 5000


def opened(key: SecretKey, blocks: int) -> tuple[bool, float]:
    """The time includes all that is worked out from B."""
    rng, public = Random(1), key.public_key
    messages = [tuple(rng.randint(0, key.d) for _ in key.primes) for _ in range(blocks)]
    ys, began = list(map(public.encrypt, messages)), time.perf_counter()
    try:
        assert [decrypt_without_key(public, y) for y in ys] == messages
    except NotRecovered:
        return False, time.perf_counter() - began
    return True, time.perf_counter() - began


def measure() -> dict[str, list[tuple[bool, float]]]:
    results = {}
    for (n, bits), label, kind in product(SIZES, QUARTERS, ("random", "crafted")):
        seeds = range(20 if n < 9 and bits < 2048 else 4)
        d = max(255, 2 ** (bits * QUARTERS[label] // 4))
        if kind == "random":
            keys = [keygen(n, bits, d, seed=seed, general_diagonals=True) for seed in seeds]
        elif (bits - d.bit_length()) // 2 > 8 + 5 * n:
            keys = [crafted(n, bits, d, seed) for seed in seeds]
        else:
            continue  # β leaves no room.
        results[f"{n} | {bits} | {kind}, {label}"] = [opened(key, 1) for key in keys]
    for n in (2, 3, 8):
        key = keygen(n, 512, 255, seed=1, general_diagonals=True)
        results[f"many {n}"] = [min((opened(key, MANY) for _ in range(3)), key=lambda it: it[1])]
    return results


def main() -> None:
    results = measure()
    many = [name for name in results if name.startswith("many")]

    def cell(name: str) -> str:
        if name not in results:
            return "–"
        found, seconds = zip(*results[name])
        return f"{sum(found)}/{len(found)}, {figure(1000 * median(seconds))}"

    header("n", "prime bits", "keys", *(f"d = {label}" for label in QUARTERS))
    for keys in dict.fromkeys(name.split(",")[0] for name in results if name not in many):
        row(keys, *(cell(f"{keys}, {label}") for label in QUARTERS))
    header(f"{MANY:,} blocks of bytes, n", "seconds")
    for name in many:
        [(_, seconds)] = results[name]
        row(name.split()[1], seconds)
    finish({"every plaintext": all(ok for each in results.values() for ok, _ in each)})


if __name__ == "__main__":
    main()
