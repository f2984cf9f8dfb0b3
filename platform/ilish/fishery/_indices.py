"""Abundance indices, whether loaded or made by another method."""

import math

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ilish._contract.method import StockData
from ilish._contract.result import Row

_SCHEMA = pl.Schema({"index": pl.String, "year": pl.Int32, "value": pl.Float64, "cv": pl.Float64})


def indices(data: StockData) -> pl.DataFrame:
    """Rows of index, year, value, cv and source ("loaded" or a method's name), sorted by index and year.

    Blank values are left out. Zeros stay, for the caller to use or report. A made index whose name is taken
    gets its method's name after it, so that two series never merge.
    """
    found = data.table("index").select(_SCHEMA.names()).with_columns(source=pl.lit("loaded"))
    for method, result in sorted(data.upstream.items()):
        made = pl.DataFrame(result.tables.get("indices", []), schema=_SCHEMA)
        renamed = {name: f"{name} ({method})" for name in found["index"].unique()}
        found = pl.concat([found, made.with_columns(pl.col("index").replace(renamed), source=pl.lit(method))])
    return found.filter(pl.col("value").is_finite()).sort("index", "year")


def index_rows(name: str, years: ArrayLike, values: ArrayLike, log_se: ArrayLike) -> list[Row]:
    """Rows for a result's table `indices`, by which a method hands an index on. An unknown error is NaN."""
    columns = (np.ravel(column).tolist() for column in (years, values, log_se))
    return [
        {"index": name, "year": year, "value": value, "cv": cv if math.isfinite(cv) else None}
        for year, value, cv in zip(*columns, strict=True)
    ]
