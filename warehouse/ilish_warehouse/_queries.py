"""A user's own queries."""

from datetime import date

import duckdb
import polars as pl
from duckdb.sqltypes import DuckDBPyType

from ilish import IlishError
from ilish_warehouse._database import Warehouse
from ilish_warehouse._integrity import is_damage

# polars has no such types, or would show their bytes.
_AS_TEXT = ("interval", "union", "bit", "bignum", "variant", "geometry", "time with time zone")
_NESTED = ("list", "array", "struct", "map")
_DAYS = ("date", "timestamp", "timestamp with time zone", "timestamp_s", "timestamp_ms", "timestamp_ns")


def query(warehouse: Warehouse, text: str) -> pl.DataFrame:
    """Run one SELECT. It can neither change the warehouse nor reach another file."""
    with warehouse.connect_to_read() as db:
        try:
            statements = db.extract_statements(text)
            if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
                raise IlishError(
                    "Give one query that only reads, such as SELECT. To change data, load or undo."
                )
            return _as_frame(db.sql(text))
        except duckdb.Error as error:
            if is_damage(error):
                raise
            raise IlishError(
                f"The query failed: {error}\n`ilish sql 'SHOW TABLES'` lists the tables."
            ) from None


def _as_frame(answer: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    columns = [
        f"#{place}" + "::VARCHAR" * _is_foreign(kind) + ' AS "{}"'.format(name.replace('"', '""'))
        for place, (name, kind) in enumerate(zip(answer.columns, answer.types, strict=True), 1)
    ]
    rows: pl.DataFrame = (
        answer.project(", ".join(columns)) if any(map(_is_foreign, answer.types)) else answer
    ).pl()
    for column, kind in zip(rows, answer.types, strict=True):
        if kind.id in _DAYS and not _is_in_calendar(column):
            raise IlishError(f"'{column.name}' has a date outside the years 1 to 9999. Cast it to VARCHAR.")
    return rows


def _is_foreign(kind: DuckDBPyType) -> bool:
    if kind.id in _NESTED:
        return any(_is_foreign(child) for _, child in kind.children if isinstance(child, DuckDBPyType))
    return kind.id in _AS_TEXT


def _is_in_calendar(column: pl.Series) -> bool:
    return bool(column.cast(pl.Date).is_between(date.min, date.max).all())
