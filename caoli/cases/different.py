"""Drawing so many different cases, where a small --max-bits may leave fewer than that."""

from collections.abc import Callable, Iterable

from .case import Case

# After so many draws in a row that give nothing new, little is left to find.
MOST_MISSES = 300


def different(
    draw: Callable[[], Iterable[Case]], count: int, first: Iterable[Case] = ()
) -> list[Case]:
    """`first`, and then what `draw` gives, in order and without repeats."""
    found = dict.fromkeys(first)
    misses = 0
    while len(found) < count and misses < MOST_MISSES:
        before = len(found)
        found |= dict.fromkeys(draw())
        misses = misses + 1 if len(found) == before else 0
    return list(found)[:count]
