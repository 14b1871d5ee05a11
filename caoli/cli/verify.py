"""`caoli verify`."""

import os
import secrets
import shlex
from argparse import ArgumentParser, Namespace
from contextlib import closing
from difflib import get_close_matches
from functools import partial
from typing import TYPE_CHECKING

from ..errors import CaoLiError
from ..files.output import require_distinct
from ..harness import options as run_options
from ..implementations.operations import OPERATIONS
from ..reports.terminal import Terminal
from .common import declare_force, progress, usable_cores
from .report_files import ReportFiles
from .streams import say

if TYPE_CHECKING:
    from ..reports.records import Report

UNFINISHED = "the run has not finished, or was stopped before it could report"
# These of pytest's options need the terminal, which `caoli verify` keeps from it, or run no claim.
NEED_PLAIN_PYTEST = {
    "--pdb",
    "--trace",
    "--collect-only",
    "--collectonly",
    "--co",
    "--setup-only",
    "--setup-plan",
    "--fixtures",
    "--funcargs",
    "--fixtures-per-test",
    "--markers",
    "--help",
    "-h",
    "--version",
    "-V",
}


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    run_options.declare(add)
    add(
        "-k",
        dest="keyword",
        action=run_options.Once,
        const='join them, as in -k "one or other"',
        default="",
        metavar="EXPR",
        help="select claims by id, as in pytest",
    )
    add("-n", dest="workers", type=_workers, metavar="WORKERS", help="default: one a core")
    add("--json", metavar="FILE", help="write the report as JSON; - is standard output")
    add("--html", metavar="FILE", help="write a self-contained report")
    declare_force(parser)
    parser.epilog = f"What follows -- is passed to pytest, such as xdist's --tx. {parser.epilog}"


def parse(parser: ArgumentParser, words: list[str]) -> Namespace:
    """Only what follows -- goes to pytest. Anything else that is not understood is refused."""
    end = words.index("--") if "--" in words else len(words)
    options, strays = parser.parse_known_args(words[:end])
    if strays:
        shown = shlex.join(strays[:3])
        if len(strays) > 3:
            shown += " …"
        raise CaoLiError(f"verify does not take {shown}: {_probably_meant(strays, options)}")
    options.pytest_args = words[end + 1 :]
    return options


def _probably_meant(strays: list[str], options: Namespace) -> str:
    first = strays[0]
    if first.startswith("-"):
        flags = ["--" + name.replace("_", "-") for name in vars(options)]
        close = get_close_matches(first.partition("=")[0], flags, 1, 0.75)
        return f"did you mean {close[0]}?" if close else "pytest's own options go after --"
    if options.against_command is not None:
        command = f"{options.against_command} {shlex.join(strays)}"
        return f"quote the whole command, as in --against-command {shlex.quote(command)}"
    if first in run_options.PROFILES:
        return f"did you mean --profile {first}?"
    if options.require and first in OPERATIONS:
        return "--require takes its operations with commas between them"
    if "." in first or os.sep in first or os.path.exists(first) or os.path.exists(f"{first}.py"):
        if options.against is not None or (len(strays) > 1 and first.endswith(".py")):
            return f"{run_options.ONE_AT_A_TIME}, with --against"
        is_python = first.endswith((".py", ".ipynb", ".sage")) or not os.path.isfile(first)
        flag = "--against" if is_python else "--against-command"
        return f"to check an implementation, give {flag} {shlex.quote(shlex.join(strays))}"
    selection = shlex.quote(" ".join(filter(None, [options.keyword, *strays])))
    return f"to select claims, give -k {selection}; to check a module, give --against"


def _workers(text: str) -> int | None:
    return None if text == "auto" else run_options.whole_number(0)(text)


def run(options: Namespace) -> int:
    """check the paper claim by claim, or check your implementation"""
    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    asked = run_options.Options.parsed(options)
    files = ReportFiles(options.json, options.html, options.force)
    require_distinct(files.outputs, [options.against])
    files.withdraw_earlier_reports(partial(_empty_report, asked, options.keyword, UNFINISHED))
    try:
        report, status = _run_pytest(options, asked)
    except CaoLiError as error:
        files.write(_empty_report(asked, options.keyword, str(error)))
        raise
    from ..reports import text

    try:
        files.write(report)
    finally:  # A file that cannot be written must not cost the run its ledger.
        if not files.uses_standard_output:
            print(text.render(report, Terminal.of_standard_output()))
    if report["problems"]:
        say(report["problems"][0])
    return status


def _run_pytest(options: Namespace, asked: run_options.Options) -> tuple["Report", int]:
    from ..harness import claims_package, session

    extra = options.pytest_args
    if refused := [argument for argument in extra if argument in NEED_PLAIN_PYTEST]:
        command = asked.command(options.keyword, ["--pyargs", claims_package(), *extra])
        raise CaoLiError(f"{refused[0]} needs plain pytest, so nothing was checked. Run: {command}")
    arguments = [*asked.arguments("--caoli-"), f"-k={options.keyword}"]
    if options.html is not None:
        arguments.append("--caoli-trace-lines")
    if any(argument.startswith("--tx") for argument in extra):
        arguments.append("--dist=load")  # xdist's -n would replace the gateways.
    else:
        arguments.append(f"-n={usable_cores() if options.workers is None else options.workers}")
    with progress("Verifying") as update:
        return session.run(arguments, extra, update)


def _empty_report(asked: run_options.Options, keyword: str, problem: str) -> "Report":
    from ..harness.controller.ledger import Ledger

    with closing(Ledger(asked, keyword)) as ledger:
        ledger.problems.append(problem)
        return ledger.report()
