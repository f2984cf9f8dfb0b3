"""Extracts of catches: the parts of a year add up, and totals beside them do not."""

from dataclasses import replace

import polars as pl

from ilish import shortlist
from ilish.fishery._subtotals import ANY_TOTAL
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.reading._dates import parse_date
from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading._sheet import ROW, UnfamiliarError
from ilish_warehouse.reading.layouts._building import build, filled
from ilish_warehouse.reading.layouts._draft import Draft
from ilish_warehouse.reading.layouts._totals import Totals


def catch_extract(draft: Draft) -> Extract:
    extract = build(draft, (lambda rows: _without_overall(draft, rows),), is_whole=True)

    # Two landings of one day are two catches.
    is_daily = "#day" in draft.taken or ("#date" in draft.taken and len(_days(draft)) > 1)
    adds_up = draft.options.add_up or is_daily

    def finish(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.filter(batch._drop(Totals(draft, batch, rows).find()))
        if not adds_up:
            _ask_of_repeats(batch, rows)
        return rows

    return replace(extract, finish=finish, _adds_up=adds_up)


def _without_overall(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """A row that names no stock, and says total elsewhere, is the total of all stocks."""
    if "stock" not in rows:
        return rows
    says_total = pl.any_horizontal(pl.exclude(ROW, "^#.*$").str.contains(ANY_TOTAL))
    is_overall = (~filled(pl.col("stock")) & says_total).fill_null(False)
    for row in rows.filter(is_overall)[ROW].unique().sort().head(200):
        draft.reading.problems.add("note", "This row of totals was passed over.", draft.block.sheet.name, row)
    return rows.filter(~is_overall)


def _ask_of_repeats(batch: Batch, rows: pl.DataFrame) -> None:
    """A column that tells apart the rows of one year may list districts, or rival estimates."""
    keys = rows.select("stock", "year", "fleet", *["part"] * ("part" in rows))
    if not (repeated := keys.is_duplicated() & batch.sound).any():
        return
    keys, text = keys.filter(repeated), batch.text.filter(repeated)
    left = {
        name: keys.with_columns(text[name].alias("#")).is_duplicated().sum()
        for name in batch.extract._unknown
    }
    telling = [
        name for name in left if left[name] < keys.height and not text[name].str.contains(r"\d[.,]\d").any()
    ]
    if telling:
        name = min(telling, key=lambda name: (left[name], text[name].n_unique()))
        header, examples = (
            batch.extract.headers[name],
            shortlist(text[name].drop_nulls().unique(maintain_order=True), 3),
        )
        choices = [
            Choice("parts of the catch, to be added up", {"columns": {header: "detail"}}),
            Choice("different figures for one catch", {"columns": {header: "keep"}}),
        ]
        doubt = f"Rows of one stock and year differ in '{header}' ({examples}). What are they?"
        raise UnfamiliarError([Question("parts", doubt, choices, header)])


def _days(draft: Draft) -> set[int]:
    days = (
        parse_date(cell, "dmy") or parse_date(cell, "mdy")
        for cell in draft.values(draft.taken["#date"]).distinct
    )
    return {min(day.day, 28) for day in days if day}
