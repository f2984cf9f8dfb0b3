"""Small simulated stocks for the methods that take catches, trips or hauls."""

import json

import altair
import numpy as np
import polars as pl

import cases
from ilish import LifeHistory, StockData

STOCK = "Fish"
# A fishery that grows, overshoots and declines.
CATCH_T = np.interp(np.arange(24), [0, 14, 23], [50, 1000, 600])


def data(life_history=None, members=(), **tables):
    """Each table is given as a frame or as columns."""
    typed = {name: cases.table(name, pl.DataFrame(rows)) for name, rows in tables.items()}
    return StockData(STOCK, typed, LifeHistory(**(life_history or {})), members=members)


def catches(catch_t=CATCH_T, first_year=2000, stock=STOCK, fleet=None):
    years = range(first_year, first_year + len(catch_t))
    values = pl.Series(list(catch_t), dtype=pl.Float64, strict=False)
    return pl.DataFrame({"stock": stock, "year": years, "catch_t": values}).with_columns(
        fleet=pl.lit(fleet, pl.String)
    )


def checks(result):
    return {check.name: check for check in result.checks}


def estimates(result, name):
    return [row["estimate"] for row in result.series[name]]


def assert_publishable(result):
    """It is plain JSON, every quantity has a label, and every chart is valid and has data."""
    document = json.loads(json.dumps(result.to_json(), allow_nan=False))
    assert set(result.quantities) <= set(result.labels)
    assert document["charts"]
    for chart in document["charts"]:
        assert chart["spec"]["data"]["values"]
        altair.LayerChart.validate(chart["spec"])
