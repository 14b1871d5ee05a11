"""Whether an executable can answer at all. One that cannot is told why once, and fails no claim."""

import os
import shutil
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from ..errors import CaoLiError
from .process import Process, Surroundings, start_allowance
from .protocol import Call, CannotStart, Ended, NoAnswer, TimedOut

FLUSH = "Write each answer as one line, and flush standard output after it."
MORE_TIME = "If it is only slow, raise --time-limit."
SILENCE = f"{FLUSH} {MORE_TIME}"
SPARE_ANSWERS = (
    "It writes more answers than it was asked for, so a call can get the answer to another. "
    "Write exactly one for each request."
)
# How long to wait for an answer that should be there already, if it is to come at all.
MOMENT = 0.1
SECONDS_TO_EXIT = 1
SHELLS = ("sh", "bash", "dash", "zsh")


def require_an_answer(
    name: str, command: Sequence[str], rounds: Sequence[Sequence[Call]], time_limit: float
) -> None:
    """Raises CaoLiError if the command ends or stays silent on each of these easy calls.

    Nearly every command answers the first, and is asked no other.
    """
    first, *others = rounds[0]
    causes = []
    try:
        for calls in filter(None, ([first], others, *rounds[1:])):
            cause = _why_none_is_answered(command, calls, time_limit)
            if cause is None:
                return
            causes.append(cause)
            if isinstance(cause, TimedOut) and len(calls) > 1:
                break  # Each further round would take the whole time limit.
    except CannotStart as error:
        raise CaoLiError(f"{name} {error}{_about_line_ends(command)}") from None
    remedy = f"\n{SILENCE}" if isinstance(causes[0], TimedOut) else _about_line_ends(command)
    raise CaoLiError(f"{name} answered no request: it {causes[0]}{remedy}")


def _about_line_ends(command: Sequence[str]) -> str:
    """The system and the shells take the carriage return of a CRLF for a part of the last word."""
    is_shell = os.path.basename(command[0]) in SHELLS and len(command) > 1
    script = command[1] if is_shell else shutil.which(command[0]) or command[0]
    with suppress(OSError), open(script, "rb") as file:
        first_line = file.readline(1000)
        if first_line.endswith(b"\r\n") and (is_shell or first_line.startswith(b"#!")):
            return f"\nThe cause is that {script} has Windows line ends (CRLF). Save it with LF."
    return ""


def _why_none_is_answered(
    command: Sequence[str], calls: Sequence[Call], time_limit: float
) -> NoAnswer | None:
    """Each call gets a process of its own, and they all run at once."""
    with ExitStack() as stack:
        processes = []
        for call in calls:
            process = Process(command, Surroundings.current())
            stack.callback(process.close, MOMENT)
            process.send(call.line())
            processes.append(process)
        cause = None
        seconds, to_start = time_limit, start_allowance(time_limit)
        for process in processes:
            cause = _why_not_answered(process, seconds, to_start, is_alone=len(calls) == 1)
            if cause is None:
                break
            if isinstance(cause, TimedOut):
                seconds, to_start = MOMENT, 0  # The others have had their time meanwhile.
        return cause


def _why_not_answered(
    process: Process, seconds: float, to_start: float, is_alone: bool
) -> NoAnswer | None:
    """None if the run should judge it: it answered, or wrote something that is no answer."""
    try:
        process.receive(seconds, to_start)
    except Ended as ended:
        return ended
    except TimedOut as silence:
        has_printed = process.has_printed
        process.end_input()
        if is_alone and process.answers_within(SECONDS_TO_EXIT):
            raise CannotStart(f"{silence}, and answered when its input ended.\n{SILENCE}") from None
        return None if has_printed else silence
    except NoAnswer:
        return None
    if process.answers_within(MOMENT):
        raise CannotStart(f"answered one request twice.\n{SPARE_ANSWERS}")
    return None
