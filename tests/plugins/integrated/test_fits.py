"""Whole fits of simulated stocks."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest

from aged_stocks import FIRST_YEAR, changed, simulated, with_gears
from ilish import IlishError, full_run
from ilish.operating import Population
from ilish.operating._aged import Aged
from ilish_plugins.integrated import Integrated, IntegratedSettings
from ilish_plugins.integrated._inputs import gather
from length_stocks import check, verdict
from mixed_catches import estimated

METHOD = Integrated()


def fit(data, **settings):
    return METHOD.fit(data, IntegratedSettings(**settings), 1)


@cache
def depleted():
    return full_run(METHOD, simulated(0.9).data, IntegratedSettings(peels=2), 1)


def test_a_depleted_stock_is_found_and_both_questions_are_answered():
    result, truth = depleted(), simulated(0.9)
    for name in ("spr", "depletion"):
        assert result.quantities[name].q10 < getattr(truth, name) < result.quantities[name].q90
    assert [(one.indicator, one.p_below_target > 0.9) for one in result.findings] == [
        ("spr", True),
        ("b_bmsy", True),
    ]
    assert [one.name for one in result.checks if one.lowers_grade or one.verdict == "fail"] == []
    assert result.series["spr"][0]["estimate"] > 0.8
    assert result.series["spr"][-1]["estimate"] == result.quantities["spr"].estimate
    assert [row["last_year"] for row in result.tables["retrospective"]] == [2018, 2017]
    assert json.dumps(result.to_json(), allow_nan=False)


def test_a_recovery_is_seen_without_an_index():
    truth = simulated(0.9, last_f=0.1)
    result = fit(truth.data, indices=[])
    assert result.quantities["spr"].q025 < truth.spr < result.quantities["spr"].q975
    assert result.series["spr"][-10]["estimate"] < 0.4 < result.quantities["spr"].q10


def test_the_shape_decides_and_an_unknown_one_holds_both():
    data = with_gears(simulated().data, {"boats": 0})
    flat, either, domed = (
        fit(changed(data, gears=[{"gear": "boats", "shape": shape}]), indices=[]).quantities["spr"]
        for shape in ("flat", None, "domed")
    )
    assert flat.median < either.median < domed.median
    assert either.q90 - either.q10 > flat.q90 - flat.q10


def test_an_index_that_contradicts_the_lengths_is_told():
    data = simulated(0.9).data
    index = data.table("index")
    rising = index.with_columns(value=pl.col("value").reverse(), index=pl.lit("rising"))
    result = full_run(METHOD, changed(data, index=pl.concat([index, rising])), IntegratedSettings(peels=0), 1)
    assert "rising" in check(result, "fit_to_indices").message
    fits = {row["index"]: row for row in result.tables["index_fits"]}
    assert fits["rising"]["trend"] > 0.05 > abs(fits["survey"]["trend"])
    pulls = {row["source"]: row["b_bmsy_pull"] for row in result.tables["pulls"]}
    assert max(pulls, key=pulls.get) == "index rising"


def test_a_wrong_linf_is_a_prior_conflict():
    data = simulated(0.1).data
    result = fit(
        replace(data, life_history=data.life_history.model_copy(update={"linf_cm": 40.0})), indices=[]
    )
    assert verdict(result, "prior_conflict") in ("lower", "fail")


def test_a_closed_fishery_has_an_spr_of_one_and_keeps_its_biomass():
    data = simulated(0.9).data
    closed = data.table("catch").with_columns(pl.col("catch_t") * (pl.col("year") < 2019))
    result = fit(changed(data, catch=closed))
    assert (result.failures, result.levers, result.quantities["spr"].q025) == ([], [], pytest.approx(1.0))
    assert result.quantities["b_bmsy"].median < 1


def test_the_population_handed_over_has_the_fits_own_spr():
    population = Population.in_result(depleted())
    assert np.median(Aged(population, {}, len(population)).scale) == pytest.approx(1, abs=0.05)


def test_cutting_effort_on_a_depleted_stock_raises_its_yield():
    result = depleted()
    today, halved, larger = (
        METHOD.what_if(result, positions).quantities
        for positions in ({}, {"effort:trawl": 0.5}, {"size:trawl": 1.4})
    )
    assert today["relative_yield"].median == pytest.approx(1.0)
    assert today["spr"].median == pytest.approx(result.quantities["spr"].median, rel=0.15)
    for other in (halved, larger):
        assert other["relative_yield"].median > 1.1
        assert other["spr"].median > today["spr"].median
    (advice,) = result.advice
    assert METHOD.what_if(result, {"effort:trawl": advice.value}).quantities["spr"].median == pytest.approx(
        0.4, abs=0.03
    )
    with pytest.raises(IlishError, match="no lever 'effort:net'"):
        METHOD.what_if(result, {"effort:net": 1})


def test_the_plan_ranks_its_options():
    ends = {row["option"]: row["b_bmsy"] for row in depleted().tables["rebuilding"]}
    assert ends["No fishing"] > ends["Effort for the target SPR"] > ends["Today's effort"]


def test_a_fit_is_a_function_of_its_data_and_seed():
    data = simulated(0.9).data
    shuffled = {name: rows.sample(fraction=1, shuffle=True, seed=1) for name, rows in data.tables.items()}
    assert np.array_equal(fit(replace(data, tables=shuffled)).draws["spr"], depleted().draws["spr"])


def test_the_error_of_an_estimated_catch_is_in_the_fit():
    data = changed(simulated(0.9).data, index=None)
    catch_t, without = data.table("catch")["catch_t"].to_list(), changed(data, catch=None)
    loaded, vague = fit(data), fit(replace(without, upstream=estimated(catch_t, FIRST_YEAR, log_sd=0.5)))
    widths = [np.log(own.quantities["msy"].q90 / own.quantities["msy"].q10) for own in (loaded, vague)]
    assert widths[1] == pytest.approx(np.hypot(widths[0], 2.56 * 0.5), rel=0.2)
    # An error in the level alone says nothing new of the status.
    assert vague.quantities["spr"].estimate == pytest.approx(loaded.quantities["spr"].estimate, abs=0.02)
    assert len(vague.findings) == 2


def test_a_fleet_of_several_gears_is_divided_as_their_raised_catches_are():
    data = with_gears(simulated().data, {"trawl": 0, "gillnet": 2, "bag": -2}, ["trawl", "artisanal"])
    (raised,) = estimated([1.0], 2019).values()
    rows = [
        {**raised.tables["catches"][0], "gear": gear, "catch_t": own}
        for gear, own in (("Gillnet", 3), ("bag", 1))
    ]
    inputs = gather(
        replace(data, upstream={"raising": raised.extended(tables={"catches": rows})}), IntegratedSettings()
    )
    shares = {gear.name: gear.recent_share for gear in inputs.fishing}
    assert shares == pytest.approx({"trawl": 0.5, "gillnet": 0.375, "bag": 0.125}, abs=0.01)


def test_a_share_measured_in_few_years_gives_no_biomass_answer():
    data = simulated(0.9).data
    catch_t = data.table("catch")["catch_t"].to_list()
    upstream = estimated(catch_t, FIRST_YEAR, "apportion", assumed=range(FIRST_YEAR, 2015), drift_sd=0.03)
    result = full_run(
        METHOD, replace(changed(data, catch=None), upstream=upstream), IntegratedSettings(peels=1), 1
    )
    assert [one.indicator for one in result.findings] == ["spr"]
    assert check(result, "catch_estimated").lowers_grade
