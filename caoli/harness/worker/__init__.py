"""Runs one shard, and puts what it showed on pytest's report, as a `Finding`.

hooks.py        is called by pytest for each shard, and uses the others
supply.py       gives the shard's test its cases, by one of the next two
sampled.py      has Hypothesis draw them
listed.py       runs those of `also`, with own_example.py for a test that draws or aims
given_test.py   calls a @given test for both of those
watch.py        counts each case, and keeps those that fail
recorded.py     reads what the test has told `record_property`
tracing.py      records which lines of the reference a claim runs, for the HTML page
"""
