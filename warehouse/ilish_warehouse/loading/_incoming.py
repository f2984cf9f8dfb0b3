"""One table's records in the load that is under way."""

from dataclasses import dataclass

import polars as pl

from ilish import Table
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, frame
from ilish_warehouse._problems import Problems, Severity


@dataclass(frozen=True)
class Incoming:
    """The records are already in their table, inside a transaction that may yet be rolled back."""

    db: Connection
    table: Table
    load_id: int
    problems: Problems
    replaces: int | None = None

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
        """A subquery of the earlier records, without those of the load that this one replaces."""
        return f"(FROM {self.earlier} WHERE load_id != {self.replaces or 0:d})"

    def flag(self, severity: Severity, kind: str, query: str) -> int:
        """Report the rows of a query of sheet, source_row, column, value and message. Returns their count."""
        found = frame(self.db, f'FROM ({query}) AS found(sheet, row, "column", value, message) ORDER BY ALL')
        text = [pl.col(name).cast(pl.String) for name in ("sheet", "column", "value")]
        self.problems.flag(severity, found.with_columns(text), kind)
        return found.height
