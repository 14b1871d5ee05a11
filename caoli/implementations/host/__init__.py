"""The process in which a Python implementation runs.

It imports nothing else of caoli's, so the code under test may have a `caoli.py` of its own.
"""
