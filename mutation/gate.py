"""Run mutmut on the mathematics. Fail under 95% killed, or on a survivor that is not explained.

The properties judge first. Two files of tests/ then join them, for the mutants that are left.
"""

import os
import shutil
import subprocess
import tomllib
from collections import Counter
from pathlib import Path

from mutmut.mutation.diff_apply import get_diff_for_mutant

DEAD = ("killed", "timeout", "segfault")
EQUIVALENT = tomllib.loads(Path(__file__).with_name("equivalent.toml").read_text())


def mutated_line(name: str) -> str:
    """Survivors are known by their text, which outlasts mutmut's numbering."""
    diff = get_diff_for_mutant(name).splitlines()
    return " ".join(line[1:].strip() for line in diff if line[:1] == "+" and line[:3] != "+++")


def run_mutmut(*mutants: str, tests: str = "") -> dict[str, str]:
    """The result of each mutant. `tests` has further arguments for pytest."""
    environment = {**os.environ, "PYTEST_ADDOPTS": tests}
    subprocess.run(
        ["mutmut", "run", *mutants], check=True, stdout=subprocess.DEVNULL, env=environment
    )
    listing = subprocess.check_output(["mutmut", "results", "--all=true"], text=True)
    return dict(line.strip().split(": ") for line in listing.splitlines())


def main() -> int:
    shutil.rmtree("mutants", ignore_errors=True)
    results = run_mutmut(tests="-k properties")
    left = [name for name, result in results.items() if result not in DEAD]
    by_properties = len(results) - len(left)
    print(f"the properties alone kill {by_properties} ({by_properties / len(results):.1%})")
    shutil.rmtree("mutants")  # It has noted which tests reach each function.
    again = run_mutmut(*left)
    results |= {name: again[name] for name in left}
    alive = {name: mutated_line(name) for name, result in results.items() if result not in DEAD}
    explained = {line for group in EQUIVALENT["equivalent"] for line in group["mutants"]}
    unexplained = {name: line for name, line in alive.items() if line not in explained}
    for name, line in unexplained.items():
        print(f"{results[name]}: {name}: {line}")
    for line in sorted(explained - set(alive.values())):
        print(f"listed as equivalent, but not a survivor: {line}")
    killed = len(results) - len(alive)
    print(dict(Counter(results.values())))
    print(f"{killed} of {len(results)} killed ({killed / len(results):.1%})")
    return int(100 * killed < 95 * len(results) or bool(unexplained))


if __name__ == "__main__":
    raise SystemExit(main())
