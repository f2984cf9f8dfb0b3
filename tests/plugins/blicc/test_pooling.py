"""Scenarios pooled into one result."""

import json
from functools import cache

import numpy as np
import pytest

from ilish import Result, full_run
from ilish.operating import Population
from ilish_plugins.blicc import Blicc, BliccSettings
from length_stocks import caught, check, stock
from plugins.blicc.stocks import fitted, refusal

SAMPLES = caught(), caught(500, gear="gillnet")
ONE_GEAR = {"gears": {"gillnet": {"leave_out": True}}, "bin_cm": 4}
POOL = {"base": {}, "low_m": {"life_history": {"m_k": 1.0}}, "trawl": ONE_GEAR}


@cache
def pooled() -> Result:
    return full_run(Blicc(), stock(*SAMPLES), BliccSettings(fit="mpd", pool=POOL), 1)


def test_the_status_weighs_each_scenario_equally():
    alone = [
        fitted(stock(*SAMPLES), fit="mpd"),
        fitted(stock(*SAMPLES, m_k=1.0), fit="mpd"),
        fitted(stock(*SAMPLES), fit="mpd", **ONE_GEAR),
    ]
    result, spr = pooled(), np.concatenate([own.draws["spr"] for own in alone])
    assert np.array_equal(result.draws["spr"], spr)
    assert result.finding.p_below_limit == np.mean(spr < 0.2)
    assert [row["spr"] for row in result.tables["pooled"]] == [own.quantities["spr"].median for own in alone]
    assert alone[1].quantities["spr"].median < 0.8 * alone[0].quantities["spr"].median
    assert [row["scenario"] for row in result.tables["gears"]] == ["base", "base", "low_m", "low_m", "trawl"]
    assert len({chart.title for chart in result.charts}) == len(result.charts)


def test_levers_advice_and_the_hand_over_cover_every_scenario():
    result = Result(**json.loads(json.dumps(pooled().to_json(), allow_nan=False)))
    assert Blicc().what_if(result, {}).finding.p_below_limit == pytest.approx(
        result.finding.p_below_limit, abs=0.02
    )
    advised = {f"effort:{gear}": result.advice[0].value for gear in ("trawl", "gillnet")}
    assert Blicc().what_if(result, advised).finding.p_below_target == pytest.approx(0.5, abs=0.05)
    population = Population.in_result(result)
    assert np.median(population.stock["spr"]) == pytest.approx(result.quantities["spr"].median, abs=0.01)
    unfished = population.by_gear["f_k"][:, population.gears.index("gillnet")] == 0
    assert unfished.mean() == pytest.approx(1 / 3, abs=0.15)


def test_a_scenario_that_fails_withholds_the_pool_and_is_named():
    result = fitted(
        stock(caught()), fit="mpd", pool={"base": {}, "late": {"life_history": {"l50_cm": 70, "linf_cm": 80}}}
    )
    assert check(result, "size_range").verdict == "fail"
    assert check(result, "size_range").message.startswith("In scenario late: ")
    assert not check(result, "approximation").message.startswith("In scenario")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (None, "two or more"),
        ({"growth_c": 0.2}, "growth_cv"),
        ({"spr_limit": 0.1}, "all must share"),
        ({"life_history": {"m_k": -1}}, "'odd', life_history"),
        ({"life_history": 3}, "'odd', life_history"),
        ({"min_length_cm": 99}, "Pooled scenario 'odd': min_length_cm"),
    ],
)
def test_impossible_pools_are_refused(changes, words):
    pool = {"base": {}} | ({"odd": changes} if changes else {})
    assert words in refusal(stock(caught()), pool=pool)
