"""The report as text, and the sentences that it shares with the page."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ..display import printable
from .host import OPERATIONS
from .ledger import Record, preference

PAPER = 'Lek-Heng Lim, "Security of the Cao-Li Public Key Cryptosystem", arXiv cs/0003053'
WIDTH = 100
# The paper concludes that the scheme is insecure. That stands if these do.
BREAK = ("algorithm-a", "prime-divides-gcd", "key-recovery", "plaintext-recovery")


def conclusion(report: Record) -> str:
    claims = report["claims"]
    verdicts = {claim["id"]: claim["verdict"] for claim in claims}
    failed = [claim for claim in claims if claim["verdict"] == "failed"]
    if failed:
        operations = dict.fromkeys(filter(None, (c["failure"]["operation"] for c in failed)))
        if report["against"] is not None and operations:
            return f"The implementation is wrong in {', '.join(operations)}."
        return f"Failed: {', '.join(claim['id'] for claim in failed)}."
    if not report["complete"]:
        return "The run is incomplete, so there is no conclusion."
    if set(verdicts.values()) == {"not-run"}:
        return "Nothing was checked."
    if report["against"] is not None:
        checked = {claim["operation"] for claim in claims if claim["verdict"] != "not-run"}
        found = f"No fault was found in {', '.join(op for op in OPERATIONS if op in checked)}."
        unchecked = ", ".join(op for op in OPERATIONS if op not in checked)
        return f"{found} Not checked: {unchecked}." if unchecked else found
    if all(verdicts.get(claim_id) == "holds" for claim_id in BREAK):
        slips = " Its slips do not undo that." * ("refuted" in verdicts.values())
        return f"The paper's conclusion stands: the public key betrays the secret.{slips}"
    return "Every selected claim has its expected verdict."


def totals(report: Record) -> str:
    claims = report["claims"]
    verdicts = Counter(claim["verdict"] for claim in claims)
    order = ("holds", "refuted", "measured", "failed", "not-run")
    tally = ", ".join(f"{verdict} {verdicts[verdict]}" for verdict in order if verdicts[verdict])
    counts: Counter[str] = Counter()
    for claim in claims:
        counts.update({item["kind"]: item["count"] for item in claim["evidence"]})
    return (
        f"Claims: {tally or 'none'}. "
        f"Sampled examples: {counts['sampled']:,}. Exhaustive cases: {counts['exhaustive']:,}."
    )


def ranges(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def unreached_lines(report: Record) -> Iterator[str]:
    if not report["unreached"]:
        yield "Nothing was measured: the implementation's processes did not end normally."
    for file in report["unreached"]:
        arcs = ", ".join(f"{a}→{b if b > 0 else 'exit'}" for a, b in file["branches"])
        yield f"{file['file']}: lines {ranges(file['lines']) or 'none'}; branches {arcs or 'none'}"


def failure_lines(failure: Record) -> Iterator[str]:
    rows = {
        "call" if failure["operation"] else "input": failure["input"],
        "expected": failure["expected"],
        "actual": failure["actual"],
        "note": failure["note"],
        "repeat": failure.get("repeat"),
    }
    for label, value in rows.items():
        if value:
            yield f"  {label + ':':<10}" + printable(value).replace("\n", "\n" + " " * 12)
    if failure["snippet"]:
        yield from ("  To reproduce it without the harness:", "", printable(failure["snippet"]))


def render(report: Record) -> str:
    return "\n".join(_lines(report))


def _lines(report: Record) -> Iterator[str]:
    claims = report["claims"]
    yield PAPER
    if report["against"] is not None:
        yield f"Checking {printable(report['against'])}"
    yield ""
    yield f"{'claim':<20}{'place':<10}{'verdict':<10}evidence"
    for claim in claims:
        yield from _row(claim)
    if report["world"]:
        yield from ("", f"Small means {report['world']}.")
    for claim in claims:
        if claim["verdict"] != "failed" and (claim["witness"] or claim["measurements"]):
            yield from _details(claim)
    shown: dict[str, list[str]] = {}  # Claims that fail on the same call share one entry.
    for claim in claims:
        if claim["failure"]:
            shown.setdefault(claim["failure"]["operation"] or claim["id"], []).append(claim["id"])
    for name, ids in shown.items():
        failures = [claim["failure"] for claim in claims if claim["id"] in ids]
        yield from (
            "",
            f"FAILED {name}" + (f" (claims: {', '.join(ids)})" if [name] != ids else ""),
        )
        yield from failure_lines(min(failures, key=preference))
    if "unreached" in report:
        yield from ("", "Not reached by any claim:")
        yield from (f"  {printable(line)}" for line in unreached_lines(report))
    yield ""
    yield from (f"Problem: {printable(problem)}" for problem in report["problems"])
    yield from textwrap.wrap(conclusion(report), WIDTH)
    yield totals(report)
    yield f"Seed {report['seed']}. To repeat: {printable(report['command'])}"


def _row(claim: Record) -> Iterator[str]:
    evidence = claim["reason"] or ", ".join(item["summary"] for item in claim["evidence"])
    yield from _wrap(evidence, f"{claim['id']:<20}{claim['place']:<10}{claim['verdict']:<10}")
    if not claim["reason"]:
        yield from _wrap(claim["statement"], "    ")


def _details(claim: Record) -> Iterator[str]:
    yield from ("", f"{claim['id']}: {claim['verdict']}")
    if claim["witness"]:
        yield from _wrap(claim["witness"], "  Witness: ")
    if measurements := claim["measurements"]:
        yield "  n        " + "".join(f"{m['n']:>8}" for m in measurements)
        for name in ("measured", "predicted"):
            yield f"  {name:<9}" + "".join(f"{m[name]:>8.4f}" for m in measurements)
    yield from _wrap(claim["remark"], "  ")


def _wrap(text: str, head: str) -> list[str]:
    indent = " " * len(head)
    return textwrap.wrap(
        text, WIDTH, initial_indent=head, subsequent_indent=indent, break_on_hyphens=False
    )
