"""A child process that answers in JSON lines, under a time limit, and cannot outlive us."""

import json
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gmpy2 import mpz

from .protocol import NoAnswer

MAX_ANSWER_BYTES = 2**24
KEPT_BYTES = 600
DECODER = json.JSONDecoder(parse_int=mpz)
# `caoli verify` sets PYTHONSAFEPATH to this for its workers. Their children must not inherit it.
SAFE_PATH_MARK = "caoli"


class Process:
    def __init__(self, command: Sequence[str]) -> None:
        environment = dict(os.environ)
        if environment.get("PYTHONSAFEPATH") == SAFE_PATH_MARK:
            del environment["PYTHONSAFEPATH"]
        pipe = subprocess.PIPE
        # The guard's input closes however we end, even by SIGKILL. It then kills the group.
        guard = ["/bin/sh", "-c", "read line; kill -9 0"]
        self._guard = subprocess.Popen(guard, stdin=pipe, process_group=0)
        try:
            self._child = subprocess.Popen(
                command,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                env=environment,
                process_group=self._guard.pid,
            )
        except OSError as error:
            self._guard.communicate()
            raise NoAnswer(f"could not be started: {error.strerror}") from None
        self._streams = list(
            filter(None, [self._child.stdin, self._child.stdout, self._child.stderr])
        )
        self._input, self._output, self._errors = (stream.fileno() for stream in self._streams)
        self._selector = selectors.DefaultSelector()
        for descriptor in (self._output, self._errors):
            self._selector.register(descriptor, selectors.EVENT_READ)
        os.set_blocking(self._input, False)
        self._unread = bytearray()
        self._stray = self._stderr = b""

    def ask(self, request: bytes, seconds: float) -> dict[str, Any]:
        """Send the request and return the next answer. Other lines count as printing."""
        deadline, received = time.monotonic() + seconds, 0
        self._stray = self._stderr = b""
        request, is_first = self._send(request), True
        while (answer := self._take_answer()) is None:
            left = deadline - time.monotonic()
            if left <= 0:
                raise NoAnswer(self._cause(f"gave no answer in {seconds:g} s"), timed_out=True)
            if received > MAX_ANSWER_BYTES:
                raise NoAnswer(self._cause(f"wrote {MAX_ANSWER_BYTES >> 20} MB without an answer"))
            # Asking whether it has ended costs a system call, so that waits for the second round.
            ended, is_first = not is_first and self._child.poll() is not None, False
            events = self._selector.select(0 if ended else min(left, 0.001 if request else 0.02))
            request = self._send(request)
            for key, _ in events:
                received += self._read(key.fd)
            if ended and all(key.fd != self._output for key, _ in events):
                raise NoAnswer(self._cause(self._ending()))
        return answer

    def close(self, grace: float = 0) -> None:
        """End the process and its children, after `grace` seconds to finish by itself."""
        self._streams[0].close()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(grace)
        self._guard.communicate()
        self._child.kill()  # In case it left the group.
        self._child.wait()
        self._selector.close()
        for stream in self._streams:
            stream.close()

    def _send(self, request: bytes) -> bytes:
        try:
            return request[os.write(self._input, request) :] if request else request
        except BlockingIOError:
            return request
        except BrokenPipeError:
            return b""

    def _read(self, descriptor: int) -> int:
        data = os.read(descriptor, 2**16)
        if descriptor == self._errors:
            self._stderr = (self._stderr + data)[-KEPT_BYTES:]
        else:
            self._unread += data or b"\n"
        if not data:
            self._selector.unregister(descriptor)
        return len(data) if descriptor == self._output else 0

    def _take_answer(self) -> dict[str, Any] | None:
        while (end := self._unread.find(b"\n")) >= 0:
            line = bytes(self._unread[:end]).strip()
            del self._unread[: end + 1]
            if line.endswith(b"}"):
                with suppress(ValueError, RecursionError):
                    answer = DECODER.decode(line.decode())
                    if answer.keys() & {"result", "error", "unsupported"}:
                        return dict(answer)
            self._stray = line[:KEPT_BYTES] or self._stray
        return None

    def _ending(self) -> str:
        status = self._child.returncode
        if status < 0:
            return f"crashed with signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status} before it answered"

    def _cause(self, cause: str) -> str:
        stray = self._stray or bytes(self._unread[:KEPT_BYTES])
        for label, data in (("it wrote this, which is no answer", stray), ("stderr", self._stderr)):
            if data.strip():
                cause += f"; {label}: {data.decode(errors='replace').strip()}"
        return cause
