"""Abundance indices, whether loaded or made by another method."""

import math

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ilish._contract.method import StockData
from ilish._contract.result import Row

_SCHEMA = pl.Schema({"index": pl.String, "year": pl.Int32, "value": pl.Float64, "cv": pl.Float64})
_FITTINGS = 10


def indices(data: StockData) -> pl.DataFrame:
    """Rows of index, year, value, cv and source ("loaded" or a method's name), sorted by index and year.

    Blank values are left out. Zeros stay, for the caller to use or report. A made index whose name is taken
    gets its method's name after it, so that two series never merge.
    """
    found = _by_year(data.table("index")).with_columns(source=pl.lit("loaded"))
    for method, result in sorted(data.upstream.items()):
        made = pl.DataFrame(result.tables.get("indices", []), schema=_SCHEMA)
        renamed = {name: f"{name} ({method})" for name in found["index"].unique()}
        found = pl.concat([found, made.with_columns(pl.col("index").replace(renamed), source=pl.lit(method))])
    return found.filter(pl.col("value").is_finite()).sort("index", "year")


def _by_year(rows: pl.DataFrame) -> pl.DataFrame:
    """An index with yearly values keeps them. One that has only months is averaged."""
    if "month" not in rows.columns or rows["month"].is_null().all():
        return rows.select(_SCHEMA.names())
    yearly = rows.filter(pl.col("month").is_null()).select(_SCHEMA.names())
    monthly = rows.filter(~pl.col("index").is_in(yearly["index"].implode()), pl.col("value").is_finite())
    value, season, level = pl.col("value"), pl.col("season"), pl.col("level")
    monthly = monthly.with_columns(season=pl.lit(1.0))
    # value = level x season, by proportional fitting, so that a year that lacks the best months is not low.
    for _ in range(_FITTINGS):
        monthly = monthly.with_columns(level=(value.sum() / season.sum()).fill_nan(0).over("index", "year"))
        monthly = monthly.with_columns(season=(value.sum() / level.sum()).fill_nan(0).over("index", "month"))
    averaged = monthly.group_by("index", "year", maintain_order=True).agg(
        value=level.first(), cv=((pl.col("cv") ** 2).mean() / pl.len()).sqrt()
    )
    return pl.concat([yearly, averaged.with_columns(value.round_sig_figs(9), pl.col("cv").round_sig_figs(9))])


def index_rows(name: str, years: ArrayLike, values: ArrayLike, log_se: ArrayLike) -> list[Row]:
    """Rows for a result's table `indices`, by which a method hands an index on. An unknown error is NaN."""
    columns = (np.ravel(column).tolist() for column in (years, values, log_se))
    return [
        {"index": name, "year": year, "value": value, "cv": cv if math.isfinite(cv) else None}
        for year, value, cv in zip(*columns, strict=True)
    ]
