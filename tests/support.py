"""The worked example, and a way to run claims without pytest."""

import os
import time
from pathlib import Path

from catalogue import all_evidence

from caoli.harness.ledger import Ledger
from caoli.harness.options import Options
from caoli.harness.worker import Worker, jobs

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples" / "v1"
NODE = f"node {ROOT / 'examples' / 'caoli.mjs'}"

# Confirmed with PARI/GP.
PRIMES, D, X, Y = [1019, 1031, 1039], 3, [3, 0, 2], 1639506880453
LAMBDAS = [277443131, 261509027, 552609814]
P1, P2 = [[1, 0, 0], [2, 1, 0], [5, 3, 1]], [[1, 0, 0], [4, 1, 0], [0, 5, 1]]
P = [[1, 0, 0], [6, 1, 0], [17, 8, 1]]
B = [
    [169396004349, 76723988866, 9394366838],
    [76723988866, 35628537123, 4420878512],
    [9394366838, 4420878512, 552609814],
]


def report(*ids, kinds=None, trace=False, shrink=True, **options):
    """The report on the given claims, or on all."""
    options = Options(**{"profile": "quick", **options})
    worker, ledger = Worker(options, [], trace), Ledger(options)
    worker.context.shrink = shrink
    try:
        for evidence in all_evidence():
            if (not ids or evidence.claim.id in ids) and (not kinds or evidence.kind in kinds):
                for job in jobs(evidence, options):
                    ledger.plan(f"[{job}]")
                    ledger.add(f"[{job}]", worker.run(job))
    finally:
        worker.context.implementation.close()
    return ledger.report()


def claim(claim_id, **options):
    [found] = report(claim_id, **options)["claims"]
    return found


def verdicts(report):
    return {claim["id"]: claim["verdict"] for claim in report["claims"]}


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        os.kill(pid, 0)
        status = Path(f"/proc/{pid}/status")
        return status.exists() and "zombie" in status.read_text()
    except OSError:
        return True
