"""What a report amounts to: the facts and sentences that the text and the page share."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..cases.bit_limit import largest_n
from ..cases.limits import LARGEST_N
from ..implementations.operations import OPERATIONS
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
    "exhaustive": ("small", "every case of the claim's domain with {world}"),
    "sampled": (
        "sampled",
        "drawn by Hypothesis. Like those below, that is evidence and not proof.",
    ),
    "bulk": (
        "in bulk",
        "drawn by a cheaper generator, as are small values, long operands and divisions",
    ),
    "listed": ("chosen", "fixed cases, at edges that chance seldom reaches"),
}
# Each verdict, as the headline words it.
FINDINGS = {
    "failed": "Failed",
    "refuted": "Refuted",
    "holds": "Holds on all that was tried",
    "measured": "Measured",
    "not-run": "Not run",
}
ABSENT = "the implementation has no {}"  # Why an operation's claims were not run.
NEVER_TRIED = ("untried", "no-start")  # Of the values of a failure's `recurrence`.
# By whether the failure is a time-out, and by what came of trying it again.
FAULT_SENTENCES = {
    (False, "confirmed"): "The implementation is wrong in {}.",
    (False, "passed"): "It failed in {}, but did not fail again in a new process.",
    (False, "untried"): "It failed in {}, but the call could not be tried again.",
    (True, "confirmed"): "It ran out of time in {}.",
    (True, "passed"): "It ran out of time in {}, but did not again in a new process.",
    (True, "untried"): "It ran out of time in {}, but the call could not be tried again.",
}


class Operation(NamedTuple):
    """A row of the table of operations."""

    name: str
    verdict: str
    checked: int
    declined: int
    smallest_declined: str | None
    claims: list[str]
    reason: str  # Why it was not run, if so.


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


def preference(failure: FailureRecord) -> tuple[bool, bool, bool, int]:
    """The least is the one to show: a wrong answer, confirmed, with a snippet, and short."""
    snippet = failure["snippet"]
    length = len(snippet + failure["note"]) if snippet else len(failure["input"])
    return failure["timed_out"], not failure["confirmed"], not snippet, length


def groups(report: Report) -> dict[str, list[ClaimRecord]]:
    if report["claim_files"]:
        return {f"The claims of {', '.join(report['claim_files'])}": report["claims"]}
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
    """A row for each operation that was selected or is required. It counts different inputs."""
    for name, record in report["operations"].items():
        claims = [claim for claim in report["claims"] if claim["operation"] == name]
        if not claims and name not in report["require"]:
            continue
        declined = filter(None, (claim["smallest_declined"] for claim in claims))
        inputs = report["different_inputs"].get(name, {"checked": 0, "declined": 0})
        yield Operation(
            name,
            record["verdict"],
            inputs["checked"],
            inputs["declined"],
            min(declined, key=len, default=None),
            [claim["id"] for claim in claims],
            _why_not_run(claims),
        )


def _why_not_run(claims: list[ClaimRecord]) -> str:
    if not claims:
        return "it was not selected"
    if not all(claim["complete"] for claim in claims):
        return "the run was cut short"
    if any(claim["failure"] for claim in claims):
        return "one of its claims failed, but not by an answer of the code's"
    return claims[0]["reason"]


def unchecked(report: Report) -> Iterator[str]:
    """What a check of an implementation left out, and how to have it checked."""
    rows = list(operations(report))
    by_reason: dict[str, list[str]] = {}
    for row in rows:
        if row.verdict == "not-run" and row.name not in report["not_functions"]:
            is_absent = row.reason == ABSENT.format(row.name)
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
    if not report["keygen"] and not report["only"]:
        yield "key generation: give --keygen"
    takes_any = any(OPERATIONS[name].takes_any_diagonals for name in asked_about)
    if takes_any and not report["general_diagonals"]:
        yield "keys with diagonal entries above 1: give --general-diagonals"
    if report["max_bits"] is not None:
        yield f"primes of more than {report['max_bits']} bits: raise --max-bits, or leave it out"
    most = largest_n(report["max_bits"])
    if report["max_n"] < most:
        yield f"n above {report['max_n']}: give --max-n, up to {most}"
    elif most < LARGEST_N:
        yield f"n above {most}: no such key fits --max-bits"
    else:
        yield f"n above {most}"


def conclusion(report: Report) -> str:
    """The sentences that head the page, and end the text."""
    if not report["claims"] and report["problems"]:
        return f"Nothing was checked: {report['problems'][0].splitlines()[0]}"
    sentences = [*_faults(report), *shortfalls(report)]
    if not sentences:
        sentences.append(_when_nothing_is_wrong(report))
    if report["against"] is not None:
        sentences += remarks(report)
    if report["max_bits"] is not None:
        sentences.append(f"Only primes of up to {report['max_bits']} bits were tried.")
    return " ".join(sentences)


def headline(report: Report) -> str:
    """For the page. Of a user's own claims, it says what was found."""
    claims = report["claims"]
    if not (report["claim_files"] and claims) or report["against"] is not None:
        return conclusion(report)
    named: dict[str, list[str]] = {}
    for claim in sorted(claims, key=lambda claim: list(FINDINGS).index(claim["verdict"])):
        name = claim["statement"].rstrip(".") if len(claims) == 1 else claim["id"]
        named.setdefault(_finding(claim), []).append(name)
    sentence = " ".join(f"{finding}: {', '.join(names)}." for finding, names in named.items())
    return sentence if report["complete"] else f"The run is incomplete. {sentence}"


def _finding(claim: ClaimRecord) -> str:
    kinds = [entry["kind"] for entry in claim["evidence"]]
    if claim["verdict"] == "holds" and kinds == ["witness"]:
        return "Holds on one example"
    return FINDINGS[claim["verdict"]]


def _faults(report: Report) -> Iterator[str]:
    failed = failures(report)
    of_calls = {name: failure for name, (_, failure) in failed.items() if failure["operation"]}
    if report["against"] is not None and of_calls:
        for kind, sentence in FAULT_SENTENCES.items():
            names = [name for name, each in of_calls.items() if _kind_of(each) == kind]
            if names:
                yield sentence.format(", ".join(names))
        sizes = {name: report["operations"][name]["right_up_to_bits"] or 0 for name in of_calls}
        shortest = min(sizes, key=sizes.__getitem__)
        if sizes[shortest]:
            yield f"{shortest} was {how_far(of_calls[shortest], sizes[shortest])}."
    elif failed:
        ids = [claim["id"] for claim in report["claims"] if claim["verdict"] == "failed"]
        yield f"Failed: {', '.join(ids)}."


def _kind_of(failure: FailureRecord) -> tuple[bool, str]:
    if failure["recurrence"] in NEVER_TRIED:
        return failure["timed_out"], "untried"
    return failure["timed_out"], "confirmed" if failure["confirmed"] else "passed"


def how_far(failure: FailureRecord, bits: int) -> str:
    return (
        f"right on {failure['right_inputs']:,} further inputs with primes of up to {bits} bits, "
        f"but a check with --max-bits {bits} asks many more, and may find a fault"
    )


def shortfalls(report: Report) -> Iterator[str]:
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
    if all(verdicts.get(claim_id) == "holds" for claim_id in BREAK) and not report["claim_files"]:
        sentence = "The paper's conclusion stands: the public key betrays the secret."
        return f"{sentence} Its slips do not undo that." if slips(report) else sentence
    if "not-run" in verdicts.values():
        return "Every claim that ran has its expected verdict."
    return "Every selected claim has its expected verdict."


def remarks(report: Report) -> Iterator[str]:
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
    if report["imports_caoli"] and len(borrowed) < len(checked):
        yield "The code imports caoli, so its answers may be caoli's own."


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
    """What ran, and what did not."""
    found = ", ".join(item["summary"] for item in claim["evidence"])
    if not (found and claim["reason"]):
        return found or claim["reason"]
    if claim["verdict"] == "not-run":
        return f"{claim['reason']}. So far: {found}"
    return f"{found}. Not run: {claim['reason']}"


def legend(report: Report) -> dict[str, str]:
    """What the words of the evidence mean, for the kinds that this report has."""
    kinds = {entry["kind"] for claim in report["claims"] for entry in claim["evidence"]}
    if "symbolic" in kinds:
        kinds.add("formula")
    if not report["world"]:
        kinds.discard("exhaustive")
    entries = (LEGEND[kind] for kind in LEGEND if kind in kinds)
    return {word: meaning.format(world=report["world"]) for word, meaning in entries}


def failure_rows(failure: FailureRecord, report: Report) -> dict[str, str]:
    record = report["operations"].get(failure["operation"] or "")
    bits = record["right_up_to_bits"] if record else None
    why_none = failure["no_pattern"]
    rows = {
        "call" if failure["operation"] else "input": failure["input"],
        "expected": failure["expected"],
        "actual": failure["actual"],
        "differs": failure["difference"],
        "pattern": f"none, as {why_none}" if why_none else failure["pattern"],
        "size": how_far(failure, bits) if bits else "",
        "note": failure["note"],
        "repeat": failure["repeat"],
    }
    return {label: value for label, value in rows.items() if value}


def heading(failure: FailureRecord) -> str:
    """What happened to an operation, or to a claim."""
    return "Timed out" if failure["timed_out"] and failure["operation"] else "Failed"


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
