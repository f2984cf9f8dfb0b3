"""A table's current rows, as a file that loads back unchanged."""

from collections.abc import Iterator

import polars as pl

from ilish import TABLES, IlishError, suggest
from ilish_warehouse import _sql
from ilish_warehouse._database import Warehouse, frame
from ilish_warehouse._frames import flatten, in_order

_CHUNK_ROWS = 200_000


def export(warehouse: Warehouse, name: str) -> pl.DataFrame:
    """The leading columns, then every other column that holds anything. Sorted."""
    if name not in TABLES:
        raise IlishError(f"There is no table '{name}'. {suggest(name, TABLES)}")
    table = TABLES[name]
    with warehouse.connect() as db:
        records = frame(db, f"SELECT {_sql.quoted(_sql.content(table))} FROM {_sql.current(table)}")
    empty = [column for column in table.names[table.leading :] if records[column].is_null().all()]
    return in_order(flatten(records.drop(empty)))


def csv_chunks(rows: pl.DataFrame) -> Iterator[str]:
    """CSV in which whole numbers have no ".0", and no text is a spreadsheet formula."""
    for start in range(0, max(rows.height, 1), _CHUNK_ROWS):
        chunk = rows.slice(start, _CHUNK_ROWS)
        yield pl.DataFrame([_written(column) for column in chunk]).write_csv(include_header=start == 0)


def _written(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():
        return column.cast(pl.String).str.strip_suffix(".0")
    if column.dtype != pl.String:
        return column
    guarded = column.str.replace(r"^('*[=+@\t\r-])", "'$1")
    return guarded.zip_with(column.cast(pl.Float64, strict=False).is_null(), column)
