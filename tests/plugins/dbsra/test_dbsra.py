"""DB-SRA's inputs, guards, sensitivities and plan."""

from dataclasses import replace

import polars as pl
import pytest

import cases
from catch_stocks import CATCH_T, assert_publishable, catches, checks, data, estimates
from ilish import IlishError, full_run, parse_settings
from ilish_plugins.dbsra import Dbsra, DbsraSettings
from ilish_plugins.dbsra._inputs import gather

LIFE = {"m": 0.3, "age_maturity": 2}
DEPLETED = {"dist": "beta", "mean": 0.3, "sd": 0.1}


def stock(catch_t=CATCH_T, life=LIFE):
    return data(life, catch=catches(catch_t))


def settings(**values):
    return parse_settings(DbsraSettings, {"draws": 1200, "depletion_prior": DEPLETED, **values}, "here")


def fit(given=None, seed=0, **values):
    return Dbsra().fit(given or stock(), settings(**values), seed)


def lognormal(median, **more):
    return {"dist": "lognormal", "median": median, "sd_log": 0.4, **more}


def test_the_seed_alone_decides_and_the_unit_of_catch_does_not():
    result, in_kg = fit(), fit(stock(1000 * CATCH_T))
    assert result.to_json() == fit().to_json() != fit(seed=1).to_json()
    assert in_kg.finding == result.finding
    assert in_kg.quantities["msy"].estimate == pytest.approx(1000 * result.quantities["msy"].estimate)


@pytest.mark.parametrize(
    ("life", "sd_log"),
    [(LIFE, 0.15), ({**LIFE, "m_cv": 0.5}, 0.5), ({"max_age": 15, "age_maturity": 2}, 0.3)],
)
def test_m_is_as_sure_as_the_life_history_says(life, sd_log):
    assert gather(stock(life=life), settings()).priors["m"].sd_log == pytest.approx(sd_log, rel=0.02)


def test_the_priors_table_states_a_depletion_for_the_last_year_of_catch():
    table = cases.table("priors", pl.DataFrame([{"stock": "s", "end_low": 0.1, "end_high": 0.3}]))
    given = replace(stock(), tables={**stock().tables, "priors": table})
    inputs = gather(given, settings(depletion_prior=None))
    assert inputs.priors["depletion"].quantiles([0, 1]) == pytest.approx([0.1, 0.3])
    assert inputs.depletion_year == inputs.catch.last_year
    assert "status_prior" not in checks(fit(given, depletion_prior=None))
    assert gather(given, settings()).priors["depletion"].dist == "beta"


def test_a_sound_fit_warns_only_that_its_status_is_a_prior():
    result = fit()
    assert [check.name for check in result.checks if check.verdict != "pass"] == ["stated_prior"]
    assert "M (per year) 0.3 (0.22" in checks(result)["priors"].message


@pytest.mark.parametrize(
    ("values", "name", "message"),
    [
        ({"depletion_prior": None}, "status_prior", "No depletion_prior is set"),
        ({"m_prior": lognormal(0.3, high=0.45)}, "truncation", "16% of m_prior"),
        ({"m_prior": lognormal(0.19)}, "m_prior", "the life history has M = 0.3"),
        ({"m_prior": lognormal(1.43)}, "time_step", "crude"),
        ({"k_high_t": 9000}, "k_bounds", "at k_high_t = 9,000 t"),
        ({"k_low_t": 9000}, "k_bounds", "at k_low_t = 9,000 t"),
        ({"k_high_t": 7000}, "acceptance", "as K would be above k_high_t"),
        ({"k_high_t": 7000}, "selection", "Fmsy / M from 0.8 to"),
        ({"draws": 500}, "acceptance", "Raise draws"),
        ({"first_year": 2008}, "start", "unfished in 2008"),
    ],
)
def test_each_guard_fires(values, name, message):
    check = checks(fit(**values))[name]
    assert check.verdict == "warn"
    assert message in check.message


def test_too_few_accepted_draws_withhold_the_status_and_the_plan():
    result = full_run(Dbsra(), stock(), settings(draws=20), 0)
    assert [check.name for check in result.failures] == ["acceptance"]
    assert not result.advice
    with pytest.raises(IlishError, match="No draw is accepted: 1,200 as K would be above k_high_t"):
        fit(k_high_t=600)
    with pytest.raises(IlishError, match="none of m_prior"):
        fit(m_prior=lognormal(100, high=3))


def test_an_estimate_that_is_only_a_bound_on_k_fails():
    result = fit(depletion_prior={"dist": "fixed", "value": 1.0})
    assert [check.name for check in result.failures] == ["k_bounds"]


def test_every_draw_is_accepted_or_has_one_reason():
    result = fit(depletion_year=2012, bmsy_k_prior={"dist": "uniform", "low": 0.2, "high": 0.95})
    shares = {row["reason"]: row["share"] for row in result.tables["rejections"]}
    assert shares["the stock collapses"] > 0
    assert shares["the shape n is above 25"] == pytest.approx((0.95 - 25 ** (-1 / 24)) / 0.75, abs=0.03)
    assert sum(shares.values()) + result.quantities["accepted_share"].estimate == pytest.approx(1)


def test_m_and_maturity_are_derived_and_it_says_so():
    result = fit(stock(life={"linf_cm": 100, "growth_k": 0.2}))
    message = checks(result)["derived"].message
    assert "Then et al. 2015" in message
    assert "age_maturity = " in message
    assert result.quantities["m"].estimate == pytest.approx(4.118 * 0.2**0.73 * 100**-0.33, rel=0.05)
    assert gather(stock(life={"m": 1, "age_maturity": 2.5}), settings()).lag_years == 3


def test_the_sensitivities_are_those_of_the_shrimp_paper():
    case = cases.own("dbsra", "shrimp_like")
    m, fmsy_m, bmsy_k, depletion, start = Dbsra().scenarios(case.data(), case.settings()).values()
    moved = m.m_prior.median, fmsy_m.fmsy_m_prior.median, bmsy_k.bmsy_k_prior.mean
    moved += depletion.depletion_prior.mean, start.start_depletion_prior.value
    assert moved == pytest.approx((2, 0.8, 0.25, 0.2, 0.8))
    assert m.depletion_prior == case.settings().depletion_prior


def test_a_full_run_has_a_plan_that_the_lever_and_the_projection_repeat():
    result = full_run(Dbsra(), stock(), settings(), 0)
    assert_publishable(result)
    assert [run.fault for run in result.scenarios.values()] == [""] * 5
    ladder = {row["option"]: row["value"] for row in result.tables["rebuilding"]}
    assert (ladder["MSY"], ladder["OFL"]) == tuple(
        result.quantities[name].estimate for name in ("msy", "ofl")
    )
    (advice,) = result.advice
    projected = fit(projection_years=10, projection_catch_t=advice.value)
    assert projected.series["biomass"][-1]["year"] == advice.year == 2034
    assert estimates(projected, "p_b_above_bmsy")[-1] == advice.probability >= 0.6
    assert Dbsra().what_if(result, {"catch": 1.02 * advice.value}).finding.p_below_target > 0.4


@pytest.mark.parametrize(
    ("given", "values", "message"),
    [
        (data(), {}, "No annual catch"),
        (stock(life={"m": 0.3}), {}, "Load age_maturity"),
        (stock(life={"age_maturity": 2}), {}, "Load m,"),
        (stock([5, 5, 5]), {}, "at least 5 years"),
        (stock([5] * 6, {"m": 0.1, "age_maturity": 6}), {}, "Nothing matures"),
        (stock(), {"depletion_year": 2025}, "from 2001 to 2024"),
        (stock(), {"k_high_t": 400}, "must be below k_high_t"),
        (stock(), {"projection_years": 5}, "Set projection_catch_t"),
        (stock(), {"rebuild_year": 2020}, "rebuild_year"),
    ],
)
def test_what_is_missing_is_named(given, values, message):
    (sentence,) = Dbsra().missing(given, settings(**values))
    assert message in sentence


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"m_prior": {"dist": "lognormal", "mean": -1.43, "sd_log": 0.4}}, "median in natural units"),
        ({"m_prior": lognormal(-1.43)}, "greater than 0"),
        ({"m_prior": lognormal(1, low=2, high=1)}, "low must be below high"),
        ({"depletion_prior": {"dist": "beta", "mean": 0.1, "sd": 0.4}}, "sd below 0.3"),
        ({"depletion_prior": {"dist": "fixed", "value": 40}}, "at most 1"),
        ({"bmsy_k_prior": lognormal(0.4)}, "at most 1"),
    ],
)
def test_impossible_priors_are_refused(values, message):
    with pytest.raises(IlishError, match=message):
        settings(**values)
