"""All that a claim of your own needs. docs/conjectures.md shows how to use it.

drawn.py    `cases`, the strategy for a key and a message with their right answers
sources.py  the further cases that the marker `also` gives a test
guard.py    fails a test that asks for those, and would run without them
"""

from ..cases.case import Case
from ..harness.claims import Claim
from .drawn import cases
from .sources import all_small, chosen_keys, every_source, in_bulk

__all__ = ["Case", "Claim", "all_small", "cases", "chosen_keys", "every_source", "in_bulk"]
