"""Ending a process and all that it has started, wherever those have moved to.

As a script, it waits for its input to close, and then does so. That input closes however caoli
ends, even by SIGKILL. It starts beside every copy of the code under test, so it imports little.
"""

import os
import sys

SIGKILL = 9
MOST_ROUNDS = 50  # A process may start another just before it is killed.


def end_all(leader: int, mark: str) -> None:
    """`leader` began a session of its own, with the variable `mark` in its environment."""
    killed = {leader}
    for _ in range(MOST_ROUNDS):
        found = _family(leader, mark) - killed  # Before the kill, which would orphan some.
        for pid in (-leader, *found):  # The first is its whole process group.
            try:  # noqa: SIM105
                os.kill(pid, SIGKILL)
            except OSError:
                pass
        if not found:
            return
        killed |= found


def _family(leader: int, mark: str) -> set[int]:
    """The processes in its session or with its mark, and their descendants. Only Linux tells."""
    found = set()
    children: dict[int, list[int]] = {}
    for name in os.listdir("/proc") if os.path.isdir("/proc") else ():
        # 4242 (any name) S 4200 4242 4242 …: the state, the parent, the group and the session.
        fields = _read(name, "stat").rpartition(b")")[2].split() if name.isdigit() else []
        if len(fields) < 4:
            continue
        pid = int(name)
        children.setdefault(int(fields[1]), []).append(pid)
        if int(fields[3]) == leader or f"{mark}=".encode() in _read(name, "environ"):
            found.add(pid)
    waiting = list(found)
    while waiting:
        born = children.pop(waiting.pop(), [])
        found.update(born)
        waiting += born
    return found


def _read(pid: str, name: str) -> bytes:
    try:
        with open(f"/proc/{pid}/{name}", "rb", buffering=0) as file:
            return file.read()
    except OSError:  # It has ended, or is another user's.
        return b""


if __name__ == "__main__":
    if written := sys.stdin.buffer.read():
        end_all(int(written), mark=sys.argv[1])
