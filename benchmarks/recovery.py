"""Key recovery beside Algorithm A, PARI/GP and SymPy, and its success on general diagonals."""

import shutil
import subprocess
from multiprocessing import Pool, TimeoutError

import sympy
from gmpy2 import mpz
from timing import best_seconds, figure, finish, header, row

from caoli import NotRecovered, keygen, recover, reference, validation

Matrix = list[list[int]]
SYMPY_SECONDS = 60
GENERAL_KEYS = {32: 6000, 64: 3000, 128: 1200, 256: 600, 512: 300, 1024: 120}


def pari_seconds(B: Matrix, repeats: int) -> float:
    """The decomposition alone, by PARI's clock. It works from the top, so B is reversed."""
    entries = ";".join(",".join(map(hex, line[::-1])) for line in B[::-1])
    script = f"B=[{entries}];t=getwalltime();for(i=1,{repeats},Q=qfgaussred(B));\n"
    script += f"print(getwalltime()-t);print(Q[1,1]=={hex(B[-1][-1])})\n"
    command = ["gp", "--quiet", "--fast", "--stacksize=4G"]
    milliseconds, right = subprocess.check_output(command, input=script, text=True).split()
    assert right == "1"
    return int(milliseconds) / 1000 / repeats


def sympy_seconds(B: Matrix) -> float:
    reversed_B = sympy.Matrix([line[::-1] for line in B[::-1]])
    return best_seconds(lambda: reversed_B.LDLdecomposition(hermitian=False), 1)


def race(n: int, with_sympy: bool) -> tuple[float | None, bool]:
    """Print a row. Returns how many times slower PARI was, and whether SymPy finished."""
    key = keygen(n, 512, 255, seed=n)
    # Equal entries become separate objects, as they would be from a user.
    B = [[b + 1 - 1 for b in line] for line in key.public_key.B]
    p = mpz(key.primes[0])

    def from_cold() -> None:
        validation.is_prime.cache_clear()
        assert tuple(reference.recover(B)[0]) == key.primes

    ours = best_seconds(from_cold, 5)
    floor = best_seconds(lambda: [b % p for i, line in enumerate(B) for b in line[: i + 1]], 5)
    paper = best_seconds(lambda: reference.algorithm_a(B), 1)
    ratio, pari, ldl = None, "skipped: no gp", f"over {SYMPY_SECONDS}"
    if shutil.which("gp"):
        seconds = pari_seconds(B, max(1, (64 // n) ** 3))
        ratio, pari = seconds / ours, figure(seconds)
    if with_sympy:
        with Pool(1) as pool:
            try:
                ldl = figure(pool.apply_async(sympy_seconds, [B]).get(SYMPY_SECONDS))
            except TimeoutError:
                with_sympy = False
    row(n, ours, floor, paper, pari, ldl, ratio or "–", ours / floor)
    return ratio, with_sympy


def is_recovered(bits: int, seed: int) -> bool:
    key = keygen(3 + seed % 6, bits, (1, 255)[seed // 6 % 2], seed=seed, general_diagonals=True)
    try:
        found = recover(key.public_key)
    except NotRecovered:
        return False
    assert (found.primes, found.P) == (key.primes, key.P)
    return True


def main() -> None:
    header(
        "n",
        "recover",
        "one pass",
        "Algorithm A",
        "PARI/GP",
        "SymPy",
        "PARI ÷ recover",
        "recover ÷ pass",
    )
    with_sympy = True
    for n in (8, 16, 32, 64, 128):
        ratio, with_sympy = race(n, with_sympy)
    targets = {"10× PARI/GP at n = 128": ratio >= 10} if ratio else {}
    header("prime bits", "keys with general diagonals", "recovered")
    with Pool() as pool:
        for bits, keys in GENERAL_KEYS.items():
            recovered = sum(pool.starmap(is_recovered, [(bits, seed) for seed in range(keys)]))
            row(bits, keys, recovered)
            targets[f"99.9% at {bits} bits"] = 1000 * recovered >= 999 * keys
    finish(targets)


if __name__ == "__main__":
    main()
