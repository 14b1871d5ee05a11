"""The report for a terminal. Long values are cut short here, and whole in the JSON and the page."""

from collections.abc import Iterator

from ..display import printable
from . import summary
from .records import ClaimRecord, FailureRecord, Measurement, Report
from .terminal import Terminal, clipped

# The code under test can make a failure or a list as long as it likes, so each has a budget of
# characters. The failures share theirs.
FAILURES_BUDGET = 6400
LEAST_FOR_A_FAILURE = 600
LIST_BUDGET = 1200
LONGEST_VALUE = 800
LONGEST_LIST = 14
ELSEWHERE = "--json FILE and --html FILE have"

ID_WIDTH = 19
PLACE_WIDTH = 9
VERDICT_WIDTH = 9
OPERATION_VERDICT_WIDTH = 10  # "timed-out" is longer than any verdict of a claim.
LABEL_WIDTH = 12  # Of "  expected: " in a failure.
# These are wrapped. A value stays on one line.
PROSE_LABELS = ("differs", "pattern", "size", "note")
WHOLE_LABELS = (*PROSE_LABELS, "input")
LONGEST_COUNTEREXAMPLE = 2400  # More would fill a screen.


def render(report: Report, terminal: Terminal | None = None, is_brief: bool = False) -> str:
    """Without a terminal, it is as for a file. A brief one has a single row for each claim."""
    terminal = terminal or Terminal()
    if report["against"] is not None:
        lines = list(_operations(report, terminal))
    elif is_brief:
        lines = [_row(claim, terminal) for claim in report["claims"]]
    else:
        lines = list(_claims(report, terminal))
    lines += _failures(report, terminal)
    if report["against"] is not None:
        lines += _list("Not checked:", list(summary.unchecked(report)), terminal)
    if "unreached" in report:
        lines += _list("Not reached by any claim:", list(summary.unreached_lines(report)), terminal)
    lines += _ending(report, terminal, is_brief)
    return "\n".join(lines)


def _claims(report: Report, terminal: Terminal) -> Iterator[str]:
    yield from terminal.wrap(summary.PAPER)
    for title, claims in summary.groups(report).items():
        yield ""
        yield terminal.styled(printable(title), "title")
        for claim in claims:
            yield from _claim(claim, terminal)
    for claim in report["claims"]:
        if claim["verdict"] != "failed" and (claim["witness"] or claim["measurements"]):
            yield ""
            yield from _details(claim, terminal)
    if legend := summary.legend(report):
        yield ""
        yield terminal.styled("Kinds of evidence", "title")
        for kind, meaning in legend.items():
            yield from terminal.wrap(meaning, 13, head=f"  {kind:<11}", style="quiet")


def _name(claim: ClaimRecord) -> str:
    return f"{claim['id']:<{ID_WIDTH}} {printable(claim['place']):<{PLACE_WIDTH - 1}} "


def _row(claim: ClaimRecord, terminal: Terminal) -> str:
    """Its id, place, verdict and evidence, on one line however long."""
    evidence = terminal.styled(f"↳ {printable(summary.evidence(claim))}", "quiet")
    return f"{_name(claim)}{_verdict(claim['verdict'], terminal)} {evidence}"


def _claim(claim: ClaimRecord, terminal: Terminal) -> Iterator[str]:
    """Its id, place, verdict and statement, and below those its evidence."""
    name = _name(claim)
    head = name + _verdict(claim["verdict"], terminal)
    yield from terminal.wrap(claim["statement"], len(name) + VERDICT_WIDTH, head) or [head]
    # On a narrow terminal the evidence starts further left, or it would take many lines.
    indent = ID_WIDTH + 1
    if terminal.width >= 100:
        indent += PLACE_WIDTH + VERDICT_WIDTH
    arrow = " " * indent + terminal.styled("↳ ", "quiet")
    yield from terminal.wrap(summary.evidence(claim), indent + 2, arrow, style="quiet")


def _verdict(verdict: str, terminal: Terminal, width: int = VERDICT_WIDTH) -> str:
    padding = " " * max(width - len(verdict), 1)
    return terminal.styled(printable(verdict), verdict) + padding


def _details(claim: ClaimRecord, terminal: Terminal) -> Iterator[str]:
    yield f"{claim['id']}: {_verdict(claim['verdict'], terminal).rstrip()}"
    if claim["witness"]:
        yield from terminal.wrap(f"Witness: {claim['witness']}", 2)
    yield from _measurements(claim["measurements"], terminal)
    if claim["verdict"] != "refuted":  # A slip's remark stands by the conclusion.
        yield from terminal.wrap(claim["remark"], 2, style="quiet")


def _measurements(measurements: list[Measurement], terminal: Terminal) -> Iterator[str]:
    """A column for each n, in as many tables as the width needs."""
    label_width = 11
    places = 4 if terminal.width >= 100 else 3
    column_width = places + 3
    columns = (terminal.width - label_width) // column_width
    for start in range(0, len(measurements), columns):
        some = measurements[start : start + columns]
        rows = {
            "n": [str(each["n"]) for each in some],
            "measured": [f"{each['measured']:.{places}f}" for each in some],
            "predicted": [f"{each['predicted']:.{places}f}" for each in some],
        }
        for label, cells in rows.items():
            yield f"  {label}".ljust(label_width) + "".join(c.rjust(column_width) for c in cells)


def _operations(report: Report, terminal: Terminal) -> Iterator[str]:
    yield f"Checking {clipped(report['against'] or '', 200)}"
    yield ""
    heading = (
        f"{'operation':<13}{'verdict':<{OPERATION_VERDICT_WIDTH}}{'inputs':>8}{'declined':>10}  "
    )
    yield terminal.styled(heading + "claims", "title")
    for row in summary.operations(report):
        verdict = _verdict(row.verdict, terminal, OPERATION_VERDICT_WIDTH)
        head = f"{row.name:<13}{verdict}{row.checked:>8,}{row.declined:>10,}"
        claims = ", ".join(row.claims)
        yield from terminal.wrap(claims, len(heading), f"{head}  ", style="quiet") or [head]


def _failures(report: Report, terminal: Terminal) -> Iterator[str]:
    failures = summary.failures(report)
    for name, (claim_ids, failure) in failures.items():
        heading = f"{terminal.styled(summary.heading(failure).upper(), 'failed')} {name}"
        if claim_ids != [name]:
            heading += f" (claims: {', '.join(claim_ids)})"
        yield ""
        yield heading
        budget = max(FAILURES_BUDGET // len(failures), LEAST_FOR_A_FAILURE)
        yield from _failure(failure, report, budget, terminal)


def _failure(
    failure: FailureRecord, report: Report, budget: int, terminal: Terminal
) -> Iterator[str]:
    rows = summary.failure_rows(failure, report)
    snippet = printable(failure["snippet"].rstrip())
    # Our own sentences are short, and are shown whole. The code's values share the budget.
    values = {label: value for label, value in rows.items() if label not in WHOLE_LABELS}
    # A snippet is shown whole or not at all, since a part of one does not run.
    least_for_the_values = sum(min(len(value), 200) + LABEL_WIDTH for value in values.values())
    snippet_fits = len(snippet) + least_for_the_values <= budget
    if snippet_fits:
        budget -= len(snippet)
    shown = _sharing(values, budget)

    for label, value in rows.items():
        head = f"  {label}:".ljust(LABEL_WIDTH)
        if label in PROSE_LABELS:
            yield from terminal.wrap(value, LABEL_WIDTH, head)
        else:
            lines = _counterexample(value) if label == "input" else shown[label]
            yield head + lines.replace("\n", "\n" + " " * LABEL_WIDTH)
    if snippet and not snippet_fits:
        yield f"  {ELSEWHERE} a snippet, and every value in full."
    elif any(len(shown[label]) < len(values[label]) for label in values):
        yield f"  {ELSEWHERE} every value in full."
    if snippet and snippet_fits:
        yield "  To reproduce it without the harness:"
        yield ""
        yield snippet


def _counterexample(python: str) -> str:
    """It is there to be pasted, so a line is shown whole or not at all."""
    lines = []
    room = LONGEST_COUNTEREXAMPLE
    for line in printable(python).split("\n"):
        if len(line) > room:
            lines.append(f"# {len(python):,} characters in all: {ELSEWHERE} the whole input.")
            break
        lines.append(line)
        room -= len(line) + LABEL_WIDTH
    return "\n".join(lines)


def _sharing(values: dict[str, str], budget: int) -> dict[str, str]:
    """Each value cut to an equal share of the budget. What a short one leaves goes to the rest."""
    shown: dict[str, str] = {}
    for label in sorted(values, key=lambda label: len(values[label])):
        share = budget // (len(values) - len(shown)) - LABEL_WIDTH
        shown[label] = clipped(values[label], min(share, LONGEST_VALUE))
        budget -= len(shown[label]) + LABEL_WIDTH
    return shown


def _list(title: str, entries: list[str], terminal: Terminal) -> Iterator[str]:
    yield ""
    yield terminal.styled(title, "title")
    shown = entries[:LONGEST_LIST]
    for entry in shown:
        share = max(LIST_BUDGET // len(shown), 110)
        yield from terminal.wrap(clipped(entry, share), 4, head="  ")
    if len(entries) > len(shown):
        yield f"  {ELSEWHERE} {len(entries) - len(shown)} more."


def _ending(report: Report, terminal: Terminal, is_brief: bool) -> Iterator[str]:
    yield ""
    for problem in report["problems"]:
        yield f"Problem: {clipped(problem, 300)}"
    yield from terminal.wrap(summary.conclusion(report), style="title")
    for slip in [] if is_brief else summary.slips(report):
        head = f"  {slip['id']:<{ID_WIDTH}} "
        yield from terminal.wrap(f"Not so: {slip['statement']}. {slip['remark']}", len(head), head)
    yield from terminal.wrap(summary.totals(report))
    command = printable(report["command"])
    if report["seed"] is None:
        yield f"No seed, since Hypothesis replayed earlier failures. To run it again: {command}"
    else:
        yield f"Seed {report['seed']}. To repeat: {command}"
