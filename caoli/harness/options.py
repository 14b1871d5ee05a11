"""What a run is asked to do. `caoli verify` and plain pytest share these options."""

import math
import shlex
from argparse import ArgumentTypeError
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple


class Profile(NamedTuple):
    examples: int
    world: dict[int, int]  # For each n, the primes of the small world are below this.
    general_world: dict[int, int]  # The same, for keys with any diagonals.
    proof_n: int
    simulated_n: int
    simulated_keys: int


PROFILES = {
    "quick": Profile(25, {1: 24, 2: 24}, {2: 32}, 3, 4, 300),
    "default": Profile(200, {1: 100, 2: 100, 3: 24}, {2: 60}, 6, 12, 1500),
    "deep": Profile(10_000, {1: 100, 2: 100, 3: 100}, {2: 100, 3: 60}, 8, 12, 20_000),
}
TIME_LIMIT = 5.0
MAX_N, LARGEST_N = 23, 64


@dataclass(frozen=True)
class Options:
    against: str | None = None
    against_command: str | None = None
    against_coverage: bool = False
    keygen: bool = False
    general_diagonals: bool = False
    max_n: int = MAX_N
    profile: str = "default"
    examples: int | None = None
    seed: int | None = None
    time_limit: float = TIME_LIMIT

    @classmethod
    def parsed(cls, namespace: Any, prefix: str = "") -> "Options":
        given = {field.name: getattr(namespace, prefix + field.name) for field in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    @property
    def scale(self) -> Profile:
        profile = PROFILES[self.profile]
        return profile._replace(examples=self.examples or profile.examples)

    @property
    def target(self) -> str | None:
        """The implementation under test, unless it is the reference."""
        return self.against_command if self.against is None else self.against

    def arguments(self, prefix: str = "--") -> list[str]:
        """The flags that give these options."""
        flags = []
        for field in fields(self):
            flag, value = prefix + field.name.replace("_", "-"), getattr(self, field.name)
            if value != field.default:
                flags.append(flag if value is True else f"{flag}={value}")
        return flags

    def command(self, keyword: str | None = None) -> str:
        selection = ["-k", keyword] if keyword else []
        return shlex.join(["caoli", "verify", *self.arguments(), *selection])


# Like a Hypothesis profile, this is set before the properties are imported, and they read it then.
active = Options()


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    def convert(text: str) -> int:
        is_number = text.isascii() and text.isdigit() and len(text) <= 4000
        if not is_number or not least <= int(text) <= (most or int(text)):
            limits = f"from {least} to {most}" if most else f"of at least {least}"
            raise ArgumentTypeError(f"{text!r} is not a whole number {limits}")
        return int(text)

    return convert


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def declare(add: Callable[..., object]) -> None:
    """Declare the options with argparse's `add_argument`, or anything like it."""
    add("--against", metavar="MODULE_OR_PATH", help="check this Python module, file or package")
    add("--against-command", metavar="CMD", help="check this executable, over JSON lines")
    for flag, words in {
        "--against-coverage": "with --against: list the lines and branches that no claim reached",
        "--keygen": "also check the implementation's keygen(n, bits, d)",
        "--general-diagonals": "also ask public_key, encrypt and decrypt about diagonals above 1",
    }.items():
        add(flag, action="store_true", help=words)
    add(
        "--max-n",
        type=whole_number(1, LARGEST_N),
        metavar="N",
        help=f"the largest n to ask about, up to {LARGEST_N} (default: {MAX_N})",
    )
    add("--profile", choices=list(PROFILES), help="how much evidence to gather (default: default)")
    add("--examples", type=whole_number(1), metavar="N", help="examples a claim, over all workers")
    add("--seed", type=int, metavar="S", help="the same seed repeats a run")
    add(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help=f"for one call of the implementation (default: {TIME_LIMIT:g})",
    )
