"""A test that asks for further cases never passes without them.

To pytest alone, `also` is a marker that does nothing. So naming a source of cases makes this module
a small plugin of the pytest that is running, and of any later one in the process, which would find
the test's file imported already.

PYTEST_DONT_REWRITE: pytest would warn that it has found this module imported too.
"""

import os
import shlex
import sys

import pytest

from ..harness import undocumented
from ..harness.run import RUN
from ..harness.shards import shard_of


def join_every_pytest() -> None:
    undocumented.load_in_later_sessions(__name__)
    config = undocumented.running_config()
    if config and not config.pluginmanager.has_plugin(__name__):
        config.pluginmanager.register(sys.modules[__name__], __name__)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    if shard_of(item) or not item.get_closest_marker("also"):
        return
    if RUN not in item.config.stash:
        file = shlex.quote(os.path.relpath(item.path, item.config.invocation_params.dir))
        pytest.fail(
            f"{item.name} asks for further cases with `also`, which needs caoli's plugin. Run:\n"
            f"    caoli verify --claims {file}\nor: pytest -p caoli.harness.plugin {file}",
            pytrace=False,
        )
    if not item.get_closest_marker("claim"):
        pytest.fail(
            f"{item.name} has `also`, which needs @pytest.mark.claim(Claim(id, place, statement))",
            pytrace=False,
        )
