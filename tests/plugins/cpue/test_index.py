"""The index against R, the simulated truth and hand calculation."""

import json

import numpy as np
import polars as pl
import pytest

import cases
from catch_stocks import STOCK, assert_publishable, checks, estimates
from plugins.cpue.logbooks import ABUNDANCE, fit, in_year, logbook, where

TRUTH = ABUNDANCE / ABUNDANCE.mean()


@pytest.mark.parametrize("case", cases.parameters("cpue"))
def test_it_agrees_with_the_peer(case):
    cases.assert_matches(case)


def test_chosen_covariates_recover_a_decline_that_the_nominal_rate_hides():
    result = fit(logbook())
    assert estimates(result, "index") == pytest.approx(TRUTH, rel=0.12)
    assert estimates(result, "nominal")[-1] > estimates(result, "nominal")[0]
    trends = {row["covariate"]: row["trend"] for row in result.tables["influence"]}
    log_power = 0.2 * pl.col("vessel").str.tail(1).cast(int).mean()
    yearly = logbook().filter(species=STOCK).group_by(pl.col("date").str.head(4).cast(int)).agg(log_power)
    assert np.log1p(trends["vessel"]) == pytest.approx(np.polyfit(*yearly, 1)[0], rel=0.1)
    assert abs(trends["area"]) < 0.01
    assert "repeating others or never varying: gear, log engine_hp" in checks(result)["covariates"].message


def test_the_result_can_be_published_and_names_no_vessel_or_trip():
    result = fit(logbook())
    assert_publishable(result)
    assert "BOAT" not in json.dumps(result.to_json())
    assert "TRIP" not in json.dumps(result.to_json())


def test_the_errors_match_the_spread_of_repeated_logbooks():
    results = [fit(logbook(400, seed), log_continuous=["engine_hp"]) for seed in range(40)]
    spread = np.log([estimates(result, "index") for result in results]).std(axis=0, ddof=1)
    stated = np.mean([estimates(result, "index_cv") for result in results], axis=0)
    assert np.mean(spread / stated) == pytest.approx(1, abs=0.2)


def test_the_year_alone_gives_the_share_of_catches_times_their_geometric_mean():
    rows = logbook(200)
    rate = (pl.col("catch_kg") / pl.col("effort")).filter(pl.col("species") == STOCK)
    by_hand = rows.group_by(year=pl.col("date").str.head(4)).agg(
        u=rate.log().mean().exp() * rate.len() / pl.len()
    )
    wanted = by_hand.sort("year")["u"].to_numpy()
    result = fit(rows, species=STOCK)
    assert estimates(result, "index") == pytest.approx(wanted / wanted.mean())
    assert "Only the year is fitted" in checks(result)["covariates"].message


def test_units_order_and_the_split_of_a_catch_into_rows_change_nothing():
    rows = logbook()
    halves = rows.with_columns(pl.col("catch_kg") * 500, pl.col("engine_hp") * 1e6)
    other = pl.concat([halves, halves]).sample(fraction=1, shuffle=True, seed=1)
    one, two = (fit(table, continuous=["engine_hp"]) for table in (rows, other))
    for name in ("index", "index_cv"):
        assert estimates(one, name) == pytest.approx(estimates(two, name), rel=1e-8)


def test_trips_that_share_a_number_are_told_apart_by_date_and_vessel():
    rows = logbook().unique(["date", "vessel"], maintain_order=True)
    assert fit(rows.with_columns(trip=pl.lit("1"))).quantities["trips"].estimate == rows.height


def test_a_group_without_zeros_is_the_lognormal_model():
    group = fit(logbook(), members=("Other",))
    lognormal = fit(logbook().with_columns(species=pl.lit(STOCK)), model="lognormal")
    assert group.tables["indices"] == lognormal.tables["indices"]


@pytest.mark.parametrize(
    ("condition", "species"),
    [(in_year(2020), STOCK), (in_year(2023), STOCK), (pl.col("vessel") == "BOAT-4", "Other")],
)
def test_a_level_with_one_outcome_still_converges(condition, species):
    result = fit(logbook().with_columns(where(condition, species=species)), factors=["vessel"])
    assert not result.failures
    assert all(0.01 < cv < 0.1 for cv in estimates(result, "index_cv"))


def test_each_fleet_gets_its_own_index():
    rows = logbook().with_columns(
        fleet=pl.col("gear").replace({"trawl": "industrial", "gillnet": "artisanal"})
    )
    result = fit(rows)
    assert {row["index"] for row in result.tables["indices"]} == {"industrial CPUE", "artisanal CPUE"}
    assert result.series["index:industrial"] == fit(rows.filter(gear="trawl").drop("fleet")).series["index"]
    for whole in (fit(rows, fleet_column=""), fit(rows, factors=["fleet"]), fit(rows, species=STOCK)):
        assert {row["index"] for row in whole.tables["indices"]} == {"CPUE"}


@pytest.mark.parametrize(("trips", "name"), [(1, "fleets"), (20, "sample_size:small")])
def test_a_fleet_that_gives_no_index_does_not_cost_the_others(trips, name):
    fleet = pl.when(pl.int_range(pl.len()) < trips).then(pl.lit("small")).otherwise(pl.lit("large"))
    result = fit(logbook().with_columns(fleet=fleet), choose_covariates=False)
    assert {row["index"] for row in result.tables["indices"]} == {"large CPUE"}
    assert checks(result)[name].verdict == "warn"
    assert not result.failures
