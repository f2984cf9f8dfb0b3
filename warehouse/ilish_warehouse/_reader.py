"""Hands methods their rows, as they stood at one load."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from ilish import TABLES, StockInputs, Table
from ilish_warehouse import _sql
from ilish_warehouse._catalogue import SUMMED
from ilish_warehouse._database import Connection, frame, scalar
from ilish_warehouse._frames import for_methods

_EVENT = "#event"  # a hash of all that describes a trip or haul


class StockReader:
    """Reads many stocks' rows at a time, and remembers what they share.

    Rows come sorted, so that no sum depends on the order in which files arrived. DuckDB sorts them,
    because it can spill to disk.
    """

    def __init__(self, as_of: int) -> None:
        self._as_of = as_of
        self._shared: dict[str, pl.DataFrame] = {}

    def read(
        self, db: Connection, stocks: Sequence[StockInputs], names: Collection[str]
    ) -> dict[str, "StockTables"]:
        """The named tables of each stock. A stock gets a table only if it has a fingerprint for it."""
        found = {stock.stock: StockTables() for stock in stocks}
        for name in names:
            table = TABLES[name]
            owners = {
                stock.stock: [stock.stock, *(stock.members if name in SUMMED else ())]
                for stock in stocks
                if name in stock.fingerprints
            }
            if not owners:
                continue
            if table.stock_column is None:
                rows = frame(db, f"{self._select(table)} ORDER BY ALL")
                for stock in owners:
                    found[stock].parts[name] = (rows, None)
                continue
            rows = self._read_own(db, table, owners)
            for stock, own in owners.items():
                kept = rows if len(owners) == 1 else rows.filter(pl.col(table.stock_column).is_in(own))
                found[stock].parts[name] = (kept, None if table.per_stock else self._events(db, table, kept))
        return found

    def _select(self, table: Table) -> str:
        columns = _sql.content(table)
        about = _sql.quoted(name for name in columns if name not in ("species", "catch_kg"))
        event = f', hash({about}) AS "{_EVENT}"' if table.stock_column == "species" else ""
        return f"SELECT {_sql.quoted(columns)}{event} FROM {_sql.for_methods(table, self._as_of)}"

    def _read_own(self, db: Connection, table: Table, owners: Mapping[str, list[str]]) -> pl.DataFrame:
        query = f"{self._select(table)} WHERE {table.stock_column} IN (SELECT unnest(?)) ORDER BY ALL"
        return frame(db, query, sorted({name for own in owners.values() for name in own}))

    def _events(self, db: Connection, table: Table, own: pl.DataFrame) -> pl.DataFrame | None:
        """Every trip or haul as one row that caught nothing, unless the stock's rows are the whole table."""
        if table.name not in self._shared:
            if own.height == scalar(db, f"SELECT count(*) FROM {_sql.current(table, self._as_of)}"):
                return None
            blank = "REPLACE (NULL::VARCHAR AS species, 0::DOUBLE AS catch_kg)"
            self._shared[table.name] = frame(
                db, f"SELECT DISTINCT * {blank} FROM ({self._select(table)}) ORDER BY ALL"
            )
        return self._shared[table.name]


class StockTables:
    """One stock's tables, put together only when a task asks for them."""

    def __init__(self) -> None:
        self.parts: dict[str, tuple[pl.DataFrame, pl.DataFrame | None]] = {}

    def select(self, names: Collection[str]) -> dict[str, pl.DataFrame]:
        return {
            name: for_methods(TABLES[name], _with_zeros(*self.parts[name]))
            for name in names
            if name in self.parts
        }


def _with_zeros(own: pl.DataFrame, events: pl.DataFrame | None) -> pl.DataFrame:
    """The stock's rows, then a row for each trip or haul that has none of them."""
    return (
        own
        if events is None
        else pl.concat([own, events.filter(~pl.col(_EVENT).is_in(own[_EVENT].implode()))])
    )
