"""The claims, in the paper's order and then ours. Installed as `caoli.properties`."""
