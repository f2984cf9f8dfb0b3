"""Scenarios, the risk table, the retrospective and projections."""

import json
from functools import cache

import numpy as np
import pytest

from ilish import Result, Scenario, full_run
from ilish.production._dynamics import dynamics
from ilish.projections import Policy, project
from ilish_plugins.jabba import Jabba, JabbaSettings
from index_stocks import check, index, stock

DATA = stock(index(), index("trawl", years=slice(10, None), seed=1))
SETTINGS = JabbaSettings(priors="jabba", r_prior={"low": 0.25, "high": 0.65}, peels=3, target_ess=400)


@cache
def reviewed():
    return full_run(Jabba(), DATA, SETTINGS, 1)


def test_the_reports_scenarios_are_made_automatically():
    found = Jabba().scenarios(DATA, SETTINGS)
    assert list(found) == [
        "Low r",
        "Low initial state",
        "Without survey",
        "Without trawl",
        "Log-flat prior on q",
    ]
    assert found["Low r"].r_prior.lognormal.median == pytest.approx(0.67 * SETTINGS.r_prior.lognormal.median)
    assert found["Without survey"].indices == ["trawl"]
    assert not any(run.fault for run in reviewed().scenarios.values())
    assert len(Jabba().scenarios(stock(index()), SETTINGS)) == 3
    assert Jabba().scenarios(DATA, JabbaSettings(sensitivities=False)) == {}


def test_a_scenario_that_gave_nothing_costs_a_grade():
    base = Jabba().fit(DATA, SETTINGS, 1).extended(scenarios={"Low r": Scenario(fault="It diverged.")})
    result = Jabba().review(DATA, SETTINGS.model_copy(update={"peels": 0, "tacs_t": [900.0]}), 1, base, {})
    assert check(result, "scenarios").lowers_grade
    assert result.tables["tac_risk"] == [{"tac_t": 900, "base": np.mean(base.draws["msy"] < 900)}]


def test_the_risk_table_has_a_dropping_column_for_each_scenario():
    table = reviewed().tables["tac_risk"]
    assert list(table[0]) == ["tac_t", "base", *reviewed().scenarios]
    risks = np.array([list(row.values()) for row in table])
    assert (np.diff(risks, axis=0) >= 0).all()
    assert np.interp(0.5, risks[:, 1], risks[:, 0]) == pytest.approx(
        reviewed().quantities["msy"].median, rel=0.02
    )


def test_a_true_model_has_little_retrospective_bias():
    result = reviewed()
    assert [row["last_index_year"] for row in result.tables["retrospective"]] == [2019, 2018, 2017]
    assert check(result, "retrospective").verdict == "pass"
    assert [row["index"] for row in result.tables["hindcast"]] == ["survey", "trawl", "all indices"]


def test_a_late_drop_in_the_index_shows_as_retrospective_bias():
    rows = index()
    dropping = rows.with_columns(value=rows["value"] * np.r_[np.ones(17), np.full(3, 0.35)])
    settings = SETTINGS.model_copy(update={"sensitivities": False, "plan_years": 0})
    result = full_run(Jabba(), stock(dropping), settings, 1)
    assert result.diagnostics["mohns_rho_b_bmsy"] > 0.2
    assert check(result, "retrospective").lowers_grade


def test_the_catch_limit_keeps_its_odds_from_the_stored_result():
    result = reviewed()
    stored = Result(**json.loads(json.dumps(result.to_json())), draws=result.draws)
    (advice,) = stored.advice
    risks = [
        Jabba().what_if(stored, {"catch": part * advice.value}).finding.p_below_target for part in (0, 1, 1.2)
    ]
    assert risks[0] < 0.01
    assert risks[1] == pytest.approx(1 - advice.probability)
    assert 0.38 < risks[1] <= 0.4 < risks[2]


def test_projections_follow_the_curve_and_carry_correlated_errors():
    draws = {"r": 0.4, "k": 1000, "sigma_proc": 0, "b_k": 0.5, "true_catch": 150, "process_deviation": 0.2}
    model = {"curve": {"m": 2.0}, "autocorrelation": 0.5, "seed": 0}
    result = Result(model=model, draws={name: [value] for name, value in draws.items()})
    first = (500 + 100 - 150) * np.exp(0.1)
    second = (first + 0.4 * first * (1 - first / 1000) - 20) * np.exp(0.05)
    assert project(dynamics(result), Policy("catch", 20), 1).biomass_t[0] == pytest.approx([first, second])


def test_every_chart_is_valid_vega_lite():
    altair = pytest.importorskip("altair")
    charts = {chart.title: chart for chart in reviewed().charts}
    assert {"Kobe plot", "Prior and posterior of r", "Projection at the limit"} < set(charts)
    own = ("Fit to trawl", "Index residuals", "Process error", "MSY against catches", "Production and catch")
    for title in (*own, "Retrospective of B/Bmsy"):
        altair.LayerChart.validate(charts[title].spec)
