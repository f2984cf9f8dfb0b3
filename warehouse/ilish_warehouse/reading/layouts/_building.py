"""Carries out a plan: from a block's cells to an extract."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import polars as pl

from ilish_warehouse.reading._cells import MISSING, clean, each_distinct
from ilish_warehouse.reading._extract import STRAY, Batch, Extract
from ilish_warehouse.reading._sheet import ROW, cell_names
from ilish_warehouse.reading._units import Unit, parse_unit
from ilish_warehouse.reading.layouts import _times
from ilish_warehouse.reading.layouts._draft import ROWS, Draft, map_word
from ilish_warehouse.reading.layouts._filling import ditto_columns, fill
from ilish_warehouse.reading.layouts._headings import Heading
from ilish_warehouse.reading.layouts._measures import STORED, SUFFIXED
from ilish_warehouse.reading.layouts._vocabulary import REMARKS

Step = Callable[[pl.DataFrame], pl.DataFrame]
_NOT_WEIGHED = "number"
# FAO's flags for a figure that was not obtained. It writes 0 beside them.
_NO_FIGURE = ["...", "..", "\N{HORIZONTAL ELLIPSIS}", "O", "M", "Q", "L"]
_FLAGGED = r"^(.*\d) ?(?:\(?([ABEFINPRXefpr])\)?|(\*+))$"


def build(draft: Draft, steps: tuple[Step, ...] = (), is_whole: bool = False) -> Extract:
    """`steps` work further on the text. With `is_whole`, all rows come in one batch."""
    names = _names(draft)
    is_whole = is_whole or bool(draft.filled or ditto_columns(draft))

    def shaped(rows: pl.DataFrame) -> pl.DataFrame:
        if draft.filled or ditto_columns(draft):
            rows = fill(draft, rows)
        rows = _melted(draft, rows, names) if draft.across else rows.select(_selected(draft, names))
        for step in (_without_codes, _with_time, _with_row_units, _with_flags):
            rows = step(draft, rows)
        for more in steps:
            rows = more(rows)
        return rows

    @cache
    def whole() -> pl.DataFrame:
        return shaped(pl.concat(draft.block.batches()))

    def batches() -> Iterator[pl.DataFrame]:
        return iter([whole()]) if is_whole else map(shaped, draft.block.batches())

    headers, parts = _headers(draft, names), _parts(draft, names)
    constants = {
        name.removeprefix("#part:"): text
        for name, text in draft.constants.items()
        if name not in _times.PARTS
    }
    lenient = tuple(name for name in draft.supplied if name not in {*headers, *constants})
    unknown = tuple(name for name, item in names.items() if name in headers and _is_unknown(draft, item))
    extract = Extract(draft.table, draft.block.sheet, headers, batches, _scales(draft), constants)
    return replace(
        extract,
        _prepare=lambda batch: _prepare(draft, batch),
        _parts=parts,
        _unknown=unknown,
        _lenient=lenient,
        _usual=draft.reading._usual,
    )


def _is_unknown(draft: Draft, heading: Heading) -> bool:
    is_spare = heading not in draft.taken.values() and heading.role is None and not heading.mapped
    return is_spare and not heading.mentions(REMARKS) and not heading.text.startswith("_")


def _names(draft: Draft) -> dict[str, Heading]:
    """Every column that is read, by its name in the frame. No further column takes the name of another."""
    names = dict(draft.taken)
    names |= {f"#unit:{column}": item for column, item in draft.by_row.items() if item}
    reserved = {*draft.table.names, *draft.constants, *draft.fixed}
    reserved |= {name[1:] for name in _times.PARTS if draft.has(name) and "year" in draft.table.names}
    reserved |= {"month"} if draft.has("#date") and "year" in draft.table.names else set()
    for item in (*draft.parts, *draft.spare):
        name = item.name
        while name in names or name in reserved:
            name += "_2"
        names[name] = item
    return names


def _headers(draft: Draft, names: dict[str, Heading]) -> dict[str, str]:
    headers = {name: item.text for name, item in names.items()}
    if draft.across:
        headers |= {name: name for name in (*draft.fixed, draft.value)}
    headers |= {"length_type": "length_type"} if "#length1" in names else {}
    times = {name: headers.get(name, name[1:]) for name in _times.PARTS if draft.has(name)}
    if "date" in draft.table.names and times:
        headers["date"] = ", ".join(times.values())
    elif times:
        headers |= {"year": next(iter(times.values()))} | {name[1:]: text for name, text in times.items()}
        headers |= {"month": times["#date"]} if "#date" in times and "month" not in headers else {}
    if "#quarter" in times and draft.table.name == "index":
        headers["month"] = times["#quarter"]
    headers |= {"flag": "flag"} if draft.flags else {}
    order = {name: item.place for name, item in names.items()}
    order |= {name[1:]: order[name] for name in times if name in order}
    return {
        name: headers[name]
        for name in sorted(headers, key=lambda name: order.get(name, 1e9))
        if name[0] != "#"
    }


def _parts(draft: Draft, names: dict[str, Heading]) -> tuple[str, ...]:
    parts = [name for name, item in names.items() if item in draft.parts]
    parts += [name.removeprefix("#part:") for name in draft.constants if name.startswith("#part:")]
    parts += [name for name in ("sex", "bin_sex") if name in draft.fixed]
    if "year" in draft.table.names:
        parts += [name[1:] for name in _times.PARTS if draft.has(name) and name != "#year"]
        parts += ["month"] * draft.has("#date")
    return tuple(dict.fromkeys(parts))


def _scale(column: str, unit: Unit) -> float:
    return unit.size / STORED[column].size


def _scales(draft: Draft) -> dict[str, float]:
    """For the columns that have one unit throughout."""
    scales = {}
    for (column, heading), unit in draft.units.items():
        is_by_row = column in draft.by_row or (heading in draft.across and column == draft.value)
        if column in STORED and not is_by_row and not (column == "length_cm" and "#length1" in draft.taken):
            scales[column] = _scale(column, unit)
    return {column: scale for column, scale in scales.items() if scale != 1}


def _selected(draft: Draft, names: dict[str, Heading]) -> list[pl.Expr]:
    used = {item.source for item in draft.headings}
    unnamed = [source for source in cell_names(draft.block.sheet.width) if source not in used]
    stray = (
        pl.concat_str(unnamed, separator=" ", ignore_nulls=True) if len(unnamed) > 1 else pl.col(unnamed[0])
    )
    columns = {name: pl.col(item.source) for name, item in names.items()}
    if other := names.get("#name"):
        stock = str(draft.table.stock_column)
        columns[stock] = pl.when(filled(columns[stock])).then(columns[stock]).otherwise(other.source)
    if lengths := [name for name in names if re.fullmatch(r"#length\d+", name)]:

        def first_filled(values: Callable[[str], pl.Expr]) -> pl.Expr:
            return pl.coalesce(
                pl.when(filled(pl.col(names[name].source))).then(values(name))
                for name in ["length_cm", *lengths]
            )

        columns["length_type"] = first_filled(lambda name: pl.lit(names[name].length_type))
        columns["#scale:length_cm"] = first_filled(
            lambda name: pl.lit(str(draft.units[name, names[name]].size))
        )
        columns["length_cm"] = first_filled(lambda name: pl.col(names[name].source))
    return [pl.col(ROW), stray.alias(STRAY), *(values.alias(name) for name, values in columns.items())]


def filled(cells: pl.Expr) -> pl.Expr:
    return ~cells.fill_null("").str.strip_chars().is_in(MISSING)


def _melted(draft: Draft, rows: pl.DataFrame, names: dict[str, Heading]) -> pl.DataFrame:
    """A record for each filled cell."""
    sources = [item.source for item in draft.across]
    if draft.table.name == "logbook":  # a trip that caught nothing still counts
        empty = ~pl.any_horizontal(filled(pl.col(sources))) & pl.any_horizontal(filled(pl.exclude(ROW)))
        rows = rows.with_columns(pl.when(empty).then(pl.lit("0")).otherwise(sources[0]).alias(sources[0]))
    value, common = draft.value, _selected(draft, names)
    keys = draft.fixed
    parts = []
    for item, fixed in draft.across.items():
        more = {name: pl.lit(fixed.get(name), pl.String) for name in keys}
        more |= {value: pl.col(item.source), f"#header:{value}": pl.lit(item.text)}
        kept = filled(pl.col(item.source)) & ~pl.col(item.source).str.strip_chars().is_in(draft.missing)
        if value in STORED:
            unit = draft.units.get((value, item))
            more[f"#scale:{value}"] = pl.lit(unit and str(_scale(value, unit)), pl.String)
        if draft.flags:
            flag = (
                pl.col(draft.flags[item].source).str.strip_chars()
                if item in draft.flags
                else pl.lit(None, pl.String)
            )
            more["flag"] = flag
            kept &= ~_is_no_figure(flag, pl.col(item.source))
        parts.append(rows.lazy().filter(kept).select(*common, **more))
    return pl.concat(parts).sort(ROW, maintain_order=True).collect()


def _is_no_figure(flag: pl.Expr, value: pl.Expr) -> pl.Expr:
    return (flag.is_in(_NO_FIGURE) & value.str.contains(r"^[\s0.,]*$")).fill_null(False)


def _without_codes(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    if not draft.missing:
        return rows
    codes = [*draft.missing, *(f"{code}{zeros}" for code in draft.missing for zeros in (".0", ".00", ",0"))]
    # A trip, haul or vessel may well be number 99.
    numbers = [
        column.name for column in draft.table.columns if column.kind == "number" and column.name in rows
    ]
    cells = [
        name for name in rows.columns if name in numbers or (name[0] != "#" and name not in draft.table.names)
    ]
    return rows.with_columns(
        pl.when(~pl.col(name).str.strip_chars().is_in(codes)).then(name) for name in cells
    )


def _with_time(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    if not any(map(draft.has, _times.PARTS)):
        return rows
    if _times.is_whole_date(draft) and "date" in draft.table.names:
        return rows.rename({"#date": "date"})
    has_content = pl.any_horizontal(filled(pl.exclude(ROW)))
    rows = rows.with_columns(
        pl.when(has_content).then(pl.lit(text)).alias(name)
        for name, text in draft.constants.items()
        if name in _times.PARTS
    )
    if draft.shape != ROWS or not draft.is_strict:
        times = [name for name in _times.PARTS if name in rows]
        is_summary = pl.any_horizontal(
            pl.col(times).str.contains(r"(?i)\b(?:(?:sub)?total|mean|average)\b|^all\b|মোট")
        )
        if draft.is_synthesis:  # it passes over a row whose year or fleet is negative
            is_summary |= pl.any_horizontal(
                pl.col(name).str.starts_with("-") for name in ("#year", "gear", "index") if name in rows
            )
        if (skipped := rows.filter(is_summary)).height:
            draft.say(
                "note",
                f"{skipped[ROW].n_unique():,} rows of totals, or rows switched off, were passed "
                f"over: the first is row {skipped[ROW][0]}.",
            )
            rows = rows.filter(~is_summary.fill_null(False))
    if "date" in draft.table.names:
        return _times.with_date(draft, rows)
    rows = rows.rename({name: name[1:] for name in _times.PARTS if name in rows})
    if draft.table.name == "index":
        rows = _times.with_month(draft, rows)
    absent = [name for name in ("year", *["month"] * draft.has("#date")) if name not in rows]
    return rows.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)


def _with_row_units(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """Each row's own unit, or else the column's. The scale is null where there is neither."""
    for column, heading in draft.by_row.items():
        stored, units, scales = STORED[column], f"#unit:{column}", f"#scale:{column}"

        def scale(text: str, column: str = column) -> str | None:
            unit = parse_unit(text)
            if unit and unit.family == STORED[column].family:
                return str(_scale(column, unit))
            return _NOT_WEIGHED if unit and unit.family == "number" else None

        if heading is None:
            cells = clean(rows[column])
            suffixes = cells.str.extract(SUFFIXED, 2)
            is_unit = each_distinct(suffixes, pl.String, scale).is_not_null()
            rows = rows.with_columns(
                pl.when(is_unit).then(suffixes).alias(units),
                pl.when(is_unit).then(cells.str.extract(SUFFIXED, 1)).otherwise(cells).alias(column),
            )
        own = draft.units.get((column, draft.taken.get(column)))
        usual = pl.col(scales) if scales in rows else pl.lit(own and str(own.size / stored.size), pl.String)
        stated = each_distinct(clean(rows[units]), pl.String, scale)
        rows = rows.with_columns(
            pl.when(filled(pl.col(units))).then(stated).when(filled(pl.col(column))).then(usual).alias(scales)
        )
    return rows


def _with_flags(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """FAO marks an estimate as 1200 F, and a catch too small to round to a tonne as 0 0."""
    column = {"catch": "catch_t", "index": "value"}.get(draft.table.name)
    if column is None or column not in rows:
        return rows
    cells = pl.col(column).str.strip_chars()
    if flagged := rows.select(cells.str.contains(_FLAGGED).sum()).item():
        draft.say(
            "note", f"{flagged:,} figures have a flag, such as F for an estimate. They were read without it."
        )
    rows = rows.with_columns(cells.str.replace(_FLAGGED, "$1").replace("0 0", "0"))
    for flag in (name for name, item in _names(draft).items() if item.role == "flag"):
        rows = rows.with_columns(pl.when(~_is_no_figure(pl.col(flag).str.strip_chars(), cells)).then(cells))
    return rows


def _prepare(draft: Draft, batch: Batch) -> None:
    for column, heading in draft.by_row.items():
        scales = batch.text[f"#scale:{column}"]
        if (counted := scales == _NOT_WEIGHED).any():
            batch.flag(
                "warning", counted, column, "It is a number of animals and no weight, so it was passed over."
            )
            scales = scales.filter(batch._drop(counted))
        is_filled = batch.text.select(filled(pl.col(column))).to_series()
        word = map_word(column)
        batch.flag(
            "error",
            scales.is_null() & is_filled,
            column,
            f"The row gives no known unit for its {word}. Write one.",
        )
        own = draft.taken.get(column)
        if heading and own and own.unit and own.unit.family == STORED[column].family:
            differs = scales.cast(pl.Float64) != _scale(column, own.unit)
            batch.flag(
                "error",
                differs,
                column,
                f"Its header says {own.unit.name}, and its row another unit. Correct one.",
            )
        elif own and own.unit and own.unit.family == "factor":
            scaled = (scales.cast(pl.Float64) * own.unit.size).cast(pl.String)
            batch.text = batch.text.with_columns(scaled.alias(f"#scale:{column}"))
    if "year" in draft.table.names and batch.extract._parts:
        _times.split_dates(batch)
