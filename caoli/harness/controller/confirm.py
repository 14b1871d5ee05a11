"""Rule 2 of a verdict: a failure has been confirmed, and its cause has been told from chance.

A call can fail for reasons outside itself: what its process was asked before, chance, a busy
machine, or the other workers' copies of the code. So once the workers have ended, each call that
the report would show is tried again. `_decide` says which of those it is.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from threading import Event

from ...implementations.base import Implementation
from ...implementations.first_call import SPARE_ANSWERS
from ...implementations.protocol import Call, CannotStart
from .. import target
from ..explain import failed_call
from ..findings import Failure, Recurrence
from ..options import Options
from .tries import Tries

# Chance alone gives 8 passes of one kind of try and 8 failures of another once in 2¹⁶ at most.
ENOUGH = 8
# A fault may be rare, so a call that passes is repeated this often, or for this long.
MOST_REPEATS = 1000
SECONDS_FOR_REPEATS = 2
FAILURES_BESIDE = 5
SECONDS = 15  # For any one series of tries. Only slow code gets this far.
ONE_COPY = "-n 0 runs one copy"
TOO_FEW = "but too few tries fit the time to tell whether"
NOTES = {
    Recurrence.NO_START: "It could not be tried again, since the code did not start again.",
    Recurrence.NOT_AGAIN: "It {passes} in a new process, where it was tried {count:,} times.",
    Recurrence.JUST_IN_TIME: "With no other copy running, it answers just in time.",
    Recurrence.BY_CHANCE: "It {fails} by chance, and did so on {failures:,} of {count:,} tries.",
    Recurrence.AFTER_EARLIER_CALLS: "It keeps state between calls: this one never failed as the "
    "first of a process, and always after {earlier:,} before it.",
    Recurrence.SPARE_ANSWERS: SPARE_ANSWERS,
    Recurrence.STEADY_OR_BY_CHANCE: f"It failed again, {TOO_FEW} it always does.",
    Recurrence.AFTER_EARLIER_CALLS_OR_BY_CHANCE: "It failed again after {earlier:,} before it, "
    f"{TOO_FEW} the earlier calls or chance are the cause.",
}


def tried_again(
    failure: Failure, implementation: Implementation, options: Options, had_copies: bool = False
) -> Failure:
    """The failure of the smallest of its calls that fails again or, if none does, of the first."""
    deadline = time.monotonic() + SECONDS
    try:
        if failure.timed_out and options.against_command:  # A short limit must allow for its start.
            for call in target.easy_calls(target.EASY_CASES[0], options)[:1]:
                implementation.exchange(call)
        for failed in failure.untried_calls:
            tries = Tries(failed, implementation, options.time_limit)
            # A smaller time-out had only the short limit, and may be merely slow.
            is_in_doubt = failed.timed_out and failed is not failure.untried_calls[-1]
            if is_in_doubt and (time.monotonic() > deadline or not tries.fails_after([])):
                continue
            recurrence, earlier = _decide(tries, options, had_copies)
            if recurrence != Recurrence.NOT_AGAIN:
                break
    except CannotStart:
        return replace(failure, recurrence=Recurrence.NO_START, note=NOTES[Recurrence.NO_START])
    finally:
        implementation.close()
    if tries.has_spare_answer and recurrence.is_confirmed:
        recurrence = Recurrence.SPARE_ANSWERS
    found = failed_call(failed._replace(exchange=tries.shown, earlier=earlier), implementation)
    notes = [_note(recurrence, tries, len(earlier)), found.note]
    if recurrence == Recurrence.STEADY and found.timed_out:
        notes.append(implementation.time_out_hint)
    if recurrence == Recurrence.NOT_AGAIN and had_copies:
        notes.append(f"It may fail only beside copies of itself: {ONE_COPY}.")
    if recurrence == Recurrence.BESIDE_COPIES:
        found.problem = (
            f"{failure.operation} fails only beside copies of itself, and is right alone. They may "
            f"share a file, or slow each other down. {ONE_COPY}"
        )
    return replace(found, recurrence=recurrence, note=" ".join(filter(None, notes)))


def _decide(tries: Tries, options: Options, had_copies: bool) -> tuple[Recurrence, Sequence[Call]]:
    """How the call fails again, and the earlier calls that it needs for that.

    It is chance only if the same calls, put to a new process, have both passed and failed.
    """
    # Each try is the first call of a new process, since chance may be settled as one starts.
    alone = _until_they_differ(partial(tries.fails_after, []), tries.fails_after([]))
    if all(alone):
        return Recurrence.STEADY if len(alone) >= ENOUGH else Recurrence.STEADY_OR_BY_CHANCE, []
    if any(alone):
        return Recurrence.BY_CHANCE, []
    # A fault may be rare, and further tries in the last of those processes are cheap.
    in_a_row = _until_they_differ(tries.fails, False, MOST_REPEATS, SECONDS_FOR_REPEATS)
    repeats = [tries.call] * in_a_row.index(True) if any(in_a_row) else []
    for earlier in filter(None, (tries.failed.earlier, repeats)):
        if tries.fails_after(earlier):
            fewest = _halved(earlier, tries)
            after = _until_they_differ(partial(tries.fails_after, fewest), True)
            if not all(after):
                return Recurrence.BY_CHANCE, [] if repeats else fewest
            if min(len(alone), len(after)) < ENOUGH:
                return Recurrence.AFTER_EARLIER_CALLS_OR_BY_CHANCE, fewest
            return Recurrence.AFTER_EARLIER_CALLS, fewest
    if tries.failures:
        return Recurrence.BY_CHANCE, []
    if tries.failed.timed_out and options.time_limit / 2 < tries.fastest_answer < math.inf:
        return Recurrence.JUST_IN_TIME, []
    if had_copies and _fails_beside_a_copy(tries, options):
        return Recurrence.BESIDE_COPIES, []
    return Recurrence.NOT_AGAIN, []


def _in_time(attempt: Callable[[], bool], seconds: float) -> Iterator[bool]:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        yield attempt()


def _until_they_differ(
    attempt: Callable[[], bool], first: bool, most: int | None = None, seconds: float | None = None
) -> list[bool]:
    """Whether each try failed, beginning with one that has been made."""
    outcomes = [first]
    for outcome in islice(_in_time(attempt, seconds or SECONDS), (most or ENOUGH) - 1):
        outcomes.append(outcome)
        if outcome != first:
            break
    return outcomes


def _halved(earlier: Sequence[Call], tries: Tries) -> Sequence[Call]:
    """The calls, halved for as long as it still fails after them."""
    deadline = time.monotonic() + SECONDS
    while len(earlier) > 1 and time.monotonic() < deadline:
        halves = (earlier[len(earlier) // 2 :], earlier[: len(earlier) // 2])
        half = next(filter(tries.fails_after, halves), None)
        if half is None:
            break
        earlier = half
    return earlier


def _fails_beside_a_copy(alone: Tries, options: Options) -> bool:
    """Whether it fails several times beside a copy with other inputs, in as many tries."""
    tries = Tries(alone.failed, alone.implementation, options.time_limit)
    call = tries.call
    easy = (each for case in target.EASY_CASES for each in target.easy_calls(case, options))
    calls = [each for each in easy if each.operation == call.operation] or [call]
    is_busy = Event()
    is_over = Event()

    def keep_busy() -> None:
        with closing(target.implementation(options)) as copy, suppress(CannotStart):
            for each in cycle(calls):
                copy.exchange(each)
                is_busy.set()
                if is_over.is_set():
                    break

    with ThreadPoolExecutor(1) as pool:
        try:
            pool.submit(keep_busy).add_done_callback(lambda _: is_busy.set())
            is_busy.wait()
            tries.fails_after([])
            failures = filter(None, islice(_in_time(tries.fails, SECONDS), alone.count))
            return len(list(islice(failures, FAILURES_BESIDE))) == FAILURES_BESIDE
        finally:
            is_over.set()


def _note(recurrence: Recurrence, tries: Tries, earlier: int) -> str:
    is_late = tries.shown.timed_out
    return NOTES.get(recurrence, "").format(
        passes="answers in time" if is_late else "does not fail again",
        fails="times out" if is_late else "fails",
        count=tries.count,
        failures=tries.failures,
        earlier=earlier,
    )
