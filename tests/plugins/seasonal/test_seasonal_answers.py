"""Whole fits of the seasonal model to simulated stocks."""

import json

import numpy as np
import pytest

from ilish import Assessment, full_run, judge
from ilish_plugins.seasonal import Seasonal, SeasonalSettings
from seasonal_stocks import simulate, stock

TRUTH = simulate(seed=8, r=3.0, years=12, closed=(6, 7))


def fit(data, **settings):
    return full_run(Seasonal(), data, SeasonalSettings(sensitivities=False, target_ess=400, **settings), 1)


def answers(result):
    return judge("s", [Assessment("seasonal", "catch_and_index", "fitted", result=result)]).answers


@pytest.fixture(scope="module")
def result():
    return fit(stock(TRUTH), r_prior={"median": 2, "cv": 0.6})


def test_recovers_a_stock_whose_r_is_3(result):
    assert not result.failures
    for name, truth in {"r": 3.0, "b_bmsy": TRUTH.b_bmsy, "f_fmsy": TRUTH.f_fmsy}.items():
        assert result.quantities[name].q025 < truth < result.quantities[name].q975
    assert result.quantities["msy"].estimate == pytest.approx(TRUTH.msy_t, rel=0.15)
    assert answers(result)["b_bmsy"]["status"] == "below_limit"
    json.dumps(result.to_json(), allow_nan=False)


def test_its_answer_is_no_surer_than_a_yearly_models(result):
    yearly = judge("s", [Assessment("jabba", "catch_and_index", "fitted", result=result)]).answers
    assert answers(result)["b_bmsy"]["q10"] <= yearly["b_bmsy"]["q10"]


def test_bmsy_is_highest_after_the_closed_season(result):
    bmsy_k = [row["bmsy_k_at_start"] for row in result.tables["seasons"]]
    assert np.argmax(bmsy_k) in (2, 3)
    assert max(bmsy_k) > 1.2 * min(bmsy_k)


def test_projections_rebuild_without_oscillating_and_take_more_than_the_standing_stock(result):
    rows = result.tables["projections"]
    rested = [row["b_bmsy"] for row in rows if row["option"] == "No catch"]
    assert np.ptp(rested[4:]) < 0.05 * rested[-1]
    limit_t = result.advice[0].value
    assert 0 < limit_t < result.quantities["msy"].estimate
    assert limit_t > result.quantities["biomass"].estimate
    outcome = Seasonal().what_if(result, {"catch": limit_t})
    assert outcome.quantities["yield"].median == pytest.approx(limit_t)
    assert outcome.quantities["p_below_bmsy"].estimate <= 0.4


def test_an_index_that_says_nothing_gives_no_answer():
    noise = np.random.default_rng(0).lognormal(0, 0.1, TRUTH.index.shape)
    data = stock(TRUTH, index=noise)
    data.tables["index"] = data.tables["index"].with_columns(cv=4.0)
    found = fit(data, plan_years=0)
    assert [check.verdict for check in found.checks if check.name == "status_prior"] == ["warn"]
    assert not answers(found)


def test_finds_the_season_of_growth():
    truth = simulate(seed=4, years=10, growth=0.8, wave=0.0)
    pace = [row["relative_growth"] for row in fit(stock(truth), season="growth").tables["seasons"]]
    assert min(pace[:2]) > 1 > max(pace[2:])
