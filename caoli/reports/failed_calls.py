"""Words for a call that has failed: where its result differs, and what else its author may need."""

from collections.abc import Iterator
from typing import Any

from ..cases.case import Case
from ..implementations.operations import EIGHT
from ..implementations.protocol import Exchange
from ..integers import brief

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
RANDOM_KEY = "keygen is random, so the snippet may print another key."
DIGIT_LIMIT = (
    "Python refuses to convert integers past 4,300 digits to or from text. To lift that limit, "
    "call sys.set_int_max_str_digits(0) at the top of your code."
)
BEYOND_THE_PAPER = (
    "recover asks for more than the paper does: the primes themselves, and "
    "dᵢ/pᵢ is below n. The paper's own answer, the dᵢ, belongs in gcds."
)


def notes(exchange: Exchange, case: Case | None) -> Iterator[str]:
    if exchange.timed_out:
        return  # Each note would point at a mistake, and none was seen.
    if exchange.call.operation == "keygen":
        yield RANDOM_KEY
    if "for integer string conversion" in str(exchange.fault):
        yield DIGIT_LIMIT
    if case and exchange.call.operation == "recover" and case.gcds != case.primes:
        yield _inexact_gcds(case)
        if _stops_at_the_gcds(exchange, case):
            yield BEYOND_THE_PAPER
    if case and case.reason:
        yield f"This key was chosen for an edge. {case.reason}"


def _inexact_gcds(case: Case) -> str:
    """As in: Here dᵢ ≠ pᵢ: d₅ = 341 = 11·31, where p₅ = 31."""
    positions = []
    for i, (d_i, p) in enumerate(zip(case.gcds, case.primes), 1):
        if d_i != p:
            index = str(i).translate(SUBSCRIPTS)
            product = f"{brief(d_i)} = {d_i // p}·{brief(p)}"
            positions.append(f"d{index} = {product}, where p{index} = {brief(p)}")
    return f"Here dᵢ ≠ pᵢ: {'; '.join(positions)}."


def _stops_at_the_gcds(exchange: Exchange, case: Case) -> bool:
    """Whether `recover` gave up, or gave the d_i and marks for those that are not prime."""
    match exchange.result:
        case None | ():
            return True
        case (tuple(primes), _):
            return set(primes) <= {*case.gcds, -1, 0, 1}
        case _:
            return False


def difference(exchange: Exchange, right: Any) -> str:
    """The first entry that differs, as in `P, row 2, column 1 is 2, not 1`."""
    found = exchange.result
    parts = EIGHT[exchange.call.operation].returns
    place: list[str] = []
    while isinstance(found, tuple) and isinstance(right, tuple):
        if len(found) != len(right):
            return f"{', '.join(place) or 'the result'} has length {len(found)}, not {len(right)}"
        i = next(i for i in range(len(right)) if found[i] != right[i])
        found, right = found[i], right[i]
        if len(parts) > 1 and not place:
            place.append(parts[i])
        elif isinstance(right, tuple):
            place.append(f"row {i + 1}")  # From 1, as the paper counts.
        elif place and place[-1].startswith("row"):
            place.append(f"column {i + 1}")
        else:
            place.append(f"entry {i + 1}")
    if not place:
        return ""
    return f"{', '.join(place)} is {_shown(found)}, not {_shown(right)}"


def _shown(value: Any) -> str:
    return "a list" if isinstance(value, tuple) else brief(value)
