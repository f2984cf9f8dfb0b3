"""The files that the simulator writes, against the product's tables and the true populations."""

import tomllib

import numpy as np
import polars as pl
import pytest

import ilish
from ilish_services.demo import simulate
from ilish_services.demo._fishery import simulate_stocks
from ilish_services.simulation._gears import SURVEY, TRAWL
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._species import HILSA, groups, read_species

SPECIES = 8
EELS = ["Congresox talabonoides", "Muraenesox cinereus"]


@pytest.fixture(scope="module")
def fishery(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("demo"), species=SPECIES)


@pytest.fixture(scope="module")
def tables(fishery):
    return {path.stem: pl.read_csv(path, try_parse_dates=True) for path in [*fishery.files, fishery.truth]}


@pytest.fixture(scope="module")
def stocks():
    return {stock.species.stock: stock for stock in simulate_stocks(0, SPECIES)}


def contents(fishery):
    return [fishery.config, *(path.read_bytes() for path in [*fishery.files, fishery.truth])]


def test_the_seed_decides_the_bytes(fishery, tmp_path):
    assert contents(simulate(tmp_path / "same", species=SPECIES)) == contents(fishery)
    assert contents(simulate(tmp_path / "other", seed=1, species=SPECIES)) != contents(fishery)


def test_one_species_alone_keeps_its_truth(tables, tmp_path):
    alone = simulate(tmp_path, species=1)
    assert pl.read_csv(alone.truth).rows() == tables["truth"].filter(stock=HILSA).rows()
    assert "groups" not in [path.stem for path in alone.files]


def test_no_species_is_refused(tmp_path):
    with pytest.raises(ValueError, match="1 or more"):
        simulate(tmp_path, species=0)


def test_the_list_has_enough_distinct_species_and_all_groups():
    species = read_species()
    assert len({one.stock for one in species}) == len(species) >= 112
    members = groups(species)
    assert set(members) == {"Finfish", "Shrimp", "Pomfret", "Croakers", "Eels"}
    assert not {HILSA, *members["Shrimp"]} & set(members["Finfish"])


def test_every_row_is_labelled_simulated(tables):
    for rows in tables.values():
        assert rows["simulated"].to_list() == [True] * rows.height


def test_files_have_the_columns_and_keys_of_their_tables(fishery, tables):
    written = {"species", "gears", "groups", "life_history", "catch", "logbook", "strata", "hauls", "lengths"}
    assert {path.stem for path in fishery.files} == written
    for path in fishery.files:
        table, rows = ilish.TABLES[path.stem], tables[path.stem]
        assert set(rows.columns) - set(table.names) == ({"fleet", "engine_hp"} if table.covariates else set())
        assert not rows.select(name for name in table.key if name in rows.columns).is_duplicated().any()
        for column in table.columns:
            if column.need != "optional":
                assert rows[column.name].null_count() == 0
            if column.choices and column.name in rows.columns:
                assert set(rows[column.name]) <= set(column.choices)


def test_the_config_is_accepted_and_gives_shares_in_numbers(fishery, stocks):
    assert "simulated" in fishery.config.splitlines()[0]
    config = ilish.Config(tomllib.loads(fishery.config), ilish.Registry.installed())
    assert config.check_stocks([*stocks, *groups([stock.species for stock in stocks.values()])]) == []
    gears = config.settings("blicc", "Penaeus monodon").gears
    assert sum(gear.catch_share or 0 for gear in gears.values()) == pytest.approx(1, abs=0.002)
    # The bag net takes small shrimp, so its share by number is well above its share by weight.
    catch_t = {gear.name: tonnes[-1] for gear, tonnes in stocks["Penaeus monodon"].catch_t.items()}
    assert gears["Set bag net"].catch_share > 1.5 * catch_t["Set bag net"] / sum(catch_t.values())


def test_truth_relates_the_last_year_to_the_reference_points(tables, stocks):
    truth = {row["stock"]: row for row in tables["truth"].iter_rows(named=True)}
    statuses = [truth[name]["status"] for name in ("Penaeus monodon", HILSA, "Sardinella fimbriata")]
    assert statuses == ["below_limit", "below_target", "healthy"]
    for name, stock in stocks.items():
        row = truth[name]
        catch_t = sum(stock.catch_t.values())[-1]
        assert row["b_bmsy"] * row["f_fmsy"] * row["msy_t"] == pytest.approx(catch_t, rel=0.002)
    assert truth["Eels"]["msy_t"] == pytest.approx(sum(truth[name]["msy_t"] for name in EELS), rel=0.002)


@pytest.mark.parametrize(("name", "members"), [(HILSA, [HILSA]), ("Eels", EELS)])
def test_landings_follow_the_true_catch(tables, stocks, name, members):
    landed = tables["catch"].filter(stock=name).group_by("year").agg(pl.sum("catch_t")).sort("year")
    true_t = sum(tonnes for member in members for tonnes in stocks[member].catch_t.values())
    assert landed["catch_t"].to_numpy() == pytest.approx(true_t, rel=0.2)


def test_no_catch_is_written_twice(tables, stocks):
    assert set(tables["catch"]["stock"]) == set(stocks) - set(EELS) | {"Eels"}


@pytest.mark.parametrize("name", [HILSA, "Harpadon nehereus", "Pampus argenteus"])
def test_trawl_catch_rates_follow_the_true_biomass(tables, stocks, name):
    trips = (
        tables["logbook"]
        .filter(gear=TRAWL.name)
        .group_by("trip", "vessel", "effort", year=pl.col("date").dt.year())
        .agg(pl.col("catch_kg").filter(species=name).sum())
    )
    assert 0.1 < (trips["catch_kg"] == 0).mean() < 0.5
    rate = pl.col("catch_kg") / pl.col("effort")
    index = trips.with_columns(rate=rate / rate.mean().over("vessel")).group_by("year").agg(pl.mean("rate"))
    true_t = stocks[name].available_t[TRAWL][-index.height :]
    assert true_t.max() > 1.8 * true_t.min()
    assert np.corrcoef(index.sort("year")["rate"], true_t)[0, 1] > 0.9


@pytest.mark.parametrize("name", [HILSA, "Penaeus monodon"])
def test_the_survey_sees_half_the_true_biomass(tables, stocks, name):
    survey = (
        tables["hauls"]
        .group_by("haul", "stratum", "swept_km2", year=pl.col("date").dt.year())
        .agg(pl.col("catch_kg").filter(species=name).sum())
        .group_by("year", "stratum")
        .agg(density=(pl.col("catch_kg") / 1000 / pl.col("swept_km2")).mean())
        .join(tables["strata"], on="stratum")
        .group_by("year")
        .agg(biomass_t=pl.col("density").dot("area_km2"))
    )
    true_t = stocks[name].available_t[SURVEY][survey["year"].to_numpy() - YEARS[0]]
    assert survey["biomass_t"].to_numpy() == pytest.approx(true_t / 2, rel=0.4)


def test_monthly_lengths_show_a_cohort_passing(tables):
    samples = tables["lengths"].filter(stock=HILSA, gear=SURVEY.name)
    mean_cm = samples.group_by("date").agg(pl.col("length_cm").dot("count") / pl.sum("count")).sort("date")
    first, second = mean_cm["length_cm"].to_numpy().reshape(2, 12)
    assert np.corrcoef(first, second)[0, 1] > 0.7
