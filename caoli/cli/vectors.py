"""`caoli vectors`."""

import json
from argparse import ArgumentParser, Namespace
from importlib.resources import files

from ..files.output import Output
from .common import declare_force


def declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="default: standard output"
    )
    parser.add_argument("--schema", action="store_true", help="write their JSON Schema instead")
    declare_force(parser)


def run(options: Namespace) -> int:
    """write test vectors for the eight operations, as JSON"""
    output = Output(options.output, options.force)
    if options.schema:
        output.write([files("caoli.harness").joinpath("vectors.schema.json").read_bytes()])
        return 0
    from ..harness.vectors import vectors

    lines = ",\n".join(f"  {json.dumps(vector)}" for vector in vectors())
    output.write(
        [f'{{"format": "caoli-vectors", "version": 1, "vectors": [\n{lines}\n]}}\n'.encode()]
    )
    return 0
