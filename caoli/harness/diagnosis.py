"""From a failed property to a failure that a person can act on."""

import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..cases.case import Case
from ..implementations.base import Implementation
from ..implementations.protocol import EIGHT, Call, Declined, Exchange, NoAnswer
from ..integers import brief, literal
from .findings import Failure, time_out

MAX_SAID = 4000
NARROWING_SECONDS = 3
PARTS = {"algorithm_a": ("lambdas", "P"), "recover": ("primes", "P")}
NOT_REPEATED = "It does not fail again in a new process: it keeps state, or depends on chance."
DIGIT_LIMIT = (
    "Python refuses to convert integers past 4,300 digits to or from text. To lift that limit, "
    "call sys.set_int_max_str_digits(0) at the top of your code."
)
BEYOND_THE_PAPER = (
    "Here d_i ≠ p_i. recover asks for more than the paper does: the primes themselves, and "
    "d_i/p_i is below n. The paper's own answer, the d_i, belongs in gcds."
)


Inputs = Mapping[str, object]


class Attempt(NamedTuple):
    """One failing run of a property, with its last call of the implementation."""

    error: BaseException
    inputs: Inputs
    exchange: Exchange | None = None
    earlier: Sequence[Call] = ()

    @property
    def input(self) -> str:
        if "case" in self.inputs and len(self.inputs) == 1:
            return str(self.inputs["case"])
        return ", ".join(f"{name} = {value}" for name, value in self.inputs.items())

    def size(self) -> tuple[int, bool, int, str]:
        """Orders failures: the shortest call comes first, with its reason if it has one."""
        text = str(self.exchange.call) if self.exchange else self.input
        return len(text), not getattr(self.inputs.get("case"), "reason", ""), len(self.input), text

    def answers(self) -> list[Any]:
        """The right results of the call, if it is the one that the case stands for."""
        case, call = self.inputs.get("case"), self.exchange and self.exchange.call
        if not (isinstance(case, Case) and call and call.operation in EIGHT):
            return []
        usual = tuple(getattr(case, name) for name in EIGHT[call.operation])
        return case.answers(call.operation) if tuple(call.arguments) == usual else []


def explain(attempts: Sequence[Attempt], implementation: Implementation) -> Failure:
    """The smallest of the failures, unless only the first can be made to happen again."""
    first, smallest = attempts[0], min(attempts, key=Attempt.size)
    failure = _explain(smallest, implementation, waited_in_full=smallest is first)
    if NOT_REPEATED in failure.note and smallest is not first:
        return _explain(first, implementation, waited_in_full=True)
    return failure


def _explain(attempt: Attempt, implementation: Implementation, waited_in_full: bool) -> Failure:
    exchange, answers = attempt.exchange, attempt.answers()
    if exchange is None or (not exchange.fault and exchange.result in answers):
        return _broken_statement(attempt)
    earlier: Sequence[Call] = []
    notes = []
    if not answers:
        if exchange.call.operation == "keygen":
            notes.append("keygen is random, so the snippet may print another key.")
    elif not (waited_in_full and exchange.fault and exchange.fault.timed_out):
        if repeated := _repeat(implementation, exchange.call, attempt.earlier, answers):
            earlier, exchange = repeated
        else:
            notes.append(NOT_REPEATED)
    if earlier:
        notes.append(
            f"It keeps state between calls: this one fails only after {len(earlier)} before it."
        )
    condition = "" if exchange.fault else str(attempt.error).partition("\n")[0]
    return Failure(
        actual=str(exchange),
        input=str(exchange.call),
        operation=exchange.call.operation,
        expected=literal(answers[0]) if answers else condition,
        snippet=implementation.snippet(earlier, exchange),
        note=" ".join([*notes, *_hints(attempt.inputs.get("case"), exchange)]),
        difference=_difference(exchange, answers[0]) if answers and not exchange.fault else "",
        timed_out=bool(exchange.fault and exchange.fault.timed_out),
    )


def _broken_statement(attempt: Attempt) -> Failure:
    error = attempt.error
    if not attempt.inputs and (late := time_out("".join(traceback.format_exception(error)))):
        return late
    notes = () if attempt.inputs else getattr(error, "__notes__", ())  # They have the example.
    said = "\n".join([f"{type(error).__name__}: {error}", *notes])
    frames = traceback.extract_tb(error.__traceback__)
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return Failure(said[:MAX_SAID] + where, attempt.input)


def _repeat(
    implementation: Implementation, call: Call, earlier: Sequence[Call], answers: list[Any]
) -> tuple[Sequence[Call], Exchange] | None:
    """The failure from a fresh start, with as few of the earlier calls as it seems to need."""

    def failure_after(calls: Sequence[Call]) -> tuple[Sequence[Call], Exchange] | None:
        implementation.close()
        for each in (*calls, call):
            with suppress(NoAnswer, Declined):
                implementation.ask(each)
        again = implementation.latest
        wrong = again and (again.fault or again.result not in (None, *answers))
        return (calls, again) if again and wrong else None

    found = failure_after([]) or (failure_after(earlier) if earlier else None)
    deadline = time.monotonic() + NARROWING_SECONDS
    while found and (half := len(found[0]) // 2) and time.monotonic() < deadline:
        shorter = failure_after(found[0][half:]) or failure_after(found[0][:half])
        if not shorter:
            break
        found = shorter
    return found


def _hints(case: Any, exchange: Exchange) -> Iterator[str]:
    if "for integer string conversion" in str(exchange.fault):
        yield DIGIT_LIMIT
    if not isinstance(case, Case):
        return
    if exchange.call.operation == "recover" and case.gcds != case.primes:
        match exchange.result:
            case None | ():
                partial = not (exchange.fault and exchange.fault.timed_out)
            case (tuple(primes), _):
                partial = set(primes) <= {*case.gcds, -1, 0, 1}
            case _:
                partial = False
        if partial:
            yield BEYOND_THE_PAPER
    if case.reason:
        yield f"This key was chosen for an edge. {case.reason}"


def _difference(exchange: Exchange, right: Any) -> str:
    """The first entry that differs, counting from 1 as the paper does."""
    found, parts = exchange.result, PARTS.get(exchange.call.operation)
    place: list[str] = []
    while isinstance(found, tuple) and isinstance(right, tuple):
        if len(found) != len(right):
            return f"{', '.join(place) or 'the result'} has length {len(found)}, not {len(right)}"
        i = next(i for i, pair in enumerate(zip(found, right)) if pair[0] != pair[1])
        found, right = found[i], right[i]
        if parts and not place:
            place.append(parts[i])
        else:
            across = "column" if place and place[-1].startswith("row") else "entry"
            place.append(f"{'row' if isinstance(right, tuple) else across} {i + 1}")
    found, right = ("a list" if isinstance(v, tuple) else brief(v) for v in (found, right))
    return f"{', '.join(place)} is {found}, not {right}" if place else ""
