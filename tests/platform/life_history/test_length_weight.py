"""The length-weight fit, on clean pairs and on pairs with entry errors."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

from cases import table
from ilish import IlishError, LifeHistory, StockData
from ilish.life_history import fit_length_weight, resolve


def fish(count=300, b=2.81):
    rng = np.random.default_rng(3)
    length_cm = rng.uniform(15, 55, count)
    return length_cm, 0.023 * length_cm**b * rng.lognormal(0, 0.1, count)


def stock(length_cm, weight_g, **given):
    pairs = table("length_weight", pl.DataFrame({"length_cm": length_cm, "weight_g": weight_g}))
    return StockData("s", {"length_weight": pairs}, LifeHistory(**given))


def test_clean_pairs_give_ordinary_least_squares():
    length_cm, weight_g = fish()
    line = stats.linregress(np.log(length_cm), np.log(weight_g))
    found, reach = fit_length_weight(length_cm, weight_g).summary(), stats.t.ppf(0.975, 298)
    assert (found["a"], found["b"]) == pytest.approx((np.exp(line.intercept), line.slope))
    assert found["a_q975"] == pytest.approx(np.exp(line.intercept + reach * line.intercept_stderr))
    assert found["t_of_b_3"] == pytest.approx((line.slope - 3) / line.stderr)
    assert (found["r_squared"], found["left_out"]) == pytest.approx((line.rvalue**2, 0))


def test_wrong_units_in_a_fifth_of_the_pairs_change_nothing():
    length_cm, weight_g = fish()
    clean = fit_length_weight(length_cm[60:], weight_g[60:])
    length_cm[:30] *= 10
    weight_g[30:60] /= 1000
    found = resolve(stock(length_cm, weight_g)).require("lw_a", "lw_b")
    assert (found["lw_a"], found["lw_b"]) == pytest.approx((clean.a, clean.b))
    assert found.origin("lw_a") == "estimated"
    assert found.checks()[0].message.startswith("60 length-weight pairs")
    assert found.tables()["length_weight"][0]["pairs"] == 240


def test_a_loaded_exponent_is_held_and_a_loaded_pair_wins():
    found = resolve(stock(*fish(), lw_b=3.0))
    assert found["lw_a"] * 33**3 == pytest.approx(0.023 * 33**2.81, rel=0.02)
    assert resolve(stock(*fish(), lw_a=0.01, lw_b=3.0))["lw_a"] == 0.01


def test_an_unusual_exponent_is_flagged():
    assert [check.name for check in resolve(stock(*fish(b=2.2))).require("lw_a").checks()] == [
        "weight_exponent"
    ]


@pytest.mark.parametrize("pairs", [fish(5), ([20.0] * 30, [100.0] * 30), fish()[::-1]])
def test_too_few_alike_or_swapped_pairs_give_no_curve(pairs):
    found = resolve(stock(*pairs))
    assert [check.name for check in found.require("lw_b").checks()] == ["length_weight"]
    with pytest.raises(IlishError, match="lw_a and lw_b"):
        found.require("lw_a")


def test_a_loaded_a_without_its_b_is_not_used_in_silence():
    found = resolve(stock(*fish(), lw_a=0.5)).require("lw_a")
    assert found.origin("lw_a") == "estimated"
    assert "weight_pair" in [check.name for check in found.checks()]
