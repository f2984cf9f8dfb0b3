"""A table's current rows, as a file that loads back unchanged."""

from collections.abc import Iterator

import polars as pl

from ilish import TABLES, IlishError, Table, suggest
from ilish_warehouse import _sql
from ilish_warehouse._database import Warehouse, frame, last_load
from ilish_warehouse._frames import flatten, in_order
from ilish_warehouse.reading._numbers import spelt

_CHUNK_ROWS = 200_000


def table_named(name: str) -> Table:
    if name not in TABLES:
        raise IlishError(f"There is no table '{name}'. {suggest(name, TABLES)}")
    return TABLES[name]


def export(warehouse: Warehouse, name: str, as_of: int | None = None, parts: bool = False) -> pl.DataFrame:
    """The rows that stand, or that stood after the load `as_of`. Sorted. With `parts`, none are added up."""
    table = table_named(name)
    with warehouse.connect() as db:
        if as_of is not None and not 0 <= as_of <= last_load(db):
            raise IlishError(f"There is no load {as_of}. `ilish loads` lists them.")
        rows = (_sql.current if parts else _sql.whole)(table, _sql.LATEST if as_of is None else as_of)
        return in_order(tidy(table, frame(db, f"SELECT {_sql.quoted(_sql.content(table))} FROM {rows}")))


def tidy(table: Table, records: pl.DataFrame) -> pl.DataFrame:
    """The leading columns, then every other column that holds anything."""
    empty = [column for column in table.names[table.leading :] if records[column].is_null().all()]
    return flatten(records.drop(empty)) if "extra" in records else records.drop(empty)


def csv_chunks(rows: pl.DataFrame) -> Iterator[str]:
    """CSV in which whole numbers have no ".0", and no text is a spreadsheet formula."""
    for start in range(0, max(rows.height, 1), _CHUNK_ROWS):
        chunk = rows.slice(start, _CHUNK_ROWS)
        yield pl.DataFrame([_written(column) for column in chunk]).write_csv(include_header=start == 0)


def _written(column: pl.Series) -> pl.Series:
    if column.dtype != pl.String:
        return spelt(column)
    guarded = column.str.replace(r"^('*[=+@\t\r-])", "'$1")
    return guarded.zip_with(column.cast(pl.Float64, strict=False).is_null(), column)
