"""The code under test that the options name, and whether they and it allow a run at all."""

import os
import sys
from pathlib import Path

from ..cases.case import Case
from ..errors import CaoLiError
from ..implementations import first_call, module
from ..implementations.answers import Answers
from ..implementations.base import Implementation, InProcess
from ..implementations.external import Command, split_command
from ..implementations.operations import EIGHT
from ..implementations.protocol import Call
from ..implementations.unreached import LOG_SUFFIX
from ..reports import summary
from .findings import ASSERTIONS_OFF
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


def implementation(options: Options, folder: str = "") -> Implementation:
    """`folder` is the one that the workers share. A worker on another machine does not have it."""
    if options.against is not None:
        is_logged = options.against_coverage and os.path.isdir(folder)
        log = Path(folder, f"{os.getpid()}{LOG_SUFFIX}") if is_logged else None
        return module.PythonModule(options.against, options.time_limit, Answers(folder), log)
    if options.against_command is not None:
        return Command(split_command(options.against_command), options.time_limit, Answers(folder))
    return InProcess()


def check(options: Options) -> module.Loaded | None:
    """The controller calls this once, first. Of Python code, it returns what that has.

    Raises CaoLiError if nothing could be checked.
    """
    _check_options(options)
    loaded = None
    if options.against_command is not None:
        command = split_command(options.against_command)
        rounds = [_calls(case, options.keygen) for case in EASY_CASES]
        first_call.require_an_answer(options.against_command, command, rounds, options.time_limit)
    if options.against is not None:
        loaded = module.try_loading(options.against, options.time_limit)
        _require_an_operation(options, loaded)
    if options.against_coverage and not (loaded and loaded.file):
        raise CaoLiError("--against-coverage needs Python source, given with --against")
    return loaded


def no_operations(name: str) -> str:
    return f"{name} has none of the eight operations: {', '.join(EIGHT)}"


def _check_options(options: Options) -> None:
    if sys.flags.optimize:
        raise CaoLiError(ASSERTIONS_OFF)
    if options.against is not None and options.against_command is not None:
        raise CaoLiError("give --against or --against-command, not both")
    if "keygen" in options.required and not options.keygen:
        raise CaoLiError("--require keygen needs --keygen")
    if options.no_declining and not options.required:
        raise CaoLiError("--no-declining needs --require, to say which operations it is about")
    if options.target is not None and not (os.name == "posix" and hasattr(os, "killpg")):
        raise CaoLiError("checking an implementation needs a POSIX system; on Windows, use WSL")


def _calls(case: Case, with_keygen: bool) -> list[Call]:
    operations = [name for name in EIGHT if case.n >= EIGHT[name].least_n]
    calls = [Call(name, case.arguments(name)) for name in operations]
    if with_keygen:
        calls.append(Call("keygen", (case.n, 16, case.d)))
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
