"""Trips and hauls whose catch was logged under a group's name alone."""

from collections.abc import Collection

import polars as pl

from ilish_warehouse._kin import Kin


def only_as_group(rows: pl.DataFrame, group: str, kin: Kin, event: pl.Expr) -> pl.Series:
    """The events that took some of the group and name none of its members."""
    species = pl.col("species")
    named = rows.filter(species.is_in(kin.members(group))).select(event).to_series()
    taken = rows.filter(species == group, pl.col("catch_kg").ne_missing(0)).select(event).to_series()
    return taken.filter(~taken.is_in(named.implode()))


def as_unknown(rows: pl.DataFrame, stock: str) -> pl.DataFrame:
    """Such an event may have taken any amount of a member, so its catch is blank and never zero."""
    return rows.with_columns(species=pl.lit(stock), catch_kg=pl.lit(None, pl.Float64))


def of_gears_that_took(rows: pl.DataFrame, names: Collection[str]) -> pl.DataFrame:
    gears = rows.filter(pl.col("species").is_in(list(names)))["gear"].unique()
    return rows.filter(pl.col("gear").is_in(gears.implode(), nulls_equal=True))
