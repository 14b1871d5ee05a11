import math
from collections import Counter
from pathlib import Path

import pytest
from support import claim

from caoli import experiment


def test_the_prediction():
    shares = [round(float(experiment.predicted_cofactor(n, 1)), 4) for n in (2, 3, 4, 5, 6, 8, 12)]
    assert shares == [1, 0.875, 0.9105, 0.9631, 0.9842, 0.9958, 0.9998]
    assert sum(experiment.predicted_cofactor(9, c) for c in range(1, 9)) == 1


def test_a_right_prediction_almost_never_fails():
    """For n = 3 the keys with a doubled prime are binomial, so the risk can be summed exactly."""
    keys, risk = 2000, 0
    for hits in range(keys + 1):
        tally = experiment.Tally(3, keys, cofactors=Counter({1: 3 * keys - hits, 2: hits}))
        if not experiment.exact_share(tally).is_plausible():
            risk += math.comb(keys, hits) * 3**hits * 5 ** (keys - hits)
    assert 0 < risk * 10**8 < 8**keys


@pytest.mark.slow
@pytest.mark.parametrize("wrong", [1, 0.91, 0.84])
def test_a_wrong_prediction_fails(monkeypatch, wrong):
    right = experiment.predicted_cofactor
    monkeypatch.setattr(
        experiment, "predicted_cofactor", lambda n, c: wrong if (n, c) == (3, 1) else right(n, c)
    )
    found = claim("gcd-is-prime", profile="default")
    assert found["verdict"] == "failed"
    assert found["failure"]["input"] == "n = 3"
    assert "1500 random keys measured 0.8" in found["failure"]["actual"]


@pytest.mark.slow
def test_simulate_is_seeded_whatever_the_cores(caoli):
    result = caoli("simulate", "--keys=300", "--seed=1", "--json", "-n2").json
    assert [size["n"] for size in result["sizes"]] == list(range(2, 13))
    for size in result["sizes"]:
        low, high = size["exact"]["interval"]
        assert low <= size["exact_share"] <= high
        assert sum(size["cofactors"].values()) == 300 * size["n"]
    assert caoli("simulate", "--keys=300", "--seed=1", "--json", "-n1").json == result
    assert caoli("simulate", "--keys=300", "--seed=2", "--json").json["sizes"] != result["sizes"]


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_a_plot_replaces_only_an_earlier_plot(caoli, name, start):
    for _ in range(2):
        assert caoli("simulate", "--keys=5", "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)
    Path(name).write_text("mine")
    assert caoli("simulate", "--keys=5", "--plot", name).status == 2
    assert Path(name).read_text() == "mine"
