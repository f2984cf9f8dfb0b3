"""What the warehouse holds on each stock, without its rows."""

import json
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from ilish import TABLES, LifeHistory, Row, StockInputs, Table
from ilish._contract.views import BY_MONTH, LOGGED_GEARS, TRIPS
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, last_load, rows_of, transaction
from ilish_warehouse._kin import Kin
from ilish_warehouse._view_marks import ViewMarks

# Landings, trips and hauls add up over a group. Lengths and life histories of different species do not.
SUMMED = ("catch", "logbook", "hauls", "groups")
# Coverage is published, so trips and hauls are counted, and their catches are not added up.
_WAYS = {"lengths": "gear", "logbook": "gear", "hauls": "survey", "catch": "fleet", "index": '"index"'}
_AMOUNTS = {"lengths": "count", "catch": "loaded_t"}
_ONLY_WITH = {"strata": "hauls", "fleet": "logbook", "activity": "logbook"}

_Summaries = dict[str, dict[str | None, Row]]  # by table and stock


@dataclass(frozen=True)
class Stock:
    """`data` has a row for each table: its name, rows, first year and last year."""

    inputs: StockInputs
    names: dict[str, str] = field(default_factory=dict)
    data: list[Row] = field(default_factory=list)
    simulated: bool = False
    packed: list[tuple[str, str]] = field(default_factory=list)  # each table's coverage, as it is stored

    def coverage(self) -> list[Row]:
        """The rows in each table, year and gear (or fleet, survey or index). `amount` is tonnes or fish."""
        totals: dict[tuple[str, int, str], list[float]] = defaultdict(lambda: [0, 0.0])
        for table, text in self.packed:
            for year, gear, rows, amount in json.loads(text):
                if year is not None:
                    total = totals[table, year, gear or ""]
                    total[:] = total[0] + rows, total[1] + (amount or 0.0)
        columns = ("table", "year", "gear", "rows", "amount")
        return [dict(zip(columns, (*key, *total), strict=True)) for key, total in sorted(totals.items())]


@dataclass(frozen=True)
class Catalogue:
    """Every stock, as of one load."""

    as_of: int
    stocks: dict[str, Stock]


def read_catalogue(db: Connection) -> Catalogue:
    summaries = _summaries(db)
    kin, views = Kin(db.execute('SELECT stock, member FROM "groups"').fetchall()), ViewMarks(db)
    life_histories = _by_stock(db, "life_history", list(LifeHistory.model_fields))
    names = _by_stock(db, "species", ["code", "english_name", "family", "local_name", "synonyms"])
    stocks = {}
    for (stock,) in db.execute("FROM stocks ORDER BY stock").fetchall():
        members, groups = kin.members(stock), kin.groups(stock)
        fingerprints, data, packed, simulated = {}, [], [], False
        for name, table in TABLES.items():
            owners = [stock, *members] if name in SUMMED else [stock if table.stock_column else None]
            if found := [summaries[name][owner] for owner in owners if owner in summaries[name]]:
                # A trip or haul that caught none of a stock is a zero for it.
                whole = found if table.per_stock else summaries[name].values()
                fingerprints[name] = f"{sum(item['digest'] for item in whole):x}"
                if table.stock_column == "species":
                    fingerprints[name] += _unsorted_mark(groups, summaries[name], kin)
                if table.stock_column and name not in ("species", "groups"):
                    data.append(_coverage(name, found))
                    packed += [(name, item["coverage"]) for item in found]
                    simulated |= any(item["simulated"] for item in found)
        for name, needed in _ONLY_WITH.items():
            if needed not in fingerprints:
                fingerprints.pop(name, None)
        if "logbook" in fingerprints:
            mark = _unsorted_mark(groups, summaries["logbook"], kin)
            fingerprints[TRIPS] = views.trips([stock, *members, *groups]) + mark
            fingerprints[LOGGED_GEARS] = views.logged_gears
        if months := views.by_month([stock, *members]):
            fingerprints[BY_MONTH] = months
        is_seen = "logbook" in fingerprints or "hauls" in fingerprints
        inputs = StockInputs(
            stock,
            fingerprints,
            LifeHistory.model_validate(life_histories.get(stock, {})),
            members,
            tuple(group for group in kin.parents(stock) if is_seen and _is_lumped(group, summaries, kin)),
            is_seen and bool(members) and _is_lumped(stock, summaries, kin),
        )
        stocks[stock] = Stock(inputs, names.get(stock, {}), data, simulated, packed)
    return Catalogue(last_load(db), stocks)


def _is_lumped(group: str, summaries: _Summaries, kin: Kin) -> bool:
    """Whether some catch is known only under the group's name, or that of a group around it."""
    return any(
        name in summaries[table] for name in (group, *kin.groups(group)) for table in ("catch", "logbook")
    )


def _unsorted_mark(groups: tuple[str, ...], logged: dict[str | None, Row], kin: Kin) -> str:
    """Which events are unknown for a stock depends on the groups that are logged, and on their members."""
    lumps = [(group, kin.members(group)) for group in groups if group in logged]
    return f"+{zlib.crc32(repr(lumps).encode()):x}" if lumps else ""


def _coverage(name: str, summaries: list[Row]) -> Row:
    years = [item[end] for item in summaries for end in ("first_year", "last_year") if item[end]]
    rows = sum(item["records"] for item in summaries)
    return {
        "table": name,
        "rows": rows,
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
    }


def _by_stock(db: Connection, name: str, columns: list[str]) -> dict[str, dict[str, Any]]:
    rows = db.execute(f'SELECT stock, {_sql.quoted(columns)} FROM "{name}"').fetchall()
    return {
        stock: {column: value for column, value in zip(columns, values, strict=True) if value is not None}
        for stock, *values in rows
    }


def _summaries(db: Connection) -> _Summaries:
    """Each table's fingerprints by stock. They are worked out again only after the table has changed."""
    stale = db.execute(
        """SELECT table_name, max(since) FROM standings JOIN load_contents USING (load_id) GROUP BY table_name
        EXCEPT SELECT table_name, as_of FROM fingerprints"""
    )
    for name, as_of in stale.fetchall():
        with transaction(db):
            _refresh(db, TABLES[name], as_of)
    summaries: _Summaries = defaultdict(dict)
    for row in rows_of(db, "FROM fingerprints"):
        summaries[row["table_name"]][row["stock"]] = row
    return summaries


def _refresh(db: Connection, table: Table, as_of: int) -> None:
    seen = _sql.content(table) if table.covariates or table.name == "lengths" else table.names  # their sites
    db.execute("DELETE FROM fingerprints WHERE table_name = ?", [table.name])
    db.execute(
        f"""INSERT INTO fingerprints
        SELECT ?, ?, owner, sum(digest), sum(records), bool_or(made_up), min(period), max(period),
            to_json(list([to_json(period), to_json(way), to_json(records), to_json(amount)]
                ORDER BY period, way))
        FROM (
            SELECT {table.stock_column or "NULL"} AS owner, {_sql.year(table)} AS period,
                {_WAYS.get(table.name, "''")} AS way, count(*) AS records,
                round(sum({_AMOUNTS.get(table.name, "1")})::DOUBLE, 3) AS amount,
                {_sql.digest(seen)} AS digest,
                bool_or(simulated IS TRUE) AS made_up
            FROM {_sql.for_methods(table)} GROUP BY 1, 2, 3)
        GROUP BY owner""",
        [table.name, as_of],
    )
