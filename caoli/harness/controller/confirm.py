"""Rule 2 of a verdict: an accusation has been confirmed, while no other copy of the code ran.

Each worker runs a copy of the code, all in one folder. Right code can fail there, as when every
copy writes scratch.json. So once the workers have ended, each call that the report would show is
made again by itself.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from itertools import cycle, islice
from threading import Event

from ...implementations.base import Implementation
from ...implementations.protocol import Call, CannotStart
from .. import target
from ..charge import Charge
from ..findings import Failure
from ..options import Options
from .ledger import Ledger

# A fault may depend on chance, so one right answer does not clear a call. It gets as many tries
# alone as beside a copy, and must fail several times beside it, and never alone.
TRIES = 1000
SECONDS = 2
FAILURES_BESIDE = 5
ONE_COPY = "-n 0 runs one copy"
MAY_BE_COPIES = f"It may also fail only beside copies of itself: {ONE_COPY}."
NEAR_THE_LIMIT = "With no other copy running, it answers just in time."


def confirm_alone(ledger: Ledger, options: Options) -> None:
    """Clearing one call may bring another into the report, so this goes on until none is left."""
    while failure := ledger.not_yet_tried_alone():
        tried = replace(failure, confirmed=False, is_steady=False)
        with suppress(CannotStart):
            tried = _tried_alone(failure, options)
        ledger.revise(failure, replace(tried, was_alone=True))


def _tried_alone(failure: Failure, options: Options) -> Failure:
    charge = Charge.from_json(failure.retrial)
    with closing(target.implementation(options)) as implementation:
        tries = 1 if charge.timed_out else TRIES
        if next(charge.failures(implementation, tries, SECONDS), None):
            return failure
        # A call that needs nearly the whole limit passes it on some tries and not on others.
        if charge.timed_out and _seconds_for(charge.call, implementation) > options.time_limit / 2:
            return replace(failure, confirmed=False, note=NEAR_THE_LIMIT)
    # If the worker saw it fail again, that was beside the other workers' copies.
    if failure.confirmed or (not charge.timed_out and _fails_beside_a_copy(charge, options)):
        problem = (
            f"{failure.operation} fails only beside copies of itself, and is right alone. They may "
            f"share a file, or slow each other down. {ONE_COPY}"
        )
        return replace(failure, problem=problem)
    return replace(failure, note=f"{failure.note} {MAY_BE_COPIES}")


def _seconds_for(call: Call, implementation: Implementation) -> float:
    began = time.monotonic()
    implementation.exchange(call)
    return time.monotonic() - began


def _fails_beside_a_copy(charge: Charge, options: Options) -> bool:
    """While a second copy is kept busy with other inputs of the same operation."""
    easy = (call for case in target.EASY_CASES for call in target.easy_calls(case, options))
    calls = [call for call in easy if call.operation == charge.call.operation] or [charge.call]
    is_busy = Event()
    is_over = Event()

    def keep_busy(calls: list[Call]) -> None:
        with closing(target.implementation(options)) as copy, suppress(CannotStart):
            for call in cycle(calls):
                copy.exchange(call)
                is_busy.set()
                if is_over.is_set():
                    break

    with ThreadPoolExecutor(1) as pool, closing(target.implementation(options)) as implementation:
        try:
            pool.submit(keep_busy, calls).add_done_callback(lambda _: is_busy.set())
            is_busy.wait()
            failures = islice(charge.failures(implementation, TRIES, SECONDS), FAILURES_BESIDE)
            return len(list(failures)) == FAILURES_BESIDE
        finally:
            is_over.set()
