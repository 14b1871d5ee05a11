"""Hears from every worker, and makes the JSON report. The text and the page are drawn from that.

hooks.py     is called by pytest as the run goes, and uses the others
outcomes.py  reads pytest's reports
ledger.py    keeps one finding for each shard, and makes the report. Rule 4 of a verdict is here.
verdicts.py  merges findings into the record of a claim, and claims into that of an operation
evidence.py  words a claim's evidence, as in "all 2,456 small keys"
census.py    counts the different inputs of each operation
confirm.py   tries each failed call again, by tries.py, once the workers have ended. Rule 2 is here.
probe.py     asks an operation that has failed about the cases of further.py
pattern.py   finds what the wrong ones among those have in common
printing.py  prints the ledger under plain pytest
"""
