"""A case as one short line of Python, which needs only `Case` to be imported."""

from ..scheme import Matrix, Vector
from .case import Case

PLAIN_N = 4  # Up to this, every number is written out.


def as_python(value: object) -> str:
    """Any other value than a large case is given as `repr` gives it."""
    if type(value) is not Case or value.n <= PLAIN_N or not value.has_its_shape():
        return repr(value)
    P1, P2 = map(_matrix, (value.P1, value.P2))
    return f"Case(primes={value.primes}, P1={P1}, P2={P2}, d={value.d}, x={_vector(value.x)})"


def _vector(x: Vector) -> str:
    return f"({x[0]},) * {len(x)}" if len(set(x)) == 1 else repr(x)


def _matrix(P: Matrix) -> str:
    """Written out, or by the entries in which it differs from the identity if that is shorter."""
    n = len(P)
    differing = {(i, j): P[i][j] for i in range(n) for j in range(n) if P[i][j] != int(i == j)}
    entry = f"{differing}.get((i, j), int(i == j))" if differing else "int(i == j)"
    return min(repr(P), f"[[{entry} for j in range({n})] for i in range({n})]", key=len)
