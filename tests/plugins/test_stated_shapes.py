"""The methods that assume a flat gear warn by its stated shape, and only otherwise by its name."""

from dataclasses import replace

import polars as pl
import pytest

import cases
from ilish_plugins.catch_curve import CatchCurve
from ilish_plugins.elefan import Elefan
from ilish_plugins.elefan._inputs import gather as elefan_inputs
from ilish_plugins.lbspr import Lbspr
from ilish_plugins.lbspr._inputs import gather as lbspr_inputs
from length_stocks import caught, stock, verdict


@pytest.mark.parametrize(
    ("gear", "shape", "domed"),
    [("gillnet", None, True), ("gillnet", "flat", False), ("trawl", None, False), ("trawl", "domed", True)],
)
def test_a_stated_shape_outranks_the_name(gear, shape, domed):
    sample = caught(gear=gear)
    data = stock(sample, sample.with_columns(date=pl.date(2024, 6, 15)), growth_k=0.4)
    table = cases.table("gears", pl.DataFrame([{"gear": gear, "shape": shape}]))
    data = replace(data, tables={**data.tables, "gears": table})
    assert all("gears" in method.tables for method in (CatchCurve, Elefan, Lbspr))
    assert verdict(lbspr_inputs(data, Lbspr.settings()), "selectivity") == ("lower" if domed else "pass")
    assert bool(verdict(CatchCurve().fit(data, CatchCurve.settings(), 1), "dome_shaped")) == domed
    assert elefan_inputs(data, Elefan.settings()).domed == [gear] * domed
