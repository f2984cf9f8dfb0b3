"""Selectivity mixtures, and curves that gears share."""

import json
from functools import cache

import numpy as np
import pytest

from ilish import IlishError, Result, StockData, full_run, parse_settings
from ilish.operating import Population
from ilish.operating._fishery import Gearing
from ilish.operating._schedules import Schedules
from ilish_plugins.blicc import Blicc, BliccSettings
from ilish_plugins.blicc._fitting import fit_model
from ilish_plugins.blicc._model import models_for
from length_stocks import caught, check, stock, verdict
from plugins.blicc.stocks import aged, fitted, prepared, refusal, two_peaks

NET = {"selectivity": "normal", "centre_cm": 18, "mixture": [{"centre_cm": 30}]}
F_K = 1.0
PAIR = stock(caught(), caught(1000, gear="seine"))


def net() -> StockData:
    return stock(aged(two_peaks, F_K)[0], linf_cm_cv=0.02, m_k_cv=0.05)


@cache
def net_fit() -> Result:
    return full_run(Blicc(), net(), BliccSettings(gears={"gillnet": NET}, target_ess=400), 1)


def test_a_two_peaked_net_is_recovered():
    result = net_fit()
    truth = {
        "centre_cm[gillnet]": 16,
        "rate[gillnet]": 0.06,
        "centre_cm[gillnet #2]": 32,
        "rate[gillnet #2]": 0.04,
        "weight[gillnet #2]": 1.5,
        "f_k": 1.5 * F_K,
        "spr": aged(two_peaks, F_K)[1],
    }
    for name, value in truth.items():
        low, high = np.quantile(result.draws[name], [0.01, 0.99])
        assert low < value < high, name
    assert np.median(result.draws["centre_cm[gillnet #2]"]) == pytest.approx(32, rel=0.03)
    assert (result.failures, verdict(result, "fit_to_data")) == ([], "pass")
    assert [row["curve"] for row in result.tables["curves"]] == ["gillnet", "gillnet #2"]


def test_a_mixture_and_a_shared_curve_have_the_mode_that_fishblicc_finds():
    """The figures are those of fishblicc 1.0.0 on these counts, with the same priors."""
    data = stock(aged(two_peaks, F_K, 2000)[0], caught(1000), caught(500, gear="seine"), l95_cm=30.8)
    gears = {
        "gillnet": {**NET, "catch_share": 0.5},
        "seine": {"same_as": "trawl", "catch_share": 0.1},
        "trawl": {"selectivity": "logistic", "catch_share": 0.4},
    }
    result = fitted(data, fit="mpd", gears=gears, linf_sd_cm=2.5, length_range_cm=(4, 66))
    found = [result.quantities[name].estimate for name in ("spr", "linf", "m_k")]
    assert found == pytest.approx([0.30809, 48.324, 1.5447], rel=1e-3)
    curves = [[row[name] for name in ("weight", "centre_cm", "rate")] for row in result.tables["curves"][:3]]
    peers = [[1, 16.0355, 0.057277], [1.92555, 32.4974, 0.037213], [1, 19.2020, 0.59107]]
    assert np.array(curves) == pytest.approx(np.array(peers), rel=1e-3)


def test_f_is_that_at_the_higher_peak():
    result = net_fit()
    draws = result.draws
    expected = draws["f_k[gillnet]"] * np.maximum(draws["weight[gillnet #2]"], 1)
    assert draws["f_k"] == pytest.approx(expected, rel=0.01)
    assert result.tables["gears"][0]["f_k"] == pytest.approx(np.median(draws["f_k"]), rel=0.01)


def test_the_flat_topped_fit_is_shown_and_gives_no_draws():
    result = net_fit()
    mixed, flat = result.tables["flat_topped"]
    assert mixed["spr"] == result.quantities["spr"].median != flat["spr"]
    assert mixed["misplaced"] < 0.02 < 0.1 < flat["misplaced"]
    assert f"SPR would be {flat['spr']:.0%}" in check(result, "flat_topped").message
    assert "flat_topped" not in fitted(stock(caught()), fit="mpd").tables


def test_a_status_that_only_the_mixture_gives_has_a_lower_grade():
    mixed, flat = (
        row["spr"] for row in fitted(net(), fit="mpd", gears={"gillnet": NET}).tables["flat_topped"]
    )
    between = fitted(net(), fit="mpd", gears={"gillnet": NET}, spr_limit=0.01, spr_target=(mixed + flat) / 2)
    assert verdict(between, "flat_topped") == ("lower" if flat < mixed else "pass")


def test_no_weight_repeats_the_single_curve():
    single = {"selectivity": "normal", "centre_cm": 18}
    alone, mixed = (models_for(prepared(net(), gears={"gillnet": own}))[0] for own in (single, NET))
    names = [parameter.name for parameter in mixed.parameters]
    shared = [names.index(parameter.name) for parameter in alone.parameters]
    theta = mixed.prior_mean
    theta[names.index("weight[gillnet #2]")] = -35.0
    assert mixed.expected_counts(theta[None]) == pytest.approx(
        alone.expected_counts(theta[None, shared]), abs=1e-9
    )
    for name in ("spr", "ypr", "b_b0", "f_k"):
        assert mixed.quantities(theta[None])[name] == pytest.approx(
            alone.quantities(theta[None, shared])[name]
        )


def test_centres_keep_their_stated_order_where_no_data_hold_them_apart():
    unsampled = {
        "selectivity": "normal",
        "centre_cm": 26,
        "mixture": [{"centre_cm": 22}],
        "catch_share": 1e-4,
    }
    gears = {"trawl": {"catch_share": 1}, "boats": unsampled}
    model = models_for(prepared(stock(caught(200)), gears=gears, target_ess=400, max_draws=800))[0]
    draws = fit_model(model, np.random.default_rng(1)).quantities
    gap = np.log(draws["centre_cm[boats]"] / draws["centre_cm[boats #2]"])
    assert 0 < gap.min() < 0.1


def test_levers_and_reference_points_move_every_curve_of_the_gear():
    result = Result(**json.loads(json.dumps(net_fit().to_json())))
    model, draws = models_for(prepared(net(), gears={"gillnet": NET}))[0], net_fit().draws
    larger = [
        item.fitted(draws[item.name] * (1.3 if item.kind == "centre_cm" else 1)) for item in model.parameters
    ]
    for positions, spr in (
        ({"effort:gillnet": 1 / result.quantities["f_f40"].median}, 0.4),
        ({"effort:gillnet": 0}, 1.0),
        ({"size:gillnet": 1.3}, np.median(model.quantities(np.column_stack(larger))["spr"])),
    ):
        assert Blicc().what_if(result, positions).quantities["spr"].median == pytest.approx(spr, abs=0.01)


def test_the_population_handed_over_is_fished_with_both_peaks():
    rates = Schedules(Population.in_result(net_fit()))
    killed, _ = rates.fishing(Gearing({"gillnet": 0.5}, {}))
    shape = two_peaks(rates.length_cm)
    assert np.corrcoef((killed / killed.max(axis=(1, 2), keepdims=True)).ravel(), shape.ravel())[0, 1] > 0.97
    assert killed == pytest.approx(rates.fishing(Gearing({}, {}))[0] / 2)


def test_a_shared_curve_is_fitted_once_and_each_gear_keeps_its_own_levers():
    gears = {"seine": {"same_as": "trawl", "catch_share": 1}, "trawl": {"catch_share": 3}}
    result = fitted(PAIR, fit="mpd", gears=gears)
    seine, trawl = result.tables["gears"]
    assert (seine["centre_cm"], seine["selectivity"]) == (trawl["centre_cm"], "logistic")
    assert trawl["f_k"] == pytest.approx(3 * seine["f_k"], rel=0.02)
    assert "centre_cm[seine]" not in result.draws
    today, *moved = (
        Blicc().what_if(result, dict.fromkeys(levers, 1.4)).quantities["spr"].median
        for levers in ([], ["size:seine"], ["size:trawl"], ["size:seine", "size:trawl"])
    )
    assert today < moved[0] < moved[1] < moved[2]


def test_a_gear_with_no_lengths_may_borrow_a_curve():
    gears = {"trawl": {"catch_share": 1}, "boats": {"catch_share": 1, "same_as": "trawl"}}
    data = stock(caught())
    assert verdict(prepared(data, gears=gears), "unsampled_gear") is None
    both, alone = fitted(data, fit="mpd", gears=gears), fitted(data, fit="mpd")
    assert both.quantities["spr"].estimate == pytest.approx(alone.quantities["spr"].estimate, abs=0.02)


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"mixture": [{"centre_cm": 30}]}, "needs its own centre_cm"),
        ({"centre_cm": 20, "mixture": [{"selectivity": "normal"}]}, "each curve of a mixture a centre_cm"),
        ({"centre_cm": 20, "mixture": [{"centre_cm": 20}]}, "different centres"),
        ({"centre_cm": 20, "mixture": [{"centre_cm": 30, "weight": 0}]}, "greater than 0"),
        ({"centre_cm": 20, "mixture": [{"centre": 30}]}, "centre_cm"),
        ({"same_as": "seine", "selectivity": "normal"}, "remove selectivity"),
    ],
)
def test_impossible_curves_are_refused(own, words):
    with pytest.raises(IlishError, match=words):
        parse_settings(BliccSettings, {"gears": {"trawl": own}}, "settings")


@pytest.mark.parametrize(
    ("gears", "words"),
    [
        ({"trawl": {"same_as": "trawl"}}, "which is itself"),
        ({"trawl": {"same_as": "siene"}}, "'seine'"),
        ({"trawl": {"same_as": "seine"}, "seine": {"same_as": "trawl"}}, "has no same_as"),
        ({"trawl": {"same_as": "seine"}, "seine": {"leave_out": True}}, "not among the gears fitted"),
        ({"trawl": {"same_as": "seine", "mixture": [{"same_as": "seine"}]}}, "twice"),
        ({"trawl": {"centre_cm": 200}}, "in cm"),
    ],
)
def test_curves_that_the_stock_cannot_have_are_refused(gears, words):
    assert words in refusal(PAIR, gears=gears)
