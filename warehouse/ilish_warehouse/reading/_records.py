"""Turns an extract into typed records, and names every cell that cannot be one."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ilish import Column
from ilish_warehouse._problems import Problems, Severity
from ilish_warehouse.reading._cells import EXPECTED, TOTAL, Conventions, clean, parse_column
from ilish_warehouse.reading._extract import MISSING, STRAY, Extract
from ilish_warehouse.reading._numbers import plain_numbers
from ilish_warehouse.reading._sheet import ROW

_LABELS = ("stock", "species", "trip", "haul", "date", "year", "length_cm", "stratum")
_SIGNS = {
    "not_negative": (
        "It cannot be negative. Correct it. If it is a code for a missing value, leave the cell blank."
    ),
    "positive": (
        "It must be above zero. Correct it. If it is a code for a missing value, leave the cell blank."
    ),
}


@dataclass
class Batch:
    """Rows of one extract as they were written, and which of them are still free of errors."""

    extract: Extract
    text: pl.DataFrame
    problems: Problems
    sound: pl.Series

    def flag(self, severity: Severity, where: pl.Series, name: str, message: str) -> None:
        """Report the cells of the column `name` for which `where` is true."""
        if not where.any():
            return
        where = where.fill_null(False)
        header = self.extract.headers.get(name, name if name in self.extract.constants else None)
        varying = f"#header:{name}"
        rows = self.text.filter(where).select(
            sheet=pl.lit(self.extract.sheet.name, pl.String),
            row=ROW,
            column=varying if varying in self.text.columns else pl.lit(header, pl.String),
            value=pl.col(name).fill_null(""),
            message=pl.lit(message),
        )
        self.problems.flag(
            severity,
            rows.unique(maintain_order=True),
            f"{header or 'no header'}: {message.split('. ')[0].rstrip('.')}",
        )
        if severity == "error":
            self.sound &= ~where


def records(
    extract: Extract, conventions: Conventions, problems: Problems
) -> Iterator[tuple[Batch, pl.DataFrame]]:
    """Each batch with its records: the table's columns, then `extra`, `sheet` and `source_row`."""
    for raw in extract.batches():
        text = _content(pl.DataFrame([raw[ROW], *map(clean, raw.drop(ROW))]), extract, problems)
        constants = (
            clean(pl.repeat(value, text.height, dtype=pl.String, eager=True).alias(name))
            for name, value in extract.constants.items()
        )
        batch = Batch(
            extract, text.with_columns(constants), problems, pl.repeat(True, text.height, eager=True)
        )
        _check_shape(batch)
        rows = pl.DataFrame(
            [_values(batch, column, conventions) for column in extract.table.columns]
        ).with_columns(
            extra=_extra(batch.text, extract.extras, conventions),
            sheet=pl.lit(extract.sheet.name, pl.String),
            source_row=text[ROW],
        )
        yield batch, extract.finish(batch, rows) if extract.finish and rows.height else rows


def _content(text: pl.DataFrame, extract: Extract, problems: Problems) -> pl.DataFrame:
    """Leave out blank rows, the header where it stands again, and totals, which would count all twice."""
    text = text.filter(pl.any_horizontal(pl.exclude(ROW).is_not_null()))
    again = pl.all_horizontal(pl.col(name).eq_missing(header) for name, header in extract.headers.items())
    totals = [
        pl.col(name).str.contains(TOTAL).fill_null(False) for name in _LABELS if name in extract.headers
    ]
    for kind, rule in (
        ("The header stands here again, and", again),
        ("This row of totals", pl.any_horizontal(False, *totals)),
    ):
        if (found := text.filter(rule)).height:
            for row in found[ROW].unique().sort().head(200):
                problems.add("note", f"{kind} was passed over.", extract.sheet.name, row)
            text = text.filter(~rule)
    return text


def _check_shape(batch: Batch) -> None:
    text, extract = batch.text, batch.extract
    if STRAY in text.columns:
        remedy = "Give its column a header, or put quotes round a cell that holds the separator."
        batch.flag("error", text[STRAY].is_not_null(), STRAY, f"This value is under no header. {remedy}")
    if len(extract.headers) > 2 and not extract.table.parameters:
        first, *others = extract.headers
        alone = text.select(pl.all_horizontal(pl.col(name).is_null() for name in others)).to_series()
        batch.flag("error", alone, first, "The row holds nothing else. If it is a footnote, delete it.")


def _values(batch: Batch, column: Column, conventions: Conventions) -> pl.Series:
    name = column.name
    if name not in batch.text.columns:
        return pl.Series(name, dtype=column.dtype).extend_constant(None, batch.text.height)
    text = batch.text[name]
    blank = text.is_null() | text.is_in(MISSING)
    values = parse_column(text.set(blank, None) if blank.any() else text, column, conventions).alias(name)
    if column.choices or column.kind != "text":
        expected = f"Write one of: {', '.join(column.choices)}." if column.choices else EXPECTED[column.kind]
        batch.flag("error", values.is_null() & ~blank, name, expected)
    if column.need == "value":
        batch.flag("error", blank, name, "It is blank. Fill it in, or delete the row.")
    elif column.need == "header" and name != "species":
        batch.flag(
            "warning", blank, name, "It is blank. The row is kept, with the value missing and not zero."
        )
    elif name == "species":  # a trip that caught nothing needs none
        caught = ~batch.text["catch_kg"].str.contains(r"^[0.,]*$") if blank.any() else blank
        batch.flag("error", blank & caught, name, "It is blank, but something was caught. Name the species.")
    if column.sign != "any":
        batch.flag(
            "error", values <= 0 if column.sign == "positive" else values < 0, name, _SIGNS[column.sign]
        )
    if column.kind == "year" and text.str.contains(r"^\D*\d{4} ?[-/]").any():
        message = "Fiscal years were counted as the year in which they start: 2005-06 is 2005."
        batch.problems.add("note", message, batch.extract.sheet.name)
    if column.kind == "number":
        scale = batch.extract.scales.get(name)
        # Adding zero turns -0.0 into 0.0, so that equal values have one fingerprint.
        return ((values * scale).round_sig_figs(14) if scale else values) + 0.0
    return values


def _extra(text: pl.DataFrame, names: list[str], conventions: Conventions) -> pl.Expr:
    """The further columns as a JSON object, with blanks left out and numbers spelt plainly."""
    members = []
    for name in names:
        cells = text[name]
        distinct = cells.unique().drop_nulls()
        spelt = (
            plain_numbers(distinct, conventions.decimal)
            .fill_null(distinct)
            .set(distinct.is_in(MISSING), None)
        )
        encoded = spelt.to_frame(name).to_struct().struct.json_encode().str.replace(r"^\{(.*)\}$", "$1")
        members.append(cells.replace_strict(distinct, encoded.set(spelt.is_null(), None), default=None))
    if not members:
        return pl.lit(None, pl.String)
    joined = pl.concat_str(members, separator=",", ignore_nulls=True)
    return pl.when(joined != "").then("{" + joined + "}")
