"""Puts a date or a year together from the columns and headers that hold its parts."""

import re
from datetime import date

import polars as pl

from ilish_warehouse.reading._cells import MISSING, clean, each_distinct
from ilish_warehouse.reading._dates import is_date, month_number, parse_date, parse_month, parse_year
from ilish_warehouse.reading._extract import Batch
from ilish_warehouse.reading.layouts._across import is_year
from ilish_warehouse.reading.layouts._draft import Draft

PARTS = ("#date", "#year", "#month", "#day", "#quarter")
FISCAL_START = 7  # July, as in Bangladesh
_APART = "\x1f"


def is_whole_date(draft: Draft) -> bool:
    """Whether one column holds days, which need no work here."""
    heading = draft.taken.get("#date")
    if heading is None or any(map(draft.has, PARTS[1:])):
        return False
    return draft.is_strict or all(map(is_date, draft.values(heading).distinct))


def with_date(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    parts = [clean(rows[name]).fill_null("") if name in rows else pl.lit("") for name in PARTS]
    joined = rows.select(pl.concat_str(parts, separator=_APART)).to_series()
    notes: set[str] = set()
    dates = each_distinct(joined, pl.String, lambda text: _date_text(notes, *text.split(_APART)[:5]))
    for note in sorted(notes):
        draft.say("note", note)
    return rows.drop(PARTS, strict=False).with_columns(date=dates)


def _date_text(notes: set[str], whole: str, year: str, month: str, day: str, quarter: str) -> str | None:
    """ISO where the parts settle it. Anything else stays as written, to be read or refused as any date is."""
    whole, year, month, day, quarter = (
        "" if part in MISSING else part for part in (whole, year, month, day, quarter)
    )
    written = " ".join(filter(None, (day, whole, month, quarter, year))) or None
    if is_date(whole):
        return whole
    if (
        middle := parse_month(whole)
        if not (year and re.fullmatch(r"\d\d?\W+\w+|\w+\W+\d\d?", whole))
        else None
    ):
        year, month = str(middle.year), str(middle.month)
    elif is_year(whole):
        year = whole
    elif whole:
        return written
    if not is_year(year):
        return written
    first = parse_year(year) or 0
    if not month and (middle_month := _middle_month(quarter)).isdecimal():
        month = middle_month
    if not month and not day and not quarter:
        notes.add("Samples that have only a year were dated 1 July.")
        return f"{first}-07-01"
    if not day and (found := re.fullmatch(r"(\d\d?)(\.\d*[1-9]\d*)", month)):  # as Stock Synthesis allows
        month, day = found[1], str(1 + int(28 * float(found[2])))
    if (number := month_number(month)) is None or not re.fullmatch(r"(\d\d?(\.0)?)?", day):
        return written
    if re.search(r"\d{4} ?[-/]", year):
        notes.add("A fiscal year was taken to run from July to June.")
        first += number < FISCAL_START
    if not day:
        notes.add("Samples that have no day were dated the 15th.")
    return f"{first}-{number:02d}-{int(float(day or 15)):02d}"


def with_month(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """For an index: a quarter stands at its middle month, and Stock Synthesis's 7.5 is in July."""
    if "quarter" in rows and draft.has("#quarter"):
        draft.say("note", "Each quarter's value was given its middle month.")
        return rows.with_columns(month=each_distinct(clean(rows["quarter"]), pl.String, _middle_month))
    if "month" in rows and draft.is_synthesis:
        return rows.with_columns(pl.col("month").str.replace(r"\.\d*$", ""))
    return rows


def _middle_month(quarter: str) -> str:
    """Anything that is no quarter is marked, so that it cannot pass for a month."""
    found = re.fullmatch(r"(?i)[QT]?([1-4])", quarter)
    return str(3 * int(found[1]) - 1) if found else quarter if quarter in MISSING else f"quarter {quarter}"


def split_dates(batch: Batch) -> None:
    """For a table by years: a date gives the year and the month, and months become their numbers."""
    text = batch.text
    if "month" in batch.extract._parts and "month" in text:
        numbers = each_distinct(text["month"], pl.Int32, month_number).cast(pl.String)
        text = text.with_columns(month=numbers.fill_null(text["month"]))
    if "date" in batch.extract._parts:
        order = batch._conventions.date_order

        def day(cell: str) -> date | None:
            return parse_date(cell, order)

        days = each_distinct(text["date"], pl.Date, day)
        middles = days.fill_null(each_distinct(text["date"], pl.Date, parse_month))
        years = middles.dt.year().cast(pl.String).fill_null(text["date"])
        text = text.with_columns(
            year=text["year"].fill_null(years),
            month=middles.dt.month().cast(pl.String).fill_null(text["month"]),
            date=days.cast(pl.String),
        )
    batch.text = text
