"""How many of the catalogue's mistakes get a pattern, and which one. Prints Markdown.

Each mistake is put to the cases that `caoli verify --seed 1` would use after a failure. The
functions are called directly.
"""

import sys
from collections import Counter
from multiprocessing import Pool

from edits import Mistake
from mistakes import MISTAKES
from sources import is_wrong

from caoli.harness.controller import further, pattern, probe
from caoli.harness.options import Options
from caoli.implementations.operations import EIGHT

ASKED_AFRESH = 20


def pattern_of(mistake: Mistake) -> str:
    options = Options(seed=1, general_diagonals=mistake.flag == "--general-diagonals")
    module, operation = mistake.module(), mistake.operation
    wrong, right = [], []
    for case in further.further_cases(operation, probe.MOST_INPUTS, options):
        side = wrong if is_wrong(module, operation, [case]) else right
        side.append(case)
    # A run says nothing of code that keeps state, which is right when it is asked afresh.
    if not all(is_wrong(mistake.module(), operation, [case]) for case in wrong[-ASKED_AFRESH:]):
        return ""
    return pattern.describe(operation, wrong, right)


def main() -> None:
    mistakes = [mistake for mistake in MISTAKES if mistake.operation in EIGHT]
    with Pool() as pool:
        patterns = pool.map(pattern_of, mistakes, 1)
    totals = Counter(mistake.operation for mistake in mistakes)
    found = Counter(mistake.operation for mistake, said in zip(mistakes, patterns) if said)
    print("| operation | mistakes | with a pattern |\n|---|--:|--:|")
    for operation in EIGHT:
        print(f"| `{operation}` | {totals[operation]} | {found[operation]} |")
    print(f"| all | {totals.total()} | {found.total()} ({found.total() / totals.total():.0%}) |")
    for mistake, said in zip(mistakes, patterns):
        print(f"{mistake.operation}: {mistake.name}: {said or 'none'}", file=sys.stderr)


if __name__ == "__main__":
    main()
