"""Wide tables: dates, years or species across the top."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from ilish import TABLES, IlishError, shortlist
from ilish_warehouse.reading._cells import TOTAL
from ilish_warehouse.reading._dates import parse_date, parse_year
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._numbers import western_digits
from ilish_warehouse.reading._sheet import Sheet
from ilish_warehouse.reading.layouts._building import Draft, Melt
from ilish_warehouse.reading.layouts._headings import Heading, column_name, match, wanted_headings
from ilish_warehouse.reading.layouts._lengths import NO_GEAR, with_bins


def is_year(text: str) -> bool:
    return 1900 <= (parse_year(western_digits(pl.Series([text]))[0]) or 0) <= 2100


def is_period(text: str) -> bool:
    plain = western_digits(pl.Series([text]))[0]
    return is_year(text) or any(parse_date(plain, order) for order in ("dmy", "mdy", "ydm"))


def header_rows(sheet: Sheet, reading: Reading) -> Iterator[tuple[int, list[Heading]]]:
    """Each row that could be the header: it has several cells, more than any title above it."""
    widest = 1
    for row, cells in enumerate(sheet.head, 1):
        if (width := len(list(filter(None, cells)))) > widest:
            widest, found = width, wanted_headings(cells, reading.options)
            yield row, found
            if found and found[0].name[0].isdecimal():
                return


def without_totals(found: Sequence[Heading], sheet: Sheet, reading: Reading) -> list[Heading]:
    totals = [
        item for item in found if re.search(TOTAL, item.base.replace("_", " ")) or item.base == "total_catch"
    ]
    if totals:
        reading.problems.add("note", f"The column '{totals[0].text}' of totals was passed over.", sheet.name)
    return [item for item in found if item not in totals]


def read_across_time(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """Counts with midpoints down the side, or catches with stocks down the side."""
    for row, found in header_rows(sheet, reading):
        first = next((index for index, item in enumerate(found) if is_period(item.text)), None)
        if first is None or found[first].source == "#0":
            continue
        labels = found[:first] or [Heading("#0", "the first column", "length", "length", None)]
        periods = without_totals(found[first:], sheet, reading)
        if odd := [item.text for item in periods if not is_period(item.text)]:
            if len(odd) > len(periods) / 2:
                continue
            raise IlishError(
                f"Row {row} has dates or years across it, but {shortlist(odd)} is neither. Correct it."
            )
        if len({item.text for item in periods}) < len(periods):
            raise IlishError(f"Row {row} has a date or year twice. Join or delete the columns.")
        names = {item: item.text for item in periods}
        if _holds_lengths(sheet, row, labels[-1]):
            table = TABLES["lengths"]
            columns = {**match(table, labels[:-1]), "length_cm": labels[-1]}
            further = [item for item in labels if item not in columns.values()]
            draft = Draft(
                table,
                sheet,
                row,
                columns,
                further,
                Melt("date", "count", names),
                {"gear": NO_GEAR},
                ["bin_cm"],
            )
            return [with_bins(draft, reading, usual="midpoint")]
        columns = match(TABLES["catch"], labels)
        if "stock" in columns and all(map(is_year, names.values())):
            further = [item for item in labels if item not in columns.values()]
            return [
                Draft(TABLES["catch"], sheet, row, columns, further, Melt("year", "catch_t", names)).build(
                    reading
                )
            ]
    return None


def _holds_lengths(sheet: Sheet, row: int, heading: Heading) -> bool:
    column = [cell for cells in sheet.head[row:] for cell in cells[int(heading.source[1:]) :][:1] if cell]
    return not heading.means("year") and sum(cell[0].isdecimal() for cell in column) > len(column) / 2


def read_species_across(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """A logbook with a trip in each row, and a column of catch for each species."""
    table = TABLES["logbook"]
    for row, found in header_rows(sheet, reading):
        columns = match(table, found)
        if not {"trip", "effort"} <= columns.keys() or "species" in columns:
            continue
        columns.pop("catch_kg", None)
        others = without_totals([item for item in found if item not in columns.values()], sheet, reading)
        species = _species_columns(others, reading)
        further = [item for item in others if item not in species]
        units = {item.unit for item in species}
        if len(units) > 1:
            raise IlishError(
                "The species' columns have different units, or only some have one. Give them all the same."
            )
        names = {item: _without_unit(item) for item in species}
        extract = Draft(
            table,
            sheet,
            row,
            columns,
            further,
            Melt("species", "catch_kg", names, units.pop(), keep_rows=True),
        ).build(reading)
        if further and not reading.options.species_from:
            message = (
                f"{shortlist((item.text for item in further), most=20)} were read as covariates. If any is "
                "a species, use --species-from."
            )
            reading.problems.add("warning", message, sheet.name)
        return [extract]
    return None


def _without_unit(heading: Heading) -> str:
    text = heading.text
    if heading.is_weight:
        text = (
            re.sub(r"\s*[(\[].*$", "", text)
            if "(" in text or "[" in text
            else re.sub(r"[\s_]+[^\s_]+$", "", text)
        )
    return text.replace("_", " ")


def _species_columns(others: Sequence[Heading], reading: Reading) -> list[Heading]:
    if first := reading.options.species_from:
        start = next(
            (index for index, item in enumerate(others) if column_name(first) in (item.name, item.base)), None
        )
        if start is None:
            raise IlishError(
                f"There is no column '{first}' for --species-from. Choose from "
                f"{shortlist(item.text for item in others)}."
            )
        return list(others[start:])
    if species := [
        item
        for item in others
        if not item.means("catch_kg") and (item.is_weight or reading.is_stock(item.text))
    ]:
        return species
    raise IlishError(
        "It looks like a logbook, but lacks 'species'. If each species has a column, name the first of "
        "them with "
        "--species-from HEADER. If it has one species, name that with --stock."
    )
