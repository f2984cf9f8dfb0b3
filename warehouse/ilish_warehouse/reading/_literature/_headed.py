"""A sheet whose columns are picked by their headers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ilish import Table
from ilish_warehouse.reading._cells import MISSING, clean
from ilish_warehouse.reading._extract import STRAY, Batch, Extract, Reading
from ilish_warehouse.reading._plan import IGNORED, UNUSED, Plan, PlannedColumn, signature
from ilish_warehouse.reading._sheet import ROW, Sheet
from ilish_warehouse.reading.layouts._draft import ROWS
from ilish_warehouse.reading.layouts._headings import column_name

Finish = Callable[[Batch, pl.DataFrame], pl.DataFrame]


@dataclass(frozen=True)
class Headed:
    """Columns are named by their headers in row `row`, without case or punctuation."""

    sheet: Sheet
    reading: Reading
    row: int

    @cached_property
    def header(self) -> list[str]:
        return self.sheet.head[self.row - 1]

    @cached_property
    def places(self) -> dict[str, int]:
        """Where a header stands twice, the first."""
        named = [(column_name(text), place) for place, text in enumerate(self.header) if text]
        return dict(sorted(dict(reversed(named)).items(), key=lambda item: item[1]))

    @property
    def layout(self) -> str | None:
        options = self.reading.options
        return options.layouts.get(self.sheet.name or "", options.layout)

    def has(self, *names: str) -> bool:
        return self.places.keys() >= set(names)

    def written(self, name: str) -> str:
        return self.header[self.places[name]]

    def cells(self, names: list[str]) -> pl.DataFrame:
        """These columns as clean text, null where blank or absent, and `STRAY`. Blank rows are left out."""
        own = {name: f"#{self.places[name]}" for name in names if name in self.places}
        unheaded = [f"#{place}" for place in range(len(self.header), self.sheet.width + 1)]
        stray = pl.coalesce(pl.col(name).replace("", None) for name in unheaded).alias(STRAY)
        rows = pl.concat(batch.select(ROW, stray, **own) for batch in self.sheet.below(self.row))
        blanks = [*MISSING, *self.reading.options.missing]
        rows = rows.with_columns(clean(rows[name]).replace(blanks, None) for name in (*own, STRAY))
        rows = rows.filter(pl.any_horizontal(pl.exclude(ROW).is_not_null()))
        return rows.with_columns(pl.lit(None, pl.String).alias(name) for name in names if name not in own)

    def extract(
        self,
        table: Table,
        rows: pl.DataFrame,
        sources: Mapping[str, str],
        why: str,
        finish: Finish | None = None,
        prepare: Callable[[Batch], None] | None = None,
        scales: Mapping[str, float] | None = None,
    ) -> Extract:
        """`sources` names the column behind each of those in `rows`. The plan is recorded."""
        options = self.reading.options
        headers = {column: self.written(name) for column, name in sources.items() if name in self.places}
        roles = {
            text: column if column in table.names else UNUSED for column, text in reversed(headers.items())
        }
        columns = [
            PlannedColumn(text, roles.get(text, IGNORED), why) for text in self.header if text in roles
        ]
        answers = options.model_copy(update={"layout": self.layout, "layouts": {}, "sheet": None}).stated()
        self.reading._plans.append(
            Plan(self.sheet.name, self.row, table.name, ROWS, why, columns, signature(self.header), answers)
        )
        constants = {
            name: text for name, text in options.values.items() if name in table.names and name not in headers
        }
        return Extract(
            table, self.sheet, headers, lambda: iter([rows]), scales or {}, constants, finish, prepare
        )


def with_study(rows: pl.DataFrame, given: pl.Expr | None = None) -> pl.DataFrame:
    """Give each row the name by which a later one corrects it.

    That is who studied what and where. With no source nothing shows that two rows are one study, so their
    values must be equal too.
    """
    values = [name for name, dtype in rows.schema.items() if dtype == pl.Float64]
    measured = (
        pl.when(pl.col("source").is_null())
        .then(pl.format(f"{name} {{}}", name))
        .when(pl.col(name).is_not_null())
        .then(pl.lit(name))
        for name in values
    )
    about = ("studied_species", "spec_code", "source", "country", "locality", "sex", "length_type")
    described = pl.concat_str(*about, *measured, separator=", ", ignore_nulls=True)
    name = pl.coalesce("study", *([] if given is None else [given]), described)
    place = pl.int_range(1, pl.len() + 1).over("#name")
    numbered = pl.when((place > 1) & pl.col("study").is_null()).then(pl.format("{} ({})", "#name", place))
    return (
        rows.with_columns(name.alias("#name")).with_columns(study=numbered.otherwise("#name")).drop("#name")
    )
