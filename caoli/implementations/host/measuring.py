"""Recording the lines that run, in this process and in those that it starts."""

import os


def start(settings: str) -> None:
    from coverage import Coverage

    # These would override the settings, and send the lines elsewhere.
    for name in [name for name in os.environ if name.startswith("COVERAGE_")]:
        del os.environ[name]
    Coverage(config_file=settings, auto_data=True).start()
