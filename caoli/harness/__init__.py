"""Runs the claims in `caoli.properties` under pytest, and reports on them. Not a public interface.

A *shard* is one pytest item: a claim's test, with one share of its cases. A *worker* is a process
that runs shards, and the *controller* is the one process that hears from all the workers. Without
xdist, one process is both. docs/development.md has a diagram.

    plugin.py          pytest's way in: the options, the markers and the `implementation` fixture
    options.py         what a run is asked to do
    run.py             those options, where the sources of cases can find them
    target.py          the code that they name, and whether it can run at all
    claims.py          what the markers take
    domains.py         which cases a test is about
    claim_settings.py  Hypothesis's settings for it
    shards.py          how it is split into shards
    mistakes.py        slips in a file that would let a false statement hold
    missing.py         claims and tests that pytest would pass over
    undocumented.py    what we assume of Hypothesis, pytest and xdist beyond their manuals
    worker/            runs one shard
    controller/        makes the report from all the findings

The worker and the controller share these:

    findings.py        what a worker tells the controller of one shard, as plain_data.py writes it
    failed_case.py     a case that has failed, and its call
    shrinking.py       keeping such cases while one is made small
    explain.py         wording the smallest for the report
    problems.py        words for what can go wrong on our side

These serve `caoli verify`:

    session.py         starts pytest
    report_files.py    the files of --json and --html, which are never stale
    own_claims.py      the files of --claims, whose imports neighbours.py keeps apart
    listing.py         the code of their tests, for the page
"""

from importlib.util import find_spec


def claims_package() -> str:
    """Where a checkout stands ahead of the installed package, the claims are beside it."""
    return "caoli.properties" if find_spec("caoli.properties") else "properties"
