"""Hears from every worker, and makes the JSON report. The text and the page are drawn from that.

hooks.py     is called by pytest as the run goes, and uses the others
outcomes.py  reads pytest's reports
ledger.py    keeps one finding for each shard, and merges them into a verdict for each claim
evidence.py  words a claim's evidence, as in "all 2,456 small keys"
census.py    counts the different inputs of each operation
probe.py     asks an operation that has failed about further cases
pattern.py   finds what the wrong ones among those have in common
"""
