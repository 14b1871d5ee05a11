"""Runs the claims in `caoli.properties` and reports on them. Not a public interface."""

from importlib.util import find_spec


def claims_package() -> str:
    """Where a checkout stands ahead of the installed package, the claims are beside it."""
    return "caoli.properties" if find_spec("caoli.properties") else "properties"
