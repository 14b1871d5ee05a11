"""The worked example, and a way to run claims in this process."""

import importlib
import os
import pkgutil
import shlex
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import running

from caoli.harness import claims_package
from caoli.harness.claims import Claim
from caoli.harness.controller import confirm, probe
from caoli.harness.options import Options

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples" / "v1"
NODE = f"node {ROOT / 'examples' / 'caoli.mjs'}"
RIGHT = "min(math.isqrt(p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1))"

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


def report(*ids, kinds=None, trace=False, shrink=True, diagnose=False, module=None, **options):
    """The report on the given claims, or on all. Only with `diagnose` are further inputs tried.

    A failure is confirmed in two new processes. test_confirming.py has the tests of all eight.
    """
    options = {"profile": "quick", "seed": 0, **options}
    if not shrink:
        options.setdefault("examples", 25)
    selections = [" or ".join(ids), " or ".join(f":{kind}:" for kind in kinds or ())]
    arguments = Options(**options).arguments()
    arguments.append("-k=" + " and ".join(f"({each})" for each in selections if each))
    if trace:
        arguments.append("--trace-lines")
    if not shrink:
        arguments.append(running.NO_SHRINK)
    probing = nullcontext() if diagnose else patch.object(probe, "diagnose")
    with probing, patch.object(confirm, "ENOUGH", 2):
        return running.run(*arguments, *_other_files(ids), module=module)


def _other_files(ids):
    """Collecting the files that have none of these claims would take most of a short run."""
    folder = Path(importlib.import_module(claims_package()).__file__).parent
    sources = {file: file.read_text() for file in folder.glob("test_*.py") if ids}
    others = [file for file, text in sources.items() if not any(f'"{id}"' in text for id in ids)]
    return [f"--ignore={file}" for file in others]


def declared_claims():
    """The expected verdict of each claim, in order."""
    package = importlib.import_module(claims_package())
    names = [module.name for module in pkgutil.iter_modules(package.__path__)]
    modules = [importlib.import_module(f"{package.__name__}.{name}") for name in names]
    found = (value for module in modules for value in vars(module).values())
    return {value.id: value.expected for value in found if isinstance(value, Claim)}


def module(source, name="mine.py"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(source)
    return name


def bound_that(statement):
    """A right `bound`, but for `statement` first."""
    imports = "import math, os, subprocess, sys, time"
    return module(f"{imports}\ndef bound(primes, d):\n    {statement}\n    return {RIGHT}\n")


def command_that(statement):
    """An executable that runs `statement` for each `line` of its input."""
    Path("serve.py").write_text(f"import sys, time\nfor line in sys.stdin:\n    {statement}\n")
    return shlex.join([sys.executable, "-u", "serve.py"])


def run_snippet(snippet, shell=False):
    Path("snippet").write_text(snippet)
    command = ["sh" if shell else sys.executable, "snippet"]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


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
