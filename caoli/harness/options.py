"""What a run is asked to do. `caoli verify` and plain pytest share these options."""

import math
import shlex
from argparse import Action, ArgumentError, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from ..cases.bit_limit import largest_n
from ..cases.limits import LARGEST_N, LEAST_BITS, MAX_N, MOST_BITS, Reach
from ..implementations.operations import EIGHT, OPERATIONS


class Profile(NamedTuple):
    """How much evidence to gather. docs/commands.md has these as a table."""

    examples: int  # For Hypothesis to draw, for each claim.
    bulk: int  # Cases in bulk, for each claim that takes them.
    world: dict[int, int]  # For each n, the primes of the small world are below this.
    general_world: dict[int, int]  # The same, for keys with any diagonals.
    prime_lists: dict[int, int]  # The same, for the lists of primes that get one case each.
    values: Reach  # The same, for the small messages and matrices.
    proof_n: int  # Our code is proved for each n up to this.
    simulated_n: int  # The measured claims take each n up to this,
    simulated_keys: int  # and this many random keys for each.


PROFILES = {
    "quick": Profile(
        examples=25,
        bulk=500,
        world={1: 24, 2: 24},
        general_world={2: 32},
        prime_lists={1: 100, 2: 100, 3: 48},
        values=Reach(digits={2: 9, 3: 3}, d={2: 3}, entries={2: 3}, one_prime=50),
        proof_n=3,
        simulated_n=4,
        simulated_keys=300,
    ),
    "default": Profile(
        examples=100,
        bulk=4000,
        world={1: 100, 2: 100, 3: 24},
        general_world={2: 60},
        prime_lists={1: 1000, 2: 1000, 3: 200, 4: 100},
        values=Reach(
            digits={2: 32, 3: 9, 4: 4}, d={2: 9, 3: 5, 4: 3}, entries={2: 9, 3: 2}, one_prime=200
        ),
        proof_n=6,
        simulated_n=12,
        simulated_keys=1500,
    ),
    "deep": Profile(
        examples=10_000,
        bulk=200_000,
        world={1: 100, 2: 100, 3: 100},
        general_world={2: 100, 3: 60},
        prime_lists={1: 4000, 2: 4000, 3: 500, 4: 200, 5: 100},
        values=Reach(
            digits={2: 99, 3: 19, 4: 9}, d={2: 32, 3: 9, 4: 5}, entries={2: 32, 3: 4}, one_prime=999
        ),
        proof_n=8,
        simulated_n=12,
        simulated_keys=20_000,
    ),
}
TIME_LIMIT = 5.0
ONE_AT_A_TIME = "a run checks one implementation, so run caoli verify once for each, or caoli grade"
# pytest makes an item for each shard before any runs. Past this, that alone takes a long while.
MOST_EXAMPLES = 250_000
BULK_CASES_PER_EXAMPLE = 20  # When --examples takes the place of the profile's counts.


@dataclass(frozen=True)
class Options:
    """One field for each flag. `declare`, below, says what they mean."""

    claims: Sequence[str] = ()
    against: str | None = None
    against_command: str | None = None
    against_coverage: bool = False
    require: str = ""
    only: str = ""
    no_declining: bool = False
    keygen: bool = False
    general_diagonals: bool = False
    max_n: int = MAX_N
    max_bits: int | None = None
    profile: str = "default"
    examples: int | None = None
    seed: int | None = None
    time_limit: float = TIME_LIMIT

    @classmethod
    def parsed(cls, namespace: Any, prefix: str = "") -> "Options":
        given = {field.name: getattr(namespace, prefix + field.name, None) for field in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    @property
    def scale(self) -> Profile:
        profile = PROFILES[self.profile]
        if self.examples is None:
            return profile
        bulk = BULK_CASES_PER_EXAMPLE * self.examples
        return profile._replace(examples=self.examples, bulk=bulk)

    @property
    def target(self) -> str | None:
        """The implementation under test, unless it is the reference."""
        return self.against_command if self.against is None else self.against

    @property
    def required(self) -> list[str]:
        return _named_in(self.require)

    @property
    def operations(self) -> list[str]:
        """The operations that the report has a verdict for, whether or not they are selected."""
        return list(OPERATIONS if self.keygen else EIGHT)

    @property
    def selected(self) -> list[str]:
        return _named_in(self.only) or self.operations

    @property
    def largest_n(self) -> int:
        """--max-n, or less if no key with so many primes fits --max-bits."""
        return min(self.max_n, largest_n(self.max_bits))

    def arguments(self, prefix: str = "--") -> list[str]:
        """The flags that give these options."""
        flags = []
        for field in fields(self):
            flag = prefix + field.name.replace("_", "-")
            value = getattr(self, field.name)
            if isinstance(value, list | tuple):
                flags += [f"{flag}={each}" for each in value]
            elif value != field.default:
                flags.append(flag if value is True else f"{flag}={value}")
        return flags

    def command(self, keyword: str | None = None, own_tests: Sequence[str] = ()) -> str:
        """What repeats the run: plain pytest if it is given tests, or else `caoli verify`."""
        selection = ["-k", keyword] if keyword else []
        if own_tests:
            plugin = ["pytest", "-p", "caoli.harness.plugin"]
            return shlex.join([*plugin, *own_tests, *self.arguments("--caoli-"), *selection])
        return shlex.join(["caoli", "verify", *self.arguments(), *selection])


def _named_in(names: str) -> list[str]:
    """The operations in a text such as "all,keygen", in their usual order."""
    given = set(names.split(","))
    return [name for name in OPERATIONS if name in given or ("all" in given and name in EIGHT)]


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    def convert(text: str) -> int:
        is_number = text.isascii() and text.isdigit() and len(text) <= 4000
        if not is_number or not least <= int(text) <= (most or int(text)):
            limits = f"from {least} to {most}" if most else f"of at least {least}"
            raise ArgumentTypeError(f"{text!r} is not a whole number {limits}")
        return int(text)

    return convert


def bit_limit(text: str) -> int:
    bits = whole_number(0)(text)
    if bits < LEAST_BITS:
        raise ArgumentTypeError(f"no key fits: the least prime is 3, so give {LEAST_BITS} or more")
    if bits > MOST_BITS:
        raise ArgumentTypeError(
            f"our longest prime has {MOST_BITS} bits, so give at most that, or leave the option out"
        )
    return bits


def example_count(text: str) -> int:
    count = whole_number(1)(text)
    if count > MOST_EXAMPLES:
        raise ArgumentTypeError(
            f"the limit is {MOST_EXAMPLES}. For more, run again with a new seed"
        )
    return count


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


class Once(Action):
    """Refuses a second value, which would take the first one's place. `const` is the advice."""

    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        if (first := getattr(given, self.dest, None)) and first != value:
            raise ArgumentError(
                self, f"it is given twice, as {first!r} and {value!r}: {self.const}"
            )
        setattr(given, self.dest, value)


class MoreOperations(Action):
    """Adds to the operations that the flag has named already."""

    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        names = [name.strip() for name in value.split(",")]
        for name in names:
            if name not in (*OPERATIONS, "all"):
                raise ArgumentError(self, f"{name!r} is none of all, {', '.join(OPERATIONS)}")
        earlier = filter(None, (getattr(given, self.dest, None) or "").split(","))
        setattr(given, self.dest, ",".join(dict.fromkeys([*earlier, *names])))


def declare(add: Callable[..., object]) -> None:
    """Declare the options with argparse's `add_argument`, or anything like it."""
    add("--claims", action="append", metavar="FILE", help="run this file's claims in place of ours")
    for flag, metavar, words in (
        ("--against", "MODULE_OR_PATH", "check this Python module, file or package"),
        ("--against-command", "CMD", "check this executable, over JSON lines"),
    ):
        add(flag, action=Once, const=ONE_AT_A_TIME, metavar=metavar, help=words)
    add(
        "--against-coverage",
        action="store_true",
        help="with --against: list the lines and branches that no claim reached",
    )
    declare_the_check(add)


def declare_the_check(add: Callable[..., object]) -> None:
    """Declare the options that say what is asked of the code. `caoli grade` has them too."""
    for flag, words in {
        "--only": "check just these operations: names with commas, or all for the eight",
        "--require": "fail unless these operations are checked, written as for --only",
    }.items():
        add(flag, action=MoreOperations, metavar="OPS", help=words)
    for flag, words in {
        "--no-declining": "with --require: fail if a required operation declines any input",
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
    add(
        "--max-bits",
        type=bit_limit,
        metavar="N",
        help=f"give the code no prime of more than N bits, from {LEAST_BITS} to {MOST_BITS}",
    )
    add("--profile", choices=list(PROFILES), help="how much evidence to gather (default: default)")
    add(
        "--examples",
        type=example_count,
        metavar="N",
        help=f"examples a claim, over all workers, up to {MOST_EXAMPLES}",
    )
    add("--seed", type=int, metavar="S", help="the same seed repeats a run")
    add(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help=f"for one call of the implementation (default: {TIME_LIMIT:g})",
    )
