"""`caoli verify`."""

import json
import secrets
from argparse import ArgumentParser, Namespace

from ..files.output import Output, require_distinct
from ..harness import options as run_options
from ..reports import earlier
from .common import declare_force, progress, usable_cores
from .streams import say


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    run_options.declare(add)
    add("-k", dest="keyword", default="", metavar="EXPR", help="select claims by id, as in pytest")
    add("-n", dest="workers", type=_workers, metavar="WORKERS", help="default: one a core")
    add("--json", metavar="FILE", help="write the ledger as JSON; - is standard output")
    add("--html", metavar="FILE", help="write a self-contained report")
    declare_force(parser)
    add("pytest_args", nargs="*", metavar="-- PYTEST_ARGS", help="passed on, such as xdist's --tx")


def _workers(text: str) -> int | None:
    return None if text == "auto" else run_options.whole_number(0)(text)


def run(options: Namespace) -> int:
    """check the paper claim by claim, or check your implementation"""
    from ..harness import session
    from ..reports import page, text

    as_json, as_html = (
        None if name is None else Output(name, options.force, is_earlier=recognise)
        for name, recognise in (
            (options.json, earlier.is_json_report),
            (options.html, earlier.is_page),
        )
    )
    require_distinct([as_json, as_html], [options.against])
    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    arguments = [
        *run_options.Options.parsed(options).arguments("--caoli-"),
        f"-k={options.keyword}",
    ]
    if as_html:
        arguments.append("--caoli-trace-lines")
    if any(argument.startswith("--tx") for argument in options.pytest_args):
        arguments.append("--dist=load")  # xdist's -n would replace the gateways.
    else:
        arguments.append(f"-n={usable_cores() if options.workers is None else options.workers}")
    with progress("Verifying") as update:
        report, status = session.run(arguments, options.pytest_args, update)
    try:
        if as_json:
            as_json.write([json.dumps(report, indent=2).encode(), b"\n"])
        if as_html:
            as_html.write([page.render(report).encode(errors="replace")])
    finally:  # A file that cannot be written must not cost the run its ledger.
        if not any(output and output.descriptor == 1 for output in (as_json, as_html)):
            print(text.render(report))
    if report["problems"]:
        say(report["problems"][0])
    return status
