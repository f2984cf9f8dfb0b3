"""Picks the index values that the model can fit, by month where there are months."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish import Check, IlishError, StockData, suggest
from ilish.fishery import indices, year_spans
from ilish.production._indices import LEAST_VALUES, _withheld
from ilish_plugins.seasonal._model import MONTHS, WHOLE_YEAR, Series

_SCHEMA = pl.Schema(
    {"index": pl.String, "year": pl.Int64, "month": pl.Int64, "value": pl.Float64, "cv": pl.Float64}
)
_MOST_CV = 5.0  # beyond it a cv is surely a percentage or a standard error in the index's unit
_OF_TRIPS = "cpue"  # its yearly indices come from the same trips as any method's monthly ones


def loaded_by_month(data: StockData) -> pl.DataFrame:
    rows = data.table("index")
    if "month" not in rows.columns:
        return pl.DataFrame(schema=_SCHEMA)
    return rows.select(_SCHEMA.names()).cast(_SCHEMA).filter(pl.col("month") > 0, pl.col("value").is_finite())


def made_by_month(data: StockData) -> pl.DataFrame:
    """With the method's name in `source`."""
    rows = [
        row | {"source": method}
        for method, result in sorted(data.upstream.items())
        for row in result.tables.get("monthly_indices", [])
    ]
    return pl.DataFrame(rows, schema={**_SCHEMA, "source": pl.String}).filter(pl.col("value").is_finite())


def usable_series(
    data: StockData, first_year: int, months: int, names: Sequence[str] | None
) -> tuple[list[Series], list[Check]]:
    """The named indices, or all, within the `months` months of catch."""
    rows = _all_rows(data)
    if rows.is_empty():
        remedy = "No abundance index is loaded. Load one, by month if you can, or logbooks or survey hauls."
        raise IlishError(" ".join([remedy, *_withheld(data)]))
    known = rows["index"].unique(maintain_order=True).to_list()
    for name in set(names or ()).difference(known):
        raise IlishError(" ".join([f"There is no index '{name}'.", suggest(name, known), *_withheld(data)]))
    found, notes = [], []
    for name in known:
        if names is None or name in names:
            series, left_out = _usable(name, rows.filter(index=name), first_year, months)
            notes += left_out
            found += [series] if len(set(series.years)) >= LEAST_VALUES else []
    if not found:
        raise IlishError(
            f"No index has values above 0 in {LEAST_VALUES} of the years of catch. {' '.join(notes[:3])} "
            "Load more years of the index or of the catch."
        )
    return found, [Check(name="index_data", verdict="warn", message=" ".join(notes))] if notes else []


def _all_rows(data: StockData) -> pl.DataFrame:
    """A yearly value is left out where the same observations come by month."""
    loaded, made, name = loaded_by_month(data), made_by_month(data), pl.col("index")
    is_taken = name.is_in(data.table("index")["index"].implode())
    made = made.with_columns(
        index=pl.when(is_taken).then(name + " (" + pl.col("source") + ")").otherwise(name)
    )
    monthly = pl.concat([loaded, made.drop("source")])
    repeats = pl.col("source").is_in([_OF_TRIPS, *made["source"].unique()])
    yearly = (
        indices(data)
        .filter(~(repeats & pl.col("year").is_in(made["year"].unique().to_list())))
        .cast({"year": pl.Int64})
        .join(monthly, on=["index", "year"], how="anti")
        .with_columns(
            index=pl.when(name.is_in(monthly["index"].implode())).then(name + " (yearly)").otherwise(name),
            month=pl.lit(WHOLE_YEAR, pl.Int64),
        )
    )
    return pl.concat([monthly, yearly.select(_SCHEMA.names())]).sort("index", "year", "month")


def _usable(name: str, rows: pl.DataFrame, first_year: int, months: int) -> tuple[Series, list[str]]:
    years, own_months, values = (rows[column].to_numpy() for column in ("year", "month", "value"))
    cv = rows["cv"].fill_nan(None)
    ends = (years - first_year) * MONTHS + np.where(own_months == WHOLE_YEAR, MONTHS, own_months)
    if repeated := years[1:][np.diff(ends) == 0].tolist():
        raise IlishError(
            f"The index '{name}' has two values for one time in {year_spans(repeated)}. Keep one."
        )
    # A blank is no more precise than the rest.
    log_sd = cv.fill_null(cv.median() or 0.0).to_numpy()
    if log_sd.max() > _MOST_CV:
        raise IlishError(
            f"The index '{name}' has a cv of {log_sd.max():g}. Give the standard error of the log index, "
            "such as 0.2 for 20%."
        )
    inside = (ends > 0) & (ends <= months)
    kept, notes = inside & (values > 0), []
    if not inside.all():
        notes.append(
            f"Values of '{name}' in {year_spans(years[~inside].tolist())} have no catch beside them."
        )
    if zeros := years[inside & ~kept].tolist():
        notes.append(
            f"'{name}' is 0 at times in {year_spans(zeros)}, which are left out. That suits a closed month, "
            "but flatters the stock if it was truly scarce."
        )
    if len(set(years[kept])) < LEAST_VALUES:
        notes.append(f"'{name}' is left out, having values in under {LEAST_VALUES} years.")
    return Series(name, years[kept], own_months[kept], values[kept], log_sd[kept]), notes
