"""The standard layout: a header, then a record in each row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ilish import TABLES, IlishError, Table, shortlist
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._sheet import NotATableError, Sheet
from ilish_warehouse.reading.layouts._building import Draft, needed
from ilish_warehouse.reading.layouts._headings import LENGTH_TYPES, Heading, match, wanted_headings
from ilish_warehouse.reading.layouts._lengths import loose_lengths, with_bins

# Many files describe stocks. These columns alone do not make one a table of parameters.
_COMMON = {"stock", "source", "length_type", "family", "simulated", "first_year", "last_year"}


def read_long(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """The table whose header is among the first rows, if it has all that it needs."""
    draft = max(_drafts(sheet, reading), key=lambda draft: _fit(draft, reading), default=None)
    if draft is None or draft.lacking(reading):
        return None
    names = [heading.name for heading in wanted_headings(sheet.head[draft.row - 1], reading.options)]
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise IlishError(f"Row {draft.row} has the column {shortlist(twice)} twice. Rename or delete one.")
    if draft.table.name != "lengths":
        return [draft.build(reading)]
    return [with_bins(draft, reading), *_weights(draft, reading)]


def refusal(sheet: Sheet, reading: Reading) -> IlishError:
    """Why no layout fits: the columns that the likeliest table lacks, or else what the sheet seems to be."""
    if draft := max(_drafts(sheet, reading), key=lambda draft: _fit(draft, reading), default=None):
        found, lacking = len(set(needed(draft.table)).intersection(draft.columns)), draft.lacking(reading)
        if found >= 2:
            try:
                draft.build(reading)
            except IlishError as error:
                return (IlishError if found > len(lacking) else NotATableError)(str(error))
    first = next((cells for cells in sheet.head if any(cells)), None)
    if first is None:
        return NotATableError("It is empty.")
    return NotATableError(
        f'It starts "{", ".join(filter(None, first))[:90]}", and no row is the header of a table that '
        "ilish keeps, such as catches, trips or counts at length. `ilish template` shows them, and --map "
        "names your columns."
    )


def _drafts(sheet: Sheet, reading: Reading) -> Iterator[Draft]:
    layout = reading.options.layout or ""
    for row, cells in enumerate(sheet.head, 1):
        found = wanted_headings(cells, reading.options)
        for table in [TABLES[layout]] if layout in TABLES else TABLES.values():
            columns = match(table, found)
            if columns.keys() - _COMMON and (not table.parameters or "stock" in columns or layout):
                yield _draft(table, sheet, row, columns, found, reading)


def _draft(
    table: Table,
    sheet: Sheet,
    row: int,
    columns: dict[str, Heading],
    found: Sequence[Heading],
    reading: Reading,
) -> Draft:
    further = [item for item in found if item not in columns.values()]
    draft = Draft(table, sheet, row, columns, further)
    if (length := columns.get("length_cm")) and length.base in LENGTH_TYPES:
        draft = replace(draft, constants={"length_type": LENGTH_TYPES[length.base]})
    return loose_lengths(draft, reading) if table.name == "lengths" else draft


def _fit(draft: Draft, reading: Reading) -> tuple[int, bool, int, int]:
    """The table that explains the most headers wins. A weighed fish with no gear is a length-weight pair."""
    lacking = len(draft.lacking(reading))
    return len(draft.columns), not lacking, -lacking - len(draft.supplied), -draft.row


def _weights(draft: Draft, reading: Reading) -> list[Extract]:
    """Single fish that were weighed too are length-weight pairs as well."""
    table = TABLES["length_weight"]
    columns = match(table, [*draft.columns.values(), *draft.further])
    if "weight_g" not in columns or "count" in draft.columns:
        return []
    pairs = Draft(
        table,
        draft.sheet,
        draft.row,
        columns,
        constants={name: text for name, text in draft.constants.items() if name == "length_type"},
    )
    return [pairs.build(reading).where_filled("weight_g")]
