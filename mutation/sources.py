"""What each source of cases catches alone, and what it costs. Prints Markdown.

The functions are called directly, on seed 1, so the times leave out pytest and the pipe.
"""

import time
from collections.abc import Callable
from functools import cache
from multiprocessing import Pool
from random import Random
from types import ModuleType

from caoli.properties import inputs
from edits import RIGHT, Mistake
from hypothesis import HealthCheck, Phase, given, seed, settings

from caoli import keygen
from caoli.cases.bulk import bulk
from caoli.cases.case import Case
from caoli.cases.limits import MAX_N
from caoli.cases.long_divisions import long_divisions
from caoli.cases.long_operands import long_operands
from caoli.harness.options import PROFILES
from caoli.harness.run import Run
from caoli.implementations.constants import constants_in
from caoli.implementations.operations import EIGHT
from caoli.integers import lists, tuples

SCALE = PROFILES["default"]


@cache
def listed(level: str) -> list[Case]:
    cases = inputs.all_small(level) if level else inputs.chosen_keys()
    return [case for part in cases.make(Run()).parts for case in part()]


@cache
def sampled(is_attack: bool) -> list[Case]:
    """Most operations have two claims."""
    found = []

    @seed(1)
    @settings(
        max_examples=2 * SCALE.examples,
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(inputs.recoverable_cases() if is_attack else inputs.cases())
    def draw(case):
        found.append(case)

    draw()
    return found


@cache
def uniform() -> list[Case]:
    """The plain loop that anyone would write first."""
    rng, found = Random(1), []
    for number in range(SCALE.bulk):
        n, bits, d = rng.randint(1, 8), rng.choice((20, 32, 64, 128)), rng.choice((1, 255))
        key = keygen(n, bits, d, seed=number)
        found.append(Case(key.primes, key.P1, key.P2, d, tuple(rng.randint(0, d) for _ in key.P)))
    return found


SOURCES: dict[str, Callable[[Mistake, str], list[Case]]] = {
    "the small world": lambda _, name: listed("messages" if name.endswith("crypt") else "keys"),
    "chosen cases": lambda *_: listed(""),
    "sampled": lambda _, name: sampled(EIGHT[name].least_n > 1),
    "in bulk": lambda mistake, _: bulk(
        "1/0", SCALE.bulk, MAX_N, False, constants_in([mistake.source()])
    ),
    "long operands": lambda _, name: long_operands(
        "1/0", SCALE.bulk // (40 if name in ("decrypt", "recover") else 4), MAX_N
    ),
    "long divisions": lambda _, name: (
        long_divisions("1/0", SCALE.bulk // 2) if name == "bound" else []
    ),
    "a loop over uniform keys": lambda *_: uniform(),
}


def is_wrong(module: ModuleType, operation: str, cases: list[Case]) -> bool:
    for case in cases:
        if case.n >= EIGHT[operation].least_n:
            arguments = lists(case.arguments(operation))
            try:
                if tuples(getattr(module, operation)(*arguments)) not in case.answers(operation):
                    return True
            except Exception:
                return True
    return False


def seconds(source: str) -> float:
    """To make the cases and their answers, and to put them to all eight operations."""
    began = time.process_time()
    for operation in EIGHT:
        assert not is_wrong(RIGHT.module(), operation, SOURCES[source](RIGHT, operation))
    return time.process_time() - began


def catchers(mistake: Mistake) -> set[str]:
    operation = mistake.operation
    return {
        name
        for name, cases in SOURCES.items()
        if is_wrong(mistake.module(), operation, cases(mistake, operation))
    }


def main(mistakes: list[Mistake]) -> None:
    times = {source: seconds(source) for source in SOURCES}
    with Pool() as pool:
        caught = pool.map(catchers, mistakes, 1)
    ours = [names - {"a loop over uniform keys"} for names in caught]
    print(f"| source | caught, of {len(mistakes)} | by no other of ours | seconds |")
    print("|---|--:|--:|--:|")
    for source, spent in times.items():
        count, alone = sum(source in names for names in caught), ours.count({source})
        print(f"| {source} | {count} ({count / len(mistakes):.0%}) | {alone} | {spent:.1f} |")
    for mistake, names in zip(mistakes, ours):
        if "in bulk" not in names:
            print(f"not in bulk: {mistake.operation}: {mistake.name}: {sorted(names) or 'MISSED'}")


if __name__ == "__main__":
    from mistakes import MISTAKES

    main([mistake for mistake in MISTAKES if not mistake.flag])
