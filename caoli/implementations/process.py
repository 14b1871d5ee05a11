"""A child process that answers in JSON lines, under a time limit, and cannot outlive us."""

import json
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gmpy2 import mpz

from ..display import without_colours
from .family import Family
from .protocol import CannotStart, Ended, NoAnswer, TimedOut

MAX_ANSWER_BYTES = 2**24
KEPT_BYTES = 4000  # Of each end of standard error, and of a line that is no answer.
SHOWN_CHARACTERS = 600  # Of a line that is no answer, and of standard error.
LEAST_START_SECONDS = 10
DECODER = json.JSONDecoder(parse_int=mpz)
# `caoli verify` sets PYTHONSAFEPATH to this for its workers. Their children must not inherit it.
SAFE_PATH_MARK = "caoli"
# We wait for an answer in short steps, and no step counts for more than LONGEST_STEP. A step lasts
# longer only if we were stopped, as by Ctrl-Z, and that time is not the code's.
STEP_SECONDS = 0.02
LONGEST_STEP = 0.05


def start_allowance(time_limit: float) -> float:
    """The seconds that Python code has for its import, and a program for its start."""
    return max(time_limit, LEAST_START_SECONDS)


class Surroundings(NamedTuple):
    """Where a child starts. They are noted when a run begins, since a test may change ours."""

    folder: str
    environment: Mapping[str, str]

    @classmethod
    def current(cls) -> "Surroundings":
        environment = dict(os.environ)
        if environment.get("PYTHONSAFEPATH") == SAFE_PATH_MARK:
            del environment["PYTHONSAFEPATH"]
        return cls(os.getcwd(), environment)


class Process:
    """One running copy of the code under test. `Command` makes another after a crash or a hang."""

    def __init__(self, command: Sequence[str], surroundings: Surroundings) -> None:
        try:
            self._family = Family(command, surroundings.folder, surroundings.environment)
        except OSError as error:
            raise CannotStart(f"could not be started: {error.strerror}") from None
        child = self._child = self._family.child
        assert child.stdin and child.stdout and child.stderr  # noqa: PT018
        self._input = child.stdin
        self._output = child.stdout
        self._errors = child.stderr
        os.set_blocking(self._input.fileno(), False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._output, selectors.EVENT_READ)
        self._selector.register(self._errors, selectors.EVENT_READ)
        self._unsent = b""  # What of the request has not yet fitted into the pipe.
        self._unread = bytearray()  # Standard output that has not yet been split into lines.
        self._stray_line = b""  # The latest line of it that was no answer.
        self._error_output = b""  # Its start and its end, if it is long.

    @property
    def has_printed(self) -> bool:
        """Whether it wrote something other than an answer, since the latest request."""
        return bool(self._stray_line or self._unread.strip())

    def ask(self, request: bytes, seconds: float, to_start: float = 0) -> dict[str, Any]:
        self.send(request)
        return self.receive(seconds, to_start)

    def send(self, request: bytes) -> None:
        self._stray_line = b""
        self._error_output = b""
        self._unsent = request
        self._send_more()

    def receive(self, seconds: float, to_start: float = 0) -> dict[str, Any]:
        """The next answer. Other lines count as printing. Raises NoAnswer if none comes.

        `to_start` is the further time that the process has if it is still starting.
        """
        waited = 0.0
        received = 0
        step_began = time.monotonic()
        while (answer := self._take_answer()) is None:
            if waited >= seconds + to_start:
                start = f", after {to_start:.3g} s to start" if to_start else ""
                raise TimedOut(self._with_output(f"gave no answer in {seconds:g} s{start}"))
            if received > MAX_ANSWER_BYTES:
                flood = f"wrote {MAX_ANSWER_BYTES >> 20} MB without an answer"
                raise NoAnswer(self._with_output(flood))
            # Most answers come in the first step, which is spared this system call.
            has_ended = waited > 0 and self._child.poll() is not None
            count = self._step(has_ended)
            if has_ended and not count:
                raise Ended(self._with_output(self._ending()))
            received += count
            now = time.monotonic()
            waited += min(now - step_began, LONGEST_STEP)
            step_began = now
        return answer

    def answers_within(self, seconds: float) -> bool:
        """Whether an answer comes without a further request."""
        try:
            self.receive(seconds)
        except NoAnswer:
            return False
        return True

    def end_input(self) -> None:
        self._unsent = b""
        self._input.close()

    def close(self, grace: float = 0) -> None:
        """End the process and its children, after `grace` seconds to finish by itself."""
        self.end_input()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(grace)
        self._family.end()
        self._selector.close()
        self._output.close()
        self._errors.close()

    def _step(self, has_ended: bool) -> int:
        """Wait briefly, then write and read what we can. Returns the bytes of standard output."""
        if has_ended:
            timeout = 0.0
        elif self._unsent:
            timeout = 0.001
        else:
            timeout = STEP_SECONDS
        ready = self._selector.select(timeout)
        self._send_more()
        count = 0
        for key, _ in ready:
            data = os.read(key.fd, 2**16)
            if not data:
                self._selector.unregister(key.fileobj)
            if key.fileobj is self._errors:
                written = self._error_output + data
                self._error_output = written[:KEPT_BYTES] + written[KEPT_BYTES:][-KEPT_BYTES:]
            else:
                data = data or b"\n"  # The end of the output ends its last line.
                self._unread += data
                count = len(data)
        return count

    def _send_more(self) -> None:
        if not self._unsent:
            return
        try:
            written = os.write(self._input.fileno(), self._unsent)
        except BlockingIOError:
            written = 0
        except BrokenPipeError:
            written = len(self._unsent)
        self._unsent = self._unsent[written:]

    def _take_answer(self) -> dict[str, Any] | None:
        while (end := self._unread.find(b"\n")) >= 0:
            line = bytes(self._unread[:end]).strip()
            del self._unread[: end + 1]
            if line.endswith(b"}"):
                with suppress(ValueError, RecursionError):
                    answer = DECODER.decode(line.decode())
                    if answer.keys() & {"result", "error", "unsupported"}:
                        return dict(answer)
            if line:
                self._stray_line = line[:KEPT_BYTES]
        return None

    def _ending(self) -> str:
        status = self._child.returncode
        if status < 0:
            return f"crashed with signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status} before it answered"

    def _with_output(self, cause: str) -> str:
        """The cause, and then whatever the process wrote in place of an answer."""
        if stray := _text(self._stray_line or bytes(self._unread[:KEPT_BYTES])):
            cause += f"; it wrote this, which is no answer: {stray[:SHOWN_CHARACTERS]}"
        if errors := _text(self._error_output):
            cause += f"; stderr: {_both_ends(errors)}"
        return cause


def _text(data: bytes) -> str:
    return without_colours(data.decode(errors="replace")).strip()


def _both_ends(text: str) -> str:
    """A compiler's first error is the true one, and a traceback's last line has the cause.

    It is cut between lines, unless the first or the last is too long by itself.
    """
    if len(text) <= SHOWN_CHARACTERS:
        return text
    start = text[: SHOWN_CHARACTERS * 2 // 3]
    end = text[-SHOWN_CHARACTERS // 3 :]
    first_lines = start.rpartition("\n")[0] or start
    last_lines = end.partition("\n")[2] or end
    return f"{first_lines}\n…\n{last_lines}"
