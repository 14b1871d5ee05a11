"""`caoli starter`."""

from argparse import ArgumentParser, Namespace
from importlib.resources import files

from ..files.output import Output
from .common import declare_output

STARTERS = {
    "python": "starter.py.txt",
    "javascript": "starter.mjs",
    "gp": "starter.gp",
    "java": "starter.java",
}


def declare(parser: ArgumentParser) -> None:
    parser.add_argument("language", choices=STARTERS)
    declare_output(parser)


def run(options: Namespace) -> int:
    """print a file in which to write your own implementation"""
    starter = files("caoli.implementations") / "starters" / STARTERS[options.language]
    Output(options.output, options.force).write([starter.read_bytes()])
    return 0
