"""A table found in a sheet, with its cells still text, and what a layout is given to find it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from ilish import Table
from ilish_warehouse._problems import Problems, Severity
from ilish_warehouse.reading._cells import MISSING, Conventions
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._plan import Plan
from ilish_warehouse.reading._sheet import ROW, Sheet

STRAY = "#stray"
PROBLEM, REST_OF = "ilish_problem", "ilish_rest_of"  # the headers that a partial load adds to its rest


@dataclass(frozen=True)
class Reading:
    """One file being read. `is_stock` says whether the warehouse knows a name.

    `recall` adds the answers that are remembered for a sheet to `options`. `plans` gathers how each of the
    file's tables was read.
    """

    options: ReadOptions
    problems: Problems
    is_stock: Callable[[str], bool] = lambda name: False
    _recall: Callable[[Sheet, "Reading"], "Reading"] = lambda sheet, reading: reading
    _usual: ReadOptions = field(default_factory=ReadOptions)  # past answers, for what the file leaves open
    _encodings: tuple[tuple[str, str], ...] = ()  # remembered code pages, each with its header's signature
    _opened: list[Sheet] = field(default_factory=list)  # the sheets, once read, for another try at the file
    _is_partial: bool = False  # rows with errors will be set aside, so need no question
    _plans: list[Plan] = field(default_factory=list)


@dataclass(frozen=True)
class Extract:
    """`batches` yields frames of `ROW` and a text column for each key of `headers`.

    `headers` maps the table's column names, and those of any further columns, to what the file calls
    them. A frame may also have `STRAY`, for values under no header, "#header:NAME" where the header of the
    column NAME differs from row to row, and "#scale:NAME" where its unit does.
    """

    table: Table
    sheet: Sheet
    headers: Mapping[str, str]
    batches: Callable[[], Iterator[pl.DataFrame]]
    scales: Mapping[str, float] = field(default_factory=dict)  # from the file's unit to the column's
    constants: Mapping[str, str] = field(default_factory=dict)  # text for columns that the file lacks
    finish: Callable[["Batch", pl.DataFrame], pl.DataFrame] | None = None  # completes the typed records
    _prepare: Callable[["Batch"], None] | None = None  # works on the text, once its conventions are known
    _parts: tuple[str, ...] = ()  # further columns that split a year's catch or a day's sample
    _unknown: tuple[str, ...] = ()  # further columns whose headers say nothing that is understood
    _adds_up: bool = False  # rows that nothing tells apart all count
    _lenient: tuple[str, ...] = ()  # columns that its kind of sheet need not have
    _usual: ReadOptions = field(default_factory=ReadOptions)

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


@dataclass
class Batch:
    """Rows of one extract as they were written, and which of them are still free of errors."""

    extract: Extract
    text: pl.DataFrame
    problems: Problems
    sound: pl.Series
    _conventions: Conventions = field(default_factory=Conventions)

    def flag(self, severity: Severity, where: pl.Series, name: str, message: str) -> None:
        """Report the cells of the column `name` for which `where` is true."""
        if not where.any():
            return
        where = where.fill_null(False)
        header = self.extract.headers.get(name, name if name in self.extract.constants else None)
        varying, written = f"#header:{name}", f"#written:{name}"
        rows = self.text.filter(where).select(
            sheet=pl.lit(self.extract.sheet.name, pl.String),
            row=ROW,
            column=varying if varying in self.text.columns else pl.lit(header, pl.String),
            value=pl.col(written if written in self.text.columns else name).fill_null(""),
            message=pl.lit(message),
        )
        self.problems.flag(
            severity,
            rows.unique(maintain_order=True),
            f"{header or 'no header'}: {message.split('. ')[0].rstrip('.')}",
        )
        if severity == "error":
            self.sound &= ~where

    def _say(self, severity: Severity, message: str) -> None:
        self.problems.add(severity, message, self.extract.sheet.name)

    def _drop(self, where: pl.Series) -> pl.Series:
        """Pass over these rows. Returns which rows stay, to filter their records alike."""
        stays = ~where.fill_null(False)
        self.text, self.sound = self.text.filter(stays), self.sound.filter(stays)
        return stays
