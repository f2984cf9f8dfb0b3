"""The length-converted catch curve against the R tool, exact curves and the papers."""

import numpy as np
import polars as pl
import pytest

import cases
from cohorts import doubts, estimates, missing, monthly, run, sample, stock
from ilish import IlishError, Quantity, Result, StockData
from ilish.life_history import offer

HILSA = {"linf_cm": 57.84, "growth_k": 0.94}


def exact(z, linf_cm=57.84, growth_k=0.94, lc_cm=20.48, **columns):
    """Counts on a straight catch curve, thinned below 1.3 Lc by an ogive in age."""
    edges_cm = np.arange(10.0, 0.95 * linf_cm)
    lower, middle, upper, at_lc = (
        -np.log(1 - cm / linf_cm) / growth_k for cm in (edges_cm, edges_cm + 0.5, edges_cm + 1, lc_cm)
    )
    kept = np.where(edges_cm < 1.3 * lc_cm, 1 / (1 + np.exp(-12 * (middle / at_lc - 1))), 1)
    return sample(1e6 * np.exp(-z * middle) * (upper - lower) * kept, edges_cm, **columns)


def curve(lengths, life=HILSA, **settings):
    return run("catch_curve", stock(lengths, **life), **{"bin_cm": 1, **settings})


@pytest.mark.parametrize("case", cases.parameters("catch_curve"))
def test_matches_the_peer(case):
    cases.assert_matches(case)


@pytest.mark.parametrize(
    ("life", "z", "lc_cm", "m", "f", "e"),
    [
        (HILSA, 3.05, 20.48, 1.03, 2.02, 0.66),
        ({"linf_cm": 190.67, "growth_k": 0.18, "m": 0.2}, 0.7, 48.87, 0.2, 0.5, 0.71),
    ],
)
def test_an_exact_curve_gives_the_papers_rates(life, z, lc_cm, m, f, e):
    lengths = exact(z, life["linf_cm"], life["growth_k"], lc_cm)
    result = curve(lengths, life, fit_range_cm=(1.35 * lc_cm, 0.9 * life["linf_cm"]))
    found = estimates(result)
    assert [found["z"], found["lc"], found["r_squared"]] == pytest.approx([z, lc_cm, 1])
    assert [found["m"], found["f"], found["e"]] == pytest.approx([m, f, e], abs=0.005)
    assert "above Gulland" in doubts(result)["exploitation"].message


def test_the_automatic_range_is_recorded_with_its_neighbours():
    case = cases.own("catch_curve", "hilsa_like_auto_range")
    rows = cases.fitted(case).tables["ranges"]
    assert [(row["low_cm"], row["high_cm"]) for row in rows] == [
        (24, 52),
        (23, 52),
        (25, 52),
        (24, 51),
        (24, 53),
    ]
    assert rows[2]["z"] == pytest.approx(estimates(case.fit(fit_range_cm=(25, 52)))["z"])


def test_every_estimator_of_m_is_shown_with_its_e():
    life = {"linf_cm": 58.7, "growth_k": 0.9, "max_age": 3}
    result = curve(exact(3.0), life, m_method="hoenig", temperature_c=27)
    rows = {row["estimator"]: row for row in result.tables["natural_mortality"]}
    assert [rows[name]["m"] for name in ("then_max_age", "hoenig", "pauly")] == pytest.approx(
        [1.791, 1.435, 1.359], abs=1e-3
    )
    assert [row["e"] for row in rows.values() if row["used"]] == [estimates(result)["e"]]


def test_loaded_growth_keeps_the_regressions_interval_beside_a_wider_one():
    found = curve(monthly()).quantities
    assert found["z_with_growth"].sd > found["z"].sd
    assert found["f"].q025 < found["f"].estimate < found["f"].q975


def test_a_rising_line_is_refused():
    with pytest.raises(IlishError, match="does not fall"):
        curve(exact(3.0), fit_range_cm=(11, 20))


def test_a_negative_f_is_reported_and_not_clipped():
    result = curve(exact(0.6), fit_range_cm=(28, 50))
    assert estimates(result)["f"] == pytest.approx(0.6 - 1.032, abs=1e-3)
    assert "negative_f" in doubts(result)


def test_without_small_fish_there_is_no_lc():
    result = curve(exact(3.0).filter(pl.col("length_cm") >= 30))
    assert estimates(result)["lc"] is None
    assert "selection" in doubts(result)


def test_a_gillnet_one_month_few_bins_and_seasons_are_flagged():
    seasonal = Result(quantities={"amplitude": Quantity(estimate=0.6)})
    data = stock(exact(3.0, gear="Gillnet"), {"elefan": seasonal}, **HILSA)
    result = run("catch_curve", data, fit_range_cm=(30, 38))
    assert {"dome_shaped", "months", "fit_range", "seasonal_growth"} <= doubts(result).keys()


def test_surveys_are_left_out_and_gears_can_be_chosen():
    lengths = pl.concat([exact(3.0), exact(1.5, gear="research")])
    gears = cases.table("gears", pl.DataFrame({"gear": ["research"], "survey": [True]}))
    data = StockData("fish", {"lengths": lengths, "gears": gears}, stock(**HILSA).life_history)
    settings = {"bin_cm": 1, "fit_range_cm": (28, 50)}
    assert estimates(run("catch_curve", data, **settings))["z"] == pytest.approx(3.0)
    assert estimates(run("catch_curve", data, only_gears=["research"], **settings))["z"] == pytest.approx(1.5)


def test_a_range_that_most_draws_of_linf_destroy_fails():
    life = {"linf_cm": 57.84, "growth_k": 0.94}
    drawn = Result(
        quantities={name: Quantity(estimate=value) for name, value in life.items()},
        draws={"linf_cm": [57.84, 45, 45], "growth_k": [0.94] * 3},
        tables=offer({name: name for name in life}, None),
    )
    result = run("catch_curve", stock(exact(3.0), {"elefan": drawn}), fit_range_cm=(44, 54))
    assert [check.name for check in result.failures] == ["growth_draws"]


@pytest.mark.parametrize(
    ("life", "settings", "advice"),
    [
        ({}, {}, "Load linf_cm and growth_k"),
        (HILSA, {"m_method": "pauly"}, "Set temperature_c"),
        (HILSA, {"m_method": "hoenig"}, "Load max_age"),
        (HILSA, {"fit_range_cm": (30, 33)}, "Widen it"),
        (HILSA, {"bin_cm": 14}, "between the peak"),
        (HILSA, {"only_gears": ["trawls"]}, "Did you mean 'trawl'"),
    ],
)
def test_says_what_is_missing(life, settings, advice):
    assert advice in missing("catch_curve", stock(exact(3.0), **life), **settings)
