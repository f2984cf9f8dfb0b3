"""Annual sums of a logbook that its owner has declared complete."""

import math
from collections import Counter
from collections.abc import Collection
from datetime import date

import polars as pl

_MARGIN_DAYS = 14  # a record that starts or ends this near New Year holds the whole year


def logbook_sums_t(logbook: pl.DataFrame, species: Collection[str]) -> tuple[dict[int, float], set[int]]:
    """Tonnes in each whole year, and the years that the logbook holds only in part."""
    days = logbook["date"].drop_nulls().unique().sort().to_list()
    own = logbook.filter(pl.col("species").is_in(list(species)))
    if not days or own.is_empty():
        return {}, set()
    by_year = own.group_by(pl.col("date").dt.year()).agg(pl.col("catch_kg").drop_nulls())
    sums_t = {year: math.fsum(catches_kg) / 1000 for year, catches_kg in by_year.iter_rows()}
    partial = _part_years(days)
    return {year: sums_t.get(year, 0.0) for year in sorted({day.year for day in days} - partial)}, partial


def unusable_rows(logbook: pl.DataFrame, species: Collection[str]) -> int:
    """How many of the stock's rows no sum can include."""
    blank = pl.col("date").is_null() | pl.col("catch_kg").is_null()
    return logbook.filter(pl.col("species").is_in(list(species)), blank).height


def _part_years(days: list[date]) -> set[int]:
    """Years at the ragged ends of the record, and those that lack a month in which most years have trips."""
    months: dict[int, set[int]] = {}
    first: dict[int, date] = {}
    last: dict[int, date] = {}
    for day in days:
        months.setdefault(day.year, set()).add(day.month)
        first.setdefault(day.year, day)
        last[day.year] = day
    years_fished = Counter(month for fished in months.values() for month in fished)
    usual = {month for month, count in years_fished.items() if count > len(months) / 2}
    return {
        year
        for year, fished in months.items()
        if usual - fished
        or (year - 1 not in months and (first[year] - date(year, 1, 1)).days > _MARGIN_DAYS)
        or (year + 1 not in months and (date(year, 12, 31) - last[year]).days > _MARGIN_DAYS)
    }
