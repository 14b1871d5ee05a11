"""`caoli demo`: one small key, worked as on a board. Every number is computed."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from math import prod

from .. import attack, recovery, scheme
from ..display import matrix_lines
from ..integers import lists
from ..keys import RecoveredKey, SecretKey

P1 = ((1, 0, 0), (2, 1, 0), (5, 3, 1))
P2 = ((1, 0, 0), (4, 1, 0), (0, 5, 1))


def declare(parser: ArgumentParser) -> None:
    """The demo has no options."""


def run(options: Namespace) -> int:
    """walk a small key through encryption and the attack"""
    key = SecretKey((1019, 1031, 1039), P1, P2, d=3)
    x = (3, 0, 2)
    y = key.public_key.encrypt(x)
    for title, lines in (
        ("1. Alice makes a key", _key(key)),
        ("2. Bob encrypts, and Alice decrypts", _round_trip(key, x, y)),
        ("3. Eve, who has only B and y, runs Algorithm A", _elimination(key.public_key.B)),
        ("4. Eve takes the gcds, and reads the message", _gcds(key.public_key.B, y)),
    ):
        print(title, *(f"   {line}".rstrip() for line in lines), "", sep="\n")
    print("The scheme is broken: it must protect nothing.")
    return 0


def _key(key: SecretKey) -> Iterator[str]:
    M = prod(key.primes)
    yield f"She picks the primes {key.primes}, each ≡ 3 (mod 4), and digits up to d = {key.d}."
    yield "Each λ_i = m_i' m_i is 1 modulo p_i and 0 modulo the others (eq. 1):"
    for i, (p, lam) in enumerate(zip(key.primes, key.lambdas), 1):
        yield f"λ_{i} = {lam * p // M} · {M // p} = {lam}"
    yield ""
    yield f"Her two matrices may have entries up to ⌊β⌋ = {key.bound} (eq. 2):"
    blocks = [matrix_lines(*named) for named in (("P_1", P1), ("P_2", P2), ("P = P_1 P_2", key.P))]
    yield from map("    ".join, zip(*blocks))
    yield ""
    yield "She publishes B = Pᵀ Λ P:"
    yield from matrix_lines("B", key.public_key.B)


def _round_trip(key: SecretKey, x: scheme.Vector, y: int) -> Iterator[str]:
    yield f"Bob's message x = {x} becomes y = x B xᵀ = {y}."
    yield "Alice takes the square root of y below p_k/2, modulo each prime (eq. 3 and 4):"
    for k, p in enumerate(key.primes, 1):
        yield f"y ≡ {y % p} ≡ {scheme.root(y, p)}² (mod {p}), so z_{k} = {scheme.root(y, p)}"
    yield f"Solving z = x Pᵀ gives x = {key.decrypt(y)} (eq. 5)."


def _elimination(B: scheme.Matrix) -> Iterator[str]:
    n = len(B)
    yield f"The last row of B is already λ_{n} times the last row of P. She works upwards."
    _, *stages = attack.step_1(attack.rationals(B))
    for i, b in zip(reversed(range(n - 1)), stages):
        terms = "".join(f" − {b[j][i] / b[j][j]}·b_{j + 1}" for j in reversed(range(i + 1, n)))
        yield from ("", f"Stage {i + 1}: b_{i + 1} ← b_{i + 1}{terms}")
        yield from matrix_lines("B", b)
    lam, P = lists(attack.step_2(stages[-1]))
    yield from ("", f"That is ΛP. Its diagonal is λ = {tuple(lam)},")
    yield "and dividing each row by its λ_i leaves P:"
    yield from matrix_lines("P", P)


def _gcds(B: scheme.Matrix, y: int) -> Iterator[str]:
    lam, P = lists(attack.algorithm_a(attack.rationals(B)))
    d = attack.gcds(lam)
    for i, d_i in enumerate(d):
        yield f"d_{i + 1} = gcd{tuple(l - (i == j) for j, l in enumerate(lam))} = {d_i}"
    stolen = RecoveredKey(recovery.primes_from_gcds(d), P)
    yield f"These are Alice's primes. Eve decrypts y as Alice did: x = {stolen.decrypt(y)}."
    unlucky = (3, 11, 19)
    gcds = tuple(attack.gcds(scheme.lambdas(unlucky)))
    yield ""
    yield f"It is not always so: the primes {unlucky} have the gcds {gcds}."
    yield "But the extra factor is always below n, and trial division removes it."
