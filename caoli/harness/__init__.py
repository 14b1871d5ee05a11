"""Runs the claims in `caoli.properties` and reports on them. Not a public interface."""
