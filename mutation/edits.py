"""A mistake, as an edit to plain.py."""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

PLAIN = Path(__file__).with_name("plain.py").read_text()


class Mistake(NamedTuple):
    operation: str
    name: str
    right: str
    wrong: str
    flag: str = ""  # What `caoli verify` needs to find it.
    helper: str = ""  # A function that the wrong line calls.

    def source(self) -> str:
        assert PLAIN.count(self.right) == 1, self.right
        return PLAIN.replace(self.right, self.wrong) + self.helper

    def module(self) -> ModuleType:
        module = ModuleType("mistaken")
        module.SOURCE = self.source()
        exec(module.SOURCE, vars(module))
        return module


RIGHT = Mistake("", "no mistake", "memory = {}", "memory = {}")


def group(operation: str, right: str, wrongs: dict[str, str], flag: str = "") -> list[Mistake]:
    return [Mistake(operation, name, right, wrong, flag) for name, wrong in wrongs.items()]


# For each operation or part of one, the text in plain.py and what takes its place. @ is the helper.
PLACES = {
    "lambdas": ("lambdas", "return crt_basis(primes)", "return @(primes)"),
    "modulus": ("lambdas", "M = math.prod(primes)", "M = @(primes)"),
    "inverse": ("lambdas", "pow(M // p, -1, p)", "@(M // p, p)"),
    "division": ("lambdas", "[M // p * pow(M // p,", "[@(M, p) * pow(M // p,"),
    "root": ("bound", "math.isqrt(min(squares))", "@(min(squares))"),
    "quotient": ("bound", "p // (i * (i + 1) * d) for", "@(p, i * (i + 1) * d) for"),
    "product": ("public_key", "crt_basis(primes), matmul(P1, P2)", "crt_basis(primes), @(P1, P2)"),
    "scaling": ("public_key", "[l * entry for", "[@(l, entry) for"),
    "term": ("encrypt", "x[i] * B[i][j] * x[j]", "@(x[i] * x[j], B[i][j])"),
    "sum": ("encrypt", "return sum(terms)", "return @(terms)"),
    "digits": ("encrypt", "    terms = [", "    x = @(x)\n    terms = ["),
    "power": ("decrypt", "pow(y, (p + 1) // 4, p)", "@(y, (p + 1) // 4, p)"),
    "ratio": ("algorithm_a", "B[j][i] // B[j][j]", "@(B[j][i], B[j][j])"),
    "difference": ("decrypt", "min(r, p - r)", "min(r, @(p, r))"),
    "gcd": (
        "gcds",
        "math.gcd(lam[i] - 1, *lam[:i], *lam[i + 1 :])",
        "functools.reduce(@, [*lam[:i], *lam[i + 1 :]], lam[i] - 1)",
    ),
    "decrement": ("gcds", "math.gcd(lam[i] - 1,", "math.gcd(@(lam[i]),"),
    "cleaning": ("recover", "clean(d, len(B))", "@(d, len(B))"),
}


def at(place: str, found: list[Mistake]) -> Callable[[Callable], None]:
    """Adds the mistake of using the decorated function there. Its docstring names the mistake."""

    def add(function: Callable) -> None:
        operation, right, wrong = PLACES[place]
        source = inspect.getsource(function).partition("\n")[2]
        helper = f"\nimport decimal, functools\n{source}"
        wrong = wrong.replace("@", function.__name__)
        found.append(Mistake(operation, function.__doc__, right, wrong, helper=helper))

    return add
