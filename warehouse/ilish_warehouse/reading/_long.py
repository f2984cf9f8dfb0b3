"""The standard layout: a header, then a record in each row."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import polars as pl

from ilish import TABLES, IlishError, Table, closest, shortlist
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._extract import STRAY, Extract
from ilish_warehouse.reading._sheet import ROW, NotATableError, Sheet, cell_names

# Many files describe stocks. These columns alone do not make one a table of parameters.
_COMMON = {"stock", "source", "length_type", "family", "simulated"}


def read_long(sheet: Sheet, problems: Problems) -> Extract:
    """Find the header among the first rows, and the table that it describes."""
    for index, cells in enumerate(sheet.head):
        names = [column_name(cell) for cell in cells]
        if table := _table_for(names):
            return _extract(sheet, table, index + 1, names, problems)
    raise _refusal(sheet)


def column_name(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", header).casefold()
    kept = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in folded)
    return re.sub(r" +", "_", kept.strip())


def _needed(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.need != "optional"]


def _table_for(names: Sequence[str]) -> Table | None:
    fitting = [
        table
        for table in TABLES.values()
        if set(_needed(table)) <= set(names)
        and (not table.parameters or set(table.names).intersection(names) - _COMMON)
    ]
    return max(fitting, key=lambda table: (len(_needed(table)), table.name == "life_history"), default=None)


def _extract(sheet: Sheet, table: Table, header_row: int, names: list[str], problems: Problems) -> Extract:
    cells = sheet.head[header_row - 1]
    if twice := sorted({name for name in names if name and names.count(name) > 1}):
        raise IlishError(f"Row {header_row} has the column {shortlist(twice)} twice. Rename or delete one.")
    if titles := [row for row, above in enumerate(sheet.head[: header_row - 1], 1) if any(above)]:
        problems.add("note", f"Row {shortlist(titles)}, above the header, was taken as a title.", sheet.name)
    sources = dict(zip(cell_names(sheet.width), names, strict=False))
    named = {source: name for source, name in sources.items() if name}
    unnamed = [source for source in cell_names(sheet.width) if source not in named]
    # R and pandas write the row numbers in a first column with no header.
    if unnamed[0] == "#0" and all(row[0].isdecimal() for row in sheet.head[header_row:] if any(row)):
        unnamed.pop(0)

    def batches() -> Iterator[pl.DataFrame]:
        stray = pl.concat_str(unnamed, separator=" ", ignore_nulls=True).alias(STRAY)
        for batch in sheet.batches():
            yield batch.filter(pl.col(ROW) > header_row).select(ROW, stray, **named_columns)

    named_columns = {name: pl.col(source) for source, name in named.items()}
    extract = Extract(
        table, sheet, {name: cell for name, cell in zip(names, cells, strict=True) if name}, batches
    )
    _report_extras(extract, problems)
    return extract


def _report_extras(extract: Extract, problems: Problems) -> None:
    absent = set(extract.table.names).difference(extract.headers)
    unused = []
    for name in extract.extras:
        if match := closest(name, absent, cutoff=0.72):
            message = (
                f"The column '{extract.headers[name]}' is not read as '{match}'. Rename it if that is meant."
            )
            problems.add("warning", message, extract.sheet.name)
        elif not extract.table.covariates:
            unused.append(extract.headers[name])
    if unused:
        problems.add("note", f"No method uses {shortlist(unused)}. The values are kept.", extract.sheet.name)


def _refusal(sheet: Sheet) -> IlishError:
    """Name the columns that the likeliest table lacks."""
    candidates = [
        (len(found), -len(_needed(table)), -row, table.name, names)
        for row, cells in enumerate(sheet.head, 1)
        for names in [[column_name(cell) for cell in cells]]
        for table in TABLES.values()
        if len(found := set(_needed(table)).intersection(names)) >= 2
    ]
    if not candidates:
        if not any(map(any, sheet.head)):
            return NotATableError("It is empty.")
        return NotATableError(
            f"No row is the header of a table ({', '.join(TABLES)}). "
            "`ilish export TABLE` prints a table's header."
        )
    count, _, row, name, names = max(candidates)
    needed = _needed(TABLES[name])
    lacking = [
        f"'{column}'"
        + (f" (is it '{match}'?)" if (match := closest(column, set(names) - set(needed))) else "")
        for column in needed
        if column not in names
    ]
    message = (
        f"Row {-row} looks like the header of {name}, but lacks {', '.join(lacking)}. Add or rename columns."
    )
    return (IlishError if count > len(lacking) else NotATableError)(message)
