"""What is left out, passed over, warned of or refused."""

import polars as pl
import pytest

from catch_stocks import STOCK, checks, data
from helpers import SHARED, needs_shared
from ilish import IlishError, parse_settings
from ilish_plugins.cpue import Cpue, CpueSettings
from plugins.cpue.logbooks import fit, in_year, logbook, missing, where

ROW = pl.int_range(pl.len())
MONTH = pl.col("date").str.slice(5, 2)


def test_a_stock_without_a_logbook_gets_one_sentence():
    assert Cpue().missing(data(), CpueSettings()) == ["No row of a logbook table is loaded for this stock."]


def test_unusable_trips_are_counted_by_reason():
    rows = logbook().with_columns(
        *where(ROW < 2, date=None),
        *where(ROW.is_between(2, 4), effort=0),
        *where(ROW == 5, species=STOCK, catch_kg=None),
        *where(ROW == 6, engine_hp=0),
    )
    result = fit(rows, log_continuous=["engine_hp"])
    reasons = "2 with no usable date, 4 with no usable effort or catch, 1 with no usable engine_hp"
    assert reasons in checks(result)["trips"].message
    assert result.quantities["trips"].estimate == 1593


def test_a_year_without_a_catch_is_named_and_one_outside_the_settings_is_not():
    result = fit(logbook().with_columns(where(in_year(2022), species="Other")), first_year=2021)
    assert [row["year"] for row in result.series["index"]] == [2021, 2023]
    assert "this stock in 2022:" in checks(result)["trips"].message


@pytest.mark.parametrize("settings", [{}, {"factors": ["area", "month"]}])
def test_july_to_june_gives_no_index(settings):
    rows = logbook().filter(in_year(2020) & (MONTH > "06") | in_year(2021) & (MONTH <= "06"))
    assert "the effects of month cannot be told" in missing(rows, **settings)


@needs_shared
def test_the_hilsa_trips_give_a_reason():
    rows = pl.read_csv(SHARED / "data/bangladesh_hilsa_trips/logbook.csv", infer_schema=False)
    assert "1992-1993: the effects of month" in missing(rows.with_columns(species=pl.lit(STOCK)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vessel": pl.col("trip")}, "want of trips with a catch: vessel"),
        ({"vessel": pl.col("vessel") + pl.col("date").str.head(4)}, "inseparable from the year: vessel"),
        ({"depth_m": pl.when(ROW % 2 == 0).then(ROW)}, "blank for many trips: depth_m"),
        ({"depth_m": pl.when(~in_year(2020) | (pl.col("species") != STOCK)).then(ROW + 1)}, "whole years"),
    ],
)
def test_a_covariate_that_cannot_be_chosen_is_named(change, message):
    check = checks(fit(logbook().with_columns(**change)))["covariates"]
    assert check.verdict == "warn"
    assert message in check.message


def test_a_column_that_follows_the_catch_is_never_chosen():
    result = fit(logbook().with_columns(net_value=pl.col("catch_kg") * 3, weight=pl.col("catch_kg")))
    assert result.series["index"] == fit(logbook()).series["index"]
    assert "net_value, weight" in checks(result)["unused_columns"].message


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (logbook().filter(in_year(2021)), {}, "only in 2021"),
        (logbook().with_columns(effort=None), {}, "1,600 with no usable effort"),
        (logbook(), {"factors": ["vesel"]}, "Did you mean 'vessel'"),
        (logbook(), {"continuous": ["gear"]}, "gear is not a number"),
        (logbook().with_columns(area=None), {"factors": ["area"]}, "no usable area"),
        (logbook(), {"fleet_column": "vessel"}, "published by name"),
        (logbook().with_columns(where(in_year(2023), area="east")), {}, "the effects of area"),
        (logbook(3100).with_columns(vessel="trip"), {"factors": ["vessel"]}, "3,100 levels"),
    ],
)
def test_what_is_missing_is_named(rows, settings, message):
    assert message in missing(rows, **settings)


def test_one_trip_a_year_leaves_nothing_to_estimate_the_error():
    rows = logbook().filter(pl.col("species") == STOCK).filter(pl.col("date").str.head(4).is_first_distinct())
    assert "too few for 4 coefficients" in missing(rows, species=STOCK)


def test_checks_pass_on_a_sound_logbook_and_fire_on_doubtful_ones():
    assert {check.verdict for check in fit(logbook()).checks} == {"pass"}
    assert checks(fit(logbook(), model="lognormal"))["zeros"].verdict == "warn"
    assert checks(fit(logbook(24), species=STOCK))["sample_size"].verdict == "fail"
    assert checks(fit(logbook(45), species=STOCK))["sample_size"].verdict == "warn"
    in_grams = pl.col("catch_kg") * pl.when(ROW % 80 == 0).then(1000).otherwise(1)
    assert checks(fit(logbook().with_columns(in_grams)))["residuals"].verdict == "warn"
    wild = pl.col("catch_kg") * (25.0 * (ROW % 3 - 1)).exp()
    assert checks(fit(logbook(400).with_columns(wild), species=STOCK))["precision"].verdict == "fail"


@pytest.mark.parametrize(
    "values", [{"continuous": ["catch_kg"]}, {"factors": ["gear"], "choose_covariates": True}]
)
def test_contradictory_settings_are_refused(values):
    with pytest.raises(IlishError, match="covariate"):
        parse_settings(CpueSettings, values, "here")
