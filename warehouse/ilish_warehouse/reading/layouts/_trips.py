"""Extracts of logbooks, and numbers for the trips of a landing survey that has none."""

from dataclasses import replace

import polars as pl

from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading.layouts._building import build
from ilish_warehouse.reading.layouts._draft import Draft

_ABOUT = ("date", "vessel", "gear", "area")


def trip_extract(draft: Draft) -> Extract:
    is_numbered = "trip" in draft.taken or "trip" in draft.constants
    extract = build(draft, is_whole=not is_numbered)
    return (
        extract if is_numbered else replace(extract, finish=lambda batch, rows: _numbered(draft, batch, rows))
    )


def _numbered(draft: Draft, batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    """The number is made of what describes the trip, so that an overlapping file gives the same."""
    if draft.shape == "species across":
        turn = pl.col("source_row").rank("dense").over(_ABOUT)
    elif "vessel" in draft.taken:
        rows = rows.with_columns(turn=pl.col("effort").forward_fill().backward_fill().over(_ABOUT))
        rows = rows.with_columns(turn=pl.col("source_row").min().over(*_ABOUT, "turn"))
        turn = pl.col("turn").rank("dense").over(_ABOUT)
    else:
        rows, turn = rows.with_columns(turn=_runs(rows)), pl.col("turn").rank("dense").over(_ABOUT)
        message = "With no vessel named, a trip ends where its description changes or a species comes again."
        batch._say("warning", f"{message} Trips that look alike may have been joined.")
    suffix = pl.when(turn > 1).then(pl.format("#{}", turn))
    name = pl.concat_str(
        *(pl.col(column).cast(pl.String) for column in _ABOUT), suffix, separator=" ", ignore_nulls=True
    )
    return rows.with_columns(trip=name).drop("turn", strict=False)


def _runs(rows: pl.DataFrame) -> pl.Series:
    numbers, number, last, seen = [], 0, None, set[str]()
    for *about, species in rows.select(*_ABOUT, "effort", "species").iter_rows():
        if about != last or species in seen:
            number, last, seen = number + 1, about, set()
        seen.add(species)
        numbers.append(number)
    return pl.Series(numbers)
