"""Keys that need factoring: the share recovered and the time taken, up to a size that fails."""

import time
from random import Random
from statistics import median

from gmpy2 import next_prime
from timing import finish, header, row

from caoli import NotRecovered, SecretKey, keygen, recover

TWO_PRIMES = {32: 200, 64: 100, 80: 40, 96: 40, 112: 10, 128: 10}
CRAFTED = {(bits, 32): 10 for bits in (128, 512, 1024, 2048)} | {(4096, 32): 3}
CRAFTED |= {(512, 40): 10, (512, 48): 6, (512, 56): 4}


def diagonal(entries: list[int]) -> list[list[int]]:
    return [[entry * (i == j) for j in range(len(entries))] for i, entry in enumerate(entries)]


def two_primes(bits: int, seed: int) -> SecretKey:
    return keygen(2, bits, 1, seed=seed, general_diagonals=True)


def worst_two_primes(bits: int, seed: int) -> SecretKey:
    """P is diagonal, with the largest primes that β allows. Their squares stay in N."""
    key, rng = two_primes(bits, seed), Random(seed)
    P1, P2 = (
        diagonal([int(next_prime(rng.randrange(key.bound // 2, key.bound - 999))) for _ in "ab"])
        for _ in range(2)
    )
    return SecretKey(key.primes, P1, P2, 1)


def crafted(bits: int, hiding_bits: int, seed: int) -> SecretKey:
    """The diagonal (bc, ac, ab), for primes a, b and c."""
    rng, top = Random(seed), 2 ** (hiding_bits - 1)
    hiding = [int(next_prime(rng.randrange(top, 2 * top - 999))) for _ in "abc"]
    key = keygen(3, bits, 1, seed=seed)
    P1 = [
        [entry * (i != j) + (i == j) * hiding[i - 1] for j, entry in enumerate(line)]
        for i, line in enumerate(key.P1)
    ]
    return SecretKey(key.primes, P1, diagonal([hiding[i - 2] for i in range(3)]), 1)


def measure(labels: tuple[object, ...], keys: list[SecretKey]) -> tuple[bool, float]:
    times, recovered = [], 0
    for key in keys:
        public, began = key.public_key, time.perf_counter()
        try:
            found = recover(public)
            assert (found.primes, found.P) == (key.primes, key.P)
            recovered += 1
        except NotRecovered:
            pass
        times.append(time.perf_counter() - began)
    row(*labels, f"{recovered} of {len(keys)}", median(times), max(times))
    return recovered == len(keys), max(times)


def main() -> None:
    promised, beyond = [], []
    header("n = 2", "prime bits", "recovered", "median seconds", "longest")
    for bits, count in TWO_PRIMES.items():
        result = measure(("random", bits), [two_primes(bits, seed) for seed in range(count)])
        (promised if bits <= 96 else beyond).append(result)
    for bits in (64, 96):
        promised.append(measure(("hardest", bits), [worst_two_primes(bits, s) for s in range(12)]))
    header("prime bits", "bits of a, b and c", "recovered", "median seconds", "longest")
    for sizes, count in CRAFTED.items():
        result = measure(sizes, [crafted(*sizes, seed) for seed in range(count)])
        (promised if sizes[1] <= 32 else beyond).append(result)
    finish(
        {
            "every key with n = 2 to 96 bits, or hidden by 32": all(ok for ok, _ in promised),
            "an answer in about 10 s": max(seconds for _, seconds in promised + beyond) < 12,
        }
    )


if __name__ == "__main__":
    main()
