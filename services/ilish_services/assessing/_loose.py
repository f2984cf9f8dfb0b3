"""A folder's tables, cut for each stock as a warehouse would cut them."""

from collections.abc import Collection, Mapping
from typing import Any

import polars as pl

from ilish import TABLES, IlishError, Method, shortlist, suggest
from ilish._contract.views import BY_MONTH, LOGGED_GEARS, TRIPS, held_as
from ilish_warehouse._catalogue import SUMMED
from ilish_warehouse._kin import Kin
from ilish_warehouse._unsorted import as_unknown, of_gears_that_took, only_as_group


class LooseTables:
    def __init__(self, tables: Mapping[str, pl.DataFrame]) -> None:
        self._tables = dict(tables)
        if "logbook" in tables:
            self._tables[LOGGED_GEARS] = tables["logbook"].select("gear").unique()
        self.kin = Kin(tables.get("groups", TABLES["groups"].empty()).select("stock", "member").rows())

    def choose(self, stock: str | None) -> str:
        """The stock that was named, or else the only one."""
        tables = {name: rows for name, rows in self._tables.items() if name in TABLES}
        named = {name: set(rows["stock"]) for name, rows in tables.items() if TABLES[name].per_stock}
        observed = set().union(*(stocks for name, stocks in named.items() if not TABLES[name].parameters))
        stocks = observed or set().union(*named.values())
        if stock is None and len(stocks) > 1:
            raise IlishError(
                f"The folder holds several stocks: {shortlist(sorted(stocks))}. Choose one with --stock."
            )
        known = stocks.union(
            *(rows["species"].drop_nulls().unique() for rows in tables.values() if "species" in rows.columns)
        )
        known.update(*named.values())
        is_open = not known or "studies" in tables  # they may know a species by any of its names
        if stock is not None and not is_open and stock not in known and not self.kin.groups(stock):
            raise IlishError(f"The folder has no stock '{stock}'. {suggest(stock, known)}")
        return stock or next(iter(stocks), "")

    def is_simulated(self, stock: str) -> bool:
        own = self.cut(stock, [name for name in self._tables if name in TABLES])
        return any(rows["simulated"].any() for rows in own.values())

    def for_method(self, stock: str, method: Method[Any], names: Collection[str]) -> dict[str, pl.DataFrame]:
        found = self.cut(stock, names)
        # A group's own catch stands alone here, whatever else the file holds.
        if not method._splits_groups and "catch" in found and (found["catch"]["stock"] == stock).any():
            found["catch"] = found["catch"].filter(stock=stock)
        return found

    def cut(self, stock: str, names: Collection[str]) -> dict[str, pl.DataFrame]:
        wanted = {held_as(name): name for name in sorted(names, reverse=True)}
        return {held: self._rows(stock, name) for held, name in wanted.items() if held in self._tables}

    def _rows(self, stock: str, name: str) -> pl.DataFrame:
        rows, family = self._tables[held_as(name)], [stock, *self.kin.members(stock)]
        if name == LOGGED_GEARS:
            return rows
        if name == BY_MONTH or (name in TABLES and TABLES[name].per_stock):
            return rows.filter(pl.col("stock").is_in(family if name in (*SUMMED, BY_MONTH) else [stock]))
        table, groups = TABLES[held_as(name)], self.kin.groups(stock)
        if table.stock_column != "species":
            return rows
        # With no row of the stock, a setting may name the species.
        if name == TRIPS and rows["species"].is_in(family).any():
            rows = of_gears_that_took(rows, [*family, *groups])
        if not groups:
            return rows
        event = pl.struct(column for column in table.key if column != "species").hash()
        unsorted = pl.concat(only_as_group(rows, group, self.kin, event) for group in groups)
        unknown = rows.filter(event.is_in(unsorted.implode())).filter(event.is_first_distinct())
        return pl.concat([rows, as_unknown(unknown, stock)])
