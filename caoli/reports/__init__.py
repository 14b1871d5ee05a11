"""The JSON report of a run, and what is drawn from it.

records.py       the report's fields
failed_calls.py  the words in those of a call that has failed
summary.py       what they amount to: the rows and sentences that the text and the page share
text.py          the report for a terminal, which terminal.py wraps and colours
page.py          the report as HTML, from page.html.jinja
plot.py          the plot of the paper's experiment, for the page and for `caoli simulate`
earlier.py       telling a report or plot of ours, which may be replaced, from any other file
"""
