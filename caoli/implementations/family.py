"""Starting a process so that neither it nor anything that it starts can outlive us."""

import os
import secrets
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import IO

from . import watchdog

Stream = int | IO[bytes]


class Family:
    """A child process and its descendants: the code under test, or one run of `caoli grade`'s.

    The child has a session of its own. So it has no terminal, and a prompt such as getpass's fails
    and cannot hang. Raises OSError if it cannot be started.
    """

    def __init__(
        self,
        command: Sequence[str],
        folder: str,
        environment: Mapping[str, str],
        stdin: Stream = subprocess.PIPE,
        stdout: Stream = subprocess.PIPE,
        stderr: Stream = subprocess.PIPE,
    ) -> None:
        # Descendants inherit this variable, and are known by it if they leave the session.
        self._mark = f"CAOLI_{secrets.token_hex(8).upper()}"
        self._watchdog = subprocess.Popen(
            [sys.executable, "-B", "-P", "-S", watchdog.__file__, self._mark],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
        )
        try:
            self.child = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                cwd=folder,
                env={**environment, self._mark: "1"},
                start_new_session=True,
            )
        except OSError:
            self._watchdog.communicate()
            raise
        assert self._watchdog.stdin
        os.write(self._watchdog.stdin.fileno(), b"%d" % self.child.pid)

    def end(self) -> None:
        watchdog.end_all(self.child.pid, self._mark)
        self.child.wait()
        self._watchdog.kill()
        self._watchdog.communicate()
