"""What is done to real stocks' data before the fit, and what the page then says."""

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from aged_stocks import changed, simulated, with_gears
from ilish import LifeHistory
from ilish_plugins.integrated import Integrated, IntegratedSettings
from ilish_plugins.integrated._history import spans
from ilish_plugins.integrated._inputs import gather
from length_stocks import check

DATA = simulated().data
CATCH, LENGTHS, INDEX = map(DATA.table, ("catch", "lengths", "index"))


def inputs_of(data, **settings):
    return gather(data, IntegratedSettings(**settings))


@pytest.mark.parametrize(
    ("data", "settings", "words"),
    [
        (changed(DATA, catch=None), {}, "No annual catch"),
        (changed(DATA, catch=CATCH.tail(9)), {}, "only 9 years"),
        (changed(DATA, catch=CATCH.head(15)), {}, "Load the catches up to 2014"),
        (changed(DATA, lengths=None), {}, "No fish have been measured"),
        (changed(DATA, lengths=LENGTHS.with_columns(date=date(1980, 1, 1))), {}, "Load later lengths"),
        (changed(DATA, lengths=LENGTHS.filter(pl.col("length_cm").is_in([24.0, 26.0]))), {}, "whole range"),
        (replace(DATA, life_history=LifeHistory(linf_cm=50, m_k=1.5)), {}, "Load growth_k"),
        (DATA, {"indices": ["survy"]}, "Did you mean 'survey'"),
        (DATA, {"catch_shares": {"trowl": 1}}, "Did you mean 'trawl'"),
        (with_gears(DATA, {"a": 0, "b": 2}), {"catch_shares": {"a": 1}}, "lacks b"),
    ],
)
def test_what_is_missing_is_named(data, settings, words):
    (reason,) = Integrated().missing(data, IntegratedSettings(**settings))
    assert words in reason


def test_a_long_history_is_shortened_and_its_early_years_share_parameters():
    years = pl.DataFrame({"stock": "fish", "year": range(1884, 2020), "catch_t": 100.0})
    inputs = inputs_of(changed(DATA, catch=years))
    assert inputs.history.span == (1980, 2019)
    assert "starts in 1980" in check(inputs, "history").message
    sizes = np.bincount(spans(80, 14))
    assert (len(sizes), sizes.sum(), sizes[-4:].tolist()) == (14, 80, [1, 1, 1, 1])


def test_many_fleets_are_pooled_by_size_and_unmeasured_ones_follow_the_rest():
    shifts = {f"F{number}": (-6, 0, 8)[number % 3] for number in range(21)}
    inputs = inputs_of(with_gears(DATA, shifts, fleets=[*shifts, "w", "x", "y", "z"]))
    assert sorted(sorted({shifts[name] for name in gear.members}) for gear in inputs.gears) == [
        [-6],
        [0],
        [8],
    ]
    assert sum(gear.shares for gear in inputs.gears) == pytest.approx(1.0)
    assert sum(gear.pooled.sum() for gear in inputs.gears) == pytest.approx(1000)
    assert "16% of the catch names no measured gear" in check(inputs, "fleets").message


def test_fleets_are_tied_to_gears_by_spelling_alias_or_whole_words():
    data = with_gears(
        DATA,
        {"trawl": 0, "gillnet": 4, "bag net": -6},
        fleets=["Industrial TRAWL", "chandi jal", "Bag_Net", "Bag_Net 2"],
    )
    inputs = inputs_of(changed(data, gears=[{"gear": "gillnet", "aliases": "chandi jal; drift net"}]))
    assert [gear.recent_share for gear in inputs.gears] == pytest.approx([1 / 3] * 3)
    assert check(inputs, "fleets").verdict == "pass"


def test_an_unsplit_catch_gives_guessed_shares_unless_they_are_stated():
    data = with_gears(DATA, {"a": 0, "b": 4}, fleets=["industrial", "artisanal"])
    guessed, stated = inputs_of(data), inputs_of(data, catch_shares={"a": 9, "b": 1})
    assert all(gear.guessed_share for gear in guessed.gears)
    assert check(guessed, "fleets").verdict == "warn"
    assert [(gear.recent_share, gear.guessed_share) for gear in stated.gears] == [
        (pytest.approx(0.9), False),
        (pytest.approx(0.1), False),
    ]


def test_a_shape_is_stated_or_named_or_left_open_whatever_the_number_of_gears():
    data = with_gears(DATA, {"trawl": 0, "gillnet": 4, "boats": -4})
    shapes = {gear.name: gear.shape for gear in inputs_of(data).gears}
    assert shapes == {"trawl": "flat", "gillnet": "domed", "boats": None}
    assert "boats" in check(inputs_of(data), "gear_shape").message
    stated = inputs_of(
        changed(data, gears=[{"gear": "trawl", "shape": "domed"}, {"gear": "boats", "shape": "flat"}])
    )
    assert {gear.name: gear.shape for gear in stated.gears} == shapes | {"trawl": "domed", "boats": "flat"}
    assert check(stated, "gear_shape") is None


def test_an_odd_gear_or_bin_costs_only_itself():
    odd = [
        {**LENGTHS.row(0, named=True), **change}
        for change in (
            {"length_cm": 25.3, "bin_cm": 7.0, "count": 14.0},
            {"gear": "spear", "count": 3.0},
            {"length_cm": 300.0},
        )
    ]
    plain, inputs = inputs_of(DATA), inputs_of(changed(DATA, lengths=[*LENGTHS.to_dicts(), *odd]))
    assert [gear.name for gear in inputs.gears] == ["trawl"]
    assert inputs.gears[0].pooled.sum() == pytest.approx(plain.gears[0].pooled.sum() + 14)
    assert "14 fish in other bins were split" in check(inputs, "bins").message
    assert "spear" in check(inputs, "samples").message
    assert check(inputs, "impossible_lengths").verdict == "warn"


@pytest.mark.parametrize(("factor", "fish"), [(1e4, 1000), (1 / 200, 120)])
def test_counts_that_are_not_fish_weigh_by_rule(factor, fish):
    inputs = inputs_of(changed(DATA, lengths=LENGTHS.with_columns(pl.col("count") * factor)))
    assert inputs.gears[0].pooled.sum() == pytest.approx(fish)


def test_many_years_of_lengths_are_pooled_in_runs():
    every = [LENGTHS.with_columns(pl.col("date").dt.offset_by(f"-{back}y")) for back in range(0, 24, 4)]
    years = sorted(inputs_of(changed(DATA, lengths=pl.concat(every))).gears[0].counts)
    assert (len(years), years[-6:]) == (12, list(range(2014, 2020)))


def test_indices_follow_the_gear_that_they_name_and_the_least_telling_are_left_out():
    many = [INDEX.head(15 + number).with_columns(index=pl.lit(f"n{number}")) for number in range(8)]
    inputs = inputs_of(
        changed(DATA, index=pl.concat([*many, INDEX.with_columns(index=pl.lit("Trawl CPUE"))]))
    )
    assert [(index.name, index.gear) for index in inputs.indices][:2] == [("Trawl CPUE", 0), ("n7", None)]
    assert check(inputs, "indices_left_out").message.endswith("n0.")


def test_an_unusable_index_is_named_and_the_fit_goes_on():
    inputs = inputs_of(changed(DATA, index=INDEX.with_columns(pl.col("year") - 100)))
    assert (inputs.indices, check(inputs, "index_data").verdict) == ([], "warn")


def test_a_lone_survey_stands_in_for_the_fishery_with_a_warning():
    inputs = inputs_of(changed(DATA, gears=[{"gear": "trawl", "survey": True}]))
    assert (len(inputs.fishing), check(inputs, "survey_only").lowers_grade) == (1, True)
