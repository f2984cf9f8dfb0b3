"""A table found in a sheet, with its cells still text."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import polars as pl

from ilish import Table
from ilish_warehouse.reading._sheet import ROW, Sheet

STRAY = "#stray"


@dataclass(frozen=True)
class Extract:
    """`batches` yields frames of `ROW` and a text column for each key of `headers`.

    `headers` maps the table's column names, and those of any further columns, to what the file calls
    them. A frame may also have `STRAY`, for values under no header.
    """

    table: Table
    sheet: Sheet
    headers: Mapping[str, str]
    batches: Callable[[], Iterator[pl.DataFrame]]
    scales: Mapping[str, float] = field(default_factory=dict)  # from the file's unit to the column's

    @property
    def extras(self) -> list[str]:
        """The further columns, in order of name."""
        return sorted(set(self.headers).difference(self.table.names))

    def count_rows(self) -> int:
        """The rows that are not blank."""
        filled = pl.any_horizontal(pl.exclude(ROW).str.strip_chars().fill_null("") != "")
        return sum(int(batch.select(filled.sum()).item()) for batch in self.batches())
