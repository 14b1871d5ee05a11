"""What a report amounts to: the facts and sentences that the text and the page share."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..cases.limits import LARGEST_N
from ..implementations.protocol import EIGHT, OPERATIONS
from .records import ClaimRecord, FailureRecord, Report

PAPER = 'Lek-Heng Lim, "Security of the Cao-Li Public Key Cryptosystem", arXiv cs/0003053'
# The paper concludes that the scheme is insecure. That stands if these do.
BREAK = ("algorithm-a", "prime-divides-gcd", "key-recovery", "plaintext-recovery")
GROUPS = {
    "paper": "The paper's claims",
    "ours": "Our further results",
    "guard": "The reference's guards",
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
    is_right = "failed" not in verdicts and bool(verdicts - {"not-run"})
    return report["complete"] and is_right and not unmet(report)


def unmet(report: Report) -> list[str]:
    """The required operations that were not checked."""
    absent = (row.name for row in operations(report) if row.verdict == "not-run")
    return [name for name in absent if name in report["require"]]


def hints(near_misses: dict[str, str]) -> Iterator[str]:
    for operation, name in near_misses.items():
        if "." in name:
            yield f"{name} is a method: write a function {operation} that calls it"
        else:
            yield f"{name} is nearly {operation}, but the name must be exact"


def preference(failure: FailureRecord) -> tuple[bool, int]:
    """A failure with something to paste beats one without. Then the smallest wins."""
    pasted = failure["snippet"] and failure["snippet"] + failure["note"]
    return not pasted, len(pasted or failure["input"])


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
        verdict = next((v for v in ("failed", "holds") if v in verdicts), "not-run")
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
    missing: dict[str, list[str]] = {}
    for row in rows:
        if row.verdict == "not-run":
            lacking = row.reason.startswith("the implementation has no")
            reason = "absent, or every input was declined" if lacking else row.reason
            missing.setdefault(reason, []).append(row.name)
    yield from (f"{', '.join(names)}: {reason}" for reason, names in missing.items())
    absent = {row.name for row in rows if row.verdict == "not-run"}
    yield from hints({op: name for op, name in report["near_misses"].items() if op in absent})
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
    wider = f": give --max-n, up to {LARGEST_N}"
    yield f"n above {report['max_n']}" + wider * (report["max_n"] < LARGEST_N)
    if others := sum(not claim["operation"] for claim in report["claims"]):
        yield f"{others} claims that call no implementation: run caoli verify by itself"


def conclusion(report: Report) -> str:
    missing = ", ".join(unmet(report)) if report["complete"] else ""
    if missing and not failures(report):
        return f"Required, but not checked: {missing}."
    return _outcome(report) + f" Required, but not checked: {missing}." * bool(missing)


def _outcome(report: Report) -> str:
    if not report["claims"] and report["problems"]:
        return f"Nothing was checked: {report['problems'][0].splitlines()[0]}"
    verdicts = {claim["id"]: claim["verdict"] for claim in report["claims"]}
    if failed := failures(report):
        wrong = [name for name, (_, failure) in failed.items() if failure["operation"]]
        if report["against"] is not None and wrong:
            return f"The implementation is wrong in {', '.join(wrong)}."
        return f"Failed: {', '.join(id for id in verdicts if verdicts[id] == 'failed')}."
    if not report["complete"]:
        return "The run is incomplete, so there is no conclusion."
    if set(verdicts.values()) == {"not-run"}:
        return "Nothing was checked."
    if report["against"] is not None:
        rows = list(operations(report))
        right = ", ".join(row.name for row in rows if row.verdict == "holds")
        left = ", ".join(row.name for row in rows if row.verdict == "not-run")
        return f"No fault was found in {right}." + f" Not checked: {left}." * bool(left)
    if all(verdicts.get(claim_id) == "holds" for claim_id in BREAK):
        undone = " Its slips do not undo that." * bool(slips(report))
        return f"The paper's conclusion stands: the public key betrays the secret.{undone}"
    if "not-run" in verdicts.values():
        return "Every claim that ran has its expected verdict."
    return "Every selected claim has its expected verdict."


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


def failure_rows(failure: FailureRecord) -> dict[str, str]:
    rows = {
        "call" if failure["operation"] else "input": failure["input"],
        "expected": failure["expected"],
        "actual": failure["actual"],
        "differs": failure["difference"],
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
