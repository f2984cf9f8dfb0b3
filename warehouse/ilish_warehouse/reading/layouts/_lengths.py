"""Length files that do not state their bins: single fish, counted rows, and midpoints."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from ilish import IlishError, shortlist
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._options import LengthIs
from ilish_warehouse.reading._records import Batch
from ilish_warehouse.reading.layouts._building import Draft
from ilish_warehouse.reading.layouts._headings import LOWER_EDGES, MIDPOINTS

NO_GEAR = "unspecified"
_PER_CM = 1000  # lengths are compared in whole hundredths of a millimetre
_CLASS = r"^\s*(\d+(?:[.,]\d+)?)\s*(?:-|\x{2013}|to)\s*\d+(?:[.,]\d+)?\s*$"  # such as 20-22


def loose_lengths(draft: Draft, reading: Reading) -> Draft:
    """Let a file without bins also lack counts, gears and, if it has years, dates."""
    if "bin_cm" in draft.columns or "length_cm" not in draft.columns:
        return draft
    columns, further = dict(draft.columns), list(draft.further)
    if "date" not in columns and (year := next((item for item in further if item.means("year")), None)):
        columns["date"] = further.pop(further.index(year))
    # Any other column of numbers could be the counts, and then one fish a row would be wrong.
    body = draft.sheet.head[draft.row :]
    numeric = [
        item
        for item in further
        if not item.is_weight
        and not item.means("weight_g")
        and any(
            re.fullmatch(r"[\d.,]+", cell) for cells in body for cell in cells[int(item.source[1:]) :][:1]
        )
    ]
    constants = {"gear": NO_GEAR, **({} if numeric else {"count": "1"}), **draft.constants}
    units = (
        {"length_cm": "mm"} if "count" in columns and columns["count"].name == "catchno" else {}
    )  # LBB's rule
    return replace(
        draft, columns=columns, further=further, constants=constants, supplied=["bin_cm"], units=units
    )


def with_bins(draft: Draft, reading: Reading, usual: LengthIs | None = None) -> Extract:
    """The extract, with each bin's width and lower edge. `usual` is the layout's custom."""
    extract, heading = draft.build(reading), draft.columns.get("length_cm")
    said = heading and (
        "midpoint" if heading.base in MIDPOINTS else "lower" if heading.base in LOWER_EDGES else None
    )
    meaning = reading.options.length_is or said or usual
    if "bin_cm" in draft.columns:
        return replace(extract, finish=lambda _, rows: _to_edges(rows)) if meaning == "midpoint" else extract
    text = pl.concat(extract.batches())
    if text["length_cm"].str.contains(_CLASS).any():
        text, meaning = text.with_columns(pl.col("length_cm").str.replace(_CLASS, "$1")), "lower"
    if "date" in text.columns and text["date"].str.contains(r"^\s*X?\d{4}\s*$").any():
        text = text.with_columns(pl.col("date").str.replace(r"^\s*X?(\d{4})\s*$", "$1-07-01"))
        reading.problems.add("note", "Samples that have only a year were dated 1 July.", draft.sheet.name)
    if extract.constants.get("gear") == NO_GEAR:
        reading.problems.add(
            "note", f"The gear was recorded as '{NO_GEAR}'. --gear names it.", draft.sheet.name
        )
    single = "count" not in extract.headers

    def batches() -> Iterator[pl.DataFrame]:
        yield text

    def finish(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
        if single:
            return _bin_single_fish(rows, reading, draft.sheet.name)
        rows = _with_widths(rows, reading.options.bin_cm)
        found = meaning or _meaning(rows, is_own_header=bool(heading and heading.text.lower() == "length_cm"))
        widths = shortlist(f"{width:g}" for width in rows["bin_cm"].drop_nulls().unique().sort())
        words = "midpoints" if found == "midpoint" else "lower edges"
        reading.problems.add(
            "note", f"Lengths were read as the {words} of {widths} cm bins.", draft.sheet.name
        )
        rows = _to_edges(rows) if found == "midpoint" else rows
        batch.flag(
            "error",
            rows["length_cm"] < 0,
            "length_cm",
            "Its bin would start below zero. Try --length-is lower.",
        )
        return rows

    return replace(extract, batches=batches, finish=finish)


def _whole(lengths_cm: pl.Series) -> "np.ndarray[tuple[int], np.dtype[np.int64]]":
    return np.unique(np.rint(lengths_cm.drop_nulls().clip(0, 1e6).to_numpy() * _PER_CM).astype(np.int64))


def _bin_single_fish(rows: pl.DataFrame, reading: Reading, sheet: str | None) -> pl.DataFrame:
    """The bin is the precision of the measurements, from 1 cm down to 1 mm, unless one is stated."""
    lengths = _whole(rows["length_cm"])
    step = next((size for size in (1000, 500) if not (lengths % size).any()), 100)
    width_cm = reading.options.bin_cm or step / _PER_CM
    reading.problems.add("note", f"Each row or cell was read as one fish, in {width_cm:g} cm bins.", sheet)
    edges = ((pl.col("length_cm") / width_cm + 1e-9).floor() * width_cm).round(6)
    return rows.with_columns(length_cm=edges, bin_cm=pl.lit(width_cm, pl.Float64))


def _with_widths(rows: pl.DataFrame, stated_cm: float | None) -> pl.DataFrame:
    """Each stock's width is the smallest step between its lengths, if all steps are multiples of it."""
    widths = {}
    for (stock,), own in rows.drop_nulls(["stock", "length_cm"]).group_by("stock"):
        steps = np.diff(_whole(own["length_cm"]))
        if not stated_cm and (not len(steps) or (steps % steps.min()).any()):
            raise IlishError(
                f"The lengths of {stock} are not evenly spaced, so the bins are unknown. Give --bin-cm."
            )
        widths[stock] = stated_cm or steps.min() / _PER_CM
    return rows.with_columns(
        bin_cm=pl.col("stock").replace_strict(widths, default=None, return_dtype=pl.Float64)
    )


def _meaning(rows: pl.DataFrame, is_own_header: bool) -> LengthIs:
    """Midpoints lie half a bin off the multiples of the width. On them, only fine bins are beyond doubt."""
    offset = ((rows["length_cm"] / rows["bin_cm"]).round(3) % 1).drop_nulls()
    if (offset == 0.5).all():
        return "midpoint"
    if is_own_header or ((offset == 0).all() and (rows["bin_cm"] <= 1).all()):
        return "lower"
    raise IlishError(
        "The lengths could be lower edges or midpoints. Say which: --length-is lower or --length-is midpoint."
    )


def _to_edges(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(length_cm=(pl.col("length_cm") - pl.col("bin_cm") / 2).round(6) + 0.0)
