"""The HTML report. The tests marked `browser` run under `tox -e browser`."""

import os
import re
import shutil
from pathlib import Path

import pytest
from support import report

from caoli.reports import page, text

HOSTILE = "</pre><script>document.title='owned'</script><img src=x>"


def failing_page():
    Path("<b>.py").write_text(f"def bound(primes, d): raise ValueError({HOSTILE!r})")
    return page.render(report("entry-bound", "round-trip", against="<b>.py"))


@pytest.mark.slow
def test_a_claim_has_its_formula_edges_and_lines():
    html = page.render(report("round-trip", "z-bound-strict", "gcd-is-prime", trace=True))
    assert html.count("<math") == 3
    for words in ("the zero message", "return min(z, p - z)", "Harmless.", "--seed=0", "image/svg"):
        assert words in html
    assert not re.search(r"""(src|href)="(?!#|data:)""", html)


def test_measured_claims_that_share_keys_each_have_their_lines():
    found = report("gcd-is-prime", "doubled-prime", trace=True)
    assert ["attack.py" in claim["lines"] for claim in found["claims"]] == [True, True]


@pytest.mark.slow
def test_what_an_implementation_says_stays_text():
    html = failing_page()
    assert "&lt;script&gt;" in html
    assert "<script" not in html
    assert "<b>" not in html


@pytest.mark.parametrize("formula", [r"\text{<script>}", r"\href{javascript:1}{x}", r"\left( <b>"])
def test_a_claims_own_words_stay_text(formula):
    found = report("z-bound-strict")
    found["claims"][0] |= {"formula": formula, "statement": f"\x1b[2J{HOSTILE}"}
    html = page.render(found)
    assert not re.search('<script|<b>|<img|href="java|\x1b', html)
    assert "\x1b" not in text.render(found)


@pytest.mark.browser
@pytest.mark.parametrize("passing", [True, False])
def test_in_a_browser(verify, passing):
    from playwright.sync_api import sync_playwright

    file = Path("report.html").resolve()
    if passing:
        assert verify("--html", file).status == 0
    else:
        file.write_text(failing_page())
    browser_path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert browser_path, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path)
        tab = browser.new_page(viewport={"width": 360, "height": 740}, offline=True)
        requests = []
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto(file.as_uri())
        assert requests == [file.as_uri()]
        assert ("conclusion stands" if passing else "wrong in bound") in tab.inner_text("h1")
        assert tab.evaluate("document.documentElement.scrollWidth") <= 360
        assert tab.locator("math").count() == tab.locator("article").count()
        assert not any("\\" in formula for formula in tab.locator("math").all_text_contents())
        if passing:
            assert tab.evaluate("document.images[0].naturalWidth") > 0
        else:
            assert HOSTILE in tab.inner_text("#failed-bound")
        assert tab.pdf().startswith(b"%PDF")
