"""The kinds of evidence. Each splits into shards that do not depend on the number of workers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .. import experiment
from . import failures, world
from .case import Case
from .findings import ClaimText, Failure, Finding
from .implementations import Implementation, Mismatch
from .options import Options

Property = Callable[..., Any]


@dataclass
class Context:
    """What one worker needs, and remembers from shard to shard."""

    options: Options
    implementation: Implementation
    shrink: bool = True
    hangs: dict[str, Failure] = field(default_factory=dict)

    def failure(self, error: Exception, case: Any, repeats: bool | None = None) -> Failure:
        """Explain an error. Unless `repeats` is known, try it again from a fresh start first."""
        if isinstance(error, Mismatch) and error.timed_out and repeats is None:
            error.earlier, repeats = [], True  # One wait for the full time limit is enough.
        if repeats is None:
            repeats = not isinstance(error, Mismatch) or self.implementation.confirm(error)
        failure = failures.explain(error, case, self.implementation, repeats)
        if isinstance(error, Mismatch) and error.timed_out:
            self.hangs[error.call.operation] = failure
        return failure


class Witness(NamedTuple):
    """The statement's truth value on one example, and that example in words."""

    statement_is_true: bool
    text: str


class Evidence:
    kind: str

    def __init__(self, claim: ClaimText, check: Property) -> None:
        self.claim, self.check = claim, check

    def shards(self, options: Options) -> Sequence[int]:
        return [0]

    def scope(self, options: Options) -> str:
        """What was covered, with {count} for the number."""
        raise NotImplementedError

    def run(self, context: Context, shard: int) -> Finding:
        raise NotImplementedError

    def apply(self, context: Context, *arguments: Any) -> Any:
        """A claim about an operation gets the implementation as its first argument."""
        if self.claim.operation:
            return self.check(context.implementation, *arguments)
        return self.check(*arguments)

    def each(self, context: Context, cases: Iterable[Any]) -> Finding:
        finding = Finding()
        for case in cases:
            finding.count += 1
            try:
                self.apply(context, case)
            except Exception as error:
                finding.failure = context.failure(error, case)
                break
        return finding


class Listed(Evidence):
    kind = "listed"

    def __init__(self, claim: ClaimText, check: Property, cases: Sequence[Any], noun: str) -> None:
        super().__init__(claim, check)
        self.cases, self.noun = cases, noun

    def scope(self, options: Options) -> str:
        return f"{{count}} {self.noun}"

    def run(self, context: Context, shard: int) -> Finding:
        return self.each(context, self.cases)


class Exhaustive(Evidence):
    kind = "exhaustive"

    def __init__(self, claim: ClaimText, check: Property, level: world.Level, min_n: int) -> None:
        super().__init__(claim, check)
        self.level, self.min_n = level, min_n

    def shards(self, options: Options) -> Sequence[int]:
        return range(len(world.parts(options.scale.world, self.min_n, self.level)))

    def scope(self, options: Options) -> str:
        return f"all {{count}} small {self.level}"

    def run(self, context: Context, shard: int) -> Finding:
        part = world.parts(context.options.scale.world, self.min_n, self.level)[shard]
        return self.each(context, (Case(*case) for case in world.cases(part, self.level)))


class Symbolic(Evidence):
    kind = "symbolic"

    def __init__(self, claim: ClaimText, check: Property, part: str) -> None:
        super().__init__(claim, check)
        self.part = part

    def shards(self, options: Options) -> Sequence[int]:
        return range(1, options.scale.proof_n + 1)

    def scope(self, options: Options) -> str:
        return f"{self.part} proved for n ≤ {options.scale.proof_n}".strip()

    def run(self, context: Context, shard: int) -> Finding:
        try:
            self.check(shard)
        except Exception as error:
            return Finding(1, context.failure(error, f"symbols, n = {shard}"))
        return Finding(1)


class Witnessed(Evidence):
    kind = "witness"

    def scope(self, options: Options) -> str:
        return "a witness"

    def run(self, context: Context, shard: int) -> Finding:
        try:
            is_true, text = self.apply(context)
        except Exception as error:
            return Finding(1, context.failure(error, None))
        if bool(is_true) == (self.claim.expected == "refuted"):
            outcome = "true" if is_true else "false"
            return Finding(1, Failure(f"the statement came out {outcome} on its witness", text))
        return Finding(1, witness=text)


class Measured(Evidence):
    kind = "measured"

    def shards(self, options: Options) -> Sequence[int]:
        return range(2, options.scale.simulated_n + 1)

    def scope(self, options: Options) -> str:
        return f"{{count}} random keys, n = 2 … {options.scale.simulated_n}"

    def run(self, context: Context, shard: int) -> Finding:
        options = context.options
        try:
            tally = experiment.cached_tally(shard, options.scale.simulated_keys, options.seed)
            share: experiment.Share = self.check(tally)
        except Exception as error:
            return Finding(0, context.failure(error, f"random keys, n = {shard}"))
        finding = Finding(tally.keys, measurement={"n": shard, **share.summary()})
        if not share.is_plausible():
            finding.failure = Failure(
                actual=f"measured {share.measured:.4f}, which chance does not explain",
                input=f"{tally.keys} random keys, n = {shard}",
                expected=f"{share.predicted:.4f}",
            )
        return finding
