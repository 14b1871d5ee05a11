"""The `caoli` command. Heavy libraries load only inside the commands that need them."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence

from .. import __version__
from ..display import printable
from ..errors import CaoLiError, NotRecovered
from . import attack, cipher, demo, simulate, starter, vectors, verify

DESCRIPTION = """\
Verify Lim's paper on the Cao-Li cryptosystem, check an implementation, or break a key.
The scheme is broken: it must protect nothing."""
EXIT_STATUS = """\
exit status: 0 success, 1 a claim failed or the key was not broken,
             2 bad usage or unreadable input, 130 interrupted"""


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="caoli",
        description=DESCRIPTION,
        epilog=EXIT_STATUS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"caoli {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for name, declare, run in (
        ("verify", verify.declare, verify.run),
        ("attack", attack.declare, attack.run),
        ("demo", demo.declare, demo.run),
        ("keygen", cipher.declare_keygen, cipher.keygen),
        ("encrypt", cipher.declare_encrypt, cipher.encrypt),
        ("decrypt", cipher.declare_decrypt, cipher.decrypt),
        ("starter", starter.declare, starter.run),
        ("vectors", vectors.declare, vectors.run),
        ("simulate", simulate.declare, simulate.run),
    ):
        command = commands.add_parser(
            name,
            help=run.__doc__,
            description=run.__doc__,
            epilog=DESCRIPTION.splitlines()[-1],
            allow_abbrev=False,
        )
        declare(command)
        command.set_defaults(run=run)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parser().parse_args(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except CaoLiError as error:
        print(f"caoli: {printable(str(error))}", file=sys.stderr)
        return 1 if isinstance(error, NotRecovered) else 2
    except KeyboardInterrupt:
        print("caoli: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            print(f"caoli: {printable(str(error))}", file=sys.stderr)
        # Python flushes standard output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    finally:
        signal.signal(signal.SIGTERM, previous)
