"""Records as methods and exports see them."""

import json

import polars as pl

from ilish import Table
from ilish_warehouse.reading.layouts._headings import parse_heading

_GRADES = ("grade", "size_grade", "market_category")


def flatten(records: pl.DataFrame) -> pl.DataFrame:
    """Spread the JSON of further columns into text columns, in order of name."""
    distinct = records["extra"].unique().drop_nulls()
    if distinct.is_empty():
        return records.drop("extra")
    objects = [json.loads(text) for text in distinct]
    names = sorted({name for members in objects for name in members})
    return records.drop("extra").with_columns(
        records["extra"]
        .replace_strict(
            distinct, pl.Series([members.get(name) for members in objects], dtype=pl.String), default=None
        )
        .alias(name)
        for name in names
    )


def for_methods(table: Table, records: pl.DataFrame) -> pl.DataFrame:
    """The table's columns, and its covariates, as numbers where all of them are numbers."""
    if table.name == "lengths" and "extra" in records:
        return records.select(table.names).with_columns(_origins(records["extra"]))
    if not table.covariates:
        return records.select(table.names)
    rows = flatten(records.select(*table.names, "extra"))
    numbers = (rows[name].cast(pl.Float64, strict=False) for name in rows.columns[len(table.names) :])
    return rows.with_columns(
        column for column in numbers if column.null_count() == rows[column.name].null_count()
    )


def _origins(extra: pl.Series) -> list[pl.Series]:
    """The site, area, trip and size grade of length samples, where a further column gives them."""
    distinct = extra.unique().drop_nulls()
    found: dict[str, list[str | None]] = {}
    for place, text in enumerate(distinct):
        for name, value in sorted(json.loads(text).items(), reverse=True):
            role = "grade" if name in _GRADES else parse_heading(name).role
            if role in ("site", "area", "trip", "grade"):
                if role not in found:
                    found[role] = [None] * len(distinct)
                found[role][place] = value
    return [
        extra.replace_strict(distinct, pl.Series(found[role], dtype=pl.String), default=None).alias(role)
        for role in sorted(found)
    ]


def in_order(rows: pl.DataFrame) -> pl.DataFrame:
    """Sorted by every column, so that no sum depends on the order in which files arrived."""
    return rows.sort([pl.nth(index) for index in range(rows.width)])
