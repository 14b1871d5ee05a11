"""The report as one self-contained HTML page."""

import re
from base64 import b64encode
from functools import cache
from html import unescape
from importlib.resources import files
from typing import TYPE_CHECKING
from xml.etree.ElementTree import tostring

from ..display import printable
from . import plot, summary
from .records import Report

if TYPE_CHECKING:
    from jinja2 import Template

# The attributes through which TeX's \href and \style would reach beyond their formula.
UNSAFE_ATTRIBUTES = ("href", "style", "class", "id")


def render(report: Report, owner: str = "") -> str:
    """`caoli grade` knows a page again by its `owner`."""
    measured = {claim["id"]: claim["measurements"] for claim in report["claims"]}
    exact = measured.get("gcd-is-prime", [])
    coprime = measured.get("zeta-corrected", [])
    picture = plot.draw(exact, coprime, "svg") if exact or coprime else b""
    return _template().render(
        report=report,
        owner=owner,
        summary=summary,
        source=_source,
        plot=b64encode(picture).decode(),
    )


@cache  # `caoli grade` draws a page for each submission.
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("caoli.reports", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        mathml=_mathml,
        printable=printable,
        ranges=summary.ranges,
        subscripts=_subscripts,
    )
    return environment.get_template("page.html.jinja")


@cache
def _mathml(formula: str) -> str:
    """A claim's formula. latex2mathml's own output would pass on any markup in the TeX."""
    from latex2mathml.converter import convert_to_element
    from markupsafe import Markup

    try:
        math = convert_to_element(formula, display="block")
    except Exception:  # Its errors for malformed TeX have no common class.
        return formula
    for element in math.iter():
        element.text = unescape(element.text or "")  # It keeps λ as &#x003BB;.
        for name in UNSAFE_ATTRIBUTES:
            element.attrib.pop(name, None)
    return Markup(tostring(math, encoding="unicode"))


def _subscripts(words: str) -> str:
    """λ_i and Σ_(j>i), as the terminal has to write them."""
    from markupsafe import Markup, escape

    pattern = r"_(?:([a-z0-9]+)|\(([^)]*)\))"
    return Markup(re.sub(pattern, r"<sub>\1\2</sub>", str(escape(printable(words)))))


@cache
def _source(name: str) -> list[str]:
    return files("caoli").joinpath(name).read_text(encoding="utf-8").splitlines()
