"""The poor office's files, against the true populations."""

import tomllib

import numpy as np
import polars as pl
import pytest

from ilish_services.demo import simulate, simulate_office
from ilish_services.demo._fishery import simulate_stocks
from ilish_services.simulation._species import HILSA, groups, read_species
from ilish_services.simulation.office._categories import BOMBAY_DUCK, categories, nested_groups
from ilish_services.simulation.office._fleets import SAMPLED_YEARS, draw_fleets
from ilish_services.simulation.office._studies import life_history_tables

SPECIES = 14
GROUPS = ["Shrimp", "Pomfret", "Croakers", "Eels", "Other finfish"]
YEAR, MONTH = pl.col("date").dt.year().alias("year"), pl.col("date").dt.month().alias("month")


@pytest.fixture(scope="module")
def fishery(tmp_path_factory):
    return simulate_office(tmp_path_factory.mktemp("office"), species=SPECIES)


@pytest.fixture(scope="module")
def tables(fishery):
    return {path.stem: pl.read_csv(path, try_parse_dates=True) for path in paths(fishery)}


@pytest.fixture(scope="module")
def stocks():
    return {stock.species.stock: stock for stock in simulate_stocks(0, SPECIES)}


@pytest.fixture(scope="module")
def trips(tables):
    return (
        tables["logbook"]
        .group_by("trip", "date", "site", "area", "gear", "effort")
        .agg(pl.sum("catch_kg"), names=pl.col("species"))
    )


def paths(fishery):
    return [*fishery.files, fishery.truth, fishery.true_catch]


def test_the_seed_decides_the_bytes(fishery, tmp_path):
    own, same, other = (
        [path.read_bytes() for path in paths(one)]
        for one in (fishery, *(simulate_office(tmp_path / str(seed), seed, SPECIES) for seed in (0, 1)))
    )
    assert own == same != other


def test_the_truth_is_the_rich_fishery_s_and_no_setting_gives_it_away(fishery, tables, tmp_path):
    rich = pl.read_csv(simulate(tmp_path, species=SPECIES).truth)
    assert tables["truth"].filter(pl.col("stock") != "Other finfish").equals(rich)
    assert tomllib.loads(fishery.config) == {}


def test_every_row_is_labelled_simulated(tables):
    assert [name for name, rows in tables.items() if not rows["simulated"].all(ignore_nulls=False)] == []


def test_the_groups_nest_so_that_each_species_is_counted_once():
    species = read_species()
    members = nested_groups(species)

    def leaves(name):
        return [leaf for member in members[name] for leaf in leaves(member)] if name in members else [name]

    assert sorted(leaves("Finfish")) == sorted(groups(species)["Finfish"])
    counted = [leaf for name in (HILSA, BOMBAY_DUCK, *GROUPS) for leaf in leaves(name)]
    assert sorted(counted) == sorted(one.stock for one in species)


def test_the_totals_name_two_species_and_hold_the_whole_catch(tables):
    landed = tables["catch"]
    assert set(landed["stock"]) == {HILSA, BOMBAY_DUCK, *GROUPS}
    named = pl.col("stock").replace(categories(read_species()))
    true = tables["truth_catch"].group_by(named, "year").agg(pl.sum("truth"))
    both = landed.group_by("stock", "year").agg(pl.sum("catch_t")).join(true, on=["stock", "year"])
    assert both.height == 7 * 40
    assert both["catch_t"].to_numpy() == pytest.approx(both["truth"].to_numpy(), rel=0.2)


def test_the_fleets_take_exactly_the_true_catch(stocks):
    fleets = draw_fleets(list(stocks.values()), np.random.default_rng(0))
    for name, stock in stocks.items():
        for gear, true_t in stock.catch_t.items():
            taken_t = sum(fleet.catch_t.get(name, 0) for fleet in fleets if fleet.ground.gear == gear)
            assert taken_t.sum(axis=1) == pytest.approx(true_t[-SAMPLED_YEARS.size :])
    assert all(0.3 < fleet.activity.min() < fleet.activity.max() < 0.8 for fleet in fleets)


def test_raising_the_survey_by_hand_finds_the_true_catch_by_gear(tables, trips):
    cell = ("area", "gear", "year")
    rates = trips.group_by("area", "gear", YEAR).agg(rate=pl.sum("catch_kg") / pl.sum("effort") / 1000)
    out = (
        tables["activity"].group_by("area", "gear", YEAR).agg(out=pl.sum("boats_out") / pl.sum("boats_seen"))
    )
    days = tables["fleet"].group_by(cell).agg(days=pl.col("boats").dot("fishing_days"))
    raised = days.join(out, on=cell).join(rates, on=cell).group_by("gear", "year")
    true = tables["truth_catch"].group_by("gear", "year").agg(pl.sum("truth"))
    both = raised.agg(t=(pl.col("days") * pl.col("out") * pl.col("rate")).sum()).join(
        true, on=["gear", "year"]
    )
    ratios = both.group_by("gear").agg(ratio=(pl.col("t") / pl.col("truth")).mean())["ratio"]
    assert ratios.to_list() == pytest.approx([1, 1, 1], abs=0.06)


def test_the_survey_has_empty_trips_and_unsampled_months(tables, trips):
    assert 0.03 < (trips["catch_kg"] == 0).mean() < 0.3
    assert 0.8 < trips.select("area", "gear", YEAR, MONTH).n_unique() / tables["fleet"].height < 0.96


def test_seven_visits_in_ten_name_groups_in_place_of_their_species(trips):
    names = pl.col("names").list
    visits = (
        trips.with_columns(
            unsorted=names.set_intersection(GROUPS).list.len() > 0,
            sorted=names.set_difference([HILSA, BOMBAY_DUCK, *GROUPS]).list.len() > 0,
        )
        .group_by("site", "date", "gear")
        .agg(pl.any("unsorted"), pl.any("sorted"))
        .filter(pl.col("unsorted") | pl.col("sorted"))
    )
    assert (visits["unsorted"] != visits["sorted"]).all()
    assert visits["unsorted"].mean() == pytest.approx(0.7, abs=0.04)


def test_catch_rates_follow_a_stock_whose_fishing_eased(tables, stocks):
    rows = tables["logbook"].filter(area="Meghna estuary", gear="Gillnet", species=HILSA)
    rate = pl.col("catch_kg") / pl.col("effort")
    index = rows.with_columns(rate=rate / rate.mean().over("vessel")).group_by(YEAR).agg(pl.mean("rate"))
    true_t = stocks[HILSA].biomass_t[-SAMPLED_YEARS.size :]
    assert np.corrcoef(index.sort("year")["rate"], true_t)[0, 1] > 0.9


def test_the_pairs_turn_a_shrimp_s_carapace_lengths_into_total_ones(tables):
    pairs = tables["length_pairs"].filter(stock="Penaeus monodon")
    lengths = tables["lengths"].filter(stock="Penaeus monodon", gear="Industrial trawl")
    assert set(lengths["length_type"]) == {"carapace"}
    carapace_cm = np.average(lengths["length_cm"] + lengths["bin_cm"] / 2, weights=lengths["count"])
    line = np.polynomial.Polynomial.fit(pairs["carapace_cm"], pairs["total_cm"], 1)
    assert line(carapace_cm) == pytest.approx(pairs["total_cm"].mean(), rel=0.05)


def test_studies_scatter_and_even_their_mean_misses_the_local_value(stocks):
    stock = stocks["Pampus argenteus"]
    rng, logs = np.random.default_rng(0), pl.col("linf_cm", "growth_k").log()
    draws = pl.concat(
        life_history_tables([stocks[HILSA], stock], rng)["studies"]
        .filter(studied_species=stock.species.stock)
        .select(logs, draw=draw)
        .drop_nulls()
        for draw in range(300)
    )
    within = draws.filter(pl.len().over("draw") > 1).group_by("draw").agg(pl.var("linf_cm"))
    assert within["linf_cm"].mean() ** 0.5 == pytest.approx(0.17, abs=0.02)
    assert draws.select(pl.corr("linf_cm", "growth_k")).item() == pytest.approx(-0.6, abs=0.1)
    errors = draws.group_by("draw").agg(pl.mean("linf_cm"))["linf_cm"] - np.log(stock.cohort.life.linf_cm)
    assert abs(errors.mean()) < 0.03
    assert errors.std() > 0.13
