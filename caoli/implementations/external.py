"""Someone else's executable, in a child process."""

import shlex
import shutil
import time
from collections import deque
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from ..errors import CaoLiError
from . import snippets
from .answers import Answers
from .base import Implementation
from .process import Process
from .protocol import EIGHT, Call, Declined, Exchange, NoAnswer, decode

REMEMBERED_CALLS = 2000
DIGEST_BYTES = 12


class Command(Implementation):
    """An executable that speaks the protocol. It is restarted after a crash or a hang."""

    error_prefix = "answered with the error: "
    grace = 0.5  # Seconds to end by itself, and to tidy up after any processes of its own.

    def __init__(self, command: Sequence[str], time_limit: float, answers: Answers) -> None:
        self._command, self._time_limit, self.answers = command, time_limit, answers
        self._process: Process | None = None
        self._history: deque[Call] = deque(maxlen=REMEMBERED_CALLS)
        self._start_seconds = 0.0

    def _answer(self, exchange: Exchange) -> Any:
        __tracebackhide__ = True
        call, request = exchange.call, exchange.call.request().encode() + b"\n"
        digest = blake2b(request, digest_size=DIGEST_BYTES).digest()
        if not (known := self.answers.recall(digest)):
            exchange.digest = digest
            answer = self._send(call, request)
            exchange.unusual, declined = (
                answer.get("unusual") is True,
                answer.get("unsupported") is True,
            )
            if not declined and answer.get("error") is not None:
                raise NoAnswer(f"{self.error_prefix}{answer['error']}")
            known = None if declined else decode(answer.get("result")), exchange.unusual
            if call.operation in EIGHT:  # keygen must vary.
                self.answers.keep(digest, known)
        result, exchange.unusual = known
        if result is None:
            raise Declined(call)
        return result

    def _send(self, call: Call, request: bytes) -> dict[str, Any]:
        fresh, began = self._process is None, time.monotonic()
        # While a failure is shrunk, hangs are many: wait a tenth as long.
        seconds = self._time_limit
        if self.hurried:
            seconds = seconds / 10 + fresh * self._start_seconds
        try:
            process = self._running()
            self._history.append(call)
            answer = process.ask(request, seconds)
        except BaseException:  # After any interruption, its late answer would pass for the next.
            self._stop(0)
            raise
        if fresh:
            self._start_seconds = time.monotonic() - began
        return answer

    def earlier_calls(self) -> list[Call]:
        return list(self._history)[:-1]

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.shell(self._command, earlier, exchange)

    def close(self) -> None:
        self._stop(self.grace)

    def _running(self) -> Process:
        if self._process is None:
            self._history.clear()
            self._process = self._start()
        return self._process

    def _start(self) -> Process:
        return Process(self._command)

    def _stop(self, grace: float) -> None:
        if self._process:
            self._process.close(grace)
        self._process = None


def split_command(command: str) -> list[str]:
    """Split as a shell would, though no shell runs it."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise CaoLiError(f"cannot read the command: {error}") from None
    if not words or not shutil.which(words[0]):
        raise CaoLiError(f"{words[0] if words else command!r} is not an executable")
    return words
