from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from ilish import IlishError
from ilish_services.simulation.hard._records import catch_table, index_table
from ilish_services.simulation.hard._samples import trip_lengths_cm
from ilish_services.simulation.hard._studies import life_history_table
from ilish_services.simulation.hard._study import hard_stock, write_hard


def read(folder):
    return {path.stem: pl.read_csv(path, infer_schema_length=None) for path in folder.iterdir()}


def with_faults(stock, *faults):
    return replace(stock, design=replace(stock.design, faults=frozenset(faults)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_hard(tmp_path_factory.mktemp("hard"), 30, seed=7).parent


@pytest.fixture(scope="module")
def stock():
    return hard_stock(7, 0)


def test_the_folder_loads_as_simulated_data_and_its_truth_does_not(folder, workspace):
    outcomes = {file.file: file.outcome for file in workspace.load(folder).files}
    assert outcomes.pop("truth.csv") == "passed_over"
    assert set(outcomes.values()) == {"loaded"}
    assert [status.simulated for status in workspace.statuses()] == [True] * 30


def test_bands_are_even_and_each_stock_has_the_data_that_its_truth_names(folder):
    tables = read(folder)
    truth = tables["truth"]
    assert np.histogram(truth["spr"], [0, 0.2, 0.4, 1])[0].tolist() == [10, 10, 10]
    assert (truth["data"].n_unique(), truth["case"].n_unique(), truth["history"].n_unique()) == (5, 8, 4)
    for name in ("catch", "index", "lengths"):
        assert set(tables[name]["stock"]) == set(truth.filter(pl.col("data").str.contains(name))["stock"])
    for column, fault in (("m", "no_m"), ("l50_cm", "no_l50")):
        assert tables["life_history"][column].is_null().equals(truth["faults"].str.contains(fault))
    assert truth["faults"].str.count_matches(r"\+").max() >= 4


def test_a_stock_is_the_same_however_many_there_are_and_can_be_had_again(folder, tmp_path):
    all_of, few = read(folder), read(write_hard(tmp_path, 2, seed=7).parent)
    assert all(rows.rows() == all_of[name].head(rows.height).rows() for name, rows in few.items())
    again = hard_stock(7, 1)
    assert few["truth"].select("spr", "b_bmsy").row(1) == pytest.approx((again.spr, again.b_bmsy), rel=1e-3)


def test_cases_and_seeds_share_no_stock():
    stocks = [hard_stock(7, 0, ["clean"]), hard_stock(7, 0, ["sampling"]), hard_stock(8, 0, ["clean"])]
    assert len({(one.world.cohort.life.linf_cm, one.spr) for one in stocks}) == 3


def test_trips_differ_more_when_clustered_and_still_average_to_the_catch(stock):
    cohort, caught = stock.world.cohort, stock.past.recent_numbers[-1][0] * stock.world.retention[0]
    alike, apart = (
        trip_lengths_cm(cohort, caught, [50] * 4000, likeness, np.random.default_rng(0)).reshape(-1, 50)
        for likeness in (0, 0.3)
    )
    true_cm = np.average(cohort.length_cm, weights=caught)
    assert [alike.mean(), apart.mean()] == pytest.approx([true_cm, true_cm], rel=0.01)
    assert alike.mean(axis=1).var() / alike.var() == pytest.approx(1 / 50, rel=0.1)
    assert apart.mean(axis=1).var() / apart.var() == pytest.approx(0.3, abs=0.05)


@pytest.mark.parametrize(("faults", "log_sd"), [((), 0.05), (("borrowed",), 0.17)])
def test_a_borrowed_linf_is_further_out(stock, faults, log_sd):
    rng = np.random.default_rng(0)
    given = [life_history_table(with_faults(stock, *faults), rng)["linf_cm"].item() for _ in range(300)]
    errors = np.log(np.array(given) / stock.world.cohort.life.linf_cm)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(log_sd, rel=0.15)


@pytest.mark.parametrize(("faults", "low", "high"), [((), 0.98, 1.03), (("misreported",), 0.75, 0.9)])
def test_catches_add_up_to_the_true_ones_unless_misreported(stock, faults, low, high):
    rng, ratios = np.random.default_rng(0), []
    for _ in range(30):
        rows = (
            catch_table(with_faults(stock, *faults), rng).group_by("year").agg(pl.sum("catch_t")).sort("year")
        )
        ratios.append((rows["catch_t"] / stock.past.catch_t[-rows.height :].sum(axis=1)).mean())
    assert low < np.mean(ratios) < high


@pytest.mark.parametrize("fault", ["hyperstable", "creep"])
def test_faulty_catch_rates_hide_part_of_a_decline(stock, fault):
    falling = np.geomspace(100, 1, 30)[:, None]
    stock = replace(stock, past=replace(stock.past, available_t=falling))
    slopes = []
    for seed in range(20):
        rows = index_table(with_faults(stock, fault), 30, np.random.default_rng(seed))
        rows = rows.filter(pl.col("index") != "Survey")
        slopes.append(np.polyfit(rows["year"], np.log(rows["value"]), 1)[0])
    assert np.log(0.01) / 29 + 0.01 < np.mean(slopes) < 0


def test_it_refuses_a_folder_in_use_and_an_unknown_case(folder, tmp_path):
    with pytest.raises(IlishError, match="not empty"):
        write_hard(folder, 1, 0)
    with pytest.raises(IlishError, match=r"no case 'severl'.*several"):
        write_hard(tmp_path, 1, 0, ["severl"])
