"""How a gear's shape is chosen, and carried into the posterior when it is not known."""

from dataclasses import replace

import polars as pl
import pytest

import cases
from ilish import full_run
from ilish_plugins.blicc import Blicc, BliccSettings
from length_stocks import caught, check, lengths, stock
from plugins.blicc.stocks import prepared


def shapes(data, **settings):
    return {gear.name: (gear.curve, gear.reading) for gear in prepared(data, **settings).gears}


def test_the_name_decides_and_not_the_number_of_gears():
    assert shapes(stock(caught(gear="gillnet"))) == {"gillnet": ("double_normal", "mild dome")}
    assert shapes(stock(*(caught(gear=name) for name in ("boats", "gillnet", "trawl")))) == {
        "boats": ("double_normal", None),
        "gillnet": ("double_normal", None),
        "trawl": ("logistic", None),
    }


def test_the_gears_table_outranks_the_name_and_a_setting_outranks_both():
    data = stock(caught(gear="gillnet"))
    table = cases.table("gears", pl.DataFrame([{"gear": "gillnet", "shape": "flat"}]))
    data = replace(data, tables={**data.tables, "gears": table})
    assert shapes(data) == {"gillnet": ("logistic", None)}
    assert shapes(data, gears={"gillnet": {"selectivity": "normal"}}) == {"gillnet": ("normal", None)}


def test_the_unknown_gear_with_the_largest_fish_is_read_as_flat_unless_a_flat_one_is_well_sampled():
    few = lengths([2, 6, 3], 20)
    data = stock(lengths([200, 900, 300], gear="inshore"), caught(gear="offshore"), few)
    readings = {name: reading for name, (_, reading) in shapes(data).items()}
    assert readings == {"inshore": None, "offshore": "flat", "trawl": None}


def test_an_unknown_shape_is_carried_both_ways_and_said():
    result = full_run(Blicc(), stock(caught(f_k=3, gear="boats")), BliccSettings(target_ess=400), 1)
    domed, flat = result.tables["models"]
    assert (domed["model"], flat["model"]) == ("constant M, boats: free dome", "constant M, boats: flat")
    spr = result.quantities["spr"]
    assert spr.q10 < flat["spr"] < spr.median < domed["spr"] < spr.q90
    assert "Half the draws take it as flat" in check(result, "selectivity").message
    assert Blicc().what_if(result, {}).quantities["spr"].median == pytest.approx(spr.median, abs=0.01)
    assert Blicc().what_if(result, {"effort:boats": 0}).quantities["spr"].q025 == pytest.approx(1, abs=1e-4)
