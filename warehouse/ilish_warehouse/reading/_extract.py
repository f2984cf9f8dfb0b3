"""A table found in a sheet, with its cells still text, and what a layout is given to find it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import polars as pl

from ilish import Table
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._sheet import ROW, Sheet

if TYPE_CHECKING:
    from ilish_warehouse.reading._records import Batch

STRAY = "#stray"
PROBLEM, REST_OF = "ilish_problem", "ilish_rest_of"  # the headers that a partial load adds to its rest
MISSING = ["", "NA", "N/A", "n/a", "na", "#N/A", "NaN", "nan", "NULL", "null", "None", "-", "--", "."]


@dataclass(frozen=True)
class Reading:
    """One file being read. `is_stock` says whether the warehouse knows a name."""

    options: ReadOptions
    problems: Problems
    is_stock: Callable[[str], bool] = lambda name: False


@dataclass(frozen=True)
class Extract:
    """`batches` yields frames of `ROW` and a text column for each key of `headers`.

    `headers` maps the table's column names, and those of any further columns, to what the file calls
    them. A frame may also have `STRAY`, for values under no header, and "#header:NAME" where the
    header of the column NAME differs from row to row.
    """

    table: Table
    sheet: Sheet
    headers: Mapping[str, str]
    batches: Callable[[], Iterator[pl.DataFrame]]
    scales: Mapping[str, float] = field(default_factory=dict)  # from the file's unit to the column's
    constants: Mapping[str, str] = field(default_factory=dict)  # text for columns that the file lacks
    finish: Callable[["Batch", pl.DataFrame], pl.DataFrame] | None = None  # completes the typed records

    @property
    def extras(self) -> list[str]:
        """The further columns, in order of name."""
        return sorted({*self.headers, *self.constants}.difference(self.table.names))

    def where_filled(self, name: str) -> "Extract":
        """Only the rows that have a value in this column."""
        filled = ~pl.col(name).fill_null("").str.strip_chars().is_in(MISSING)
        return replace(self, batches=lambda: (batch.filter(filled) for batch in self.batches()))

    def count_rows(self) -> int:
        """The rows that are not blank."""
        return sum(self._counts())

    def has_rows(self) -> bool:
        return any(self._counts())

    def _counts(self) -> Iterator[int]:
        filled = pl.any_horizontal(pl.exclude(ROW).str.strip_chars().fill_null("") != "")
        return (int(batch.select(filled.sum()).item()) for batch in self.batches())
