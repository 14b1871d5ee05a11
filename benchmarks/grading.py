"""`caoli grade` beside a shell's loop over `caoli verify`, and on a class ten times as large."""

from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, finish, header, row, run_caoli

PLAIN = (ROOT / "mutation" / "plain.py").read_text()
# A class repeats these four, each with the exit status of its check.
KINDS = [
    (PLAIN, 0),
    (PLAIN.replace("min(r, p - r)", "r"), 1),
    (PLAIN, 0),
    (PLAIN + "def unfinished(:", 2),
]
CHECK = ["--profile=quick", "--max-bits=12", "--max-n=4", "--require=all", "--seed=1"]


def class_of(size: int) -> dict[str, int]:
    """The path of each submission, and its status."""
    folder = Path(f"class-of-{size}")
    folder.mkdir()
    statuses = {}
    for number in range(size):
        source, status = KINDS[number % len(KINDS)]
        path = folder / f"student_{number}.py"
        path.write_text(source)
        statuses[str(path)] = status
    return statuses


def graded(paths: dict[str, int]) -> tuple[float, float]:
    result = run_caoli("grade", *paths, *CHECK, "--csv=marks.csv", "--reports=out", status=1)
    row("`caoli grade`", len(paths), *result)
    return result


def main() -> None:
    small = class_of(16)
    header("command", "submissions", "seconds", "peak MB of a process")
    runs = [
        run_caoli("verify", f"--against={path}", *CHECK, "--json=one.json", status=status)
        for path, status in small.items()
    ]
    loop = sum(seconds for seconds, _ in runs)
    row("a loop over `caoli verify`", len(small), loop, max(peak for _, peak in runs))
    seconds, memory = graded(small)
    large_seconds, large_memory = graded(class_of(160))
    finish(
        {
            f"no slower than the loop: {seconds / loop:.2f}×": seconds <= loop,
            f"time in proportion: {large_seconds / seconds:.1f}×": large_seconds <= 12 * seconds,
            f"memory stays flat: {large_memory / memory:.2f}×": large_memory <= 1.1 * memory,
        }
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
