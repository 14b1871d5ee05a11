"""Each figure of the JSON report, from findings whose counts are known."""

from collections import Counter
from contextlib import closing

from caoli.harness.claims import Claim
from caoli.harness.controller.ledger import Ledger
from caoli.harness.findings import Failure, Finding, Skip
from caoli.harness.options import Options
from caoli.reports import summary

BOUND = Claim("one", "eq. 2", "a statement", "x", operation="bound")
OTHER = Claim("other", "eq. 4", "another", "y", operation="bound")


def finding(kind, number=0, total=1, claim=BOUND, noun="", **counts):
    return Finding(
        claim=claim,
        test=claim.id,
        kind=kind,
        noun=noun,
        number=number,
        total=total,
        world="",
        **counts,
    )


def report_of(*findings, unfinished=0):
    with closing(Ledger(Options(against="mine.py"))) as ledger:
        for at, each in enumerate(findings):
            ledger.add(f"shard {at}", Finding.from_text(each.to_text()))
            ledger.finished.add(f"shard {at}")
        for at in range(unfinished):
            ledger.plan(BOUND.id, f"later {at}")
        return ledger.report()


def inputs(digests):
    return {"bound": list(digests)}


def test_each_count_has_its_own_source():
    found = report_of(
        finding("listed", checked=1, edges=Counter(a=1), checked_inputs=inputs("ab")),
        finding(
            "bulk", checked=20, declined=3, smallest_declined="long", declined_inputs=inputs("x")
        ),
        finding("sampled", 0, 2, checked=300, edges=Counter(a=2), checked_inputs=inputs("bc")),
        finding("sampled", 1, 2, checked=4000, declined=50, smallest_declined="s"),
        finding("exhaustive", noun="small keys", checked=50_000, declined_inputs=inputs("xy")),
        finding("symbolic", 1, checked=1),
        finding("witness", checked=600_000, skipped="later", why_skipped=Skip.NOTHING_TO_ASK),
    )
    [claim] = found["claims"]
    assert (claim["verdict"], claim["complete"], found["complete"]) == ("holds", True, True)
    assert (claim["checked"], claim["examples"], claim["edges"]) == (54_321, 4300, {"a": 3})
    assert (claim["declined"], claim["smallest_declined"]) == (53, "s")
    assert [tuple(entry.values()) for entry in claim["evidence"]] == [
        ("symbolic", 1, "code proved for n = 1"),
        ("exhaustive", 50_000, "all 50,000 small keys"),
        ("sampled", 4300, "4,300 sampled"),
        ("bulk", 20, "20 bulk"),
        ("listed", 1, "1 listed"),
    ]
    assert found["different_inputs"] == {"bound": {"checked": 3, "declined": 2}}
    assert summary.totals(found) == (
        "Sampled examples: 4,300. Cases in bulk: 20. Exhaustive cases: 50,000."
    )


def test_all_is_said_only_of_a_whole_world():
    def phrase(*findings, **options):
        return report_of(*findings, **options)["claims"][0]["evidence"][0]["summary"]

    assert phrase(finding("exhaustive", checked=5, left_out=1)) == "5 exhaustive"
    assert phrase(finding("exhaustive", checked=5, declined=1)) == "5 exhaustive"
    assert phrase(finding("exhaustive", 0, 2, checked=5)) == "5 exhaustive (1 of 2 parts)"
    assert not report_of(finding("exhaustive", checked=5), unfinished=1)["complete"]


def test_what_another_worker_found_after_a_failure_or_a_hang_is_left_out():
    wrong = Failure(actual="returned <Key object at 0x7f>", operation="bound")
    hang = Failure(actual="no answer", operation="bound", is_hang=True, timed_out=True)
    found = report_of(
        finding("sampled", 0, 2, checked=7, failure=wrong, checked_inputs=inputs("a")),
        finding("sampled", 1, 2, checked=100, checked_inputs=inputs("b")),
        finding("listed", claim=OTHER, checked=2, failure=hang, checked_inputs=inputs("c")),
        finding("bulk", claim=OTHER, checked=100, checked_inputs=inputs("d")),
    )
    one, other = found["claims"]
    assert (one["checked"], one["failure"]["actual"]) == (7, "returned <Key object>")
    assert summary.evidence(other) == "failed (bulk), failed at listed case 2"
    assert found["different_inputs"]["bound"]["checked"] == 2
