"""When the seasonal model runs, what it refuses, and how it puts months together."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from ilish import IlishError, LifeHistory, Result, StockData, parse_settings
from ilish_plugins.seasonal import Seasonal, SeasonalSettings
from ilish_plugins.seasonal._catches import monthly_catch
from ilish_plugins.seasonal._inputs import gather
from seasonal_stocks import by_month, simulate, stock

TRUTH = simulate(years=8, closed=(6,))
CATCH_T, YEARLY_T, NONE = TRUTH.catch_t, TRUTH.catch_t.sum(axis=1), np.full((8, 12), np.nan)
RAISED = {"raising": Result(tables={"monthly_catches": by_month(CATCH_T / 2, "catch_t").to_dicts()})}


def without(values, *places):
    values = values.copy()
    for place in places:
        values[place] = np.nan
    return values


def with_table(data, name, change):
    return replace(data, tables={**data.tables, name: change(data.table(name))})


def by_year(**more):
    once = without(TRUTH.index, np.s_[:, 1:])
    data = stock(TRUTH, NONE, index=once, **more)
    return with_table(data, "index", lambda rows: rows.with_columns(month=pl.lit(None, pl.Int32)))


def months_t(data, **settings):
    return monthly_catch(data, SeasonalSettings(**settings)).catch_t


def checks(data, **settings):
    return {check.name: check for check in gather(data, SeasonalSettings(**settings)).checks}


GAPPY_T = without(CATCH_T, np.s_[3, :9])


@pytest.mark.parametrize(
    ("data", "settings", "words"),
    [
        (StockData("s"), {}, "It needs catches or an index by month"),
        (by_year(), {}, 'Set when = "always"'),
        (by_year(upstream=RAISED, resilience="low"), {}, "r is near 0.11, from low resilience"),
        (by_year(upstream=RAISED, resilience=None), {}, "nothing says that this one is"),
        (stock(TRUTH), {"when": "never"}, "turned off"),
        (StockData("s"), {"when": "always"}, "No annual catch is loaded"),
        (stock(TRUTH), {"last_year": 2004}, "covers only 2001-2004"),
        (stock(TRUTH, index=NONE), {}, "No abundance index is loaded"),
        (stock(TRUTH, index=NONE, withheld={"cpue": "One year."}), {}, "cpue is withheld: One year."),
        (stock(TRUTH, index=without(TRUTH.index, np.s_[1:])), {}, "values in under 2 years"),
        (stock(TRUTH), {"indices": ["cpu"]}, "Did you mean 'cpue'"),
        (with_table(stock(TRUTH), "index", lambda rows: rows.vstack(rows[:1])), {}, "two values"),
        (with_table(stock(TRUTH), "index", lambda rows: rows.with_columns(cv=20.0)), {}, "0.2 for 20%"),
        (stock(TRUTH, yearly=without(YEARLY_T, 3)), {}, "no value for 2004"),
        (stock(TRUTH, GAPPY_T, np.nansum(GAPPY_T, axis=1)), {}, "2004 lacks months that bring most"),
        (by_year(), {"when": "always", "season": "growth"}, "two or more months"),
        (stock(TRUTH), {"k_prior": {"median": 10, "cv": 0.5}}, "Give both in tonnes"),
        (stock(TRUTH), {"psi_prior": {"median": 90, "cv": 0.1}}, "share of k"),
        (stock(TRUTH), {"r_prior": {"median": 40, "cv": 0.1}}, "rate a year"),
        (stock(TRUTH), {"sigma_prior": {"median": 20, "cv": 0.1}}, "Give a log sd"),
        (stock(TRUTH), {"rebuild_year": 2003}, "rebuild_year"),
    ],
)
def test_says_what_to_supply_or_correct(data, settings, words):
    (sentence,) = Seasonal().missing(data, SeasonalSettings(**settings))
    assert words in sentence


@pytest.mark.parametrize(
    "settings", [{"steps": 5}, {"closed_months": [13]}, {"closed_months": list(range(1, 13))}]
)
def test_refuses_impossible_settings(settings):
    with pytest.raises(IlishError, match=next(iter(settings))):
        parse_settings(SeasonalSettings, settings, "here")


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (stock(TRUTH, resilience="low"), {}),
        (stock(TRUTH, NONE), {}),
        (by_year(upstream=RAISED), {}),
        (by_year(), {"when": "always"}),
        (by_year(), {"r_prior": {"median": 3, "cv": 0.3}}),
    ],
)
def test_runs_on_loaded_months_on_a_fast_stocks_raised_ones_or_when_asked(data, settings):
    assert Seasonal().missing(data, SeasonalSettings(**settings)) == []


@pytest.mark.parametrize(
    ("m", "has_index", "runs"),
    [(0.5, True, False), (1.0, True, True), (1.0, False, False), (2.0, False, True)],
)
def test_a_made_monthly_index_lowers_the_r_from_which_it_runs(m, has_index, runs):
    rows = by_month(TRUTH.index, "value").with_columns(index=pl.lit("nets"), cv=0.2).to_dicts()
    upstream = {"raising": RAISED["raising"].extended(tables={"monthly_indices": rows * has_index})}
    data = replace(by_year(upstream=upstream), life_history=LifeHistory(m=m))
    assert (not Seasonal().missing(data, SeasonalSettings())) == runs


def test_says_what_is_missing_without_loading_numba():
    script = (
        "import sys, ilish, ilish_plugins.seasonal as s;"
        "assert s.Seasonal().missing(ilish.StockData('s'), s.SeasonalSettings());"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_raised_months_give_only_the_shape_of_a_loaded_total():
    np.testing.assert_allclose(months_t(by_year(upstream=RAISED)), CATCH_T.ravel())


def test_a_year_without_months_is_spread_as_the_others_and_fitted_as_one_sum():
    data = stock(TRUTH, without(CATCH_T, 0))
    first_t = months_t(data)[:12]
    assert first_t.sum() == pytest.approx(YEARLY_T[0])
    assert first_t[5] == 0
    assert gather(data, SeasonalSettings()).model.catches.is_split.tolist() == [False] + [True] * 7
    assert "2001 is known only by the year" in checks(data)["catch_months"].message


def test_with_no_months_the_catch_is_spread_over_the_open_ones():
    np.testing.assert_allclose(months_t(by_year(), closed_months=[1, 2])[:3], [0, 0, YEARLY_T[0] / 10])
    assert checks(by_year(), when="always")["catch_months"].verdict == "warn"


def test_a_missing_month_is_filled_unless_it_is_closed():
    steady_t = np.outer(YEARLY_T, np.arange(12, 0, -1) / 78)
    gappy_t = without(steady_t, (3, 0), np.s_[:, 5])
    data = stock(TRUTH, gappy_t, np.nansum(gappy_t, axis=1))
    assert months_t(data)[36] == pytest.approx(steady_t[3, 0])
    assert not months_t(data)[5::12].any()
    assert "2004 lacks months" in checks(data)["catch_gaps"].message
    assert months_t(data, closed_months=[1])[36] == 0
    assert "catch_gaps" not in checks(data, closed_months=[1])


def test_a_new_closure_takes_the_effort_away_and_leaves_the_years_level():
    banned_t = CATCH_T.copy()
    banned_t[6:, 6:8] = 0
    usual, banned = (
        gather(stock(TRUTH, own, own.sum(axis=1)), SeasonalSettings(steps=12)).model
        for own in (CATCH_T, banned_t)
    )
    assert banned.log_shares[6 * 12 + 6] < -50
    np.testing.assert_allclose(banned.catches.level_t, usual.catches.level_t, rtol=0.03)


@pytest.mark.parametrize(("settings", "steps"), [({}, 30), ({"steps": 12}, 92), ({"last_year": 2007}, 28)])
def test_a_year_that_is_not_over_counts_up_to_its_last_whole_step(settings, steps):
    data = stock(TRUTH, without(CATCH_T, np.s_[-1, 8:]), YEARLY_T[:-1])
    model = gather(data, SeasonalSettings(**settings)).model
    assert model.steps == steps
    assert model.indices[0].times.max() < model.times[-1]


def test_a_total_beside_its_fleets_is_counted_once():
    def with_fleets(rows):
        half = rows.with_columns(pl.col("catch_t") / 2)
        return pl.concat([rows, *(half.with_columns(fleet=pl.lit(name)) for name in ("nets", "trawls"))])

    data = with_table(with_table(stock(TRUTH), "catch", with_fleets), "catch_by_month", with_fleets)
    np.testing.assert_allclose(months_t(data), CATCH_T.ravel())


def test_yearly_values_of_the_same_trips_give_way_to_monthly_ones():
    monthly = by_month(without(TRUTH.index, np.s_[:5]), "value").with_columns(index=pl.lit("nets"), cv=0.2)
    yearly = [{"index": "nets", "year": year, "value": 1.0, "cv": 0.1} for year in range(2001, 2009)]
    made = Result(tables={"monthly_indices": monthly.to_dicts(), "indices": yearly})
    model = gather(stock(TRUTH, index=NONE, upstream={"cpue": made}), SeasonalSettings()).model
    assert {index.name: len(index.values) for index in model.indices} == {"nets": 36, "nets (yearly)": 5}


def test_a_zero_in_an_index_is_left_out_and_named():
    index = TRUTH.index.copy()
    index[2, 5] = 0
    assert "is 0 at times in 2003" in checks(stock(TRUTH, index=index))["index_data"].message


def test_an_estimated_catch_brings_its_error():
    rng = np.random.default_rng(0)
    drawn_t = YEARLY_T * rng.lognormal(0, 0.2, (500, 1)) * rng.lognormal(0, 0.15, (500, 8))
    rows = [
        {"year": 2001 + place, "gear": "net", "catch_t": catch_t, "cv": 0.25, "imputed_share": 0.0}
        for place, catch_t in enumerate(YEARLY_T)
    ]
    raised = RAISED["raising"].extended(tables={"catches": rows}, draws={"catch": drawn_t})
    inputs = gather(stock(TRUTH, NONE, YEARLY_T * np.nan, upstream={"raising": raised}), SeasonalSettings())
    assert inputs.shared_log_sd == pytest.approx(0.2, abs=0.03)
    np.testing.assert_allclose(inputs.model.catches.log_sd, np.hypot(0.1, 0.14), atol=0.02)
