"""The code under test that the options name, and whether they and it allow a run at all."""

import os
import sys
from pathlib import Path

from ..cases.bit_limit import largest_n, shortened
from ..cases.case import Case
from ..cases.from_primes import fitted
from ..cases.key_requests import request
from ..cases.limits import within_limit
from ..errors import CaoLiError
from ..implementations import first_call, module
from ..implementations.base import Implementation, InProcess
from ..implementations.external import Command, split_command
from ..implementations.operations import EIGHT, OPERATIONS
from ..implementations.protocol import Call
from ..implementations.unreached import LOG_SUFFIX
from ..reports import summary
from . import problems
from .options import Options

# Easy inputs of three sizes. An executable that can answer none of them cannot run at all.
EASY_CASES = (
    Case((19, 31), ((1, 0), (1, 1)), ((1, 0), (2, 1)), 1, (1, 1)),
    Case(
        (3, 7, 19),
        ((1, 0, 0), (1, 1, 0), (0, 1, 1)),
        ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
        1,
        (1, 0, 1),
    ),
    Case((3,), ((1,),), ((1,),), 1, (1,)),
)
EASY_BITS = 16  # For keygen.


def implementation(options: Options, folder: str = "") -> Implementation:
    """`folder` is for the logs of --against-coverage. A worker on another machine lacks it."""
    if options.against is not None:
        is_logged = options.against_coverage and os.path.isdir(folder)
        log = Path(folder, f"{os.getpid()}{LOG_SUFFIX}") if is_logged else None
        return module.PythonModule(options.against, options.time_limit, log)
    if options.against_command is not None:
        return Command(split_command(options.against_command), options.time_limit)
    return InProcess()


def check(options: Options) -> module.Loaded | None:
    """The controller calls this once, first. Of Python code, it returns what that has.

    Raises CaoLiError if nothing could be checked.
    """
    check_options(options)
    loaded = None
    if options.against_command is not None:
        command = split_command(options.against_command)
        rounds = [calls for case in EASY_CASES if (calls := easy_calls(case, options))]
        if rounds:
            first_call.require_an_answer(
                options.against_command, command, rounds, options.time_limit
            )
    if options.against is not None:
        loaded = module.try_loading(options.against, options.time_limit)
        _require_an_operation(options, loaded)
    if options.against_coverage and not (loaded and loaded.file):
        raise CaoLiError("--against-coverage needs Python source, given with --against")
    return loaded


def no_operations(name: str) -> str:
    return f"{name} has none of the eight operations: {', '.join(EIGHT)}"


def check_options(options: Options) -> None:
    """Raises CaoLiError if they contradict each other, or cannot work here."""
    if sys.flags.optimize:
        raise CaoLiError(problems.ASSERTIONS_OFF)
    problems.require_memory()
    if options.against is not None and options.against_command is not None:
        raise CaoLiError("give --against or --against-command, not both")
    for flag, names in (("--require", options.required), ("--only", options.selected)):
        if "keygen" in names and not options.keygen:
            raise CaoLiError(f"{flag} keygen needs --keygen")
    for name in options.required:
        if name not in options.selected:
            raise CaoLiError(f"--require asks for {name}, but --only leaves it out")
        if largest_n(options.max_bits) < OPERATIONS[name].least_n:
            raise CaoLiError(f"--require asks for {name}, but no key for it fits: raise --max-bits")
    if options.max_bits is not None and options.target is None:
        raise CaoLiError("--max-bits needs code to check: give --against or --against-command")
    if options.no_declining and not options.required:
        raise CaoLiError("--no-declining needs --require, to say which operations it is about")
    if options.target is not None and not (os.name == "posix" and hasattr(os, "killpg")):
        raise CaoLiError("checking an implementation needs a POSIX system; on Windows, use WSL")


def easy_calls(case: Case, options: Options) -> list[Call]:
    """A call of each selected operation that takes a key like this, within --max-bits."""
    case = fitted(case, shortened(case.primes, options.max_bits))
    calls = []
    for name in options.selected:
        if name == "keygen":
            bits = within_limit(EASY_BITS, options.max_bits)
            calls.append(Call(name, request(case.n, case.d, EASY_BITS, bits)))
        elif case.n >= EIGHT[name].least_n:
            calls.append(Call(name, case.arguments(name)))
    return calls


def _require_an_operation(options: Options, loaded: module.Loaded) -> None:
    """With --require, the run goes ahead and says what is missing."""
    has_keygen = "keygen" in loaded.operations
    if EIGHT.keys() & loaded.operations or (has_keygen and options.keygen) or options.require:
        return
    sentences = [no_operations(str(options.against))]
    sentences += summary.hints(loaded.near_misses(), loaded.not_functions)
    if has_keygen:
        sentences.append("--keygen checks its keygen")
    raise CaoLiError(". ".join(sentences))
