"""The code under test: the reference, a Python module or an executable. Not public."""
