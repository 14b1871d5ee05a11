"""What a run is asked to do. `caoli verify` and plain pytest share these options."""

import math
import shlex
from argparse import ArgumentTypeError
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple


class Profile(NamedTuple):
    examples: int
    world: tuple[int, ...]  # For n = 1, 2, …: the primes of the small world are below this.
    proof_n: int
    simulated_n: int
    simulated_keys: int


PROFILES = {
    "quick": Profile(25, (24, 24), 3, 4, 300),
    "default": Profile(450, (100, 100, 24), 6, 12, 1500),
    "deep": Profile(10_000, (100, 100, 100), 8, 12, 20_000),
}
TIME_LIMIT = 5.0


@dataclass(frozen=True)
class Options:
    against: str | None = None
    against_command: str | None = None
    against_coverage: bool = False
    profile: str = "default"
    examples: int | None = None
    seed: int = 0
    time_limit: float = TIME_LIMIT

    @classmethod
    def parsed(cls, namespace: Any) -> "Options":
        given = {field.name: getattr(namespace, field.name) for field in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    @property
    def scale(self) -> Profile:
        profile = PROFILES[self.profile]
        return profile._replace(examples=self.examples or profile.examples)

    @property
    def target(self) -> str | None:
        """The implementation under test, unless it is the reference."""
        return self.against_command if self.against is None else self.against

    def arguments(self) -> list[str]:
        """The flags that give these options. The seed is always among them."""
        flags = []
        for field in fields(self):
            flag, value = "--" + field.name.replace("_", "-"), getattr(self, field.name)
            if value != field.default or field.name == "seed":
                flags.append(flag if value is True else f"{flag}={value}")
        return flags

    def command(self, keyword: str | None = None) -> str:
        selection = ["-k", keyword] if keyword else []
        return shlex.join(["caoli", "verify", *self.arguments(), *selection])


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isascii() or not text.isdigit() or len(text) > 4000 or int(text) < least:
            raise ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(text)

    return whole_number


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def declare(add: Callable[..., object]) -> None:
    """Declare the options with argparse's `add_argument` or pytest's `addoption`."""
    add("--against", metavar="MODULE_OR_FILE", help="check this Python implementation")
    add("--against-command", metavar="CMD", help="check this executable, over JSON lines")
    add(
        "--against-coverage",
        action="store_true",
        help="with --against: list the lines and branches that no claim reached",
    )
    add("--profile", choices=list(PROFILES), help="how much evidence to gather (default: default)")
    add("--examples", type=at_least(1), metavar="N", help="examples a claim, over all workers")
    add("--seed", type=int, metavar="S", help="the same seed repeats a run")
    add(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help=f"for one call of the implementation (default: {TIME_LIMIT:g})",
    )
