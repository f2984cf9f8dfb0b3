"""The files of other assessment tools, read unchanged."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from ilish import TABLES, IlishError
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._records import Batch
from ilish_warehouse.reading._sheet import NotATableError, Sheet
from ilish_warehouse.reading.layouts._building import Draft, Melt
from ilish_warehouse.reading.layouts._headings import Heading, headings
from ilish_warehouse.reading.layouts._lengths import NO_GEAR, with_bins
from ilish_warehouse.reading.layouts._wide import header_rows, is_year, without_totals

_CMSY_PRIORS = {
    "stock": "stock", "r_low": "r_low", "r_high": "r_hi", "start_low": "stb_low", "start_high": "stb_hi",
    "mid_year": "int_yr", "mid_low": "intb_low", "mid_high": "intb_hi", "end_low": "endb_low",
    "end_high": "endb_hi", "first_year": "startyear", "last_year": "endyear",
    "q_first_year": "q_start", "q_last_year": "q_end",
}  # fmt: skip
_JABBA = {
    "jabba-catch": ("catch", "fleet", "catch_t"),
    "jabba-cpue": ("index", "index", "value"),
    "jabba-se": ("index", "index", "cv"),
}
LAYOUTS = (*_JABBA, "lbspr", "lbspr-raw")


def read_cmsy(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """The catch file, or the ID file of any version, whose columns are matched by name."""
    for row, found in header_rows(sheet, reading):
        by_name = {item.name: item for item in found}

        def draft(
            table: str, names: Mapping[str, str], row: int = row, by_name: Mapping[str, Heading] = by_name
        ) -> Draft:
            return Draft(
                TABLES[table],
                sheet,
                row,
                {column: by_name[name] for column, name in names.items() if name in by_name},
            )

        if {"stock", "yr", "ct"} <= by_name.keys():
            catch = replace(
                draft("catch", {"stock": "stock", "year": "yr", "catch_t": "ct"}), units={"catch_t": "t"}
            )
            index = replace(
                draft("index", {"stock": "stock", "year": "yr", "value": "bt"}), constants={"index": "bt"}
            )
            return [
                catch.build(reading),
                *([index.build(reading).where_filled("value")] if "bt" in by_name else []),
            ]
        if {"stock", "resilience", "stb_low"} <= by_name.keys():
            priors = draft("priors", _CMSY_PRIORS)
            further = [item for item in found if item.name not in (*_CMSY_PRIORS.values(), "resilience")]
            life_history = draft("life_history", {"stock": "stock", "resilience": "resilience"})
            return [
                replace(replace(priors, further=further).build(reading), finish=_index_type),
                life_history.build(reading),
            ]
    return None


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


def read_jabba(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """Years down the side, and a column for each fleet or index. The three kinds look alike."""
    layout = reading.options.layout
    for row, found in header_rows(sheet, reading):
        years = [cells[0] for cells in sheet.head[row:] if cells and cells[0]]
        if len(found) < 2 or not years or sum(map(is_year, years)) <= len(years) / 2:
            continue
        if layout not in _JABBA:
            if layout or not found[0].means("year") or any(item.means("stock") for item in found):
                return None
            raise IlishError(
                "It has years down the side, and its columns could be catches, indices or their standard "
                "errors. "
                "Say which with --layout jabba-catch, jabba-cpue or jabba-se, and name the stock with "
                "--stock."
            )
        table, key, value = _JABBA[layout]
        series = (
            without_totals(found[1:], sheet, reading) if len(found) > 2 and table == "catch" else found[1:]
        )
        unit = (series[0].unit or reading.options.catch_unit or "t") if table == "catch" else None
        if table == "catch" and len(series) == 1:
            return [
                Draft(
                    TABLES[table],
                    sheet,
                    row,
                    {"year": found[0], value: series[0]},
                    units={value: unit or "t"},
                ).build(reading)
            ]
        melt = Melt(key, value, {item: item.text for item in series}, unit)
        return [
            Draft(TABLES[table], sheet, row, {"year": found[0]}, melt=melt, supplied=["value"]).build(reading)
        ]
    return None


def read_lbspr(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """LBSPR's files that do not describe themselves: with no header, or with a fish in each cell."""
    layout, cells = reading.options.layout, next(filter(any, sheet.head), [])
    if layout not in ("lbspr", "lbspr-raw"):
        if not layout and cells and all(cell[:1].isdecimal() for cell in cells):
            raise NotATableError(
                "It holds only numbers, or years above them. If it is an LBSPR file, add --layout lbspr for "
                "midpoints and counts, or --layout lbspr-raw for a fish in each cell."
            )
        return None
    row, raw = sheet.head.index(cells) + 1, layout == "lbspr-raw"
    found = [item for item in headings(cells, reading.options) if raw or item.source != "#0"]
    if all(is_year(item.text) for item in found):
        years = {item: item.text for item in found}
    else:
        first = reading.options.values.get("date", "")
        if not is_year(first):
            raise IlishError(
                "It has no header of years. Give the year of its first column, as in --date 2019."
            )
        row -= cells[0][:1].isdecimal()
        places = range(0 if raw else 1, sheet.width)
        found = [Heading(f"#{place}", f"column {place + 1}", "", "", None) for place in places]
        years = {item: str(int(first) + offset) for offset, item in enumerate(found)}
    columns = {} if raw else {"length_cm": Heading("#0", "column 1", "length_cm", "length", None)}
    melt = Melt("date", "length_cm" if raw else "count", years)
    draft = Draft(
        TABLES["lengths"], sheet, row, columns, (), melt, {"gear": NO_GEAR, "count": "1"}, ["bin_cm"]
    )
    return [with_bins(draft, reading, usual="midpoint")]


def refuse_datras(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    if sheet.head and sheet.head[0][:1] == ["RecordType"]:
        raise IlishError(
            "It is in the ICES DATRAS exchange format, which mixes three kinds of record and has no swept "
            "areas. "
            "Make hauls and lengths tables from it, as `ilish template` shows them."
        )
    return None
