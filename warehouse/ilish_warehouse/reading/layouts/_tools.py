"""The files of other assessment tools whose headers do not describe them."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from ilish import IlishError
from ilish_warehouse._questions import Question, UnsureError
from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading._sheet import Sheet
from ilish_warehouse.reading._units import UNITS
from ilish_warehouse.reading.layouts._across import is_year
from ilish_warehouse.reading.layouts._blocks import headless
from ilish_warehouse.reading.layouts._building import build
from ilish_warehouse.reading.layouts._draft import Draft
from ilish_warehouse.reading.layouts._headings import unnamed

_CMSY_PRIORS = {
    "stock": "stock", "r_low": "r_low", "r_high": "r_hi", "start_low": "stb_low", "start_high": "stb_hi",
    "mid_year": "int_yr", "mid_low": "intb_low", "mid_high": "intb_hi", "end_low": "endb_low",
    "end_high": "endb_hi", "first_year": "startyear", "last_year": "endyear",
    "q_first_year": "q_start", "q_last_year": "q_end",
}  # fmt: skip
LBSPR = ("lbspr", "lbspr-raw")


def read_cmsy(draft: Draft) -> list[Extract] | None:
    """The catch file, or the ID file of any version, whose columns are matched by name."""
    by_name = {item.name: item for item in draft.spare}

    def part(table: str, names: Mapping[str, str], keeps_rest: bool = False) -> Draft:
        own = Draft(draft.block, draft.reading, draft.headings, draft.titles, missing=draft.missing)
        own.holds(table, "it has the headers of CMSY")
        for column, name in names.items():
            if name in by_name:
                own.take(column, by_name[name])
        own.passed = {item for item in own.spare if not keeps_rest or item.name == "resilience"}
        return own

    if {"stock", "yr", "ct"} <= by_name.keys():
        catch = part("catch", {"stock": "stock", "#year": "yr", "catch_t": "ct"})
        catch.units["catch_t", by_name["ct"]] = UNITS["t"]
        index = part("index", {"stock": "stock", "#year": "yr", "value": "bt"})
        index.constants["index"] = "bt"
        parts = [catch, index] if "bt" in by_name else [catch]
        extracts = [build(catch), *(build(own).where_filled("value") for own in parts[1:])]
    elif {"stock", "resilience", "stb_low"} <= by_name.keys():
        parts = [
            part("priors", _CMSY_PRIORS, True),
            part("life_history", {"stock": "stock", "resilience": "resilience"}),
        ]
        extracts = [replace(build(parts[0]), finish=_index_type), build(parts[1])]
    else:
        return None
    draft.reading._plans.extend(own.plan() for own in parts)
    return extracts


def _index_type(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    if "e_creep" in batch.text.columns:
        creep = batch.text["e_creep"].cast(pl.Float64, strict=False) > 0
        batch.flag("warning", creep, "e_creep", "Effort creep is not applied. Correct the index itself.")
    if "btype" not in batch.text.columns:
        return rows
    kinds = {"cpue": "relative", "biomass": "absolute"}
    return rows.with_columns(
        index_type=batch.text["btype"].str.to_lowercase().replace_strict(kinds, default=None)
    )


def lay_out_lbspr(draft: Draft) -> None:
    """LBSPR's files that do not describe themselves: with no header, or with a fish in each cell."""
    sheet, is_raw = draft.block.sheet, draft.layout == "lbspr-raw"
    row, cells = next((row, cells) for row, cells in enumerate(sheet.head, 1) if any(cells))
    places = range(
        0 if is_raw else 1, max(place for line in sheet.head for place, cell in enumerate(line) if cell) + 1
    )
    years = [cells[place] if place < len(cells) else "" for place in places]
    has_header = all(map(is_year, years))
    if not has_header:
        first = draft.options.values.get("date", "")
        if not is_year(first) or not first.isdecimal():
            text = "It has no header of years. What is the year of its first column?"
            raise UnsureError(
                [Question("lacks", text, about="year", typed=("values", "date"), example="YYYY")]
            )
        years = [str(int(first) + offset) for offset in range(len(years))]
    draft.block = replace(
        headless(sheet, row + (has_header or not cells[0][:1].isdecimal())), row=row * has_header
    )
    draft.headings = [unnamed(place) for place in range(places.stop)]
    draft.holds("lengths", "your answer", "a fish in each cell" if is_raw else "dates across")
    draft.across = {draft.headings[place]: {"#year": year} for place, year in zip(places, years, strict=True)}
    draft.evidence = {item: f"it is the year {fixed['#year']}" for item, fixed in draft.across.items()}
    draft.value = "length_cm" if is_raw else "count"
    if is_raw:
        draft.constants["count"] = "1"
    else:
        draft.point = "midpoint"
        draft.take("length_cm", draft.headings[0], "it is the first")


def refuse_datras(sheet: Sheet) -> None:
    if sheet.head and sheet.head[0][:1] == ["RecordType"]:
        raise IlishError(
            "It is in the ICES DATRAS exchange format, which mixes three kinds of record and has no swept "
            "areas. Make hauls and lengths tables from it, as `ilish template` shows them."
        )
