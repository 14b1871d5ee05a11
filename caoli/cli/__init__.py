"""The `caoli` command. Heavy libraries load only inside the commands that need them.

This file parses the arguments, and turns an error into a message and an exit status. Each command
has a `declare` for its options and a `run`, whose docstring is its help:

    verify.py  grade.py  attack.py  demo.py  starter.py  vectors.py  simulate.py
    cipher.py        keygen, encrypt and decrypt

They share these:

    reading.py       reading keys and ciphertexts, and decrypting
    damage.py        signs that a well-formed key was rounded or cut
    attack_result.py what `attack` has found, as JSON and as text
    cores.py         how many processes to run at once
    common.py        shared options, and the progress bar
    signals.py       ending on Ctrl-C with time to tidy up
    streams.py       standard streams that are closed or full
"""

import argparse
import errno
import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from ..display import printable, say
from ..errors import CaoLiError, NotRecovered
from . import signals, streams

DESCRIPTION = """\
Verify Lim's paper on the Cao-Li cryptosystem, check or grade code, or break a key.
The scheme is broken: it must protect nothing."""
EXIT_STATUS = """\
exit status: 0 success, 1 a check failed or the key was not broken,
             2 bad usage, unreadable input or unwritable output, 130 interrupted"""
# With Python's 700, a tenth of a short run goes on walking the libraries as they are imported.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def parser() -> argparse.ArgumentParser:
    from . import attack, cipher, demo, grade, simulate, starter, vectors, verify

    top = _Parser(
        prog="caoli",
        description=DESCRIPTION,
        epilog=EXIT_STATUS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"caoli {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for name, declare, run in (
        ("verify", verify.declare, verify.run),
        ("grade", grade.declare, grade.run),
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
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    streams.prepare()
    with signals.as_one_interrupt():
        return _run_and_report_errors(arguments)


def _run_and_report_errors(arguments: Sequence[str] | None) -> int:
    try:
        return _run(arguments)
    except CaoLiError as error:
        say(str(error))
        return 1 if isinstance(error, NotRecovered) else 2
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except MemoryError:
        say("it ran out of memory")
        return 2
    except ImportError as error:  # With too little memory, loading a library fails so.
        say(f"a library could not be loaded: {error}")
        return 2
    except OSError as error:
        # Files name themselves in a FileError, so a failed write that comes here was a print.
        printing = error.errno in (errno.EBADF, errno.EPIPE, errno.ENOSPC, errno.EFBIG)
        unnamed = printing and error.filename is None
        say(f"standard output: cannot be written: {error.strerror}" if unnamed else str(error))
        return 2
    finally:
        streams.settle()


def _run(arguments: Sequence[str] | None) -> int:
    from . import verify

    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        is_verify = words[:1] == ["verify"]
        options = verify.parse(parser(), words) if is_verify else parser().parse_args(words)
        return int(options.run(options))
    finally:
        sys.stdout.flush()
