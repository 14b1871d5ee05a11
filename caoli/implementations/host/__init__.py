"""The process in which a Python implementation runs.

It imports nothing else of caoli's, so the code under test may have a `caoli.py` of its own.

    __main__.py   starts it
    loading.py    imports the code, with the statements that importing.py writes for it
    serving.py    answers the requests
    results.py    makes a result of any library's types into ints and lists
    blame.py      describes an exception, at the author's own lines
    measuring.py  records the lines that run, for --against-coverage
"""
