"""Whole runs: the profiles, other people's code, the plugin's cost, workers and examples."""

import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, finish, header, row, run_caoli

AGAINST = "verify --against right.py"
ROUND_TRIP = "verify -k round-trip --examples"
PLAIN = (ROOT / "mutation" / "plain.py").read_text()
# A fault in every operation, each of which has to be shrunk.
WRONG = f"""{PLAIN}
def spoilt(function):
    return lambda *arguments: function(*arguments) if len(hex(largest(arguments))) < 18 else 0
def largest(value):
    return max(map(largest, value)) if isinstance(value, list | tuple) else value
for name in "lambdas bound public_key encrypt decrypt algorithm_a gcds recover".split():
    globals()[name] = spoilt(globals()[name])
"""
# The round-trip property needs only this fixture and a profile to run without the plugin.
BARE = """
import gc, pytest
from hypothesis import settings
from caoli.implementations.base import InProcess
settings.register_profile("bare", max_examples=250, deadline=None, database=None)
settings.load_profile("bare")
@pytest.fixture(scope="session")
def implementation():
    gc.freeze()  # As the plugin does, or that saving would hide its cost.
    return InProcess()
@pytest.fixture(autouse=True, params=range(12))
def batch():
    pass
def pytest_itemcollected(item):  # Without the plugin, a test with `also` is an error.
    item.own_markers[:] = [marker for marker in item.own_markers if marker.name != "also"]
"""


def pytest_seconds(*arguments: str) -> float:
    """By pytest's own clock, for 3,000 examples of round-trip."""
    command = [sys.executable, "-m", "pytest", "-q", "--pyargs", "caoli.properties", *arguments]
    summary = subprocess.check_output(
        [*command, "--noconftest", "--disable-warnings"], text=True
    ).split()
    return float(summary[summary.index("in") + 1].rstrip("s"))


def plugin_cost() -> float:
    Path("bare.py").write_text(BARE)
    plugin = ("-p", "caoli.harness.plugin", "--no-ledger", "--examples=3000")
    bare, ours = [], []
    for _ in range(3):
        bare.append(pytest_seconds("-p", "bare", "-k", "test_round_trip"))
        ours.append(pytest_seconds(*plugin, "-k", "round-trip and sampled"))
    header("bare pytest", "with the plugin", "ratio")
    row(sum(bare) / 3, sum(ours) / 3, sum(ours) / sum(bare))
    return sum(ours) / sum(bare)


def timed(*commands: str, repeats: int = 1, status: int = 0) -> list[tuple[float, float]]:
    """In turns, so that a busy minute slows each alike."""

    def once(command: str) -> tuple[float, float]:
        return run_caoli(*command.split(), "--seed=1", status=status)

    rounds = [list(map(once, commands)) for _ in range(repeats)]
    best = list(map(min, zip(*rounds)))
    for command, result in zip(commands, best):
        row(f"`caoli {command}`", *result)
    return best


def rises_in_memory() -> tuple[float, float]:
    """In MB: from 250 examples to ten times as many, and on to a hundred times."""
    commands = [f"{AGAINST} -k entry-bound --examples {count}" for count in (250, 2500, 25_000)]
    few, tenfold, hundredfold = (peak for _, peak in timed(*commands))
    return tenfold - few, hundredfold - tenfold


def main() -> None:
    Path("right.py").write_text(PLAIN)
    Path("wrong.py").write_text(WRONG)
    header("command", "seconds", "peak MB of a process")
    timed("verify --profile quick", "simulate")
    (default, _), (page, _), (right, _) = timed(
        "verify", "verify --html r.html", AGAINST, repeats=5
    )
    [(wrong, _)] = timed("verify --against wrong.py", status=1)
    (one, _), (two, _) = timed(f"{ROUND_TRIP} 4000 -n 1", f"{ROUND_TRIP} 4000 -n 2")
    first_rise, second_rise = rises_in_memory()
    # If memory grew with the examples, the second rise would be ten times the first. Both come
    # from caches that fill, and vary with how the workers share the shards.
    levels_off = second_rise <= 3 * first_rise
    cost = plugin_cost()
    finish(
        {
            "the default run in 30 s": default <= 30,
            f"the page takes at most 4 s: {page - default:.1f} s": page - default <= 4,
            f"wrong code in at most twice that: {wrong / right:.2f}×": wrong <= 2 * right,
            f"two workers at least 1.7× one: {one / two:.2f}×": one >= 1.7 * two,
            f"memory levels off: {first_rise:.0f} MB more, then {second_rise:.0f}": levels_off,
            "the plugin adds at most 15%": cost <= 1.15,
        }
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
