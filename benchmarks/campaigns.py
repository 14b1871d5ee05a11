"""Whole runs: the profiles, the experiment, and scaling with workers and examples."""

from timing import finish, header, row, run_caoli

ROUND_TRIP = "verify -k round-trip --examples"
COMMANDS = (
    "verify --profile quick",
    "verify",
    "simulate",
    f"{ROUND_TRIP} 20000 -n 1",
    f"{ROUND_TRIP} 20000 -n 2",
    f"{ROUND_TRIP} 200000 -n 2",
)

if __name__ == "__main__":
    header("command", "seconds", "peak MB of a process")
    results = []
    for command in COMMANDS:
        results.append(run_caoli(*command.split(), "--seed=1"))
        row(f"`caoli {command}`", *results[-1])
    _, default, _, one, two, tenfold = results
    speedup, growth = one[0] / two[0], tenfold[0] / two[0]
    finish(
        {
            f"two workers at least 1.7× one: {speedup:.2f}×": speedup >= 1.7,
            f"ten times the examples in about ten times as long: {growth:.1f}×": growth < 12,
            "memory stays flat": tenfold[1] < 1.25 * two[1],
            "under 500 MB a process": default[1] < 500,
        }
    )
