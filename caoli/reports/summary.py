"""What a report amounts to: the facts and sentences that the text and the page share."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..cases.limits import LARGEST_N
from ..implementations.operations import EIGHT, OPERATIONS
from .records import ClaimRecord, FailureRecord, Report

PAPER = 'Lek-Heng Lim, "Security of the Cao-Li Public Key Cryptosystem", arXiv cs/0003053'
# The paper concludes that the scheme is insecure. That stands if these do.
BREAK = ("algorithm-a", "prime-divides-gcd", "key-recovery", "plaintext-recovery")
GROUPS = {
    "paper": "The paper's claims",
    "ours": "Our further results",
    "guard": "The reference's guards",
}
# For each kind of evidence that needs it, the word that marks it and what it means.
LEGEND = {
    "formula": ("proved", "by SymPy: a formula for every n, or our code for each n that is stated"),
    "exhaustive": ("small", "every case with {world}"),
    "sampled": (
        "sampled",
        "drawn by Hypothesis. Like those below, that is evidence and not proof.",
    ),
    "bulk": ("in bulk", "drawn by a cheaper generator, as are long operands and divisions"),
    "listed": ("chosen", "fixed cases, at edges that chance seldom reaches"),
}


class Operation(NamedTuple):
    name: str
    verdict: str
    checked: int
    declined: int
    smallest_declined: str | None
    claims: list[str]
    reason: str


def succeeded(report: Report) -> bool:
    verdicts = {claim["verdict"] for claim in report["claims"]}
    if "failed" in verdicts or verdicts <= {"not-run"}:
        return False
    return report["complete"] and not unmet(report) and not unfinished(report)


def unmet(report: Report) -> list[str]:
    """The required operations that were not checked."""
    unchecked = (row.name for row in operations(report) if row.verdict == "not-run")
    return [name for name in unchecked if name in report["require"]]


def unfinished(report: Report) -> list[str]:
    """The operations that declined an input though --no-declining forbids them to."""
    forbidden = report["require"] if report["no_declining"] else []
    return [row.name for row in operations(report) if row.declined and row.name in forbidden]


def hints(near_misses: dict[str, str], not_functions: dict[str, str]) -> Iterator[str]:
    """Why an operation that the author may have written was not found."""
    for operation, kind in not_functions.items():
        yield f"{operation} is not a function: the name is bound to a value of type {kind}"
    for operation, name in near_misses.items():
        if "." in name:
            yield f"{name} is a method: write a function {operation} that calls it"
        else:
            yield f"{name} is nearly {operation}, but the name must be exact"


def preference(failure: FailureRecord) -> tuple[bool, bool, int]:
    """The least is the one to show. It is confirmed, has something to paste, and is short."""
    if not failure["snippet"]:
        return not failure["confirmed"], True, len(failure["input"])
    return not failure["confirmed"], False, len(failure["snippet"] + failure["note"])


def groups(report: Report) -> dict[str, list[ClaimRecord]]:
    found: dict[str, list[ClaimRecord]] = {title: [] for title in GROUPS.values()}
    for claim in report["claims"]:
        found[GROUPS.get(claim["place"], GROUPS["paper"])].append(claim)
    return {title: claims for title, claims in found.items() if claims}


def slips(report: Report) -> list[ClaimRecord]:
    return [claim for claim in report["claims"] if claim["verdict"] == "refuted"]


def failures(report: Report) -> dict[str, tuple[list[str], FailureRecord]]:
    """For each operation at fault, or else each claim: the failed claims, and the best failure."""
    found: dict[str, dict[str, FailureRecord]] = {}
    for claim in report["claims"]:
        if failure := claim["failure"]:
            found.setdefault(failure["operation"] or claim["id"], {})[claim["id"]] = failure
    return {name: (list(each), min(each.values(), key=preference)) for name, each in found.items()}


def operations(report: Report) -> Iterator[Operation]:
    """A row for each operation that the run was about. It counts different inputs."""
    for name in OPERATIONS if report["keygen"] else EIGHT:
        claims = [claim for claim in report["claims"] if claim["operation"] == name]
        verdicts = {claim["verdict"] for claim in claims}
        verdict = next((each for each in ("failed", "holds") if each in verdicts), "not-run")
        declined = filter(None, (claim["smallest_declined"] for claim in claims))
        inputs = report["different_inputs"].get(name, {"checked": 0, "declined": 0})
        yield Operation(
            name,
            verdict,
            inputs["checked"],
            inputs["declined"],
            min(declined, key=len, default=None),
            [claim["id"] for claim in claims],
            claims[0]["reason"] if claims else "it was not selected",
        )


def unchecked(report: Report) -> Iterator[str]:
    """What a check of an implementation left out, and how to have it checked."""
    rows = list(operations(report))
    by_reason: dict[str, list[str]] = {}
    for row in rows:
        if row.verdict == "not-run" and row.name not in report["not_functions"]:
            is_absent = row.reason == f"the implementation has no {row.name}"
            by_reason.setdefault("absent" if is_absent else row.reason, []).append(row.name)
    for reason, names in by_reason.items():
        yield f"{', '.join(names)}: {reason}"
    asked_about = {row.name for row in rows}
    yield from hints(
        {name: near for name, near in report["near_misses"].items() if name in asked_about},
        {name: kind for name, kind in report["not_functions"].items() if name in asked_about},
    )
    for row in rows:
        if row.declined and row.verdict != "not-run":
            yield (
                f"{row.name} on the {row.declined:,} inputs that it declined; "
                f"the smallest is {row.smallest_declined}"
            )
    if not report["keygen"]:
        yield "key generation: give --keygen"
    if not report["general_diagonals"]:
        yield "keys with diagonal entries above 1: give --general-diagonals"
    if report["max_n"] < LARGEST_N:
        yield f"n above {report['max_n']}: give --max-n, up to {LARGEST_N}"
    else:
        yield f"n above {report['max_n']}"
    if others := sum(not claim["operation"] for claim in report["claims"]):
        yield f"{others} claims that call no implementation: run caoli verify by itself"


def conclusion(report: Report) -> str:
    """The sentences that head the page, and end the text."""
    if not report["claims"] and report["problems"]:
        return f"Nothing was checked: {report['problems'][0].splitlines()[0]}"
    sentences = [*_faults(report), *_shortfalls(report)]
    if not sentences:
        sentences.append(_when_nothing_is_wrong(report))
    if report["against"] is not None:
        sentences += _caveats(report)
    return " ".join(sentences)


def _faults(report: Report) -> Iterator[str]:
    failed = failures(report)
    wrong = {name: failure for name, (_, failure) in failed.items() if failure["operation"]}
    if report["against"] is not None and wrong:
        if confirmed := [name for name in wrong if wrong[name]["confirmed"]]:
            yield f"The implementation is wrong in {', '.join(confirmed)}."
        if others := [name for name in wrong if name not in confirmed]:
            yield f"It failed in {', '.join(others)}, but did not fail again in a new process."
    elif failed:
        ids = [claim["id"] for claim in report["claims"] if claim["verdict"] == "failed"]
        yield f"Failed: {', '.join(ids)}."


def _shortfalls(report: Report) -> Iterator[str]:
    """Where it does less than --require asks. An incomplete run cannot tell what is missing."""
    if report["complete"] and unmet(report):
        yield f"Required, but not checked: {', '.join(unmet(report))}."
    if names := [name for name in unfinished(report) if name not in unmet(report)]:
        yield f"Required, but unfinished: {', '.join(names)}."


def _when_nothing_is_wrong(report: Report) -> str:
    verdicts = {claim["id"]: claim["verdict"] for claim in report["claims"]}
    if not report["complete"]:
        return "The run is incomplete, so there is no conclusion."
    if set(verdicts.values()) == {"not-run"}:
        return "Nothing was checked."
    if report["against"] is not None:
        rows = list(operations(report))
        right = ", ".join(row.name for row in rows if row.verdict == "holds")
        left = ", ".join(row.name for row in rows if row.verdict == "not-run")
        sentence = f"No fault was found in {right}."
        return f"{sentence} Not checked: {left}." if left else sentence
    if all(verdicts.get(claim_id) == "holds" for claim_id in BREAK):
        sentence = "The paper's conclusion stands: the public key betrays the secret."
        return f"{sentence} Its slips do not undo that." if slips(report) else sentence
    if "not-run" in verdicts.values():
        return "Every claim that ran has its expected verdict."
    return "Every selected claim has its expected verdict."


def _caveats(report: Report) -> Iterator[str]:
    """What a grader would not see from the verdicts: work that is unfinished, or is ours."""
    checked = [row for row in operations(report) if row.verdict != "not-run"]
    for row in checked:
        if row.declined:
            yield f"{row.name} declined {row.declined:,} of {row.declined + row.checked:,} inputs."
    borrowed = [row.name for row in checked if row.name in report["borrowed"]]
    if len(borrowed) == 1:
        yield f"{borrowed[0]} is caoli's own function, imported."
    elif borrowed:
        yield f"{', '.join(borrowed)} are caoli's own functions, imported."


def totals(report: Report) -> str:
    claims = report["claims"]
    verdicts = Counter(claim["verdict"] for claim in claims)
    order = ("holds", "refuted", "measured", "failed", "not-run")
    tally = ", ".join(f"{verdict} {verdicts[verdict]}" for verdict in order if verdicts[verdict])
    counts: Counter[str] = Counter()
    for claim in claims:
        counts.update({item["kind"]: item["count"] for item in claim["evidence"]})
    cases = (
        f"Sampled examples: {counts['sampled']:,}. Cases in bulk: {counts['bulk']:,}. "
        f"Exhaustive cases: {counts['exhaustive']:,}."
    )
    return cases if report["against"] is not None else f"Claims: {tally or 'none'}. {cases}"


def evidence(claim: ClaimRecord) -> str:
    return claim["reason"] or ", ".join(item["summary"] for item in claim["evidence"])


def legend(report: Report) -> dict[str, str]:
    """What the words of the evidence mean, for the kinds that this report has."""
    kinds = {entry["kind"] for claim in report["claims"] for entry in claim["evidence"]}
    if "symbolic" in kinds:
        kinds.add("formula")
    if not report["world"]:
        kinds.discard("exhaustive")
    entries = (LEGEND[kind] for kind in LEGEND if kind in kinds)
    return {word: meaning.format(world=report["world"]) for word, meaning in entries}


def failure_rows(failure: FailureRecord) -> dict[str, str]:
    rows = {
        "call" if failure["operation"] else "input": failure["input"],
        "expected": failure["expected"],
        "actual": failure["actual"],
        "differs": failure["difference"],
        "pattern": failure["pattern"],
        "note": failure["note"],
        "repeat": failure["repeat"],
    }
    return {label: value for label, value in rows.items() if value}


def ranges(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def unreached_lines(report: Report) -> Iterator[str]:
    if not report["unreached"]:
        yield "Nothing was measured: the implementation's processes did not end normally."
    for file in report["unreached"]:
        arcs = ", ".join(f"{a}→{b if b > 0 else 'exit'}" for a, b in file["branches"])
        yield f"{file['file']}: lines {ranges(file['lines']) or 'none'}; branches {arcs or 'none'}"
    if any(file["lines"] or file["branches"] for file in report["unreached"]):
        yield "A process that is terminated, as a pool's may be, or that crashes, loses its lines."
