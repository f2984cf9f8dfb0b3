"""Levers and advice, from a result as it comes back from storage."""

import json

import numpy as np
import pytest

import cases
from ilish import IlishError, Result, full_run, status_of
from ilish_plugins.blicc import Blicc, BliccSettings
from length_stocks import caught, stock
from plugins.blicc.stocks import fitted, reviewed

ONE_GEAR = cases.own("blicc", "sim_logistic_mcmc")
THREE_GEARS = cases.own("blicc", "sim_three_gears_survey_mpd")


def moved(result, positions):
    """The outcome from the result's JSON, which has no draws."""
    return Blicc().what_if(Result(**json.loads(json.dumps(result.to_json()))), positions)


def medians(result):
    return {name: quantity.median for name, quantity in result.quantities.items()}


def efforts(result, multiple):
    return {lever.name: multiple for lever in result.levers if lever.kind == "effort"}


def test_each_fishing_gear_has_an_effort_and_a_size():
    names = [lever.name for lever in reviewed(THREE_GEARS).levers]
    assert names == ["effort:bagnet", "size:bagnet", "effort:gillnet", "size:gillnet"]


def test_a_lone_survey_stands_for_an_unnamed_fishery():
    result = fitted(stock(caught(), surveys=["trawl"]), fit="mpd")
    assert [lever.name for lever in result.levers] == ["effort", "size"]
    assert medians(moved(result, {"effort": 0}))["spr"] == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("case", [ONE_GEAR, THREE_GEARS], ids=lambda case: case.name)
class TestOutcomes:
    def test_unmoved_levers_give_todays_status(self, case):
        result = reviewed(case)
        found = moved(result, {})
        today = {"spr": result.quantities["spr"].median, "relative_yield": 1, "relative_biomass": 1}
        assert medians(found) == pytest.approx(today, rel=3e-3)
        assert found.finding.p_below_limit == pytest.approx(result.finding.p_below_limit, abs=0.003)
        assert found.finding.p_below_target == pytest.approx(result.finding.p_below_target, abs=0.003)
        assert status_of(found.finding) == status_of(result.finding)

    def test_no_fishing_gives_full_spawning_and_no_yield(self, case):
        found = moved(reviewed(case), efforts(reviewed(case), 0))
        assert (found.quantities["spr"].q025, found.quantities["relative_yield"].q975) == pytest.approx(
            (1, 0), abs=1e-4
        )

    def test_the_advised_effort_gives_even_odds_of_the_target(self, case):
        result = reviewed(case)
        advice = next(item for item in result.advice if item.kind == "effort")
        assert advice.low < advice.value < advice.high
        found = moved(result, efforts(result, advice.value))
        assert found.finding.p_below_target == pytest.approx(0.5, abs=0.05)

    def test_the_size_for_spr_40_reaches_it(self, case):
        result = reviewed(case)
        sizes = {
            lever.name: result.quantities["s40"].median for lever in result.levers if lever.kind == "size"
        }
        assert medians(moved(result, sizes))["spr"] == pytest.approx(0.4, abs=0.015)


def test_halved_effort_agrees_with_fish_aged_at_half_the_f():
    heavy, light = (
        fitted(stock(caught(20_000, f_k)), linf_sd_cm=0.5, m_k_log_sd=0.01) for f_k in (1.5, 0.75)
    )
    found = medians(moved(heavy, {"effort:trawl": 0.5}))
    assert found["spr"] == pytest.approx(light.quantities["spr"].median, abs=0.02)
    ratio = light.quantities["ypr"].median / heavy.quantities["ypr"].median
    recruits = [3 - 0.25 / fit.quantities["spr"].median for fit in (light, heavy)]  # 4h - (1 - h) / SPR
    assert found["relative_yield"] == pytest.approx(ratio * recruits[0] / recruits[1], rel=0.05)


def test_a_cut_costs_a_depleted_stock_at_first_and_then_gains():
    result = fitted(stock(caught(20_000, 3.0)), fit="mpd")
    found = moved(result, {"effort:trawl": 0.5})
    path = [row["estimate"] for row in found.series["relative_yield"]]
    assert result.quantities["spr"].median < 0.2
    assert path[1] < 1 < 1.1 < path[-1]
    assert medians(found)["relative_yield"] > 1.1


def test_the_advised_gear_is_the_one_whose_halving_helps_most():
    result = reviewed(THREE_GEARS)
    gains = {
        gear: medians(moved(result, {f"effort:{gear}": 0.5}))["spr"] - result.quantities["spr"].median
        for gear in ("bagnet", "gillnet")
    }
    (advice,) = (item for item in result.advice if item.kind == "gear")
    assert advice.gear == max(gains, key=gains.get)
    assert advice.value == pytest.approx(max(gains.values()), abs=0.01)


def test_advice_aims_at_the_stocks_own_target_with_pooled_models():
    settings = BliccSettings(fit="mpd", spr_target=0.6, pool_mortality_models=True, m_ref_length_cm=15)
    result = full_run(Blicc(), stock(caught()), settings, 1)
    found = moved(result, {"effort:trawl": result.advice[0].value})
    assert (medians(found)["spr"], found.finding.target) == pytest.approx((0.6, 0.6), abs=0.02)


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        ({"effort:gilnet": 1}, "effort:gillnet"),
        ({"effort:survey": 1}, "no lever"),
        ({"effort:bagnet": -1}, "cannot be at"),
        ({"effort:bagnet": np.nan}, "cannot be at"),
        ({"size:bagnet": 0}, "cannot be at"),
    ],
)
def test_impossible_positions_are_refused(positions, words):
    with pytest.raises(IlishError, match=words):
        Blicc().what_if(reviewed(THREE_GEARS), positions)
