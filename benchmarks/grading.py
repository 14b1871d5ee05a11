"""`caoli grade` beside a loop over `caoli verify` and the last release, and at larger sizes."""

import shutil
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, finish, header, release, row, run_caoli

PLAIN = (ROOT / "mutation" / "plain.py").read_text()
# A class repeats these four, each with the exit status of its check.
KINDS = [
    (PLAIN, 0),
    (PLAIN.replace("min(r, p - r)", "r"), 1),
    (PLAIN, 0),
    (PLAIN + "def unfinished(:", 2),
]
ROUNDS = 2
CHECK = ["--profile=quick", "--max-bits=12", "--max-n=4", "--require=all", "--seed=1"]


def class_of(size: int) -> dict[str, int]:
    """The path of each submission, which has a folder of its own, and its status."""
    statuses = {}
    for number in range(size):
        source, status = KINDS[number % len(KINDS)]
        path = Path("class", f"student_{number}", "homework.py")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source)
        statuses[str(path)] = status
    return statuses


def graded(paths: Iterable[str], source: str = "") -> tuple[float, float]:
    outputs = ["--csv=marks.csv", "--reports=out"]
    shutil.rmtree("out", ignore_errors=True)
    return run_caoli("grade", *paths, *CHECK, *outputs, source=source, status=1)


def seconds_more_beside_many_files(paths: list[str]) -> float:
    """For each row, with 5,000 files of 100 KB in the current folder. Rows run one at a time."""
    before = min(graded([*paths, "-n1"])[0] for _ in range(ROUNDS))
    for number in range(5000):
        Path(f"unrelated_{number}").write_bytes(bytes(100_000))
    after = min(graded([*paths, "-n1"])[0] for _ in range(ROUNDS))
    for file in Path().glob("unrelated_*"):
        file.unlink()
    return (after - before) / len(paths)


def main() -> None:
    small = class_of(16)
    header("command", "submissions", "seconds", "peak MB of a process")
    runs = [
        run_caoli("verify", f"--against={path}", *CHECK, "--json=one.json", status=status)
        for path, status in small.items()
    ]
    loop = sum(seconds for seconds, _ in runs)
    row("a loop over `caoli verify`", len(small), loop, max(peak for _, peak in runs))
    # In turns, so that a busy minute slows each alike.
    rounds = [(graded(small), graded(small, release())) for _ in range(ROUNDS)]
    (seconds, memory), (released, released_memory) = map(min, zip(*rounds))
    row("`caoli grade`", len(small), seconds, memory)
    row("the last release", len(small), released, released_memory)
    more = seconds_more_beside_many_files(list(small)[:4])
    large_seconds, large_memory = graded(class_of(160))
    row("`caoli grade`", 160, large_seconds, large_memory)
    finish(
        {
            f"no slower than the loop: {seconds / loop:.2f}×": seconds <= loop,
            f"within a tenth of the release: {seconds / released:.2f}×": seconds <= 1.1 * released,
            f"5,000 unrelated files cost a row at most 1 s: {more:.2f} s": more <= 1,
            f"time in proportion: {large_seconds / seconds:.1f}×": large_seconds <= 12 * seconds,
            f"memory stays flat: {large_memory / memory:.2f}×": large_memory <= 1.1 * memory,
        }
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        main()
