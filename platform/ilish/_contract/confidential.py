"""The rule that no published figure rests on fewer than three vessels."""

from collections.abc import Collection

import polars as pl

FEWEST_VESSELS = 3  # with two, each could work out the other's figure


class ForPublication(dict[str, pl.DataFrame]):
    """A stock's tables, when the result will be published. That of `ilish run` is for its own user alone."""


def vessel_name(vessel: pl.Expr) -> pl.Expr:
    """Case and outer spaces make no new vessel."""
    return vessel.str.strip_chars().str.to_lowercase().replace("", None)


def without_thin_years(logbook: pl.DataFrame, species: Collection[str]) -> tuple[pl.DataFrame, list[int]]:
    """The logbook less the years whose figures would be those of one or two vessels, and those years.

    The vessels that caught the species count, or all that fished if none did. A blank vessel may be any of
    the named ones, so it does not count. Only where the logbook names none at all are trips counted.
    """
    year, caught = pl.col("date").dt.year(), pl.col("species").is_in(list(species)) & (pl.col("catch_kg") > 0)
    is_named = logbook.select(vessel_name(pl.col("vessel").unique()).is_not_null().any()).item()
    who = pl.col("vessel") if is_named else pl.concat_str("trip", "date", separator=" ", ignore_nulls=True)
    cells = logbook.lazy().select(year=year, who=who, caught=caught.fill_null(False)).unique()
    behind = vessel_name(pl.col("who")).filter(pl.col("caught") == pl.col("caught").any())
    counts = cells.group_by("year").agg(vessels=behind.drop_nulls().n_unique()).collect(engine="streaming")
    is_thin = pl.col("vessels") < FEWEST_VESSELS
    years = sorted(counts.filter(is_thin)["year"].drop_nulls())
    if counts.filter(~is_thin).is_empty():  # undated rows go too, since nothing else would hide them
        return logbook.clear(), years
    return logbook.filter(~year.is_in(years).fill_null(False)) if years else logbook, years
