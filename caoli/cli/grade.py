"""The flags of `caoli grade`. caoli/grading does its work."""

import secrets
from argparse import ArgumentParser, Namespace

from ..errors import CaoLiError
from ..harness import options as run_options
from ..harness import problems
from . import cores
from .common import declare_force, progress


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a submission: Python, unless --command is given")
    add("--command", metavar="TEMPLATE", help="for another language, as in --command 'java {}'")
    add("--csv", metavar="FILE", help="write the table as CSV; - is standard output")
    add("--update", action="store_true", help="with --csv: change only these submissions' rows")
    add(
        "--reports",
        metavar="DIR",
        help="write each submission's report here, as a page and as JSON",
    )
    run_options.declare_the_check(add)
    add(
        "--max-time",
        type=run_options.seconds,
        metavar="SECONDS",
        help="for the whole check of one submission (default: no limit)",
    )
    cores.declare_workers(parser, "submissions to check at once (default: one a core)")
    declare_force(parser)


def run(options: Namespace) -> int:
    """check a whole class, and print one table"""
    from ..grading.class_check import ClassCheck
    from ..grading.results import Results

    if options.seed is None:
        options.seed = secrets.randbelow(10**9)
    results = Results(options)
    results.begin()
    try:
        check = ClassCheck(results.submissions, options.max_time, results.record)
        with progress("Grading") as update:
            check.run(max(cores.workers(options.workers, len(options.files)), 1), update)
    except OSError as error:
        raise CaoLiError(problems.of_an_error(error)) from None
    finally:
        results.end()
    if check.lacked_room:
        return 2
    return 0 if all(mark.has_passed for mark in results.marks) else 1
