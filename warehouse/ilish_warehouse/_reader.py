"""Hands methods their rows, as they stood at one load."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import polars as pl

from ilish import TABLES, StockInputs, Table
from ilish._contract.views import BY_MONTH, LOGGED_GEARS, MONTHLY, TRIPS, VIEWS, held_as
from ilish_warehouse import _sql
from ilish_warehouse._catalogue import SUMMED
from ilish_warehouse._database import Connection, frame, scalar
from ilish_warehouse._frames import for_methods
from ilish_warehouse._kin import Kin
from ilish_warehouse._unsorted import as_unknown, only_as_group

_EVENT = "#event"  # a hash of all that describes a trip or haul


class _Part(NamedTuple):
    own: pl.DataFrame
    events: pl.DataFrame | None = None  # every trip or haul, as a row that caught nothing
    unknown: pl.Series | None = None  # those that logged only a group that holds the stock
    gears: pl.Series | None = None  # the only ones wanted


class _Lump(NamedTuple):
    """What was logged under a group's own name."""

    unsorted: pl.Series
    gears: list[str | None]


class StockReader:
    """Reads many stocks' rows at a time, and remembers what they share.

    Rows come sorted, so that no sum depends on the order in which files arrived. DuckDB sorts them,
    because it can spill to disk.
    """

    def __init__(self, as_of: int) -> None:
        self._as_of = as_of
        self._shared: dict[str, pl.DataFrame] = {}
        self._lumps: dict[tuple[str, str], _Lump | None] = {}

    def read(
        self, db: Connection, stocks: Sequence[StockInputs], names: Collection[str]
    ) -> dict[str, "StockTables"]:
        """The named tables of each stock. A stock gets a table only if it has a fingerprint for it."""
        found = {stock.stock: StockTables(stock.stock) for stock in stocks}
        for name in names:
            table = TABLES[VIEWS.get(name, name)]
            owners = {
                stock.stock: [stock.stock, *(stock.members if table.name in SUMMED else ())]
                for stock in stocks
                if name in stock.fingerprints
            }
            if owners:
                for stock, part in self._parts(db, name, table, owners).items():
                    found[stock].parts[name] = part
        return found

    def _parts(
        self, db: Connection, name: str, table: Table, owners: Mapping[str, list[str]]
    ) -> dict[str, _Part]:
        if table.stock_column is None or name == LOGGED_GEARS:
            if name not in self._shared:
                columns = "DISTINCT gear" if name == LOGGED_GEARS else "*"
                self._shared[name] = frame(db, f"SELECT {columns} FROM ({self._select(table)}) ORDER BY ALL")
            return dict.fromkeys(owners, _Part(self._shared[name]))
        source = self._select(table)
        if name == BY_MONTH:
            months = _sql.by_month(_sql.current(table, self._as_of))
            source = f"SELECT {_sql.quoted(MONTHLY.names())} FROM {months}"
        query = f"{source} WHERE {table.stock_column} IN (SELECT unnest(?)) ORDER BY ALL"
        rows = frame(db, query, sorted({name for own in owners.values() for name in own}))
        kept = {
            stock: rows if len(owners) == 1 else rows.filter(pl.col(table.stock_column).is_in(own))
            for stock, own in owners.items()
        }
        if table.per_stock:
            return {stock: _Part(own) for stock, own in kept.items()}
        pairs = db.execute(f"SELECT stock, member FROM {_sql.current(TABLES['groups'], self._as_of)}")
        kin = Kin(pairs.fetchall())
        return {stock: self._with_events(db, name, table, stock, own, kin) for stock, own in kept.items()}

    def _with_events(
        self, db: Connection, name: str, table: Table, stock: str, own: pl.DataFrame, kin: Kin
    ) -> _Part:
        lumps = [lump for group in kin.groups(stock) if (lump := self._lump(db, table, group, kin))]
        unknown = pl.concat([lump.unsorted for lump in lumps]) if lumps else None
        if name != TRIPS:
            return _Part(own, self._events(db, table, own), unknown)
        gears = {*own["gear"].unique(), *(gear for lump in lumps for gear in lump.gears)}
        return _Part(own, self._events(db, table, own), unknown, pl.Series(list(gears), dtype=pl.String))

    def _lump(self, db: Connection, table: Table, group: str, kin: Kin) -> _Lump | None:
        if (table.name, group) not in self._lumps:
            self._lumps[table.name, group] = None
            way = "gear" if "gear" in table.names else "NULL"
            source = f"FROM ({self._select(table)}) WHERE species IN (SELECT unnest(?))"
            if gears := db.execute(f"SELECT DISTINCT {way} {source}", [[group]]).fetchall():
                rows = frame(
                    db, f'SELECT species, catch_kg, "{_EVENT}" {source}', [group, *kin.members(group)]
                )
                unsorted = only_as_group(rows, group, kin, pl.col(_EVENT))
                self._lumps[table.name, group] = _Lump(unsorted, [gear for (gear,) in gears])
        return self._lumps[table.name, group]

    def _select(self, table: Table) -> str:
        columns = _sql.content(table)
        about = _sql.quoted(name for name in columns if name not in ("species", "catch_kg"))
        event = f', hash({about}) AS "{_EVENT}"' if table.stock_column == "species" else ""
        return f"SELECT {_sql.quoted(columns)}{event} FROM {_sql.for_methods(table, self._as_of)}"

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

    def __init__(self, stock: str = "") -> None:
        self._stock = stock
        self.parts: dict[str, _Part] = {}

    def select(self, names: Collection[str]) -> dict[str, pl.DataFrame]:
        # A method that names both the logbook and its trips gets the whole logbook.
        wanted = {held_as(name): name for name in sorted(names, reverse=True) if name in self.parts}
        return {held: self._rows(name) for held, name in wanted.items()}

    def _rows(self, name: str) -> pl.DataFrame:
        """The stock's rows, then a row for each trip or haul that has none of them."""
        own, events, unknown, gears = self.parts[name]
        if name == BY_MONTH:
            return own.cast(MONTHLY)
        if name == LOGGED_GEARS:
            return own
        if events is not None:
            others = events.filter(~pl.col(_EVENT).is_in(own[_EVENT].implode()))
            if gears is not None:
                others = others.filter(pl.col("gear").is_in(gears.implode(), nulls_equal=True))
            if unknown is not None:
                is_unknown = others[_EVENT].is_in(unknown.implode())
                others = pl.concat(
                    [as_unknown(others.filter(is_unknown), self._stock), others.filter(~is_unknown)]
                )
            own = pl.concat([own, others])
        return for_methods(TABLES[held_as(name)], own)
