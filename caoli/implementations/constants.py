"""The integers in a Python implementation's source. Its author's edges are there."""

import ast
import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

MOST_BITS = 4096
MOST_CONSTANTS = 300
LONGEST_LIST = 16  # A longer one is a table, such as of primes, which would drown the rest.
OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.floordiv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitOr: operator.or_,
}


def constants_in(sources: Iterable[bytes | str]) -> tuple[int, ...]:
    """With the values of expressions such as 10**16, and of names that stand for one."""
    found: dict[int, None] = {}
    for source in sources:
        with suppress(SyntaxError, ValueError, RecursionError):
            _value(ast.parse(source), {}, found)
    return tuple(sorted([value for value in found if value > 2][:MOST_CONSTANTS]))


def constants_of(files: Iterable[str]) -> tuple[int, ...]:
    paths = (path for path in map(Path, files) if path.suffix == ".py" and path.is_file())
    return constants_in(path.read_bytes() for path in paths)


def _value(node: ast.AST, names: dict[str, int], found: dict[int, None]) -> int | None:
    """The node's value, if it is a constant. All those beneath it are noted too."""
    if len(getattr(node, "elts", ())) > LONGEST_LIST:
        return None
    parts = {child: _value(child, names, found) for child in ast.iter_child_nodes(node)}
    value = None
    match node:
        case ast.Constant(value=int(number)):
            value = number
        case ast.Constant(value=float(number)) if number.is_integer():
            value = int(number)
        case ast.Name(id=name):
            value = names.get(name)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in OPERATORS:
            value = _apply(OPERATORS[type(sign)], parts[left], parts[right])
        case ast.Call(func=ast.Name(id="pow") | ast.Attribute(attr="pow"), args=[left, right]):
            value = _apply(operator.pow, parts[left], parts[right])
        case ast.Call(func=ast.Name(id="int" | "float" | "mpz"), args=[only]):
            value = parts[only]
        case (
            ast.Assign(targets=[ast.Name(id=name)], value=right)
            | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as right)
        ):
            if (known := parts[right]) is not None:
                names[name] = known
    if value is None or value.bit_length() > MOST_BITS:
        return None
    found[abs(value)] = None
    return value


def _apply(function: Callable[[int, int], int], left: int | None, right: int | None) -> int | None:
    if left is None or right is None or right <= 0:
        return None
    if function is operator.pow and (left.bit_length() - 1) * right > MOST_BITS:
        return None
    return None if function is operator.lshift and right > MOST_BITS else function(left, right)
