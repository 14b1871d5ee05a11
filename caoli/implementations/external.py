"""Someone else's executable, in a child process."""

import shlex
import shutil
import time
from collections import deque
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from ..errors import CaoLiError
from . import first_call, snippets
from .base import Implementation
from .operations import EIGHT
from .process import Process, Surroundings, start_allowance
from .protocol import Call, Declined, Exchange, NoAnswer, Raised, decode

REMEMBERED_CALLS = 2000
REMEMBERED_ANSWERS = 50_000  # The default profile has about 30,000 fixed cases.
DIGEST_BYTES = 12
SHORT_LIMIT_DIVISOR = 10
# To end by itself, and to tidy up after any processes of its own.
GRACE_SECONDS = 0.5
# The result, or None if the input was declined, and whether its types were unusual.
Answer = tuple[object, bool]


class Command(Implementation):
    """An executable that speaks the protocol. It is restarted after a crash or a hang."""

    error_prefix = "answered with the error: "
    time_out_hint = f"If it did write an answer, that may be in a buffer. {first_call.SILENCE}"
    all_declined = "absent, or every input was declined"  # The protocol has one answer for both.

    def __init__(self, command: Sequence[str], time_limit: float) -> None:
        super().__init__()
        self._command = command
        self._time_limit = time_limit
        self._surroundings = Surroundings.current()
        self._process: Process | None = None
        self._history: deque[Call] = deque(maxlen=REMEMBERED_CALLS)  # Of the current process.
        self._answers: dict[bytes, Answer] = {}  # Of the current process, by their requests.
        self._start_seconds: float | None = None  # What the latest first answer took.

    def _answer(self, exchange: Exchange) -> Any:
        __tracebackhide__ = True
        request = exchange.call.line()
        exchange.digest = blake2b(request, digest_size=DIGEST_BYTES).digest()
        may_recall = self.may_recall and exchange.call.operation in EIGHT  # keygen must vary.
        answer = self._answers.get(exchange.digest) if may_recall else None
        if answer is None:
            answer = self._decoded(self._send(exchange, request), exchange)
            if may_recall and len(self._answers) < REMEMBERED_ANSWERS:
                self._answers[exchange.digest] = answer
        result, exchange.unusual = answer
        if result is None:
            raise Declined(exchange.call)
        return result

    def _decoded(self, message: dict[str, Any], exchange: Exchange) -> Answer:
        exchange.unusual = message.get("unusual") is True  # The snippet of an error needs it too.
        if message.get("unsupported") is True:
            return None, exchange.unusual
        if message.get("error") is not None:
            # The host reports an unusual result that holds no integers as an error too.
            kind = NoAnswer if exchange.unusual else Raised
            raise kind(f"{self.error_prefix}{message['error']}")
        return decode(message.get("result")), exchange.unusual

    def _send(self, exchange: Exchange, request: bytes) -> dict[str, Any]:
        is_new = self._process is None
        seconds = self._time_limit / (SHORT_LIMIT_DIVISOR if self.has_short_limit else 1)
        try:
            process = self._running()
            self._history.append(exchange.call)
            began = time.monotonic()
            if is_new:
                message = self._ask_first(process, request, seconds)
            else:
                message = process.ask(request, seconds)
        except BaseException:  # After any interruption, its late answer would pass for the next.
            self._stop(grace=0)
            raise
        exchange.seconds = time.monotonic() - began
        if not is_new:
            fastest = self.fastest_answers.get(exchange.call.operation, exchange.seconds)
            self.fastest_answers[exchange.call.operation] = min(fastest, exchange.seconds)
        return message

    def _ask_first(self, process: Process, request: bytes, seconds: float) -> dict[str, Any]:
        """A program does not say when its start is over, so its first call has time for both."""
        to_start = start_allowance(self._time_limit)
        if self.has_short_limit and self._start_seconds is not None:
            to_start = min(self._start_seconds, to_start)
        began = time.monotonic()
        message = process.ask(request, seconds, to_start)
        taken = time.monotonic() - began
        if taken > self._time_limit and not self.has_short_limit:
            process.ask(request, seconds)  # This shows whether it was the call that was slow.
        self._start_seconds = taken
        return message

    def earlier_calls(self) -> list[Call]:
        return list(self._history)[:-1]

    def has_spare_answer(self) -> bool:
        return self._process is not None and self._process.answers_within(first_call.MOMENT)

    def snippet(self, earlier: Sequence[Call], exchange: Exchange) -> str:
        return snippets.shell(self._command, earlier, exchange)

    def close(self) -> None:
        self._stop(GRACE_SECONDS)

    def _running(self) -> Process:
        if self._process is None:
            self._history.clear()
            self._process = self._start()
        return self._process

    def _start(self) -> Process:
        return Process(self._command, self._surroundings)

    def _stop(self, grace: float) -> None:
        if self._process:
            self._process.close(grace)
        self._process = None
        self._answers.clear()


def split_words(command: str) -> list[str]:
    """As a shell would, though no shell runs it."""
    try:
        return shlex.split(command)
    except ValueError as error:
        raise CaoLiError(f"cannot read the command: {error}") from None


def split_command(command: str) -> list[str]:
    """Its words, of which the first must be a program."""
    words = split_words(command)
    if not words or not shutil.which(words[0]):
        raise CaoLiError(f"{words[0] if words else command!r} is not an executable")
    return words
