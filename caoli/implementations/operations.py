"""What each operation takes, returns and works out. Everything else asks this table.

The names are the paper's symbols, and `Case` has an attribute for each but `bits`.
"""

from typing import Literal, NamedTuple

Shape = Literal["integer", "vector", "matrix"]
# Of each value that an operation returns.
SHAPES: dict[str, Shape] = {
    "beta": "integer",
    "y": "integer",
    "primes": "vector",
    "lambdas": "vector",
    "gcds": "vector",
    "x": "vector",
    "P1": "matrix",
    "P2": "matrix",
    "P": "matrix",
    "B": "matrix",
}


class Operation(NamedTuple):
    """A function that an implementation may have. docs/checking.md has the contract."""

    takes: tuple[str, ...]
    returns: tuple[str, ...]  # Several values come back as a tuple.
    works_out: tuple[str, ...] = ()  # What any implementation has to find on the way.
    least_n: int = 1
    takes_any_diagonals: bool = False  # Whether --general-diagonals gives it some above 1.

    @property
    def shape(self) -> Shape | list[Shape]:
        """The shape of its result or, if it returns several values, the shape of each."""
        shapes = [SHAPES[name] for name in self.returns]
        return shapes if len(shapes) > 1 else shapes[0]

    def involves(self, name: str) -> bool:
        """Whether it is given this value, or must work it out. No other can be why it fails."""
        return name in ("n", *self.takes, *self.works_out, *self.returns)


# Those that have a right answer to compare with. keygen is random, and is checked only if asked.
EIGHT = {
    "lambdas": Operation(("primes",), ("lambdas",), works_out=("M",)),
    "bound": Operation(("primes", "d"), ("beta",)),
    "public_key": Operation(
        ("primes", "P1", "P2"), ("B",), works_out=("M", "lambdas", "P"), takes_any_diagonals=True
    ),
    "encrypt": Operation(("B", "x"), ("y",), takes_any_diagonals=True),
    "decrypt": Operation(
        ("primes", "P1", "P2", "y"), ("x",), works_out=("P", "z"), takes_any_diagonals=True
    ),
    "algorithm_a": Operation(("B",), ("lambdas", "P")),
    "gcds": Operation(("lambdas",), ("gcds",), least_n=2),
    "recover": Operation(("B",), ("primes", "P"), works_out=("lambdas", "gcds"), least_n=2),
}
OPERATIONS = {**EIGHT, "keygen": Operation(("n", "bits", "d"), ("primes", "P1", "P2"))}
