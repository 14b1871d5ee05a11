pytest_plugins = ["caoli.harness.plugin"]
