"""Hands methods their rows, as they stood at one load."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from ilish import TABLES, StockInputs, Table
from ilish_warehouse import _sql
from ilish_warehouse._catalogue import SUMMED
from ilish_warehouse._database import Connection, frame
from ilish_warehouse._frames import for_methods, in_order


class StockReader:
    """Reads many stocks' rows at a time, and remembers what they share."""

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
            if not table.per_stock and name not in self._shared:
                self._shared[name] = self._read_shared(db, table)
            rows = self._read_own(db, table, owners)
            for stock, own in owners.items():
                parts = [rows.filter(pl.col(table.stock_column).is_in(own))] if table.stock_column else []
                found[stock].parts[name] = [*parts, *([] if table.per_stock else [self._shared[name]])]
        return found

    def _read_own(self, db: Connection, table: Table, owners: Mapping[str, list[str]]) -> pl.DataFrame:
        if table.stock_column is None:
            return table.empty()
        query = f"""SELECT {_sql.quoted(_sql.content(table))} FROM {_sql.current(table, self._as_of)}
            WHERE {table.stock_column} IN (SELECT unnest(?))"""
        return frame(db, query, sorted({name for own in owners.values() for name in own}))

    def _read_shared(self, db: Connection, table: Table) -> pl.DataFrame:
        """A whole table, or every trip or haul as one row that caught nothing."""
        blank = "REPLACE (NULL::VARCHAR AS species, 0::DOUBLE AS catch_kg)" if table.stock_column else ""
        rows = f"SELECT {_sql.quoted(_sql.content(table))} FROM {_sql.current(table, self._as_of)}"
        return frame(db, f"SELECT DISTINCT * {blank} FROM ({rows})")


class StockTables:
    """One stock's tables, put together only when a task asks for them."""

    def __init__(self) -> None:
        self.parts: dict[str, list[pl.DataFrame]] = {}

    def select(self, names: Collection[str]) -> dict[str, pl.DataFrame]:
        return {
            name: in_order(for_methods(TABLES[name], pl.concat(self.parts[name])))
            for name in names
            if name in self.parts
        }
