"""The stratified estimate, against R's survey package and by hand."""

import math

import polars as pl
import pytest

import cases
from catch_stocks import STOCK, assert_publishable, checks, data, estimates
from ilish_plugins.swept_area import SweptArea, SweptAreaSettings

STRATA = {"survey": "S", "stratum": ["in", "out"], "area_km2": [900.0, 100.0]}
# Densities of 2, 4 and 0 t/km2 inshore, and 10 and 20 offshore.
YEAR = [("in", 0.1, STOCK, 200), ("in", 0.2, STOCK, 800), ("in", 0.1, "Other", 50)]
YEAR += [("out", 0.1, STOCK, 1000), ("out", 0.1, STOCK, 2000)]


def hauls(rows=YEAR, date="2020-07-01", survey="S"):
    table = pl.DataFrame(rows, schema=["stratum", "swept_km2", "species", "catch_kg"], orient="row")
    return table.with_columns(haul=pl.int_range(pl.len()), date=pl.lit(date), survey=pl.lit(survey))


def fit(*parts, members=(), **settings):
    survey = data(members=members, hauls=pl.concat(parts), strata=STRATA)
    return SweptArea().fit(survey, SweptAreaSettings(**settings), 0)


@pytest.mark.parametrize("case", cases.parameters("swept_area"))
def test_it_agrees_with_the_peer(case):
    cases.assert_matches(case)


def test_biomass_and_its_error_by_hand():
    result = fit(hauls(), catchability=0.5)
    cv = math.sqrt(900**2 * 4 / 3 + 100**2 * 50 / 2) / (900 * 2 + 100 * 15)
    assert result.tables["indices"] == [
        {
            "index": "S",
            "year": 2020,
            "value": pytest.approx(6600),
            "cv": pytest.approx(math.sqrt(math.log(1 + cv**2))),
        }
    ]
    assert estimates(result, "biomass_cv") == pytest.approx([cv])
    assert_publishable(result)


def test_a_group_sums_its_members():
    assert estimates(fit(hauls(), members=("Other",)), "biomass") == pytest.approx([3300 + 900 * 0.5 / 3])


def test_a_lone_haul_borrows_its_variance():
    result = fit(hauls(YEAR[:4]))
    assert estimates(result, "biomass_cv") == pytest.approx([math.sqrt(2 * 900**2 * 4 / 3) / 2800])
    assert "2020" in checks(result)["lone_hauls"].message
    only_lone = fit(hauls(YEAR[1::2]))
    assert estimates(only_lone, "biomass_cv") == [None]
    assert_publishable(only_lone)


def test_a_thin_year_is_left_out_and_a_missing_stratum_is_not_filled():
    result = fit(hauls(YEAR[:3]), hauls(YEAR[3:], "2021-07-01"), min_coverage=0.9)
    assert estimates(result, "biomass") == pytest.approx([1800])
    assert "2021 (10%)" in checks(result)["coverage"].message
    assert "2020 (90.0%)" in checks(result)["coverage"].message


def test_unusable_hauls_are_counted_and_are_not_zeros():
    result = fit(hauls([*YEAR, ("in", 0.0, STOCK, 9), ("in", None, "Other", 9), ("in", 0.1, STOCK, None)]))
    assert estimates(result, "biomass") == pytest.approx([3300])
    assert "3 of 8" in checks(result)["hauls"].message


def test_years_without_the_stock_are_zeros_until_there_are_too_many():
    empty = [(stratum, 0.1, "Other", 1) for stratum, *_ in YEAR]
    result = fit(hauls(), hauls(empty, "2021-07-01"))
    assert (result.tables["indices"][1]["value"], result.tables["indices"][1]["cv"]) == (0, None)
    assert not result.failures
    assert fit(hauls(), hauls(empty, "2021-07-01"), hauls(empty, "2022-07-01")).failures
    assert not fit(hauls(), hauls(empty, "2021-07-01"), hauls(empty, "2022-07-01"), last_year=2020).failures


def test_what_could_pass_for_a_change_in_the_stock_is_named():
    assert {check.verdict for check in fit(hauls(), hauls(date="2021-07-20")).checks} == {"pass"}
    assert "2021" in checks(fit(hauls(date="2020-12-28"), hauls(date="2021-01-03")))["new_year"].message
    seasons = fit(*(hauls(date=day) for day in ("2018-12-20", "2020-01-10", "2021-01-05", "2022-06-01")))
    assert checks(seasons)["season"].message.startswith("In 2022 ")
    assert "large_haul" in checks(fit(hauls([*YEAR, ("in", 0.1, STOCK, 90_000)])))


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (hauls([("in", 0.1, "Other", 1)]), {}, "No row of a hauls table"),
        (pl.concat([hauls(), hauls(survey="T")]), {}, "several surveys: S, T"),
        (hauls(), {"survey": "s"}, "Did you mean 'S'"),
        (hauls([*YEAR, ("deep", 0.1, "Other", 1)]), {}, "no area for deep"),
        (hauls(YEAR[3:]), {}, "the most is 10%"),
        (hauls([("in", 0.1, STOCK, 0)]), {}, "caught this stock"),
        (hauls(), {"first_year": 2030}, "in the years chosen"),
    ],
)
def test_what_is_missing_is_named(rows, settings, message):
    (sentence,) = SweptArea().missing(data(hauls=rows, strata=STRATA), SweptAreaSettings(**settings))
    assert message in sentence
