"""The manual's examples run, and say what they are shown to say."""

import doctest
import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from configparser import ConfigParser
from glob import glob
from pathlib import Path
from typing import is_typeddict

import pytest
from forking import run_module
from support import ROOT, SAMPLES, declared_claims, report, verdicts

from caoli import reference
from caoli.integers import lists, strings
from caoli.reports import records
from caoli.testing import Case

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HOMEWORK = """
from caoli import reference
class CaoLi:
    def __init__(self, *key):
        self.key, self.B = key, reference.public_key(*key)
    def decrypt(self, y):
        return reference.decrypt(*self.key, y)
"""


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(PAGES[0], marks=pytest.mark.long),
        *(page for page in PAGES[1:] if blocks(page, "console")),
    ],
    ids=lambda page: page.name,
)
def test_commands(page):
    Path("examples").symlink_to(ROOT / "examples")
    for step in "".join(blocks(page, "console")).split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        words = [each for word in shlex.split(command) for each in sorted(glob(word)) or [word]]
        done = run_module(*words)
        output = done.stdout
        assert done.returncode == bool(re.search(r"FAILED|\bfailed\b", shown)), done.stderr
        matches = doctest.OutputChecker().check_output(
            shown.strip(), output.strip(), doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        )
        assert matches, f"{command}\n{output}"


@pages_with("pycon")
def test_python(page):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > failed == 0


@pytest.mark.slow
def test_the_example_claim(suite):
    [source] = blocks(ROOT / "docs" / "development.md", "python")
    done = suite(source)
    assert done.returncode == 0, done.stdout
    assert re.search(r"trace-bound +ours +holds .*\s+↳ all \d+ small keys, 25 sampled", done.stdout)


@pytest.mark.slow
def test_the_way_from_a_guess_to_a_verdict(verify_here):
    guess, long_primes, few_primes, witness = blocks(ROOT / "docs" / "conjectures.md", "python")
    counterexample, holds, refuted = blocks(ROOT / "docs" / "conjectures.md", "text")
    assert guess.partition("\n\n\n")[2] in PAGES[0].read_text()
    for source, status, shown in (
        (guess, 1, counterexample),
        (re.sub("@given.*\n", long_primes, guess), 1, "FAILED small-gcds"),
        (re.sub("@given.*\n", few_primes, guess), 0, holds),
        (witness, 0, refuted),
    ):
        Path("guess.py").write_text(source)
        result = verify_here("--claims=guess.py", "--max-n=4", "--examples=2")
        assert result.status == status
        assert " ".join(shown.split()) in " ".join(result.out.split())


@pytest.mark.slow
def test_the_recipe_for_a_project(monkeypatch):
    """Its commands run here as tox would run them, but in the environment that we have."""
    [recipe] = blocks(ROOT / "docs" / "conjectures.md", "ini")
    Path("tox.ini").write_text(recipe)
    Path("mine.py").write_text(
        "def size(key):\n    if key.n:\n        return key.n\n    return 0\n"
    )
    guess = blocks(ROOT / "docs" / "conjectures.md", "python")[0].partition("@pytest.mark.also")[0]
    test = "@given(case=cases(max_n=1))\ndef test(case): assert mine.size(case) == 1"
    Path("claims.py").write_text(f"import mine\n{guess}{test}")
    monkeypatch.setenv("PYTEST_XDIST_AUTO_NUM_WORKERS", "1")
    (settings := ConfigParser()).read_string(recipe)
    for command in settings["testenv"]["commands"].strip().splitlines():
        output = subprocess.check_output([sys.executable, "-m", *command.split()], text=True)
    assert re.search(r"mine.py +4 +1 +2 +1 +67% +4\n", output)


def test_every_attribute_of_a_case_that_the_manual_lists_exists():
    section = (ROOT / "docs" / "conjectures.md").read_text().partition("## A case")[2]
    rows = re.findall(r"(?m)^\| (`.*?) \|", section.partition("\n## ")[0])
    case = Case([3, 7], [[1, 0], [1, 1]], [[1, 0], [0, 1]], 1, [1, 1])
    values = {name: getattr(case, name) for name in quoted_in(" ".join(rows))}
    assert (len(values), values["B"], values["y"]) == (17, ((22, 15), (15, 15)), 67)


def test_the_readmes_property_is_as_it_stands():
    source = blocks(PAGES[0], "python")[0]
    assert source in (ROOT / "properties" / "test_2_attack.py").read_text()


@pytest.mark.filterwarnings("ignore::pytest.PytestUnknownMarkWarning")  # The plugin is not loaded.
def test_the_readme_counts_the_verdicts_rightly():
    verdicts = Counter(declared_claims().values())
    words = "{} verdicts: {holds} claims hold, {refuted} are refuted and {measured} are measured"
    assert words.format(verdicts.total(), **verdicts) in " ".join(PAGES[0].read_text().split())


@pytest.mark.filterwarnings("ignore::pytest.PytestUnknownMarkWarning")
def test_each_bold_result_names_its_claim():
    page = (ROOT / "docs" / "mathematics.md").read_text()
    results = dict(re.findall(r"(?s)\*\*(.+?)\*\*(?:\s\(`([\w-]+)`\))?", page))
    assert len(results) >= 9
    claims = declared_claims()
    assert [result for result, named in results.items() if claims.get(named) != "holds"] == []


@pytest.mark.slow
def test_the_adapter_for_a_class():
    [source] = blocks(ROOT / "docs" / "checking.md", "python")
    Path("homework.py").write_text(HOMEWORK)
    Path("adapter.py").write_text(source)
    found = report("public-key", "round-trip", against="adapter.py", kinds=["sampled"])
    assert set(verdicts(found).values()) == {"holds"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_example_answer_is_the_references():
    request, answer = map(json.loads, blocks(ROOT / "docs" / "checking.md", "json")[1].splitlines())
    result = getattr(reference, request["op"])(*lists(list(request["args"].values())))
    assert strings(result) == answer["result"]


def section_on(command):
    sections = re.split(r"(?m)^## ", (ROOT / "docs" / "commands.md").read_text())
    [found] = [each for each in sections if command in re.findall(r"\w+", each.partition("\n")[0])]
    return found


def quoted_in(section):
    """Each word that stands in backticks."""
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", section))))


def test_every_option_is_in_its_commands_section(caoli):
    commands = re.findall(r"(?m)^    (\w+)  ", caoli("--help").out)
    assert len(commands) == 10
    for command in commands:
        usage = caoli(command, "--help").out
        lines = re.findall(r"(?m)^  (-.*?)(?:  |$)", usage)
        flags = set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(lines))) - {"-h", "--help"}
        assert flags - quoted_in(section_on(command)) == set(), command


def test_every_field_of_the_report_is_in_the_manual():
    kinds = [each for each in vars(records).values() if is_typeddict(each)]
    fields = {name for kind in kinds for name in kind.__annotations__}
    assert len(fields) > 50
    assert fields - quoted_in(section_on("verify")) == set()


@pytest.mark.slow
def test_every_field_of_the_other_commands_is_in_the_manual(caoli):
    def fields(value):
        if isinstance(value, dict):
            return {*filter(str.isidentifier, value), *fields(list(value.values()))}
        return set().union(*map(fields, value)) if isinstance(value, list) else set()

    simulated = caoli("simulate", "--keys=1", "--json").json
    assert fields(simulated) - quoted_in(section_on("simulate")) == set()
    for name in ("block.json", "bytes.json"):
        arguments = ["--ciphertext", SAMPLES / name, "--method=paper", "--json"]
        found = caoli("attack", SAMPLES / "public.json", *arguments).json
        assert fields(found) - quoted_in(section_on("attack")) == set()
