"""Test vectors: the chosen keys, with results from the definitions."""

from collections.abc import Iterator
from typing import Any

from ..implementations.operations import EIGHT
from ..integers import strings
from .chosen import chosen

# Python's `int` refuses longer numbers, and programs that replay the vectors use it.
PYTHONS_DIGIT_LIMIT = 4300


def vectors() -> Iterator[dict[str, Any]]:
    for name, case in chosen().items():
        for operation, declared in EIGHT.items():
            if case.n < declared.least_n:
                continue
            arguments = dict(zip(declared.takes, strings(case.arguments(operation))))
            result, *others = strings(case.answers(operation))
            if _longest([result, *arguments.values()]) <= PYTHONS_DIGIT_LIMIT:
                yield {
                    "id": f"{operation}/{name}",
                    "reason": case.reason,
                    "op": operation,
                    "args": arguments,
                    "result": result,
                    **({"other_results": others} if others else {}),
                }


def _longest(value: Any) -> int:
    return max(map(_longest, value)) if isinstance(value, list) else len(value)
