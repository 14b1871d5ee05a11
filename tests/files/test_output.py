"""Output loses nothing, and a hostile environment gets a plain message."""

import contextlib
import json
import os
import pty
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import SAMPLES, B, eventually, report

from caoli.files.output import Output, write_all
from caoli.reports import earlier, page

CAOLI = [sys.executable, "-P", "-m", "caoli"]


def shell(script):
    done = subprocess.run(
        ["bash", "-c", f'caoli() {{ {shlex.join(CAOLI)} "$@"; }}; {script}'],
        # Under `ulimit -f`, Python would cache half a module, and break every later import of it.
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in done.stderr
    assert "Exception ignored" not in done.stderr
    return done


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    shown = b""
    with subprocess.Popen([*CAOLI, *arguments], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        with contextlib.suppress(OSError):
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    return shown


@pytest.mark.slow
def test_only_a_report_of_the_same_kind_counts_as_an_earlier_one(caoli):
    found = report("z-bound-strict")
    as_json, as_page = json.dumps(found).encode(), page.render(found).encode()
    assert earlier.is_json_report(as_json)
    assert earlier.is_page(as_page)
    mentions = [b"see caoli-report", b'{"format": "caoli-report"}', b"<!-- caoli-report -->"]
    for flag, others in (
        ("--json", [as_page, as_json + b"\nmy notes", b"[%s]" % as_json]),
        ("--html", [as_json, as_page + b"my notes"]),
    ):
        for mine in (*mentions, *others):
            Path("mine").write_bytes(mine)
            assert "exists already" in caoli("verify", flag, "mine").err
            assert Path("mine").read_bytes() == mine
    Path("a.svg").write_text("<?xml version='1.0'?><svg>caoli-plot</svg>")
    assert "exists already" in caoli("simulate", "--plot=a.svg").err


@pytest.mark.parametrize(
    ("before", "public", "secret"), [(0o600, 0o600, 0o600), (0o440, 0o440, 0o400)]
)
def test_force_never_widens_permissions(caoli, before, public, secret):
    caoli("keygen")
    for name in os.listdir():
        os.chmod(name, before)
    assert caoli("keygen", "--force").status == 0
    modes = {name: os.stat(name).st_mode & 0o777 for name in os.listdir()}
    assert modes == {"public.json": public, "secret.json": secret}


def test_files_are_compared_by_identity(caoli):
    caoli("keygen")
    os.link("public.json", "twin")
    assert "named twice" in caoli("encrypt", "public.json", "--text=a", "-o=twin", "--force").err


@pytest.mark.parametrize("force", [False, True])
def test_a_pair_is_whole_or_absent_whatever_happens_between_its_files(monkeypatch, force):
    def pair():
        for name in "ab" * force:
            Path(name).write_text("old")
        return {Output(name, force): [b"new"] for name in "ab"}

    def contents():
        return [path.read_text() for path in Path().iterdir()]

    def between(event):
        def publish(output):
            if output.name == "b":
                event()
            original(output)

        monkeypatch.setattr(Output, "_publish", publish)

    original = Output._publish
    between(lambda: os.close(-1))
    with pytest.raises(ValueError, match="b: cannot be written"):
        write_all(pair())
    assert contents() == ["old", "old"] * force
    between(lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_all(pair())
    assert contents() == ["new", "new"]


@pytest.mark.slow
def test_a_hang_up_leaves_no_draft():
    with subprocess.Popen([*CAOLI, "keygen", "-n60", "--bits=512"], stderr=subprocess.PIPE) as run:
        eventually(os.listdir)
        run.send_signal(signal.SIGHUP)
        said = run.communicate()[1]
    assert (run.returncode, said, os.listdir()) == (130, b"caoli: interrupted\n", [])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log"])
def test_standard_output_is_a_stream_even_when_it_is_a_file(name):
    assert not shell(f"(echo first; caoli starter gp -o {name} --force; echo last) > log").stderr
    first, second, *_, last = Path("log").read_text().splitlines()
    assert (first, second[:9], last) == ("first", "\\\\ Cao-Li", "last")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "status", "said"),
    [
        ("ulimit -f 1; PYTHONUNBUFFERED=1 caoli starter gp > file", 2, "File too large"),
        ("ulimit -f 1; PYTHONUNBUFFERED=1 caoli demo > file", 2, "File too large"),
        ("caoli demo > /dev/full", 2, "standard output: cannot be written: No space"),
        ("PYTHONUNBUFFERED=1 caoli --help > /dev/full", 2, "No space"),
        ("caoli demo >&-", 2, "standard output: cannot be written"),
        ("caoli starter gp >&-", 2, "standard output: cannot be written"),
        ("caoli verify -n0 -k z-bound-strict >&-", 2, "standard output: cannot be written"),
        ("caoli attack - <&-", 2, "standard input: it is closed"),
        ("caoli keygen >&- && caoli attack public.json > /dev/null", 0, "wrote"),
        ("caoli keygen 2>&-", 0, ""),
        ("caoli attack absent 2>&-", 2, ""),
        ("caoli attack absent 2>/dev/full", 2, ""),
        ("caoli verify -n1 -k z-bound-strict 2>&- >/dev/null", 0, ""),
        ("truncate -s 900M big; ulimit -v 400000; caoli attack big", 2, "ran out of memory"),
    ],
)
def test_a_hostile_environment_gets_a_plain_message(script, status, said):
    done = shell(script)
    assert (done.returncode, done.stdout) == (status, "")
    assert said in done.stderr


def test_usage_errors_escape_control_characters(caoli):
    assert "\\x1b[2J" in caoli("demo", "\x1b[2J").err


@pytest.mark.slow
def test_a_terminal_gets_escaped_text_and_progress(caoli):
    caoli("encrypt", SAMPLES / "public.json", "--text", "a\x1b]0;b\x07", "-o=c")
    assert b"a\\x1b]0;b\\x07" in on_terminal("decrypt", SAMPLES / "secret.json", "c")
    Path("key").write_text(repr(B))
    assert b"Recovering" in on_terminal("attack", "key")
    Path("key").write_text(f"primes = [{2**4253 - 1}], P = [[1]]")
    assert b"primality test 1, of 4,253 bits" in on_terminal("decrypt", "key", "--block=0")


def workers_of(run):
    children = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
    return [pid for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers in /proc")
@pytest.mark.parametrize("event", ["early Ctrl-C", "dead worker"])
def test_simulate_ends_plainly(event):
    for name in ("random.py", "multiprocessing.py"):
        Path(name).write_text("open('imported', 'w')")
    with subprocess.Popen([*CAOLI, "simulate"], stderr=subprocess.PIPE, process_group=0) as run:
        eventually(lambda: workers_of(run))
        if event == "dead worker":
            time.sleep(0.5)
            os.kill(int(workers_of(run)[0]), signal.SIGKILL)
        else:
            os.killpg(run.pid, signal.SIGINT)
        ending = run.communicate(timeout=60)[1].decode(), run.returncode
    died = "caoli: a worker process died, so the simulation is incomplete\n", 1
    assert ending == (died if event == "dead worker" else ("caoli: interrupted\n", 130))
    assert not Path("imported").exists()


@pytest.mark.long
@pytest.mark.slow
def test_the_users_matplotlib_settings_change_nothing():
    assert not shell("caoli simulate --keys=5 --seed=1 --plot=plain.png").stderr
    Path("matplotlibrc").write_bytes(b"text.usetex: True\nfigure.facecolor: red\n\xff")
    assert not shell("MPLBACKEND=absent caoli simulate --keys=5 --seed=1 --plot=other.png").stderr
    assert Path("other.png").read_bytes() == Path("plain.png").read_bytes()
