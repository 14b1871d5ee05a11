"""Mistakes that people make, each as an edit to plain.py."""

from pathlib import Path
from types import ModuleType
from typing import NamedTuple

PLAIN = Path(__file__).with_name("plain.py").read_text()


class Mistake(NamedTuple):
    operation: str
    name: str
    right: str
    wrong: str

    def source(self) -> str:
        assert PLAIN.count(self.right) == 1, self.right
        return PLAIN.replace(self.right, self.wrong)

    def module(self) -> ModuleType:
        module = ModuleType("mistaken")
        exec(self.source(), vars(module))
        return module


def group(operation: str, right: str, wrongs: dict[str, str]) -> list[Mistake]:
    return [Mistake(operation, name, right, wrong) for name, wrong in wrongs.items()]


MISTAKES = [
    *group(
        "lambdas",
        "return crt_basis(primes)",
        {
            "sorts the primes": "return crt_basis(sorted(primes))",
            "64-bit integers": "return [wrap(l, 64) for l in crt_basis(primes)]",
            "passes through floats": "return [int(float(l)) for l in crt_basis(primes)]",
            "gives 0 for n = 1": "return crt_basis(primes) if len(primes) > 1 else [0]",
            "caches by n": "return memory.setdefault(len(primes), crt_basis(primes))",
        },
    ),
    *group(
        "bound",
        "math.isqrt(min(squares))",
        {
            "float square root": "int(math.sqrt(min(squares)))",
            "rounds to nearest": "(math.isqrt(4 * min(squares)) + 1) // 2",
            "strict at perfect squares": "math.isqrt(min(squares) - 1)",
            "looks at the last prime only": "math.isqrt(squares[-1])",
            "caches by the primes, not d": "memory.setdefault(str(primes), math.isqrt(min(squares)))",
        },
    ),
    *group(
        "bound",
        "p // (i * (i + 1) * d) for i, p in enumerate(primes, 1)",
        {
            "counts i from 2": "p // (i * (i + 1) * d) for i, p in enumerate(primes, 2)",
            "rounds the quotient up": "-(-p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1)",
            "float quotient": "int(p / (i * (i + 1) * d)) for i, p in enumerate(primes, 1)",
            "sorts the primes": "p // (i * (i + 1) * d) for i, p in enumerate(sorted(primes), 1)",
        },
    ),
    *group(
        "public_key",
        "crt_basis(primes), matmul(P1, P2)",
        {
            "P2 P1 for P1 P2": "crt_basis(primes), matmul(P2, P1)",
            "P Λ Pᵀ": "crt_basis(primes), transpose(matmul(P1, P2))",
            "P in 64 bits": "crt_basis(primes), [[wrap(e, 64) for e in r] for r in matmul(P1, P2)]",
            "caches P by the primes": "crt_basis(primes), memory.setdefault(str(primes), matmul(P1, P2))",
        },
    ),
    *group(
        "encrypt",
        "return sum(terms)",
        {
            "64-bit sum": "return wrap(sum(terms), 64)",
            "128-bit sum": "return wrap(sum(terms), 128)",
            "float sum": "return int(math.fsum(terms))",
            "1 for the zero message": "return sum(terms) or 1",
            "room for 10 × 10 terms only": "return sum(terms[:100])",
        },
    ),
    Mistake("encrypt", "digits as bytes", "x[i] * B[i][j] * x[j]", "x[i] % 256 * B[i][j] * x[j]"),
    Mistake("encrypt", "one triangle of B", "for j in range(len(x))", "for j in range(i + 1)"),
    *group(
        "decrypt",
        "min(r, p - r)",
        {
            "takes the root as it comes": "r",
            "takes the larger root": "max(r, p - r)",
            "off by one at z = (p − 1)/2": "r if r < p // 2 else p - r",
            "z = 0 becomes p": "r if 0 < r <= p // 2 else p - r",
            "z in 32 bits": "wrap(min(r, p - r), 32)",
        },
    ),
    Mistake("decrypt", "float exponent", "(p + 1) // 4", "int((p + 1) / 4)"),
    Mistake("decrypt", "P2 P1 for P1 P2", "[], matmul(P1, P2)", "[], matmul(P2, P1)"),
    Mistake("decrypt", "sorts the primes", "zip(primes, product)", "zip(sorted(primes), product)"),
    Mistake(
        "decrypt", "keeps x between calls", "= [], matmul", "= memory.setdefault(0, []), matmul"
    ),
    Mistake("algorithm_a", "float ratio", "B[j][i] // B[j][j]", "round(B[j][i] / B[j][j])"),
    Mistake("algorithm_a", "skips the first row", "range(n - 2, -1, -1)", "range(n - 2, 0, -1)"),
    Mistake("algorithm_a", "skips the next row", "range(n - 1, i, -1)", "range(n - 1, i + 1, -1)"),
    Mistake(
        "algorithm_a", "fails for n = 1", "return eliminate(B)", "return B[1] and eliminate(B)"
    ),
    *group(
        "gcds",
        "return all_gcds(lambdas)",
        {
            "forgets the − 1 term": "return [math.gcd(*set(lambdas) - {l}) for l in lambdas]",
            "uses one neighbour": "return [math.gcd(l - 1, lambdas[i - 1]) for i, l in enumerate(lambdas)]",
            "64-bit integers": "return all_gcds([wrap(l, 64) for l in lambdas])",
            "cleans them up": "return [clean(d, len(lambdas)) for d in all_gcds(lambdas)]",
        },
    ),
    *group(
        "recover",
        "clean(d, len(B))",
        {
            "returns the d_i": "d",
            "halves once": "d if d % 2 else d // 2",
            "removes only twos": "d // (d & -d)",
            "stops after 3": "clean(d, min(len(B), 4))",
            "stops after 7": "clean(d, min(len(B), 8))",
            "stops after 11": "clean(d, min(len(B), 12))",
            "stops after 13": "clean(d, min(len(B), 14))",
            "stops one short of n − 1": "clean(d, len(B) - 1)",
        },
    ),
    Mistake("recover", "removes each factor once", "while d % q == 0", "if d % q == 0"),
    Mistake("recover", "strips a small prime away", "d if d > 1 else small", "d"),
    Mistake("recover", "takes the largest factor", "q if q % 4 == 3 else small", "q"),
    Mistake("recover", "sorts the primes", "return primes, P", "return sorted(primes), P"),
]
