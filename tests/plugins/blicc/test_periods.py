"""Status over time: a window of recent years, and periods that share a selectivity."""

from datetime import date

import altair
import numpy as np
import pytest

from ilish import full_run
from ilish_plugins.blicc import Blicc, BliccSettings
from ilish_plugins.blicc._model import models_for
from length_stocks import caught, check, lengths, stock, verdict
from plugins.blicc.stocks import fitted, prepared


def in_year(year, fish=4000, f_k=1.5, **columns):
    return caught(fish, f_k, date=date(year, 6, 1), **columns)


WORSENING = stock(in_year(2020, f_k=0.5), in_year(2024, f_k=4.0))


def test_a_window_lets_new_samples_move_the_status():
    pooled, recent = (fitted(WORSENING, fit="mpd", linf_sd_cm=1, window_years=years) for years in (None, 2))
    assert recent.quantities["spr"].estimate < 0.6 * pooled.quantities["spr"].estimate
    assert (pooled.finding.first_year, recent.finding.first_year) == (2020, 2024)


def test_each_period_recovers_its_own_f_and_the_last_gives_the_status():
    result = full_run(Blicc(), WORSENING, BliccSettings(period_years=1, linf_sd_cm=1), 1)
    early, late = result.series["f_k"]
    assert early["q025"] < 0.5 < early["q975"] < late["q025"] < 4.0 < late["q975"]
    assert result.series["spr"][-1]["estimate"] == result.quantities["spr"].estimate
    assert (result.finding.first_year, result.failures) == (2024, [])
    assert len(result.tables["gears"]) == 1
    unmoved = Blicc().what_if(result, {}).quantities["spr"].median
    assert unmoved == pytest.approx(result.quantities["spr"].median, rel=3e-3)
    altair.LayerChart.validate(next(chart.spec for chart in result.charts if chart.title == "SPR by period"))


def test_the_gradient_holds_with_a_gear_missing_from_a_period():
    data = stock(in_year(2022), in_year(2023), in_year(2023, gear="seine"), in_year(2024, gear="seine"))
    model = models_for(prepared(data, period_years=1))[0]
    theta = model.prior_mean + 0.05 * np.random.default_rng(0).standard_normal(len(model.parameters))
    steps = 1e-5 * np.eye(len(theta))
    slopes = [(model.target(theta + step)[0] - model.target(theta - step)[0]) / 2e-5 for step in steps]
    assert model.target(theta)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-4)
    assert verdict(model.inputs, "unsampled_gear") == "lower"


def test_a_thin_period_joins_its_neighbour():
    data = stock(in_year(2020, 60), in_year(2021), in_year(2023), in_year(2024, 60))
    inputs = prepared(data, period_years=1)
    assert inputs.periods == [(2020, 2021), (2023, 2024)]
    assert "joined" in check(inputs, "periods").message


def test_a_change_of_gear_between_periods_lowers_the_grade():
    small = lengths([300, 900, 500, 150, 40, 9], 8, date=date(2020, 6, 1))
    assert (
        verdict(fitted(stock(small, in_year(2024)), fit="mpd", period_years=1), "earlier_periods") == "lower"
    )
