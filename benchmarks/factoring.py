"""Keys that need factoring: the share recovered and the time taken, up to a size that fails."""

import time
from random import Random
from statistics import median

from gmpy2 import next_prime
from keys import diagonal, hidden
from timing import finish, header, row

from caoli import NotRecovered, SecretKey, keygen, recover
from caoli.recovery import Factoring, second_prime

COLUMNS = ("recovered", "median seconds", "longest")
TWO_PRIMES = {32: 200, 64: 100, 80: 40, 96: 40, 112: 20, 128: 40, 176: 6, 512: 4}
# The bits of the primes and of a, b and c, and whether the diagonal divides its rows.
CRAFTED = {(bits, bits // 4 - 4, False): 10 for bits in (128, 512, 2048)}
CRAFTED |= {(128, 29, True): 10, (256, 48, True): 6, (256, 56, True): 4}
CRAFTED |= {(512, 80, True): 10, (512, 120, True): 2, (2048, 32, True): 10, (2048, 330, True): 4}


def two_primes(bits: int, seed: int) -> SecretKey:
    return keygen(2, bits, 255 if bits > 96 else 1, seed=seed, general_diagonals=True)


def worst_two_primes(bits: int, seed: int) -> SecretKey:
    """P is diagonal, with the largest primes that β allows. Their squares stay in N."""
    key, rng = two_primes(bits, seed), Random(seed)
    P1, P2 = (
        diagonal([int(next_prime(rng.randrange(key.bound // 2, key.bound - 999))) for _ in "ab"])
        for _ in range(2)
    )
    return SecretKey(key.primes, P1, P2, 1)


def crafted(bits: int, hiding_bits: int, whole_rows: bool, seed: int) -> SecretKey:
    return hidden(keygen(3, bits, 1, seed=seed), hiding_bits, seed, whole_rows=whole_rows)


def measure(labels: tuple[object, ...], keys: list[SecretKey]) -> tuple[bool, float]:
    times, recovered, halves = [], 0, 0
    for key in keys:
        public, began = key.public_key, time.perf_counter()
        try:
            found = recover(public)
            assert (found.primes, found.P) == (key.primes, key.P)
            recovered += 1
        except NotRecovered:
            halves += second_prime(public.B, Factoring()) == key.primes[1]
        times.append(time.perf_counter() - began)
    row(*labels, *[halves] * (key.n == 2), f"{recovered} of {len(keys)}", median(times), max(times))
    return recovered == len(keys), max(times)


def main() -> None:
    promised, beyond = [], []
    header("n = 2", "prime bits", "p_2 alone", *COLUMNS)
    for bits, count in TWO_PRIMES.items():
        result = measure(("random", bits), [two_primes(bits, seed) for seed in range(count)])
        (promised if bits <= 96 else beyond).append(result)
    for bits in (64, 96):
        promised.append(measure(("hardest", bits), [worst_two_primes(bits, s) for s in range(12)]))
    header("prime bits", "bits of a, b and c", "in whole rows", *COLUMNS)
    for sizes, count in CRAFTED.items():
        result = measure(sizes, [crafted(*sizes, seed) for seed in range(count)])
        (promised if sizes[1] <= 32 or not sizes[2] else beyond).append(result)
    finish(
        {
            "every key with n = 2 to 96 bits, or hidden by 32": all(ok for ok, _ in promised),
            "an answer in about 20 s": max(seconds for _, seconds in promised + beyond) < 20,
        }
    )


if __name__ == "__main__":
    main()
