"""Run as a script, with the arguments MODULE_OR_PATH SHAPES_AS_JSON [COVERAGE_SETTINGS]."""

import os
import sys

AT_START = frozenset(sys.modules)
# The script stands in for its package, whose real name would bring in all of caoli.
__path__, __package__ = [os.path.dirname(__file__)], __name__

sys.path.insert(0, os.path.dirname(os.__file__))  # In a child, the author's folder comes first.
import json  # noqa: E402

from . import loading, measuring, serving  # noqa: E402

del sys.path[0]

if __name__ == "__main__":
    target, shapes, *coverage_settings = sys.argv[1:]
    sys.argv = [target]
    if coverage_settings:
        measuring.start(*coverage_settings)
    serving.serve(target, json.loads(shapes), AT_START)
else:  # The implementation has started a process, and multiprocessing runs this script in it.
    loading.load_in_child(AT_START)
