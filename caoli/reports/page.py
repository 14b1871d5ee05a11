"""The report as one self-contained HTML page."""

import re
from base64 import b64encode
from functools import cache
from importlib.resources import files

from ..display import printable
from . import plot, summary
from .records import Report


def render(report: Report) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from latex2mathml.converter import convert

    environment = Environment(
        loader=PackageLoader("caoli.reports", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        mathml=lambda formula: convert(formula, display="block"),
        printable=printable,
        ranges=summary.ranges,
        subscripts=_subscripts,
    )
    measured = {claim["id"]: claim["measurements"] for claim in report["claims"]}
    exact, coprime = measured.get("gcd-is-prime", []), measured.get("zeta-corrected", [])
    picture = plot.draw(exact, coprime, "svg") if exact or coprime else b""
    return environment.get_template("page.html.jinja").render(
        report=report, summary=summary, source=_source, plot=b64encode(picture).decode()
    )


def _subscripts(words: str) -> str:
    """λ_i and Σ_(j>i), as the terminal has to write them."""
    from markupsafe import Markup, escape

    pattern = r"_(?:([a-z0-9]+)|\(([^)]*)\))"
    return Markup(re.sub(pattern, r"<sub>\1\2</sub>", str(escape(words))))


@cache
def _source(name: str) -> list[str]:
    return files("caoli").joinpath(name).read_text(encoding="utf-8").splitlines()
