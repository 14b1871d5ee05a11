"""Code to paste, which repeats a call without the harness and prints what was reported."""

import inspect
import re
import shlex
from collections.abc import Sequence

from gmpy2 import mpz

from .host import results
from .operations import OPERATIONS
from .protocol import Call, Exchange

# Python neither parses nor prints more decimal digits, unless it is told to.
TOO_LONG = re.compile(r"(?<!\d)\d{4301,}")


def shell(command: Sequence[str], earlier: Sequence[Call], exchange: Exchange) -> str:
    requests = " ".join(shlex.quote(call.request()) for call in (*earlier, exchange.call))
    return f"printf '%s\\n' {requests} | {shlex.join(command)}"


def python(loading: Sequence[str], earlier: Sequence[Call], exchange: Exchange) -> str:
    """`loading` binds the name `mine`."""
    *before, value = (_source(call) for call in (*earlier, exchange.call))
    helper = []
    shown = "json.dumps(result)"  # It writes tuples as lists, as the report does.
    if exchange.unusual:
        helper = ["import itertools", inspect.getsource(results.plain).rstrip()]
        value = f"plain({value}, {OPERATIONS[exchange.call.operation].shape!r})"
        shown = "repr(result)"
    lift = ["sys.set_int_max_str_digits(0)"] if TOO_LONG.search(str(exchange)) else []
    steps = [*before, f"result = {value}", *lift, f"print({shown})"]
    # The guard is for code that starts processes, which import the snippet again.
    guarded = ['if __name__ == "__main__":', *(f"    {step}" for step in steps)]
    return "\n".join(["import json, sys", *loading, *helper, *guarded, ""])


def _source(call: Call) -> str:
    return "mine." + TOO_LONG.sub(lambda digits: hex(mpz(digits[0])), str(call))
