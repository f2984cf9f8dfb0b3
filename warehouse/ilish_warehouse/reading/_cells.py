"""Turns a column of text into a column of values, under one file's conventions."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from ilish import Column
from ilish_warehouse.reading._dates import month_number, parse_date, parse_year
from ilish_warehouse.reading._digits import western_digits
from ilish_warehouse.reading._numbers import parse_numbers
from ilish_warehouse.reading._options import DateOrder, DecimalMark

MISSING = ["", "NA", "N/A", "n/a", "na", "#N/A", "NaN", "nan", "NULL", "null", "None", "-", "--", "."]
MISSING += ["..", "...", "\N{HORIZONTAL ELLIPSIS}", "\N{EN DASH}", "\N{EM DASH}", "n.a.", "N.A."]
TOTAL = r"(?i)^(?:(?:grand |sub[ -]?)?totals?|sum|মোট|সর্বমোট) ?:?$"
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False),
}
_ABBREVIATIONS = {
    **{"tl": "total", "lt": "total", "fl": "fork", "sl": "standard", "ls": "standard", "cl": "carapace"},
    **{
        "dome": "domed",
        "dome shaped": "domed",
        "logistic": "flat",
        "asymptotic": "flat",
        "flat topped": "flat",
    },
}
EXPECTED = {
    "number": "This is not a number. Write the number alone, with the file's decimal mark.",
    "year": "This is not a year. Write it as 2005, or a fiscal year as 2005-06.",
    "month": "This is not a month. Write a whole number from 1 to 12, or the month's name.",
    "date": "This is not a date that exists. Write it as 2021-03-15.",
    "flag": "Write yes or no.",
}


@dataclass(frozen=True)
class Conventions:
    """Decided once for a file, so that no two rows are read in different ways."""

    decimal: DecimalMark = "point"
    date_order: DateOrder = "dmy"


def clean(text: pl.Series) -> pl.Series:
    """One spelling for text that looks the same, and null for a blank."""
    if text.null_count() == len(text):
        return text
    if (blank := text == "").any():
        text = text.set(blank.fill_null(False), None)
    # Few cells need work, and one search is far cheaper than all the steps below.
    if not _distinct_if_few(text).str.contains(r"^[ ']| $|  |[^ -~]").any():
        return text
    text = text.str.normalize("NFC").str.replace_all("[\N{ZERO WIDTH SPACE}\N{BOM}\x00\x1a]", "")
    # An export puts an apostrophe before text that a spreadsheet would run as a formula.
    text = text.str.replace_all(r"\s+", " ").str.strip_chars().str.replace(r"^'('*[=+@-])", "$1")
    return text.replace("", None)


def matching(text: pl.Series, pattern: str) -> pl.Series:
    """Which cells have the pattern. It is quickest when none do."""
    if text.null_count() < len(text) and _distinct_if_few(text).str.contains(pattern).any():
        return text.str.contains(pattern).fill_null(False)
    return pl.repeat(False, len(text), eager=True)


def _distinct_if_few(text: pl.Series) -> pl.Series:
    """Searching each different cell once is quicker, unless most are different."""
    return text.unique() if len(text) > 50_000 and text.head(20_000).n_unique() < 2000 else text


def parse_column(text: pl.Series, column: Column, conventions: Conventions) -> pl.Series:
    """The values of cleaned text. Null where a cell is blank or cannot be read."""
    if column.choices:
        choices = {choice.casefold(): choice for choice in column.choices}
        return each_distinct(text, column.dtype, lambda cell: choices.get(_choice_word(cell)))
    if column.kind == "number":
        return parse_numbers(text, conventions.decimal)
    if column.kind == "date":
        return each_distinct(text, column.dtype, lambda cell: parse_date(cell, conventions.date_order))
    if column.kind == "year":
        return each_distinct(text, column.dtype, parse_year)
    if column.kind == "month":
        return each_distinct(text, column.dtype, month_number)
    if column.kind == "flag":
        return each_distinct(text, column.dtype, lambda cell: _FLAGS.get(cell.casefold()))
    return text


def _choice_word(cell: str) -> str:
    word = cell.casefold().replace("_", " ").replace("-", " ").removesuffix(" length")
    return _ABBREVIATIONS.get(word, word)


def each_distinct(text: pl.Series, dtype: type[pl.DataType], parse: Callable[[str], object]) -> pl.Series:
    """`parse` of every cell that is not null, called once for each different one."""
    distinct = text.unique().drop_nulls()
    if distinct.is_empty():
        return pl.Series(text.name, dtype=dtype).extend_constant(None, len(text))
    values = pl.Series([parse(cell) for cell in western_digits(distinct)], dtype=dtype)
    return text.replace_strict(distinct, values, default=None, return_dtype=dtype)
