"""Picks the index values that a model can fit, and says what was left out."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish._contract.errors import IlishError, suggest
from ilish._contract.method import StockData
from ilish._contract.result import Check
from ilish.fishery import AnnualCatch, indices, year_spans
from ilish.production._model import Index

LEAST_VALUES = 2  # one value says nothing of a trend
_NO_INDEX = ("elefan", "literature", "raising")  # so their failure explains no missing index


def usable_indices(
    data: StockData, catch: AnnualCatch, names: Sequence[str] | None
) -> tuple[list[Index], list[Check]]:
    """The named indices, or all, within the years of catch. Each `log_sd` is the cv, or NaN if blank."""
    rows = indices(data)
    if rows.is_empty():
        remedy = "No abundance index is loaded. Load one, or logbooks or survey hauls over several years."
        raise IlishError(" ".join([remedy, *_withheld(data)]))
    known = rows["index"].unique(maintain_order=True).to_list()
    for name in names or ():
        if name not in known:
            raise IlishError(
                " ".join([f"There is no index '{name}'.", suggest(name, known), *_withheld(data)])
            )
    found, notes = [], []
    for name in known:
        if names is None or name in names:
            index, left_out = _usable(name, rows.filter(pl.col("index") == name), catch)
            notes += left_out
            found += [index] if index.years.size >= LEAST_VALUES else []
    if not found:
        raise IlishError(
            f"No index has {LEAST_VALUES} values above 0 in the years of catch, {catch.first_year}-"
            f"{catch.last_year}. {' '.join(notes[:3])} Load more years of the index or of the catch."
        )
    notes += _withheld(data) if names is None else []
    return found, [Check(name="index_data", verdict="warn", message=" ".join(notes))] if notes else []


def _usable(name: str, rows: pl.DataFrame, catch: AnnualCatch) -> tuple[Index, list[str]]:
    years, values = rows["year"].to_numpy().astype(np.int64), rows["value"].to_numpy()
    if repeated := years[1:][np.diff(years) == 0].tolist():
        raise IlishError(f"The index '{name}' has two values for {year_spans(repeated)}. Keep one.")
    inside = (years >= catch.first_year) & (years <= catch.last_year)
    kept, notes = inside & (values > 0), []
    if not inside.all():
        notes.append(f"'{name}' is not used in {year_spans(years[~inside].tolist())}, for lack of a catch.")
    if zeros := years[inside & ~kept].tolist():
        notes.append(
            f"'{name}' is 0 in {year_spans(zeros)}, which a lognormal error cannot fit. Leaving that out "
            "flatters the stock if it was truly scarce."
        )
    if kept.sum() < LEAST_VALUES:
        notes.append(f"'{name}' is left out, having under {LEAST_VALUES} usable values.")
    return Index(name, years[kept], values[kept], rows["cv"].cast(pl.Float64).to_numpy()[kept]), notes


def _withheld(data: StockData) -> list[str]:
    makers = sorted(data.withheld.keys() - _NO_INDEX)
    return [f"The result of {method} is withheld: {data.withheld[method]}" for method in makers]
