"""The claims, in the paper's order and then ours. Installed as `caoli.properties`.

Each file opts out of pytest's assertion rewriting, which takes minutes to diff large matrices.
"""
