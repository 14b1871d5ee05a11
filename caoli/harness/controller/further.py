"""Further cases for an operation that has failed, and asking the code about them."""

import time
from collections.abc import Iterable, Iterator
from itertools import product
from random import Random
from typing import NamedTuple

from ...cases.bulk import bulk
from ...cases.case import Case
from ...cases.chosen import chosen
from ...cases.key_requests import MOST_PRIMES, KeyRequest, request
from ...cases.long_operands import long_operands
from ...implementations.base import Implementation
from ...implementations.operations import EIGHT
from ...implementations.protocol import Call, Ended, Exchange
from ..options import Options

LONG_SHARE = 30  # One case in so many has long operands.
MOST_CRASHES = 40  # Each costs a new process.
Input = Case | KeyRequest


class Probed(NamedTuple):
    case: Input
    exchange: Exchange

    @property
    def is_right(self) -> bool:
        exchange = self.exchange
        return not exchange.fault and self.case.is_right(exchange.call.operation, exchange.result)

    @property
    def is_wrong(self) -> bool:
        """A time-out is neither right nor wrong."""
        return not self.is_right and not self.exchange.timed_out


def further_cases(operation: str, count: int, options: Options) -> list[Case]:
    """Mostly new cases in bulk, and some chosen keys for their rare edges. No two ask the same."""
    seed = f"{options.seed or 0}/pattern"
    general = options.general_diagonals and EIGHT[operation].takes_any_diagonals
    cases = [
        *bulk(seed, count, options.largest_n, general, (), options.max_bits),
        *long_operands(seed, count // LONG_SHARE, options.largest_n, options.max_bits),
        *chosen(options.largest_n, general, options.max_bits).values(),
    ]
    Random(seed).shuffle(cases)
    return _different(operation, cases)[:count]


def shorter_cases(operation: str, count: int, bits: int, options: Options) -> list[Input]:
    """New inputs whose primes have at most so many bits, in no order."""
    seed = f"{options.seed or 0}/size"
    cases: list[Input]
    if operation == "keygen":
        sizes = product(range(1, min(options.largest_n, MOST_PRIMES) + 1), range(bits))
        cases = [request(n, 1, spare_bits, bits) for n, spare_bits in sizes]
    else:
        general = options.general_diagonals and EIGHT[operation].takes_any_diagonals
        cases = [*_different(operation, bulk(seed, count, options.largest_n, general, (), bits))]
    Random(seed).shuffle(cases)
    return cases[:count]


def _different(operation: str, cases: Iterable[Case]) -> list[Case]:
    by_arguments: dict[object, Case] = {}
    for case in cases:
        if case.n >= EIGHT[operation].least_n:
            by_arguments.setdefault(case.arguments(operation), case)
    return list(by_arguments.values())


def ask(
    implementation: Implementation, operation: str, cases: Iterable[Input], seconds: float
) -> Iterator[Probed]:
    """Each case that is not declined, until the time is up or the code has crashed too often.

    Two calls are free: the first, which starts the process, and the slowest other, in which the
    code may have loaded something.
    """
    crashes = 0
    spent = 0.0
    slowest = 0.0
    for number, case in enumerate(cases):
        began = time.monotonic()
        exchange = implementation.exchange(Call(operation, case.arguments(operation)))
        taken = time.monotonic() - began if number > 0 else 0.0
        spent += taken
        slowest = max(slowest, taken)
        if not exchange.is_declined:
            yield Probed(case, exchange)
        crashes += isinstance(exchange.fault, Ended)
        if crashes == MOST_CRASHES or spent - slowest > seconds:
            return
