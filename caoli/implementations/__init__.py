"""The code under test: the reference, a Python module or an executable. Not public.

A property calls an operation on an `Implementation`. For other people's code, that call becomes a
line of JSON, which a child process answers.

    operations.py  what each operation takes, returns and works out
    protocol.py    a call as a line of JSON, and the ways in which a call can end
    base.py        `Implementation`, and the reference as one
    external.py    an executable as one
    module.py      a Python module as one. It is an executable too: host/ serves the module.
    process.py     the child process, and the time limit
    family.py      a process with all that it starts, which watchdog.py ends
    first_call.py  whether an executable can answer at all, which is asked once before a run
    constants.py   the integers in a module's source, at which some cases aim
    snippets.py    code that repeats a call without caoli
    unreached.py   the lines of a module that no claim reached
"""
