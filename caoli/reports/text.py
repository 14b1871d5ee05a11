"""The report for a terminal. Long values are cut short here, and whole in the JSON and the page."""

import textwrap
from collections.abc import Iterator

from ..display import printable
from . import summary
from .records import ClaimRecord, FailureRecord, Report

WIDTH = 100
# Characters for all the failures together, and for each other list that the code can lengthen.
FAILURES_BUDGET = 6400
LIST_BUDGET = 1200
WHOLE = "--json FILE and --html FILE have"


def render(report: Report) -> str:
    return printable("\n".join(_lines(report)))


def _lines(report: Report) -> Iterator[str]:
    if report["against"] is None:
        yield from _claims(report)
    else:
        yield from _operations(report)
    failures = summary.failures(report)
    for name, (ids, failure) in failures.items():
        yield from ("", f"FAILED {name}" + f" (claims: {', '.join(ids)})" * ([name] != ids))
        yield from _failure(failure, max(FAILURES_BUDGET // len(failures), 600))
    if report["against"] is not None:
        yield from _listed("Not checked:", list(summary.unchecked(report)))
    if "unreached" in report:
        yield from _listed("Not reached by any claim:", list(summary.unreached_lines(report)))
    yield ""
    yield from (f"Problem: {_clip(problem, 300)}" for problem in report["problems"])
    yield from _wrap(printable(summary.conclusion(report)))
    for slip in summary.slips(report):
        yield from _wrap(f"Not so: {slip['statement']}. {slip['remark']}", f"  {slip['id']:<20}")
    yield from _wrap(summary.totals(report))
    seed = "No seed" if report["seed"] is None else f"Seed {report['seed']}"
    yield f"{seed}. To repeat: {printable(report['command'])}"


def _claims(report: Report) -> Iterator[str]:
    yield summary.PAPER
    for title, claims in summary.groups(report).items():
        yield from ("", title, f"{'claim':<20}{'place':<10}{'verdict':<10}evidence")
        for claim in claims:
            head = f"{claim['id']:<19} {claim['place']:<9} {claim['verdict']:<10}"
            yield from _wrap(printable(summary.evidence(claim)), head)
            yield from _wrap(claim["statement"], "    ")
    if report["world"]:
        yield from ("", *_wrap(f"Small means {report['world']}."))
    for claim in report["claims"]:
        if claim["verdict"] != "failed" and (claim["witness"] or claim["measurements"]):
            yield from _details(claim)


def _details(claim: ClaimRecord) -> Iterator[str]:
    yield from ("", f"{claim['id']}: {claim['verdict']}")
    yield from _wrap(claim["witness"], "  Witness: ")
    if measurements := claim["measurements"]:
        yield "  n        " + "".join(f"{m['n']:>8}" for m in measurements)
        yield "  measured " + "".join(f"{m['measured']:>8.4f}" for m in measurements)
        yield "  predicted" + "".join(f"{m['predicted']:>8.4f}" for m in measurements)
    if claim["verdict"] != "refuted":  # A slip's remark stands by the conclusion.
        yield from _wrap(claim["remark"], "  ")


def _operations(report: Report) -> Iterator[str]:
    yield from (f"Checking {_clip(report['against'] or '', 200)}", "")
    yield f"{'operation':<13}{'verdict':<9}{'inputs':>8}{'declined':>10}  claims"
    for row in summary.operations(report):
        counts = f"{row.checked:>8,}{row.declined:>10,}"
        yield f"{row.name:<13}{row.verdict:<9}{counts}  {', '.join(row.claims)}".rstrip()


def _failure(failure: FailureRecord, budget: int) -> Iterator[str]:
    rows, snippet = summary.failure_rows(failure), printable(failure["snippet"].rstrip())
    # A snippet is shown whole or not at all, since a part of one does not run.
    fits = len(snippet) + sum(min(len(value), 200) + 13 for value in rows.values()) <= budget
    budget -= len(snippet) if fits else 60
    shown = {}
    for left, label in enumerate(sorted(rows, key=lambda label: len(rows[label])), -len(rows)):
        shown[label] = _clip(rows[label], min(budget // -left - 13, 800))
        budget -= len(shown[label]) + 13
    for label in rows:
        yield f"  {label + ':':<10}" + shown[label].replace("\n", "\n" + " " * 12)
    if snippet and not fits:
        yield f"  {WHOLE} a snippet, and every value in full."
    elif any(len(shown[label]) < len(rows[label]) for label in rows):
        yield f"  {WHOLE} every value in full."
    if snippet and fits:
        yield from ("  To reproduce it without the harness:", "", snippet)


def _listed(title: str, lines: list[str]) -> Iterator[str]:
    yield from ("", title)
    shown = lines[:14]
    yield from (f"  {_clip(line, max(LIST_BUDGET // len(shown), 110))}" for line in shown)
    if len(lines) > len(shown):
        yield f"  {WHOLE} {len(lines) - len(shown)} more."


def _clip(text: str, most: int) -> str:
    text, side = printable(text), max(most - 30, 40) // 2
    if len(text) <= max(most, 70):
        return text
    return f"{text[:side]} … {len(text) - 2 * side:,} more characters … {text[-side:]}"


def _wrap(text: str, head: str = "") -> list[str]:
    indent = " " * len(head)
    return textwrap.wrap(
        text, WIDTH, initial_indent=head, subsequent_indent=indent, break_on_hyphens=False
    )
