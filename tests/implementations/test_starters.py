"""Each starter passes once filled in, and fails with a planted fault."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from edits import PLAIN
from support import ROOT, claim, report, run_snippet

from caoli.reports import text
from caoli.reports.summary import operations

pytestmark = pytest.mark.slow


def fill_python(starter):
    return starter + PLAIN


def fill_javascript(starter):
    """Each function hands over to the complete example."""
    example = (ROOT / "examples" / "caoli.mjs").read_text()
    helpers = example[example.index("const sum") : example.index("function answer")]
    pattern = r"function ((?!keygen)\w+)\((.*)\) \{\n  return DECLINE;"
    return helpers + re.sub(pattern, r"function \1(\2) {\n  return operations.\1({\2});", starter)


def fill_gp(starter):
    for line in (ROOT / "tests" / "filled.gp").read_text().splitlines():
        starter = starter.replace(line.partition(" = ")[0] + " = DECLINE;", line)
    return starter


def fill_java(starter):
    """filled.java has the body of each method after a comment with its name, and then helpers."""
    *bodies, helpers = (ROOT / "tests" / "filled.java").read_text().split("\n\n")
    for body in bodies:
        name = body.split()[1]
        starter = re.sub(rf"( {name}\(.*\) \{{\n) +throw new Decline\(\);", rf"\1{body}", starter)
    return starter.replace("    static class Decline", f"{helpers}\n    static class Decline")


JAVA = "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"  # These halve the work of each start.
LANGUAGES = {
    "python": (sys.executable, "", fill_python, ("(i * (i + 1) * d) for", "(i * i * d) for")),
    "javascript": ("node", "node mine.js", fill_javascript, ("(i + 1) * (i + 2)", "(i + 1) ** 2")),
    "gp": ("gp", "gp -q -f mine.gp", fill_gp, ("(i * (i + 1) * d)", "(i * i * d)")),
    "java": ("java", f"{JAVA} mine.java", fill_java, ("(i + 1) * (i + 2)", "(i + 1) * (i + 1)")),
}


@pytest.mark.parametrize(
    "kinds", [["sampled"], pytest.param(None, marks=pytest.mark.long)], ids=["sampled", "all"]
)
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_starter(caoli, language, kinds):
    interpreter, command, fill, fault = LANGUAGES[language]
    if not shutil.which(interpreter):
        missing = pytest.fail if os.environ.get("CAOLI_ALL_STARTERS") else pytest.skip  # As in CI.
        missing(f"{interpreter} is not installed")
    file = Path(command.rpartition(" ")[2] or "mine.py")
    target = {"against_command": command} if command else {"against": file.name}
    assert caoli("starter", language, "-o", file).status == 0
    assert caoli("starter", language).out == file.read_text()
    unfilled = claim("lambda-delta", kinds=["exhaustive"], **target)
    assert unfilled["reason"].endswith("every input was declined")

    file.write_text(fill(file.read_text()))
    found = report(
        keygen=language != "javascript", kinds=kinds, examples=5, time_limit=20, **target
    )
    assert {row.verdict for row in operations(found)} == {"holds"}, text.render(found)

    file.write_text(file.read_text().replace(*fault))
    failure = claim("entry-bound", kinds=["exhaustive"], **target)["failure"]
    assert (failure["input"], failure["actual"]) == ("bound([7], 1)", "returned 2")
    assert re.findall(r"\d+", run_snippet(failure["snippet"], shell=bool(command)).stdout) == ["2"]
