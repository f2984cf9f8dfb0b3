"""Yield per recruit against the R tool, the papers' parameters and an independent optimiser."""

import numpy as np
import polars as pl
import pytest
from scipy.optimize import brentq, minimize_scalar

import cases
from cohorts import doubts, estimates, missing, run, stock
from ilish import IlishError, Result, StockData
from ilish_plugins.ypr import Ypr, YprSettings
from ilish_plugins.ypr._inputs import gather
from ilish_plugins.ypr._models import build
from ilish_plugins.ypr._reference_points import exploitation
from ilish_plugins.ypr._surface import surface

HILSA = {"linf_cm": 57.84, "growth_k": 0.94, "m": 1.03, "lw_a": 0.01, "lw_b": 3.0}


def fit(life=HILSA, **settings):
    return Ypr().fit(stock(**life), YprSettings(**{"lc_cm": 20.48, **settings}), 0)


@pytest.mark.parametrize("case", cases.parameters("ypr"))
def test_matches_the_peer(case):
    cases.assert_matches(case)


def test_the_papers_parameters():
    hilsa = estimates(fit(model="beverton_holt"))
    points = [hilsa[name] for name in ("f_max", "f01", "f01_by_e", "f05")]
    assert points == pytest.approx([1.268, 0.726, 1.051, 0.502], abs=5e-4)
    assert exploitation(np.array([1.7, 1.0, 0.7]), 1.03) == pytest.approx([0.62, 0.49, 0.40], abs=5e-3)
    eel = estimates(cases.fitted(cases.own("ypr", "eel_thompson_bell_knife_edge")))
    assert [eel[name] for name in ("f_max", "f01", "f05")] == pytest.approx([0.191, 0.120, 0.088], abs=5e-4)


@pytest.mark.parametrize("settings", [{"model": "beverton_holt"}, {"lc95_cm": 26.0}, {"bin_cm": 5.0}])
def test_points_are_solved_on_the_curve_itself(settings):
    inputs = gather(stock(**HILSA), YprSettings(lc_cm=20.48, **settings))
    model, found = build(inputs.values, inputs.settings), estimates(fit(**settings))

    def at(f):
        return [value.item() for value in model.yield_and_biomass(np.array([[f]]))]

    peak = minimize_scalar(lambda f: -at(f)[0], bounds=(0, 5), options={"xatol": 1e-9})
    assert found["f_max"] == pytest.approx(peak.x, abs=1e-6)
    assert found["f05"] == pytest.approx(brentq(lambda f: at(f)[1] - at(0)[1] / 2, 0, 9), abs=1e-6)


def test_the_models_agree_in_fine_bins():
    settings = {"lc_cm": 20.0, "f_current": 2.0}
    formula, binned = (
        estimates(fit(model="beverton_holt", **settings)),
        estimates(fit(bin_cm=0.05, **settings)),
    )
    for name in ("f_max", "f01", "ypr", "spr"):
        assert binned[name] == pytest.approx(formula[name], rel=0.02)


def test_many_sets_with_different_numbers_of_bins_give_each_ones_own_answer():
    inputs = gather(stock(**HILSA), YprSettings(lc_cm=20, lc95_cm=25, bin_cm=3))
    linf_cm, f = np.array([45.0, 70.0]), np.array([[0.5, 20.0]])
    together = build({**inputs.values, "linf_cm": linf_cm}, inputs.settings).yield_and_biomass(f)[0]
    alone = [
        build({**inputs.values, "linf_cm": cm[None]}, inputs.settings).yield_and_biomass(f)[0][0]
        for cm in linf_cm
    ]
    assert together == pytest.approx(np.array(alone))
    assert (together > 0).all()


def test_late_capture_has_no_fmax_and_says_why():
    result = run("ypr", stock(**HILSA), lc_cm=50, f_current=1)
    assert [estimates(result)[name] for name in ("f_max", "e_max", "f05")] == [None] * 3
    assert {"no_f_max", "no_f05"} <= doubts(result).keys()


def test_without_weights_yield_is_a_share_of_the_weight_at_linf():
    relative = fit({**HILSA, "lw_a": None, "lw_b": None}, f_current=2)
    assert estimates(relative)["ypr"] * 0.01 * 57.84**3 == pytest.approx(estimates(fit(f_current=2))["ypr"])
    assert "share of weight at Linf" in relative.labels["ypr"]


def test_pairs_give_the_weights_and_their_chart():
    cm = np.linspace(15, 50, 500)
    pairs = cases.table("length_weight", pl.DataFrame({"length_cm": cm, "weight_g": 0.01 * cm**3}))
    life = stock(**{**HILSA, "lw_a": None, "lw_b": None}).life_history
    result = run("ypr", StockData("fish", {"length_weight": pairs}, life), lc_cm=20.48, f_current=2)
    assert estimates(result)["ypr"] == pytest.approx(estimates(fit(f_current=2))["ypr"])
    assert result.charts[-1].title == "Length and weight"


def test_the_surface_scales_the_ogive_and_its_contours_lie_on_their_level():
    inputs = gather(stock(**HILSA), YprSettings(lc_cm=20, lc95_cm=25))
    grid = surface(inputs, fit())
    row = grid.rows()[47]
    on_grid = fit(lc_cm=row["lc_cm"], lc95_cm=1.25 * row["lc_cm"], f_current=row["f"])
    assert estimates(on_grid)["ypr"] == pytest.approx(row["ypr"], rel=2e-3)
    level = 0.8 * grid.ypr.max()
    for f, lc_cm, *_ in grid.contour(level)[::10]:
        found = fit(lc_cm=lc_cm, lc95_cm=1.25 * lc_cm, f_current=f)
        assert estimates(found)["ypr"] == pytest.approx(level, rel=0.01)


def test_levers_work_from_the_published_result():
    result = Result(**run("ypr", stock(**HILSA), lc_cm=20.48, f_current=2).to_json())
    today, closed, larger = (
        estimates(Ypr().what_if(result, at)) for at in ({}, {"effort": 0}, {"size": 1.5})
    )
    assert [today["relative_yield"], closed["relative_yield"], closed["spr"]] == pytest.approx([1, 0, 1])
    assert larger["spr"] > today["spr"]
    assert larger["relative_yield"] > 1
    depleted = run("ypr", stock(**HILSA), lc_cm=20.48, f_current=2)
    assert today["spr"] < 0.2
    per_recruit = estimates(fit(lc_cm=20.48, f_current=1))["ypr"] / estimates(depleted)["ypr"]
    assert estimates(Ypr().what_if(depleted, {"effort": 0.5}))["relative_yield"] > max(1, 1.1 * per_recruit)
    for positions in ({"catch": 1}, {"effort": -1}):
        with pytest.raises(IlishError):
            Ypr().what_if(result, positions)


@pytest.mark.parametrize(
    ("life", "settings", "advice"),
    [
        ({}, {}, "Load linf_cm and growth_k"),
        (HILSA, {}, "Set lc_cm"),
        (HILSA, {"lc_cm": 60}, "lc_cm = 60 is not below linf_cm = 57.84"),
        (HILSA, {"lc_cm": 20, "recruit_length_cm": 25}, "recruit_length_cm = 25 is above lc_cm = 20"),
        (HILSA, {"lc_cm": 20, "bin_cm": 30}, "Change bin_cm"),
        (HILSA, {"lc_cm": 56, "bin_cm": 10}, "No bin"),
        ({**HILSA, "l50_cm": 70}, {"lc_cm": 20}, "l50_cm = 70"),
    ],
)
def test_says_what_is_missing(life, settings, advice):
    assert advice in missing("ypr", stock(**life), **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"lc_cm": 20, "f_current": 0},
        {"lc_cm": 57, "f_current": 1},
        {"lc_cm": 1, "f_current": 50, "bin_cm": 11},
        {"lc_cm": 53, "recruit_length_cm": 53, "f_current": 1},
        {"lc_cm": 20, "lc95_cm": 25, "model": "beverton_holt", "f_current": 1},
    ],
)
def test_extreme_fisheries_give_possible_numbers(settings):
    result = run("ypr", stock(**HILSA), **settings)
    assert 0 <= estimates(result)["spr"] <= 1
    assert all(row["ypr"] >= 0 and 0 <= row["spr"] <= 1 + 1e-9 for row in result.tables["surface"])
