"""Abundance indices, whether loaded or made by another method."""

import polars as pl

from ilish._method import StockData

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
