"""What a load holds for each stock, beside what the stock had before."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ilish import Table, shortlist
from ilish_warehouse._database import Connection, rows_of
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.reading._plan import Plan

_DRAWN_STOCKS = 6
_FIGURES = {
    "lengths": """sum(count) AS fish, min(length_cm) FILTER (count > 0) AS shortest_cm,
        round(max(length_cm + bin_cm) FILTER (count > 0), 6) AS longest_cm,
        list(DISTINCT bin_cm ORDER BY bin_cm) AS bins_cm""",
    "length_weight": "count(*) AS fish, min(length_cm) AS shortest_cm, max(length_cm) AS longest_cm",
    "catch": "sum(catch_t) AS tonnes",
    "logbook": "sum(catch_kg) / 1000 AS tonnes",
    "hauls": "sum(catch_kg) / 1000 AS tonnes",
}
_POINTS = {
    "lengths": "length_cm AS x, round(length_cm + bin_cm, 6) AS x2, sum(count) AS y",
    "catch": "year AS x, NULL AS x2, sum(catch_t) AS y",
}


@dataclass(frozen=True)
class Holding:
    """One stock's rows in one table. `first` and `last` are dates or years."""

    rows: int
    first: str | None = None
    last: str | None = None
    fish: float | None = None
    shortest_cm: float | None = None
    longest_cm: float | None = None
    bins_cm: list[float] | None = None
    tonnes: float | None = None

    def __str__(self) -> str:
        parts = [
            f"{self.rows:,} row{'s' * (self.rows != 1)}",
            " to ".join(dict.fromkeys(filter(None, (self.first, self.last)))),
        ]
        if self.fish is not None:
            parts.append(f"{_figure(self.fish)} fish")
        if self.shortest_cm is not None:
            parts.append(f"{self.shortest_cm:g}-{self.longest_cm:g} cm")
        if self.bins_cm:
            parts.append(f"bins of {shortlist(f'{width:g}' for width in self.bins_cm)} cm")
        if self.tonnes is not None:
            parts.append(f"{_figure(self.tonnes)} t")
        return ", ".join(filter(None, parts))


@dataclass(frozen=True)
class Line:
    table: str
    stock: str
    loaded: Holding
    before: Holding | None


@dataclass(frozen=True)
class Point:
    """Fish in the bin from `x` to `x2`, or tonnes in the year `x`."""

    table: str
    stock: str
    is_new: bool
    x: float
    x2: float | None
    y: float


@dataclass
class Receipt:
    """`units` gives each header's unit as it was read. `points` draw a dry run's largest stocks."""

    lines: list[Line] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    points: list[Point] = field(default_factory=list)

    def text(self, most: int = 20) -> Iterator[str]:
        for line in self.lines[:most]:
            yield f"{line.stock} ({line.table}): {line.loaded}. Before: {line.before or 'nothing'}."
        if len(self.lines) > most:
            yield f"And {len(self.lines) - most:,} more, which --json lists."
        if self.units:
            units = (f"{unit} for '{header}'" for header, unit in self.units.items())
            yield f"Units as read: {shortlist(units, 12)}."

    def add(self, incoming: Incoming, has_earlier: bool) -> None:
        db, table = incoming.db, incoming.table
        if (stock := table.stock_column) is None:
            return
        loaded = _holdings(db, table, incoming.new)
        earlier = f"(FROM {incoming.earlier} SEMI JOIN {incoming.new} USING ({stock}))"
        before = _holdings(db, table, earlier) if has_earlier else {}
        largest = sorted(loaded, key=lambda name: (-(loaded[name].fish or loaded[name].tonnes or 0), name))
        self.lines += [Line(table.name, name, loaded[name], before.get(name)) for name in largest]
        if incoming.terms.dry_run and table.name in _POINTS:
            query = f"""SELECT stock, load_id = {incoming.load_id:d} AS is_new, {_POINTS[table.name]}
                FROM (FROM {incoming.new} UNION ALL FROM {incoming.staying})
                WHERE stock IN (SELECT unnest(?)) GROUP BY ALL HAVING y IS NOT NULL ORDER BY ALL"""
            self.points += [Point(table.name, **row) for row in rows_of(db, query, largest[:_DRAWN_STOCKS])]

    def add_units(self, plans: Sequence[Plan]) -> None:
        for column in (column for plan in plans if plan.table for column in plan.folded()):
            if column.unit:
                self.units[column.header] = column.unit


def _holdings(db: Connection, table: Table, rows: str) -> dict[str, Holding]:
    time = next((name for name in ("date", "year") if name in table.names), "NULL")
    found = rows_of(
        db,
        f"""SELECT {table.stock_column} AS stock, count(*) AS rows, min({time})::VARCHAR AS first,
            max({time})::VARCHAR AS last, {_FIGURES.get(table.name, "NULL AS fish")}
        FROM {rows} GROUP BY 1""",
    )
    return {stock: Holding(**row) for row in found if (stock := row.pop("stock"))}


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
