"""Runs one shard, and puts what it showed on pytest's report, as a `Finding`.

hooks.py    is called by pytest for each shard, and uses the others in this order
supply.py   gives the shard's test its cases, drawn by Hypothesis or listed
watch.py    counts each case, and keeps those that fail. Rule 1 of a verdict is here.
explain.py  words the failure for the report
tracing.py  records which lines of the reference a claim runs, for the HTML page
"""
