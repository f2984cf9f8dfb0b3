"""Plans for a stock that gains 100 t a year, so that every answer can be worked by hand."""

import numpy as np
import pytest

from catch_stocks import assert_publishable, checks
from ilish import Check, IlishError, Quantity, Result, Scenario, parse_settings
from ilish.fishery import AnnualCatch
from ilish.projections import (
    Dynamics,
    Policy,
    ProjectionSettings,
    kobe_shares,
    project,
    scenario_charts,
    series_rows,
    what_if,
    with_plan,
)

CATCH = AnnualCatch(np.arange(2018, 2021), np.array([110.0, 120.0, 130.0]))
FITTED = Result(quantities={"msy": Quantity(estimate=100, q025=90, q975=110)}, labels={"msy": "MSY (t)"})


def stock(biomass_t=(105, 205, 305, 405, 505), b_msy_t=1000.0):
    start_t = np.array(biomass_t, dtype=np.float64)
    return Dynamics(
        start_t,
        np.full_like(start_t, b_msy_t),
        np.full_like(start_t, 0.1),
        lambda history, removal_t: np.maximum(history[-1] + 100 - removal_t, 0),
    )


def planned(dynamics=None, result=FITTED, **settings):
    return with_plan(result, dynamics or stock(), CATCH, ProjectionSettings(**settings))


def options(result, kind="catch"):
    return {row["option"]: row["value"] for row in result.tables["rebuilding"] if row["kind"] == kind}


def test_a_harvest_rate_follows_the_biomass_after_the_interim_catch():
    paths = project(stock([200]), Policy("harvest_rate", 0.2, interim_years=1, interim_catch_t=50), 2)
    assert paths.biomass_t.tolist() == [[200, 250, 300]]
    assert paths.yield_t.tolist() == [[50, 50, 60]]
    assert paths.f_fmsy[0] == pytest.approx([2.5, 2, 2])


def test_a_collapsed_draw_stays_in_and_yields_nothing():
    paths = project(stock([100]), Policy("catch", 300), 1)
    assert (paths.b_bmsy[0, 1], paths.yield_t[0, 1], paths.f_fmsy[0, 1]) == (0, 0, np.inf)


@pytest.mark.parametrize(
    ("settings", "limit_t", "year"),
    [
        ({}, 30.4, 2031),  # three draws of five pass when 305 + 10 (100 - C) > 1000
        ({"rebuild_probability": 0.8}, 20.4, 2031),
        ({"rebuild_year": 2041}, 65.2, 2041),
        ({"plan_start_year": 2023}, 26.4, 2033),  # two years at 120 t cost 40 t
        ({"plan_start_year": 2023, "interim_catch_t": 0}, 50.4, 2033),
    ],
)
def test_the_limit_is_the_largest_catch_that_meets_the_risk(settings, limit_t, year):
    (advice,) = planned(**settings).advice
    assert (advice.value, advice.year, advice.today) == (limit_t, year, 120)
    assert advice.probability == settings.get("rebuild_probability", 0.6)


def test_the_ladder_holds_msy_ofl_and_the_chance_in_each_year():
    result = planned()
    assert options(result).items() >= {"No catch": 0, "MSY": 100, "OFL": 30.5, "Recent catch": 120}.items()
    closed = [row for row in result.tables["projections"] if row["option"] == "No catch"]
    assert [row["year"] for row in closed] == list(range(2021, 2032))
    assert [row["p_b_above_bmsy"] for row in closed] == [0, 0, 0, 0, 0, 0.2, 0.4, 0.6, 0.8, 1, 1]
    assert_publishable(result)


def test_options_can_be_relative():
    result = planned(plan_catches=[0.5], plan_harvest_rates=[0.5], plan_relative_to="recent")
    assert options(result)["50% of recent catch"] == 60
    assert options(result, "harvest_rate")["50% of recent rate"] == pytest.approx(60 / 305)


def test_a_goal_out_of_reach_gives_no_limit_and_says_so():
    result = planned(rebuild_year=2026)
    assert result.quantities["catch_limit"].estimate is None
    assert (result.advice[0].value, result.advice[0].probability) == (0, 0.2)
    assert "No catch gives" in checks(result)["rebuilding"].message
    assert "no fishing the chance is only 80%" in checks(planned(rebuild_year=2029))["rebuilding"].message


def test_a_limit_above_msy_is_a_warning():
    assert checks(planned())["rebuilding"].verdict == "pass"
    assert "cannot last" in checks(planned(stock(b_msy_t=100)))["rebuilding"].message


def test_no_plan_follows_a_failed_check_or_zero_years():
    failed = FITTED.extended(checks=[Check(name="fit", verdict="fail", message="No.")])
    assert not planned(result=failed).advice
    assert not planned(plan_years=0).advice
    with pytest.raises(IlishError, match="no projections"):
        what_if(planned(plan_years=0), stock(), {"catch": 1})


def test_the_lever_projects_any_catch():
    outcome = what_if(planned(), stock(), {"catch": 40})
    assert outcome.quantities["b_bmsy"].estimate == 0.905
    assert outcome.finding.p_below_target == 0.6
    with pytest.raises(IlishError, match="0 or more"):
        what_if(planned(), stock(), {"catch": -1})


def test_impossible_plans_are_refused():
    assert "after the last catch" in ProjectionSettings(plan_start_year=2020).plan_problems(2020)[0]
    assert "after the plan starts" in ProjectionSettings(rebuild_year=2021).plan_problems(2020)[0]
    with pytest.raises(IlishError, match="at most 1"):
        parse_settings(ProjectionSettings, {"plan_harvest_rates": [20]}, "here")


def test_summaries_keep_infinite_draws_in_rank():
    (row,) = series_rows([2020], np.array([[1.0], [np.inf], [2.0]]))
    assert (row["q025"], row["estimate"], row["q975"]) == (1, 2, np.inf)
    shares = kobe_shares(np.array([2, 2, 0.5, 0.5]), np.array([0.5, 0.5, 0.5, 2]))
    assert shares == {"healthy": 0.5, "overfishing": 0, "recovering": 0.25, "overfished": 0.25}


def test_scenarios_are_drawn_beside_the_base_unless_they_failed():
    runs = {"Low": Scenario(quantities={"msy": Quantity(estimate=80)}), "Bad": Scenario(fault="No.")}
    (chart,) = scenario_charts(FITTED.extended(scenarios=runs), ["msy"])
    assert [(row["run"], row["estimate"]) for row in chart.spec["data"]["values"]] == [
        ("Base", 100),
        ("Low", 80),
    ]
    assert scenario_charts(FITTED, ["msy"]) == []
