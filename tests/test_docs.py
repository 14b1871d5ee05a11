"""The manual's examples run, and say what they are shown to say."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from catalogue import all_evidence
from support import ROOT

from caoli import scheme
from caoli.harness.case import Case
from caoli.harness.claims import Claim
from caoli.harness.sampling import Cases

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.mark.slow
@pages_with("console")
def test_commands(page):
    Path("examples").symlink_to(ROOT / "examples")
    for step in "".join(blocks(page, "console")).split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        output = subprocess.check_output([sys.executable, "-m", *shlex.split(command)], text=True)
        matches = doctest.OutputChecker().check_output(
            shown.strip(), output.strip(), doctest.ELLIPSIS
        )
        assert matches, f"{command}\n{output}"


@pages_with("pycon")
def test_python(page):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > failed == 0


def test_the_example_claim():
    [source] = blocks(ROOT / "docs" / "development.md", "python")
    names = {"Claim": Claim, "Cases": Cases, "scheme": scheme}
    exec(source, names)
    sampled, exhaustive = names["test_trace_bound"].evidence
    L = ((1, 0), (1, 1))
    sampled.check(Case((3, 7), L, L, 1, (1, 1)))
    assert (sampled.kind, exhaustive.kind) == ("sampled", "exhaustive")


def test_the_readme_has_every_claim_with_its_verdict():
    [ledger] = blocks(PAGES[0], "text")
    shown = re.findall(r"(?m)^([a-z-]+) .* (holds|refuted|measured)  ", ledger)
    assert shown == list({e.claim.id: e.claim.expected for e in all_evidence()}.items())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
