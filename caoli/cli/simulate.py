"""`caoli simulate`."""

import json
import os
import secrets
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from .. import experiment
from ..display import say
from ..errors import FileError
from ..experiment import SIZES
from ..files.output import INTERRUPTS, Output
from ..harness.options import whole_number
from ..reports import earlier, plot
from . import cores
from .common import declare_force, progress

BATCH = 250
QUEUED_BATCHES = 256
MOST_WORKERS_ON_WINDOWS = 61  # Its pool of processes refuses more.


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--keys",
        type=whole_number(1),
        default=20_000,
        metavar="N",
        help="for each n (default: 20000)",
    )
    add("--seed", type=int, metavar="S", help="the same seed repeats a run")
    cores.declare_workers(parser, "processes to draw the keys in (default: one a core)")
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="FILE", help="draw the result as .png, .svg or .pdf")
    declare_force(parser)


def run(options: Namespace) -> int:
    """repeat the paper's experiment: how often is d_i the prime itself?"""
    if options.plot is not None:
        kind = Path(options.plot).suffix[1:].lower()
        if kind not in earlier.PLOTS:
            raise FileError(f"{options.plot}: a plot's name must end in .png, .svg or .pdf")
        output = Output(options.plot, options.force, is_earlier=partial(earlier.is_plot, kind))
    seed = secrets.randbelow(10**9) if options.seed is None else options.seed
    try:
        sizes = [_summary(tally) for tally in _tallies(options.keys, seed, _workers(options))]
    except BrokenExecutor:
        say("a worker process died, so the simulation is incomplete")
        return 1
    result = {
        "format": "caoli-simulation",
        "version": 1,
        "seed": seed,
        "keys": options.keys,
        "prime_bits": experiment.PRIME_BITS,
        "sizes": sizes,
    }
    try:
        if options.plot is not None:
            series = {
                name: [{"n": s["n"], **s[name]} for s in sizes] for name in ("exact", "coprime")
            }
            output.write([plot.draw(**series, kind=kind)])
    finally:  # A plot that cannot be written must not cost the figures.
        print(json.dumps(result, indent=2) if options.json else "\n".join(_lines(result)))
    return 0


def _workers(options: Namespace) -> int:
    batches = min(len(range(0, options.keys, BATCH)), QUEUED_BATCHES)
    count = max(cores.workers(options.workers, batches), 1)
    return min(count, MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


def _tallies(keys: int, seed: int, workers: int) -> list[experiment.Tally]:
    """Batches have seeds of their own, so the result does not depend on the number of cores."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    tallies = {n: experiment.Tally(n) for n in SIZES}
    with _starting_workers():
        pool = ProcessPoolExecutor(workers, get_context("spawn"), _prepare_worker)
    try:
        with progress("Simulating") as update:
            for first in range(0, keys, BATCH * QUEUED_BATCHES):
                starts = range(first, keys, BATCH)[:QUEUED_BATCHES]
                with _starting_workers():
                    batches = pool.map(
                        _batch, [(min(BATCH, keys - at), f"{seed}/{at}") for at in starts]
                    )
                for tally in (tally for batch in batches for tally in batch):
                    tallies[tally.n].add(tally)
                    update(tallies[tally.n].keys, keys)
    finally:
        pool.shutdown(cancel_futures=True)
    return list(tallies.values())


@contextmanager
def _starting_workers() -> Iterator[None]:
    """A new process imports nothing from the current folder, and hears no signal while it loads."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    _mask_interrupts(True)
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before
        _mask_interrupts(False)


def _mask_interrupts(masked: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if masked else signal.SIG_UNBLOCK, INTERRUPTS)


def _prepare_worker() -> None:
    """Ctrl-C is left to the parent. If that is killed, the worker would wait for work for ever."""
    from multiprocessing import parent_process
    from threading import Thread

    def end_with_the_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _mask_interrupts(False)
    Thread(target=end_with_the_parent, daemon=True).start()


def _batch(arguments: tuple[int, str]) -> list[experiment.Tally]:
    return [experiment.tally(n, *arguments) for n in SIZES]


def _summary(tally: experiment.Tally) -> dict[str, Any]:
    exact = experiment.exact_share(tally)
    return {
        "n": tally.n,
        "exact_share": exact.measured,
        "exact": exact.summary(),
        "all_exact_share": tally.exact_keys / tally.keys,
        "coprime": experiment.coprime_share(tally).summary(),
        "cofactors": {str(c): count for c, count in sorted(tally.cofactors.items())},
    }


def _lines(result: dict[str, Any]) -> Iterator[str]:
    yield f"{result['keys']:,} random keys for each n, with {result['prime_bits']}-bit primes."
    yield ""
    yield "     share of d_i = p_i                    keys with   coprime m_j'"
    yield " n   measured  95% interval     predicted  all exact   measured  1/ζ(n−1)"
    for size in result["sizes"]:
        exact = size["exact"]
        coprime = size["coprime"]
        low, high = exact["interval"]
        yield (
            f"{size['n']:>2}   {exact['measured']:.4f}    {low:.4f} – {high:.4f}  "
            f"{exact['predicted']:.4f}     {size['all_exact_share']:.4f}      "
            f"{coprime['measured']:.4f}    {coprime['predicted']:.4f}"
        )
    cofactors = sorted({int(c) for size in result["sizes"] for c in size["cofactors"]})
    yield from ("", "Positions with each value of d_i/p_i")
    yield " n" + "".join(f"{c:>10}" for c in cofactors)
    for size in result["sizes"]:
        counts = (size["cofactors"].get(str(c), 0) for c in cofactors)
        yield f"{size['n']:>2}" + "".join(f"{count:>10,}" for count in counts)
    yield ""
    yield "Seed {seed}. To repeat: caoli simulate --keys={keys} --seed={seed}".format(**result)
