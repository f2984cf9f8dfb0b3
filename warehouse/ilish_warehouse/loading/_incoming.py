"""One table's records in the load that is under way."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from ilish import Table
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, frame
from ilish_warehouse._problems import Problems, Severity
from ilish_warehouse.loading._rest import Rest
from ilish_warehouse.loading._terms import Terms


@dataclass(frozen=True)
class Incoming:
    """The records are already in their table, inside a transaction that may yet be rolled back.

    `rest` takes the rows with errors in a partial load. `completes` is the partial loads that this ends.
    `unknown` gives the header of each further column whose meaning is not known.
    """

    db: Connection
    table: Table
    load_id: int
    problems: Problems
    terms: Terms
    rest: Rest | None = None
    completes: tuple[int, ...] = ()
    adds_up: bool = False
    unknown: Mapping[str, str] = field(default_factory=dict)

    @property
    def stored(self) -> str:
        return f"{self.table.name}_records"

    @property
    def new(self) -> str:
        """A subquery of this load's records."""
        return f"(FROM {self.stored} WHERE load_id = {self.load_id:d})"

    @property
    def earlier(self) -> str:
        """A subquery of the records that stood before it."""
        return _sql.current(self.table, self.load_id - 1)

    @property
    def staying(self) -> str:
        """A subquery of the earlier records that this load neither supersedes nor replaces."""
        same = _sql.same(self.table, "old", "fresh", self.table.key or _sql.content(self.table))
        return f"""(SELECT old.* FROM (FROM {self.earlier} WHERE load_id != {self.terms.replaces or 0:d})
            AS old ANTI JOIN {self.new} AS fresh ON {same})"""

    def flag(self, severity: Severity, kind: str, query: str, once: bool = False, advice: str = "") -> int:
        """Report the rows of a query of sheet, source_row, column, value and message. Returns their count.

        With `once`, only the first row of each message is listed.
        """
        found = frame(self.db, f'FROM ({query}) AS found(sheet, row, "column", value, message) ORDER BY ALL')
        found = found.with_columns(
            pl.col("sheet", "column", "value").cast(pl.String), message=pl.col("message") + advice
        )
        listed = found.unique("message", keep="first", maintain_order=True) if once else found
        self.problems.flag(severity, listed, kind)
        if severity == "error" and self.rest and found.height:
            self._set_aside(found, self.rest)
        return found.height

    def suspect(self, kind: str, query: str, once: bool = False) -> int:
        """Report rows that are probably wrong, and return how many of them are errors."""
        if self.terms.accept_suspect:
            self.flag("warning", kind, query, once)
            return 0
        return self.flag("error", kind, query, once, " If it is right, add --accept-suspect.")

    def _set_aside(self, found: pl.DataFrame, rest: Rest) -> None:
        self.db.register("refused", found.select("sheet", source_row="row").to_arrow())
        ids = f"""SELECT record_id FROM {self.new} AS own SEMI JOIN refused
            ON {_sql.equal(["sheet", "source_row"], "own", "refused")} WHERE record_id & {_sql.OWN} != 0"""
        rest.add(self.table, frame(self.db, f"FROM {self.stored} WHERE record_id IN ({ids})"))
        self.db.execute(f"DELETE FROM {self.stored} WHERE record_id IN ({ids})")
