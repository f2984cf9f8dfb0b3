"""Turns an extract into typed records, and names every cell that cannot be one."""

from collections.abc import Iterator

import polars as pl

from ilish import Column
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._cells import (
    EXPECTED,
    MISSING,
    TOTAL,
    Conventions,
    clean,
    matching,
    parse_column,
)
from ilish_warehouse.reading._extract import STRAY, Batch, Extract
from ilish_warehouse.reading._numbers import plain_numbers
from ilish_warehouse.reading._sheet import ROW

_LABELS = ("stock", "species", "trip", "haul", "date", "year", "length_cm", "stratum")
_FLEET_LABELS = ("area", "site", "gear", "month")
_CODE = "Correct it. If it is a code for a missing value, leave the cell blank or declare it with --missing."
_SIGNS = {"not_negative": f"It cannot be negative. {_CODE}", "positive": f"It must be above zero. {_CODE}"}


def records(
    extract: Extract, conventions: Conventions, problems: Problems
) -> Iterator[tuple[Batch, pl.DataFrame]]:
    """Each batch with its records: the table's columns, then `extra`, `sheet` and `source_row`.

    An extract with parts also gives `part`, the JSON of their values, and `split`, their names.
    """
    for raw in extract.batches():
        text = _content(pl.DataFrame([raw[ROW], *map(clean, raw.drop(ROW))]), extract, problems)
        constants = (
            pl.repeat(clean(pl.Series([value]))[0], text.height, dtype=pl.String, eager=True).alias(name)
            for name, value in extract.constants.items()
        )
        sound = pl.repeat(True, text.height, eager=True)
        batch = Batch(extract, text.with_columns(constants), problems, sound, conventions)
        if extract._prepare and text.height:
            extract._prepare(batch)
        _check_shape(batch)
        rows = pl.DataFrame(
            [_values(batch, column, conventions) for column in extract.table.columns]
        ).with_columns(
            extra=_extra(batch.text, extract.extras, conventions),
            sheet=pl.lit(extract.sheet.name, pl.String),
            source_row=batch.text[ROW],
        )
        if extract._parts:
            rows = rows.with_columns(_parts(batch.text, sorted(extract._parts), conventions))
        yield batch, extract.finish(batch, rows) if extract.finish and rows.height else rows


def _parts(text: pl.DataFrame, names: list[str], conventions: Conventions) -> list[pl.Expr]:
    folded = text.select(pl.col(name).str.to_lowercase() for name in names)
    filled = [pl.when(~folded[name].is_in(MISSING)).then(pl.lit(name)) for name in names]
    split = pl.concat_str(filled, separator=",", ignore_nulls=True).replace("", None)
    return [_extra(folded, names, conventions).alias("part"), split.alias("split")]


def _content(text: pl.DataFrame, extract: Extract, problems: Problems) -> pl.DataFrame:
    """Leave out blank rows, the header where it stands again, and totals, which would count all twice."""
    text = text.filter(pl.any_horizontal(pl.exclude(ROW).is_not_null()))
    again = pl.all_horizontal(pl.col(name).eq_missing(header) for name, header in extract.headers.items())
    labels = _LABELS + _FLEET_LABELS * (extract.table.name in ("fleet", "activity"))
    totals = [pl.lit(matching(text[name], TOTAL)) for name in labels if name in extract.headers]
    rules = text.select(again=again, total=pl.any_horizontal(False, *totals))
    for kind, found in zip(("The header stands here again, and", "This row of totals"), rules, strict=True):
        for row in text[ROW].filter(found).unique().sort().head(200):
            problems.add("note", f"{kind} was passed over.", extract.sheet.name, row)
    is_skipped = rules["again"] | rules["total"]
    return text.filter(~is_skipped) if is_skipped.any() else text


def _check_shape(batch: Batch) -> None:
    text, extract = batch.text, batch.extract
    if STRAY in text.columns:
        remedy = "Give its column a header, or put quotes round a cell that holds the separator."
        batch.flag("error", text[STRAY].is_not_null(), STRAY, f"This value is under no header. {remedy}")
    if len(extract.headers) > 2 and not extract.table.parameters and extract.table.name != "gears":
        first, *others = extract.headers
        alone = text.select(pl.all_horizontal(pl.col(name).is_null() for name in others)).to_series()
        batch.flag("error", alone, first, "The row holds nothing else. If it is a footnote, delete it.")


def _values(batch: Batch, column: Column, conventions: Conventions) -> pl.Series:
    name = column.name
    if name not in batch.text.columns or name in batch.extract._lenient:
        return pl.Series(name, dtype=column.dtype).extend_constant(None, batch.text.height)
    text = batch.text[name]
    is_constant = name in batch.extract.constants and len(text) > 1
    cells = text.head(1) if is_constant else text
    blank = cells.is_null() | cells.is_in(MISSING)
    values = parse_column(cells.set(blank, None) if blank.any() else cells, column, conventions).alias(name)
    if is_constant:
        blank, values = (one.new_from_index(0, len(text)) for one in (blank, values))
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
    if (
        column.kind == "year"
        and batch.extract.table.name != "fleet"
        and text.str.contains(r"^\D*\d{4} ?[-/]").any()
    ):
        message = "Fiscal years were counted as the year in which they start: 2005-06 is 2005."
        batch.problems.add("note", message, batch.extract.sheet.name)
        if "month" in batch.text.columns and batch.text["month"].drop_nulls().n_unique() > 1:
            remedy = "Write calendar years if a seasonal model is to use them."
            batch._say("warning", f"The months of a fiscal year all count in its first year. {remedy}")
    if column.kind == "number":
        scale = batch.extract.scales.get(name)
        if (varying := f"#scale:{name}") in batch.text.columns:
            values, scale = values * batch.text[varying].cast(pl.Float64), 1.0
        # Adding zero turns -0.0 into 0.0, so that equal values have one fingerprint.
        return ((values * scale).round_sig_figs(14) if scale else values) + 0.0
    return values


def _extra(text: pl.DataFrame, names: list[str], conventions: Conventions) -> pl.Expr:
    """The further columns as a JSON object, with blanks left out and numbers spelt plainly."""
    members = []
    for name in names:
        cells = text[name]
        if (distinct := cells.unique().drop_nulls()).is_empty():
            continue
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
