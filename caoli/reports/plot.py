"""The experiment's picture."""

import os
from collections.abc import Mapping, Sequence
from contextlib import chdir
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

MARK = "caoli-plot"
Series = Sequence[Mapping[str, Any]]


def draw(exact: Series, coprime: Series, kind: str) -> bytes:
    """Each series has a measured share, its interval and its prediction for some n."""
    matplotlib = _unconfigured_matplotlib()
    picture = BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})
    with matplotlib.rc_context({"svg.hashsalt": MARK}):
        figure = _figure(exact, coprime)
        figure.savefig(picture, format=kind, dpi=160, metadata={"Creator": MARK, **undated})
    return picture.getvalue()


def _unconfigured_matplotlib() -> Any:
    """Importing it reads MPLBACKEND and the first matplotlibrc that it finds, and either can fail.

    One in the current folder comes first, so the import runs in a folder that has an empty one.
    """
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        with TemporaryDirectory(prefix="caoli-") as folder, chdir(folder):
            Path("matplotlibrc").touch()
            import matplotlib
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    return matplotlib


def _figure(exact: Series, coprime: Series) -> Any:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    handles: list[Any] = []
    for series, colour, marker, measured, predicted in (
        (exact, "#0b62a4", "o", "$d_i = p_i$", "our prediction"),
        # For n = 2 there is a single m_j', and the share is 0.
        ([p for p in coprime if p["n"] > 2], "#c2570c", "s", "coprime $m_j'$", r"$1/\zeta(n-1)$"),
    ):
        if not series:
            continue
        sizes = [p["n"] for p in series]
        shares = [p["measured"] for p in series]
        errors = [[abs(p["interval"][end] - p["measured"]) for p in series] for end in (0, 1)]
        handles.append(
            axes.errorbar(
                sizes, shares, errors, fmt=marker, color=colour, ms=4, capsize=3, label=measured
            )
        )
        handles += axes.plot(
            sizes, [p["predicted"] for p in series], color=colour, alpha=0.5, label=predicted
        )
    axes.set_title("How often the gcd is the prime itself")
    axes.set_xlabel("number of primes, $n$")
    axes.set_ylabel("share of positions $i$, with 95% interval")
    axes.xaxis.set_major_locator(MaxNLocator(nbins=12, integer=True))
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(handles=handles, loc="lower right", frameon=False)
    return figure
