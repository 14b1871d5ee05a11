"""`caoli vectors`."""

import json
from argparse import ArgumentParser, Namespace
from importlib.resources import files

from ..files.output import Output
from .common import declare_output


def declare(parser: ArgumentParser) -> None:
    parser.add_argument("--schema", action="store_true", help="write their JSON Schema instead")
    declare_output(parser)


def run(options: Namespace) -> int:
    """write test vectors for the eight operations, as JSON"""
    output = Output(options.output, options.force)
    if options.schema:
        output.write([files("caoli.cases").joinpath("vectors.schema.json").read_bytes()])
        return 0
    from ..cases.vectors import vectors

    lines = ",\n".join(f"  {json.dumps(vector)}" for vector in vectors())
    output.write(
        [f'{{"format": "caoli-vectors", "version": 1, "vectors": [\n{lines}\n]}}\n'.encode()]
    )
    return 0
