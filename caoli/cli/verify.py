"""`caoli verify`."""

import os
import secrets
import shlex
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import TYPE_CHECKING

from ..display import say
from ..errors import CaoLiError
from ..files.output import require_distinct
from ..harness import options as run_options
from ..harness import problems
from ..harness.report_files import UNFINISHED, ReportFiles, empty_report
from ..implementations.operations import OPERATIONS
from ..reports.terminal import Terminal
from . import cores
from .common import declare_force, progress

if TYPE_CHECKING:
    from ..reports.records import Report

# A worker takes 120 MB and two seconds to start, so a default run gains little from more than this.
USEFUL_WORKERS = 4
EXAMPLES_FOR_ONE_MORE = 250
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
    cores.declare_workers(parser, "processes to run the claims in; 0 is this one (default: auto)")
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
    if first in OPERATIONS:
        flag = "--require" if options.require else "--only"
        return f"{flag} takes operations, with commas between them"
    if "." in first or os.sep in first or os.path.exists(first) or os.path.exists(f"{first}.py"):
        if options.claims:
            return "give --claims once for each file, or --against for an implementation"
        if options.against is not None or (len(strays) > 1 and first.endswith(".py")):
            return run_options.ONE_AT_A_TIME
        is_python = first.endswith((".py", ".ipynb", ".sage")) or not os.path.isfile(first)
        flag = "--against" if is_python else "--against-command"
        given = shlex.quote(shlex.join(strays))
        or_claims = f"; to run claims of your own, --claims {given}" if is_python else ""
        return f"to check an implementation, give {flag} {given}{or_claims}"
    selection = shlex.quote(" ".join(filter(None, [options.keyword, *strays])))
    return f"to select claims, give -k {selection}; to check a module, give --against"


def run(options: Namespace) -> int:
    """check the paper's claims, your own claims, or your implementation"""
    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    asked = run_options.Options.parsed(options)
    files = ReportFiles(options.json, options.html, options.force)
    require_distinct(files.outputs, [options.against, *asked.claims])
    files.withdraw_earlier_reports(partial(empty_report, asked, UNFINISHED, options.keyword))
    try:
        report, status = _run_pytest(options, asked)
    except Exception as error:
        problem = str(error) if isinstance(error, CaoLiError) else problems.of_an_error(error)
        if not problem:
            raise
        files.write(empty_report(asked, problem, options.keyword))
        raise CaoLiError(problem) from None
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
        tests = asked.claims or ["--pyargs", claims_package()]
        command = replace(asked, claims=()).command(options.keyword, [*tests, *extra])
        raise CaoLiError(f"{refused[0]} needs plain pytest, so nothing was checked. Run: {command}")
    arguments = [*asked.arguments("--caoli-"), f"-k={options.keyword}"]
    if options.html is not None:
        arguments.append("--caoli-trace-lines")
    if any(argument.startswith("--tx") for argument in extra):
        arguments.append("--dist=load")  # xdist's -n would replace the gateways.
    else:
        most_useful = USEFUL_WORKERS + asked.scale.examples // EXAMPLES_FOR_ONE_MORE
        arguments.append(f"-n={cores.workers(options.workers, most_useful)}")
    with progress("Verifying") as update:
        return session.run(arguments, extra, update, claim_files=asked.claims)
