"""Rows become trips or hauls, and indices pass between methods."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from catch_stocks import STOCK, data
from ilish import IlishError, Result
from ilish.fishery import Events, index_rows, indices, species_of

ROWS = pl.DataFrame(
    [
        ("b", "A", 1.0, 5.0),
        ("a", "B", 2.0, None),
        ("b", "A", 3.0, 5.0),
        ("a", None, 0.0, 7.0),
        ("c", "A", None, 1.0),
        ("c", "B", 4.0, 2.0),
    ],
    schema=["trip", "species", "catch_kg", "effort"],
    orient="row",
)


def test_catch_adds_up_is_zero_without_a_row_and_unknown_without_a_weight():
    events = Events(ROWS, ["trip"])
    assert events.column("trip").to_list() == ["b", "a", "c"]
    np.testing.assert_array_equal(events.catch_kg(["A"]), [4, 0, np.nan])
    np.testing.assert_array_equal(events.catch_kg(["B"]), [0, 2, 4])
    np.testing.assert_array_equal(events.catch_kg(["C"]), [0, 0, 0])


def test_a_value_is_taken_from_any_row_unless_the_rows_disagree():
    assert Events(ROWS, ["trip"]).column("effort").to_list() == [5, 7, None]


def test_the_species_default_to_the_stock_and_its_members():
    assert species_of(data(members=("A",), logbook=ROWS), "logbook", None) == (STOCK, "A")
    with pytest.raises(IlishError, match="No row of a logbook"):
        species_of(data(logbook=ROWS), "logbook", None)
    with pytest.raises(IlishError, match="Did you mean 'A'"):
        species_of(data(logbook=ROWS), "logbook", "a")
    with pytest.raises(IlishError, match="Set species"):
        species_of(replace(data(logbook=ROWS), stock=""), "logbook", None)


def test_made_indices_join_loaded_ones_without_merging():
    loaded = data(index={"stock": STOCK, "index": "survey", "year": [2000, 2001], "value": [0.0, None]})
    made = Result(tables={"indices": index_rows("survey", [2000, 2001], [1.0, 2.0], [0.1, np.nan])})
    assert indices(replace(loaded, upstream={"maker": made})).rows() == [
        ("survey", 2000, 0.0, None, "loaded"),
        ("survey (maker)", 2000, 1.0, 0.1, "maker"),
        ("survey (maker)", 2001, 2.0, None, "maker"),
    ]
